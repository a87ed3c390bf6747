//! An image or a mesh with its materials.

use std::sync::Arc;

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wirebasket_solver::{CellField, ElementId, check_memory};
use wirebasket_study::{DataType, Labels, Sample, VoxelData};

use crate::arrays::copy;
use crate::failure::Failure;
use crate::mesh::Mesh;

/// The package's `Medium`. Shapes, sizes and components are in the order x, y, z.
#[derive(FromPyObject)]
pub struct Medium<'py> {
    name: String,
    cells: Cells<'py>,
    spacing: Option<[f64; 3]>,
    phases: Vec<String>,
    materials: Vec<(String, Vec<f64>)>,
    has_stated_materials: bool,
    outside: Vec<String>,
    /// A surface, or two labels or regions, with the resistance.
    contacts: Vec<(Vec<String>, f64)>,
    /// A row for each tetrahedron.
    alpha: Option<PyReadonlyArray2<'py, f64>>,
}

#[derive(FromPyObject)]
enum Cells<'py> {
    Mesh(Bound<'py, Mesh>),
    Labels(LabelSlabs<'py>),
    Floats([usize; 3], PyReadonlyArray1<'py, f64>),
    Singles([usize; 3], PyReadonlyArray1<'py, f32>),
}

/// The package's `LabelSlabs`.
#[derive(FromPyObject)]
struct LabelSlabs<'py> {
    shape: [usize; 3],
    dtype: String,
    /// An iterator of arrays of bytes.
    slabs: Bound<'py, PyAny>,
}

impl LabelSlabs<'_> {
    fn copy(&self) -> PyResult<VoxelData> {
        let data_type: DataType = self.dtype.parse().map_err(Failure::bad_input)?;
        let size = self.shape.into_iter().fold(data_type.size(), usize::saturating_mul);
        check_memory(size).map_err(Failure::from)?;
        let mut bytes = Vec::with_capacity(size);
        for slab in self.slabs.try_iter()? {
            bytes.extend_from_slice(slab?.extract::<PyReadonlyArray1<'_, u8>>()?.as_slice()?);
        }
        let labels = Labels::from_bytes(bytes, data_type).map_err(Failure::bad_input)?;
        Ok(labels.into_bytes().map_or_else(VoxelData::Labels, VoxelData::Bytes))
    }
}

impl Medium<'_> {
    pub fn sample(&self) -> PyResult<Sample> {
        let mut sample = self.cells.sample()?.named(&self.name);
        if let Some(spacing) = self.spacing {
            sample = sample.spacing(spacing);
        }
        sample = self.phases.iter().fold(sample, Sample::phase);
        sample = self.outside.iter().fold(sample, Sample::outside);
        for (place, resistance) in &self.contacts {
            sample = match &place[..] {
                [first, second] => sample.contact(first, second, *resistance),
                _ => sample.surface_contact(place.concat(), *resistance),
            };
        }
        if self.has_stated_materials {
            sample = sample.stated_materials();
        }
        for (name, alpha) in &self.materials {
            sample =
                sample.material(name, field(alpha.clone(), alpha.len())?.get(ElementId::new(0)));
        }
        if let Some(alpha) = &self.alpha {
            sample = sample.cell_coefficients(field(copy(alpha)?, alpha.shape()[1])?);
        }
        Ok(sample)
    }
}

impl Cells<'_> {
    fn sample(&self) -> PyResult<Sample> {
        Ok(match self {
            Self::Mesh(mesh) => {
                let Mesh { mesh, alpha, materials, .. } = mesh.get();
                let sample = match materials {
                    Some(stated) => Sample::mesh_with_materials(mesh.clone(), stated.clone()),
                    None => Sample::mesh(Arc::clone(mesh)),
                };
                match alpha {
                    Some(alpha) => sample.cell_coefficients(alpha.clone()),
                    None => sample,
                }
            }
            Self::Labels(labels) => Sample::voxels(labels.shape, labels.copy()?),
            Self::Floats(shape, values) => Sample::voxels(*shape, VoxelData::Floats(copy(values)?)),
            Self::Singles(shape, values) => {
                Sample::voxels(*shape, VoxelData::Singles(copy(values)?))
            }
        })
    }
}

fn field(values: Vec<f64>, components: usize) -> PyResult<CellField> {
    CellField::from_flat(values, components)
        .ok_or_else(|| PyValueError::new_err("α must have 1, 3 or 6 components"))
}
