//! The kinds of cell that mesh files hold.

use crate::error::IoError;

/// A cell that a tetrahedral mesh may hold. Its corners are its first nodes, whatever its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    PointOrLine,
    Triangle,
    /// Any face with more than three corners.
    Polygon,
    Tetrahedron,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct CellType {
    pub shape: Shape,
    pub nodes: usize,
}

impl Shape {
    /// How many of a cell's nodes are kept.
    pub fn kept_nodes(self) -> usize {
        match self {
            Self::Triangle => 3,
            Self::Tetrahedron => 4,
            Self::PointOrLine | Self::Polygon => 0,
        }
    }
}

/// Refuses a mesh for holding `cells`, named in the plural.
pub(super) fn refuse(cells: &str) -> IoError {
    IoError::unsupported(
        format!("the mesh has {cells}, which are not supported"),
        "mesh the volume with tetrahedra only, or split these cells into tetrahedra",
    )
}
