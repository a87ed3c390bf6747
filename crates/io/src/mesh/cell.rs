//! The kinds of cell that mesh files hold.

use wirebasket_mesh::NodeId;

use crate::error::IoError;

/// A cell's corners, in the order that Gmsh, VTK, Medit and Abaqus share. Spare places are unused.
pub(super) type Corners = [NodeId; 8];

/// The remedy for a plane mesh.
pub(super) const EXTRUDE: &str =
    "extrude it to one layer of prisms or hexahedra, which gives the plane result times its depth";

/// The shape of a cell. Its corners are its first nodes, whatever its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    PointOrLine,
    Triangle,
    Quadrilateral,
    /// Any other face.
    Polygon,
    Tetrahedron,
    Pyramid,
    Prism,
    Hexahedron,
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
            Self::PointOrLine | Self::Polygon => 0,
            Self::Triangle => 3,
            Self::Quadrilateral | Self::Tetrahedron => 4,
            Self::Pyramid => 5,
            Self::Prism => 6,
            Self::Hexahedron => 8,
        }
    }

    pub fn is_solid(self) -> bool {
        !self.faces().is_empty()
    }

    /// The corners of each face of a solid. All turn the same way, and they are in Abaqus's order.
    pub fn faces(self) -> &'static [&'static [usize]] {
        match self {
            Self::Tetrahedron => &[&[0, 1, 2], &[0, 3, 1], &[1, 3, 2], &[2, 3, 0]],
            Self::Pyramid => &[&[0, 1, 2, 3], &[0, 4, 1], &[1, 4, 2], &[2, 4, 3], &[3, 4, 0]],
            Self::Prism => &[&[0, 1, 2], &[3, 5, 4], &[0, 3, 4, 1], &[1, 4, 5, 2], &[2, 5, 3, 0]],
            Self::Hexahedron => &[
                &[0, 1, 2, 3],
                &[4, 7, 6, 5],
                &[0, 4, 5, 1],
                &[1, 5, 6, 2],
                &[2, 6, 7, 3],
                &[3, 7, 4, 0],
            ],
            _ => &[],
        }
    }
}

/// Refuses a mesh for holding `cells`, named in the plural.
pub(super) fn refuse(cells: &str) -> IoError {
    IoError::unsupported(
        format!("the mesh has {cells}, which are not supported"),
        "mesh the volume with tetrahedra, hexahedra, prisms or pyramids",
    )
}
