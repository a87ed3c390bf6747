//! An image or a mesh with its materials.

use std::sync::Arc;

use numpy::{PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wirebasket_solver::{CellField, ElementId};
use wirebasket_study::{Sample, VoxelData};

use crate::arrays::copy;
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
    /// A row for each tetrahedron.
    alpha: Option<PyReadonlyArray2<'py, f64>>,
}

#[derive(FromPyObject)]
enum Cells<'py> {
    Mesh(Bound<'py, Mesh>),
    Bytes([usize; 3], PyReadonlyArray1<'py, u8>),
    Integers([usize; 3], PyReadonlyArray1<'py, i64>),
    Floats([usize; 3], PyReadonlyArray1<'py, f64>),
    Singles([usize; 3], PyReadonlyArray1<'py, f32>),
}

impl Medium<'_> {
    pub fn sample(&self) -> PyResult<Sample> {
        let mut sample = self.cells.sample()?.named(&self.name);
        if let Some(spacing) = self.spacing {
            sample = sample.spacing(spacing);
        }
        sample = self.phases.iter().fold(sample, Sample::phase);
        sample = self.outside.iter().fold(sample, Sample::outside);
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
            Self::Bytes(shape, labels) => Sample::voxels(*shape, VoxelData::Bytes(copy(labels)?)),
            Self::Integers(shape, labels) => {
                Sample::voxels(*shape, VoxelData::Integers(copy(labels)?))
            }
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
