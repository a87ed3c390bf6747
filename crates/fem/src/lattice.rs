//! The seven-point network of a voxel grid, built without tetrahedra or a general matrix.

use std::array::from_fn;

use wirebasket_linalg::{LatticeRow, Network, large_vector};
use wirebasket_mesh::{Numbering, UnknownId};

use crate::voxels::share_across;
use crate::{Scheme, Voxels};

impl Voxels<'_> {
    /// The network between the points that `active` numbers, which are those of
    /// [`Self::active_points`]. Only the diagonal of α counts.
    pub fn lattice(&self, active: &Numbering) -> Network {
        let points = self.points();
        let (start, end, [nx, ny, _]) = (points.start(), points.end(), points.shape());
        let mut rows = large_vector(active.nodes().len());
        self.for_each_point(active, &mut rows, |row, point, links| {
            let (node, itself) = (active.nodes()[row].index(), UnknownId::new(row));
            let at = |node: usize| active.unknowns()[node].some().unwrap_or(itself);
            let before = |axis: usize, stride: usize| {
                if point[axis] > start[axis] { at(node - stride) } else { itself }
            };
            let after = |axis: usize, stride: usize| {
                if point[axis] + 1 < end[axis] { at(node + stride) } else { itself }
            };
            let (before, after) =
                ([before(1, nx), before(2, nx * ny)], [after(1, nx), after(2, nx * ny)]);
            let weights = [
                self.weight_after(point, 0),
                self.weight_after(point, 1),
                self.weight_after(point, 2),
            ];
            *links = LatticeRow::new(weights, before, after);
        });
        Network::lattice(rows, large_vector(active.nodes().len()))
    }

    /// The weight of the link from a point to the next along an axis.
    #[inline(always)]
    pub(crate) fn weight_after(&self, point: [usize; 3], axis: usize) -> f64 {
        match self.scheme {
            Scheme::P1 => {
                let (first, second) = (1 << ((axis + 1) % 3), 1 << ((axis + 2) % 3));
                let (cells, mut sum) = (self.cells_around(point), 0.0);
                for corner in [0, first, second, first | second] {
                    if let Some(cell) = cells.with_corner(corner) {
                        sum += share_across(corner, axis) * self.alpha.along(cell, axis);
                    }
                }
                self.area_over_length(axis) * sum
            }
            Scheme::Cell => {
                let next = from_fn(|along| point[along] + usize::from(along == axis));
                self.weight_between(point, next, axis)
            }
        }
    }

    /// The weight of [`Scheme::Cell`]'s link between two cells, if they meet across an axis.
    #[inline(always)]
    pub fn weight_between(&self, cell: [usize; 3], other: [usize; 3], axis: usize) -> f64 {
        let (here, next) = (self.alpha_in(cell, axis), self.alpha_in(other, axis));
        let halves = in_series(self.area_over_length(axis), here, next);
        match (halves > 0.0).then(|| self.crossing(cell, other)).flatten() {
            Some(contact) => halves / (1.0 + halves * contact.resistance / self.face_area(axis)),
            None => halves,
        }
    }

    #[inline(always)]
    pub(crate) fn area_over_length(&self, axis: usize) -> f64 {
        let spacing = self.grid.spacing();
        spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3] / spacing[axis]
    }

    #[inline(always)]
    pub(crate) fn alpha_in(&self, cell: [usize; 3], axis: usize) -> f64 {
        if self.cells.contains(cell) { self.alpha.along(self.element(cell), axis) } else { 0.0 }
    }
}

/// The weight of two half voxels with these α, one after the other.
#[inline(always)]
pub(crate) fn in_series(area_over_length: f64, here: f64, next: f64) -> f64 {
    area_over_length * 2.0 * here * next / (here + next).max(f64::MIN_POSITIVE)
}

#[cfg(test)]
mod tests {
    use wirebasket_mesh::{ElementId, VoxelGrid};

    use super::*;
    use crate::{CellField, Tetrahedra, assemble};

    #[test]
    fn the_lattice_equals_the_assembled_tetrahedra() {
        let grid = VoxelGrid::new([3, 4, 2], [0.5, 2.0, 0.3]).unwrap();
        let alpha = CellField::from_fn(24, |cell| {
            [1.0, 7.0, 0.1].map(|x| x + (x * cell.index() as f64).sin().powi(2)).into()
        });
        let voxels = Voxels::new(grid, Scheme::P1, grid.cells(), &alpha);
        let lattice = voxels.lattice(&Numbering::new(&voxels.active_points())).to_matrix();
        let (mesh, by_tetrahedron) = (
            grid.tetrahedra().unwrap(),
            alpha.select(6 * 24, |element| ElementId::new(element.index() / 6)),
        );
        let assembled = assemble(&Tetrahedra::new(&mesh, &by_tetrahedron)).to_matrix();
        assert_eq!(lattice.indices(), assembled.indices());
        assert!(
            lattice.data().iter().zip(assembled.data()).all(|(a, b)| (a / b - 1.0).abs() < 1e-13)
        );
    }
}
