//! A regular grid of box-shaped cells.

use std::array::from_fn;

use crate::{MeshError, NodeId, Point, TetMesh, Window};

/// A grid of equal boxes with a corner at the origin. Cells and nodes are numbered with x fastest.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct VoxelGrid {
    cells: [usize; 3],
    spacing: [f64; 3],
}

impl VoxelGrid {
    /// The most nodes that a grid may have, over all ranks.
    pub const NODE_LIMIT: usize = 1 << 40;

    /// The six tetrahedra around a cell's diagonal from (0,0,0) to (1,1,1), by their corners.
    /// Bits 0, 1 and 2 of a corner are its x, y and z.
    pub const CELL_TETRAHEDRA: [[usize; 4]; 6] =
        [[0, 1, 3, 7], [0, 5, 1, 7], [0, 3, 2, 7], [0, 2, 6, 7], [0, 4, 5, 7], [0, 6, 4, 7]];

    /// A grid with this many cells along x, y and z, each of size `spacing`.
    pub fn new(cells: [usize; 3], spacing: [f64; 3]) -> Result<Self, MeshError> {
        Self { cells, spacing }.checked()
    }

    /// The unit cube, with `cells` along each axis. If that is zero or too many, whatever uses the
    /// grid reports it.
    pub fn unit_cube(cells: usize) -> Self {
        Self { cells: [cells; 3], spacing: [1.0 / cells as f64; 3] }
    }

    /// The grid, if it has cells, not too many, and a proper spacing.
    pub fn checked(self) -> Result<Self, MeshError> {
        if self.cells.contains(&0) {
            return Err(MeshError::EmptyGrid(self.cells));
        }
        if !self.spacing.iter().all(|size| size.is_normal() && *size > 0.0) {
            return Err(MeshError::BadSpacing(self.spacing));
        }
        let nodes = self
            .cells
            .iter()
            .fold(1_usize, |count, cells| count.saturating_mul(cells.saturating_add(1)));
        if nodes > Self::NODE_LIMIT {
            return Err(MeshError::TooLarge { what: "grid nodes", limit: Self::NODE_LIMIT });
        }
        Ok(self)
    }

    /// The number of cells along x, y and z.
    pub fn shape(&self) -> [usize; 3] {
        self.cells
    }

    /// The size of a cell.
    pub fn spacing(&self) -> [f64; 3] {
        self.spacing
    }

    /// The size of the whole grid.
    pub fn size(&self) -> [f64; 3] {
        from_fn(|axis| self.cells[axis] as f64 * self.spacing[axis])
    }

    /// All its cells.
    pub fn cells(&self) -> Window {
        Window::whole(self.cells)
    }

    /// All its nodes.
    pub fn nodes(&self) -> Window {
        self.cells().corners()
    }

    /// The position of a node.
    #[inline]
    pub fn node_position(&self, node: [usize; 3]) -> Point {
        from_fn(|axis| node[axis] as f64 * self.spacing[axis])
    }

    /// The centre of a cell.
    #[inline]
    pub fn cell_centre(&self, cell: [usize; 3]) -> Point {
        from_fn(|axis| (cell[axis] as f64 + 0.5) * self.spacing[axis])
    }

    /// The node at one corner of a cell. Bits 0, 1 and 2 of `corner` are its x, y and z.
    #[inline]
    pub fn corner_of(cell: [usize; 3], corner: usize) -> [usize; 3] {
        from_fn(|axis| cell[axis] + (corner >> axis & 1))
    }

    /// The mesh with six tetrahedra to a cell: cell c has elements 6c to 6c + 5.
    pub fn tetrahedra(&self) -> Result<TetMesh, MeshError> {
        self.checked()?.tetrahedra_in(&self.cells())
    }

    /// The same for some of the cells. Cells and nodes are numbered within the window.
    pub fn tetrahedra_in(&self, cells: &Window) -> Result<TetMesh, MeshError> {
        let nodes = cells.corners();
        if nodes.len() >= NodeId::LIMIT / 6 {
            return Err(MeshError::TooLarge {
                what: "cells to cut into tetrahedra",
                limit: NodeId::LIMIT / 6,
            });
        }
        let cut = |cell| {
            let node = |corner| NodeId::new(nodes.index_of(Self::corner_of(cell, corner)));
            Self::CELL_TETRAHEDRA.map(|corners| corners.map(node))
        };
        let points = nodes.places().map(|node| self.node_position(node)).collect();
        Ok(TetMesh::unchecked(points, cells.places().flat_map(cut).collect()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ElementId;

    #[test]
    fn six_right_handed_tetrahedra_fill_a_cell() {
        let mesh = VoxelGrid::new([1; 3], [1.0, 2.0, 3.0]).unwrap().tetrahedra().unwrap();
        assert!(
            ElementId::range(6).all(|element| mesh.tetrahedron(element).signed_volume() == 1.0)
        );
        assert_eq!(mesh.boundary_triangles().len(), 12);
    }

    #[test]
    fn impossible_grids_are_refused() {
        assert!(VoxelGrid::unit_cube(0).checked().is_err());
        assert!(VoxelGrid::new([usize::MAX; 3], [1.0; 3]).is_err());
        assert!(VoxelGrid::new([1; 3], [1.0, f64::NAN, 1.0]).is_err());
    }
}
