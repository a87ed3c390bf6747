//! Where a problem is posed.

use crate::{Error, TetMesh, VoxelGrid, Window};

/// A voxel grid or a tetrahedral mesh.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Domain<'a> {
    /// Its cells are the voxels.
    Voxels(VoxelGrid),
    /// Its cells are the tetrahedra.
    Mesh(&'a TetMesh),
}

impl From<VoxelGrid> for Domain<'_> {
    fn from(grid: VoxelGrid) -> Self {
        Self::Voxels(grid)
    }
}

impl From<&VoxelGrid> for Domain<'_> {
    fn from(grid: &VoxelGrid) -> Self {
        Self::Voxels(*grid)
    }
}

impl<'a> From<&'a TetMesh> for Domain<'a> {
    fn from(mesh: &'a TetMesh) -> Self {
        Self::Mesh(mesh)
    }
}

impl Domain<'_> {
    /// The grid, for a problem that is to be periodic.
    pub(crate) fn periodic_grid(&self) -> Result<VoxelGrid, Error> {
        match *self {
            Self::Voxels(grid) => Ok(grid),
            Self::Mesh(_) => Err(Error::Invalid(
                "a periodic mesh is not supported: periodic sides need a voxel grid\n  use insulated sides, or sample the mesh on voxels".into(),
            )),
        }
    }

    /// Whether a layout of one fits the other.
    pub(crate) fn has_cells_of(&self, other: &Self) -> bool {
        std::mem::discriminant(self) == std::mem::discriminant(other)
            && self.cells() == other.cells()
    }

    /// All its cells. A mesh's are in one line.
    pub(crate) fn cells(&self) -> Window {
        match self {
            Self::Voxels(grid) => grid.cells(),
            Self::Mesh(mesh) => Window::whole([mesh.tetrahedra().len(), 1, 1]),
        }
    }
}
