//! Files, read whole.

use std::path::PathBuf;

use numpy::PyArray1;
use pyo3::prelude::*;
use wirebasket_io::{DataType, Input, ReadOptions, Volume, Voxels};
use wirebasket_solver::{Window, check_memory};
use wirebasket_study::{Session, VoxelData};

use crate::failure::Failure;
use crate::job::Watcher;
use crate::mesh::Mesh;
use crate::remark::Remark;

/// What `wb.read` wraps. It only carries an object from the job's thread to the interpreter.
#[derive(IntoPyObject)]
pub enum ReadObject {
    Mesh(Mesh),
    Image(Image),
}

/// Its shape and sizes are along x, y and z.
#[derive(IntoPyObject)]
pub struct Image {
    voxels: Numbers,
    remarks: Vec<Remark>,
    shape: [usize; 3],
    spacing: [f64; 3],
    stated_spacing: Option<[f64; 3]>,
    is_single_precision: bool,
    /// The type of the labels whose bytes `voxels` holds, unless it holds the numbers themselves.
    stored_type: Option<String>,
    blanked_label: Option<String>,
}

pub struct Numbers(VoxelData);

impl<'py> IntoPyObject<'py> for Numbers {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        Ok(match self.0 {
            VoxelData::Bytes(labels) => PyArray1::from_vec(py, labels).into_any(),
            VoxelData::Floats(values) => PyArray1::from_vec(py, values).into_any(),
            _ => return Err(unknown_contents().into()),
        })
    }
}

/// `given` are the keywords of the solve that it is read for.
#[pyfunction]
pub fn read(
    path: PathBuf,
    shape: Option<[usize; 3]>,
    dtype: Option<&str>,
    regions: Option<String>,
    alpha_array: Option<String>,
    given: Vec<String>,
    watcher: Watcher<'_>,
) -> PyResult<ReadObject> {
    let data_type = dtype.map(str::parse::<DataType>).transpose().map_err(Failure::bad_input)?;
    let mut options = ReadOptions::new();
    if let Some(shape) = shape {
        options = options.shape(shape);
    }
    if let Some(data_type) = data_type {
        options = options.data_type(data_type);
    }
    if let Some(name) = regions {
        options = options.regions(name);
    }
    if let Some(name) = alpha_array {
        options = options.array(name);
    }
    watcher.run(move |session| match wirebasket_io::open(&path, &options)? {
        Input::Mesh(file) => Ok(ReadObject::Mesh(Mesh::of_file(file, &given, &session))),
        Input::Volume(volume) => Ok(ReadObject::Image(read_image(&volume, &given, &session)?)),
        _ => Err(unknown_contents()),
    })
}

fn read_image(volume: &Volume, given: &[String], session: &Session) -> Result<Image, Failure> {
    let remarks = Remark::announce(volume.notes(), given, session);
    let (shape, stored) = (volume.shape(), volume.data_type().size());
    let bytes_per_number = match stored {
        1 => 1,
        _ if volume.holds_labels() => 2 * stored,
        _ => stored + size_of::<f64>(),
    };
    check_memory(
        shape.into_iter().fold(volume.components() * bytes_per_number, usize::saturating_mul),
    )?;
    let mut stored_type = None;
    let voxels = match volume.read(&Window::whole(shape))? {
        Voxels::Labels(labels) => match labels.into_bytes() {
            Ok(bytes) => VoxelData::Bytes(bytes),
            Err(labels) => {
                stored_type = Some(labels.data_type().to_string());
                VoxelData::Bytes(labels.as_bytes().to_vec())
            }
        },
        Voxels::Values(values) => VoxelData::Floats(values),
        _ => return Err(unknown_contents()),
    };
    Ok(Image {
        voxels: Numbers(voxels),
        remarks,
        shape,
        spacing: volume.spacing(),
        stated_spacing: volume.stated_spacing(),
        is_single_precision: !volume.holds_labels() && stored == size_of::<f32>(),
        stored_type,
        blanked_label: volume.blanked_label(),
    })
}

fn unknown_contents() -> Failure {
    Failure::bad_input("the file holds neither labels, nor values of α, nor a mesh")
}
