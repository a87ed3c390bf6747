//! A mesh in memory.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::prelude::*;
use wirebasket_io::{CellBlock, FileMaterials, MeshArrays, MeshFile};
use wirebasket_solver::{CellField, TetMesh};
use wirebasket_study::Session;

use crate::arrays::copy;
use crate::failure::Failure;
use crate::job::Watcher;
use crate::remark::Remark;

#[pyclass(frozen, module = "wirebasket._wirebasket")]
pub struct Mesh {
    #[pyo3(get)]
    remarks: Vec<Remark>,
    pub mesh: Arc<TetMesh>,
    /// α for each tetrahedron, if the mesh came with it.
    pub alpha: Option<CellField>,
    pub materials: Option<Arc<FileMaterials>>,
}

/// A group's tag and name.
type Label = (i64, Option<String>);

impl Mesh {
    pub fn of_file(file: MeshFile, given: &[String], session: &Session) -> Self {
        let remarks = Remark::announce(file.notes(), given, session);
        let materials = file.materials().cloned().map(Arc::new);
        let (mesh, values) = file.into_parts();
        let alpha = values.and_then(|values| {
            let components = values.components();
            CellField::from_flat(values.into_values(), components)
        });
        Self { remarks, mesh: Arc::new(mesh), alpha, materials }
    }
}

#[pymethods]
impl Mesh {
    fn points<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        PyArray1::from_slice(py, self.mesh.points().as_flattened())
    }

    fn tetrahedra<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<i64>> {
        let nodes = self.mesh.tetrahedra().as_flattened();
        PyArray1::from_iter(py, nodes.iter().map(|node| node.index() as i64))
    }

    fn tetrahedron_count(&self) -> usize {
        self.mesh.tetrahedra().len()
    }

    fn regions(&self) -> Vec<Label> {
        self.mesh
            .regions()
            .iter()
            .map(|group| (group.tag(), group.name().map(Into::into)))
            .collect()
    }

    fn surfaces(&self) -> Vec<Label> {
        self.mesh
            .surfaces()
            .iter()
            .map(|group| (group.tag(), group.name().map(Into::into)))
            .collect()
    }
}

/// The package's `Block`: cells of one kind.
#[derive(FromPyObject)]
pub struct GivenBlock<'py> {
    kind: String,
    nodes: PyReadonlyArray2<'py, i64>,
    tags: Option<PyReadonlyArray1<'py, i64>>,
    alpha: Option<PyReadonlyArray2<'py, f64>>,
    /// Named sets of its cells.
    sets: Vec<(String, Vec<i64>)>,
}

/// A two-dimensional array, copied.
struct Table<T> {
    width: usize,
    numbers: Vec<T>,
}

impl<T: numpy::Element + bytemuck::Pod> Table<T> {
    fn of(array: &PyReadonlyArray2<'_, T>) -> PyResult<Self> {
        Ok(Self { width: array.shape()[1], numbers: copy(array)? })
    }
}

struct Block {
    kind: String,
    nodes: Table<i64>,
    tags: Option<Vec<i64>>,
    alpha: Option<Table<f64>>,
    sets: Vec<(String, Vec<i64>)>,
}

impl Block {
    fn of(given: GivenBlock<'_>) -> PyResult<Self> {
        Ok(Self {
            nodes: Table::of(&given.nodes)?,
            tags: given.tags.as_ref().map(copy).transpose()?,
            alpha: given.alpha.as_ref().map(Table::of).transpose()?,
            kind: given.kind,
            sets: given.sets,
        })
    }

    fn cells(&self) -> CellBlock<'_> {
        let mut cells = CellBlock::new(&self.kind, self.nodes.width, &self.nodes.numbers);
        if let Some(tags) = &self.tags {
            cells = cells.tags(tags);
        }
        if let Some(alpha) = &self.alpha {
            cells = cells.values(alpha.width, &alpha.numbers);
        }
        cells
    }
}

#[pyfunction]
pub fn mesh_of_blocks(
    points: PyReadonlyArray2<'_, f64>,
    blocks: Vec<GivenBlock<'_>>,
    region_names: Vec<(i64, String)>,
    surface_names: Vec<(i64, String)>,
    point_sets: Vec<(String, Vec<i64>)>,
    watcher: Watcher<'_>,
) -> PyResult<Mesh> {
    let points = copy(&points)?.as_chunks().0.to_vec();
    let blocks = blocks.into_iter().map(Block::of).collect::<PyResult<Vec<_>>>()?;
    watcher.run(move |session| {
        let build = || {
            let mut arrays = MeshArrays::new(points)?;
            blocks.iter().try_for_each(|block| arrays.add(block.cells()))?;
            region_names.iter().for_each(|(tag, name)| arrays.name_region(*tag, name));
            surface_names.iter().for_each(|(tag, name)| arrays.name_surface(*tag, name));
            for (number, block) in blocks.iter().enumerate() {
                for (name, cells) in &block.sets {
                    arrays.add_set(name, number, cells)?;
                }
            }
            point_sets.iter().try_for_each(|(name, points)| arrays.add_point_set(name, points))?;
            arrays.finish()
        };
        // No file is at fault.
        Ok(Mesh::of_file(build().map_err(Failure::bad_input)?, &[], &session))
    })
}

/// Whether a cell array of this name would be taken for a file's regions.
#[pyfunction]
pub fn looks_like_regions(name: &str) -> bool {
    wirebasket_io::looks_like_regions(name)
}
