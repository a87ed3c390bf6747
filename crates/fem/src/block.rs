//! The links of a block of 2 × 2 × 2 points, from one look at the cells around it.

use crate::lattice::in_series;
use crate::voxels::share_across;
use crate::{Scheme, Voxels};

/// One diagonal entry of α in 4 × 4 × 4 cells, by z, y and x.
type Cube = [[[f64; 4]; 4]; 4];

/// Along one axis: the links that lead into a block, those within it, and those that lead on.
type Layers = [[f64; 4]; 3];

impl Voxels<'_> {
    /// For each axis, the weights of the links into, within and out of the block whose `first` point
    /// this is. Each four are in the order of their ends. A coordinate may have wrapped below zero.
    #[doc(hidden)]
    #[inline]
    pub fn block_weights(&self, first: [usize; 3]) -> [Layers; 3] {
        let before = first.map(|place| place.wrapping_sub(1));
        let cube = self.cube(before, 0);
        if self.alpha.components() == 1 {
            return [self.layers::<0>(&cube), self.layers::<1>(&cube), self.layers::<2>(&cube)];
        }
        let (along_y, along_z) = (self.cube(before, 1), self.cube(before, 2));
        [self.layers::<0>(&cube), self.layers::<1>(&along_y), self.layers::<2>(&along_z)]
    }

    /// Zero beyond the window, and in the lines that the scheme has no use for.
    #[inline(always)]
    fn cube(&self, first: [usize; 3], axis: usize) -> Cube {
        let mut cube = Cube::default();
        let is_inside = self.cells.contains(first) && self.cells.contains(first.map(|it| it + 3));
        let [nx, ny, _] = self.cells.shape();
        for (z, layer) in cube.iter_mut().enumerate() {
            for (y, line) in layer.iter_mut().enumerate() {
                let is_used = match self.scheme {
                    Scheme::P1 => y < 3 && z < 3,
                    Scheme::Cell => y % 3 > 0 || z % 3 > 0,
                };
                if is_used && is_inside {
                    *line = self.alpha.along_four(self.cells.index_of(first) + nx * (y + ny * z), axis);
                } else if is_used {
                    *line = self.line_at_a_side([first[0], first[1].wrapping_add(y), first[2].wrapping_add(z)], axis);
                }
            }
        }
        cube
    }

    #[inline(never)]
    fn line_at_a_side(&self, [x, y, z]: [usize; 3], axis: usize) -> [f64; 4] {
        [0, 1, 2, 3].map(|step| self.alpha_in([x.wrapping_add(step), y, z], axis))
    }

    /// The sums are those of [`Self::weight_after`], to the last bit.
    #[inline(always)]
    fn layers<const AXIS: usize>(&self, cube: &Cube) -> Layers {
        let (scale, mut layers) = (self.area_over_length(AXIS), Layers::default());
        // α in the cell whose first corner is a link's start, moved back to have that as `corner`.
        let alpha = |layer: usize, link: usize, corner: usize| {
            let (low, high) = (1 + link % 2, 1 + link / 2);
            let place = [[layer, low, high], [low, layer, high], [low, high, layer]][AXIS];
            cube[place[2] - (corner >> 2)][place[1] - (corner >> 1 & 1)][place[0] - (corner & 1)]
        };
        let (first, second) = (1 << ((AXIS + 1) % 3), 1 << ((AXIS + 2) % 3));
        match self.scheme {
            Scheme::P1 => fill(&mut layers, |layer, link| {
                let term = |corner| share_across(corner, AXIS) * alpha(layer, link, corner);
                scale * (term(0) + term(first) + term(second) + term(first | second))
            }),
            Scheme::Cell => fill(&mut layers, |layer, link| {
                in_series(scale, alpha(layer, link, 0), alpha(layer + 1, link, 0))
            }),
        }
        layers
    }
}

#[inline(always)]
fn fill(layers: &mut Layers, weight: impl Fn(usize, usize) -> f64) {
    for (layer, links) in layers.iter_mut().enumerate() {
        *links = [weight(layer, 0), weight(layer, 1), weight(layer, 2), weight(layer, 3)];
    }
}
