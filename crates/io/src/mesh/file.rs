//! A mesh as it was read.

use wirebasket_mesh::TetMesh;

use super::materials::FileMaterials;
use crate::Note;
use crate::cell_values::CellValues;

/// A mesh as read from a file, with what its user should be told about it.
#[derive(Clone, Debug)]
pub struct MeshFile {
    pub(super) mesh: TetMesh,
    pub(super) cell_values: Option<CellValues>,
    pub(super) materials: Option<FileMaterials>,
    pub(super) notes: Vec<Note>,
}

impl MeshFile {
    /// The mesh. Nodes and tetrahedra keep the file's order, and groups are sorted by tag.
    ///
    /// Nodes that were added to split warped cells come after the file's own.
    pub fn mesh(&self) -> &TetMesh {
        &self.mesh
    }

    /// The mesh alone.
    pub fn into_mesh(self) -> TetMesh {
        self.mesh
    }

    /// The values of the array that [`ReadOptions::array`](crate::ReadOptions::array) named.
    pub fn cell_values(&self) -> Option<&CellValues> {
        self.cell_values.as_ref()
    }

    /// The mesh and its [cell values](Self::cell_values).
    pub fn into_parts(self) -> (TetMesh, Option<CellValues>) {
        (self.mesh, self.cell_values)
    }

    /// What an Abaqus deck says of its materials, if it gives a conductivity or an orientation.
    pub fn materials(&self) -> Option<&FileMaterials> {
        self.materials.as_ref()
    }

    /// The choices that were made in reading it.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}
