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
        if self.has_contacts() {
            return [0, 1, 2].map(|axis| self.link_by_link(first, axis));
        }
        let cube = self.cube(before, 0);
        if self.alpha.components() == 1 {
            return [self.layers::<0>(&cube), self.layers::<1>(&cube), self.layers::<2>(&cube)];
        }
        let (along_y, along_z) = (self.cube(before, 1), self.cube(before, 2));
        [self.layers::<0>(&cube), self.layers::<1>(&along_y), self.layers::<2>(&along_z)]
    }

    #[inline(never)]
    fn link_by_link(&self, first: [usize; 3], axis: usize) -> Layers {
        let weight = |layer, link| {
            let place = start_of(axis, layer, link);
            let start = [0, 1, 2].map(|i| first[i].wrapping_add(place[i]).wrapping_sub(1));
            if self.cells.contains(start) { self.weight_after(start, axis) } else { 0.0 }
        };
        [0, 1, 2].map(|layer| [0, 1, 2, 3].map(|link| weight(layer, link)))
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
                    *line =
                        self.alpha.along_four(self.cells.index_of(first) + nx * (y + ny * z), axis);
                } else if is_used {
                    *line = self.line_at_a_side(
                        [first[0], first[1].wrapping_add(y), first[2].wrapping_add(z)],
                        axis,
                    );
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
        let (first, second) = (1 << ((AXIS + 1) % 3), 1 << ((AXIS + 2) % 3));
        for (layer, weights) in layers.iter_mut().enumerate() {
            if self.scheme == Scheme::Cell {
                let (here, next) =
                    (around::<AXIS>(cube, layer, 0), around::<AXIS>(cube, layer + 1, 0));
                (0..4).for_each(|link| weights[link] = in_series(scale, here[link], next[link]));
                continue;
            }
            for corner in [0, first, second, first | second] {
                let (share, alpha) =
                    (share_across(corner, AXIS), around::<AXIS>(cube, layer, corner));
                (0..4).for_each(|link| weights[link] += share * alpha[link]);
            }
            weights.iter_mut().for_each(|sum| *sum *= scale);
        }
        layers
    }
}

/// Where a link starts, counted from the point before the block's first.
#[inline(always)]
fn start_of(axis: usize, layer: usize, link: usize) -> [usize; 3] {
    let (low, high) = (1 + link % 2, 1 + link / 2);
    [[layer, low, high], [low, layer, high], [low, high, layer]][axis]
}

/// For each of a layer's four links, α in the cell that has the link's start as this corner.
#[inline(always)]
fn around<const AXIS: usize>(cube: &Cube, layer: usize, corner: usize) -> [f64; 4] {
    let mut alpha = [0.0; 4];
    for (link, alpha) in alpha.iter_mut().enumerate() {
        let [x, y, z] = start_of(AXIS, layer, link);
        *alpha = cube[z - (corner >> 2)][y - (corner >> 1 & 1)][x - (corner & 1)];
    }
    alpha
}
