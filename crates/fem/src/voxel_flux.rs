//! The flux −α∇u in a voxel.

use std::array::from_fn;

use wirebasket_mesh::{Point, VoxelGrid};

use crate::voxels::share_across;
use crate::{Scheme, Voxels};

impl Voxels<'_> {
    /// The mean of −α∇u over a cell, from u at each point. For [`Scheme::Cell`] it is the mean over
    /// opposite faces, in which a face on the grid's boundary counts as zero.
    pub fn flux(&self, cell: [usize; 3], u: &[f64]) -> Point {
        let points = self.points();
        self.flux_from(cell, |point| u[points.index_of(point)])
    }

    /// The same from a function that gives u at the cell's points and at its neighbours'.
    #[inline]
    pub fn flux_from(&self, cell: [usize; 3], u: impl Fn([usize; 3]) -> f64) -> Point {
        if !self.alpha.conducts(self.element(cell)) {
            return [0.0; 3];
        }
        let (points, spacing) = (self.points(), self.grid.spacing());
        let drop_after =
            |point: [usize; 3], axis: usize| u(point) - u(VoxelGrid::corner_of(point, 1 << axis));
        match self.scheme {
            Scheme::P1 => self.alpha.get(self.element(cell)).apply(from_fn(|axis| {
                let starts = (0..8).filter(|corner| corner >> axis & 1 == 0);
                let drops = starts.map(|corner| {
                    share_across(corner, axis)
                        * drop_after(VoxelGrid::corner_of(cell, corner), axis)
                });
                drops.sum::<f64>() / spacing[axis]
            })),
            Scheme::Cell => from_fn(|axis| {
                let before = from_fn(|along| cell[along].wrapping_sub(usize::from(along == axis)));
                let flows = [before, cell].into_iter().filter(|&point| points.contains(point)).map(
                    |point| {
                        let weight = self.weight_after(point, axis);
                        if weight > 0.0 { weight * drop_after(point, axis) } else { 0.0 }
                    },
                );
                flows.sum::<f64>() / (2.0 * spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3])
            }),
        }
    }
}
