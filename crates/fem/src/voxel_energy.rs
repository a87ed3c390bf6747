//! The energy ∫ α∇u·∇u in a voxel.

use std::array::from_fn;

use wirebasket_mesh::VoxelGrid;

use crate::{Scheme, Voxels};

/// The orders in which a voxel's tetrahedra step from its first corner to its last.
const PATHS: [[usize; 3]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

impl Voxels<'_> {
    /// The energy in a cell, from u at its points and its neighbours'. For [`Scheme::Cell`] it is
    /// that of the half cells toward the neighbours, without any contact's.
    pub fn energy(&self, cell: [usize; 3], u: impl Fn([usize; 3]) -> f64) -> f64 {
        if !self.alpha.conducts(self.element(cell)) {
            return 0.0;
        }
        if self.scheme == Scheme::Cell {
            let of_half = |face: usize| {
                let (axis, step) = (face / 2, if face.is_multiple_of(2) { -1 } else { 1 });
                let next =
                    from_fn(|i| cell[i].wrapping_add_signed(if i == axis { step } else { 0 }));
                let weight = self.weight_between(cell, next, axis);
                let flow = if weight > 0.0 { weight * (u(cell) - u(next)) } else { 0.0 };
                self.energy_of_half(cell, axis, flow)
            };
            return (0..6).map(of_half).sum();
        }
        let (alpha, spacing) = (self.alpha.get(self.element(cell)), self.grid.spacing());
        let u: [f64; 8] = from_fn(|corner| u(VoxelGrid::corner_of(cell, corner)));
        let density = |path: [usize; 3]| {
            let (mut gradient, mut corner) = ([0.0; 3], 0);
            for axis in path {
                gradient[axis] = (u[corner | 1 << axis] - u[corner]) / spacing[axis];
                corner |= 1 << axis;
            }
            alpha
                .apply(gradient)
                .iter()
                .zip(gradient)
                .map(|(flux, slope)| flux * slope)
                .sum::<f64>()
        };
        PATHS.into_iter().map(density).sum::<f64>() * spacing.iter().product::<f64>() / 6.0
    }

    /// The energy of a flow between the centre of a cell that conducts and a face across an axis.
    #[inline]
    pub fn energy_of_half(&self, cell: [usize; 3], axis: usize, flow: f64) -> f64 {
        let (length, alpha) =
            (self.grid.spacing()[axis], self.alpha.along(self.element(cell), axis));
        flow * (flow * length / (2.0 * alpha * self.face_area(axis)))
    }
}
