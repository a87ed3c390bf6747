//! The size and shape of box subdomains.

use std::array::from_fn;

use crate::{ElementId, Problem, VoxelGrid};

/// α is looked at in every so many cells. A prime avoids the material's periods. It must not divide
/// a layer, or the sample would lie in a few planes.
fn sample_step(cells_in_a_layer: usize) -> usize {
    // Their product is more than a layer can hold.
    const PRIMES: [usize; 5] = [101, 103, 107, 109, 113];
    PRIMES.into_iter().find(|&prime| !cells_in_a_layer.is_multiple_of(prime)).unwrap_or(PRIMES[0])
}

/// What a sample of the cells shows. It does not depend on the ranks.
pub(super) struct Sample {
    /// How far a box should reach along each axis, in cells, up to a common factor.
    stretch: [f64; 3],
    fill: f64,
}

impl Sample {
    /// The anisotropy is the geometric mean over conducting cells of each diagonal entry over the
    /// first. The logarithms are summed as integers, so their order does not matter.
    pub(super) fn of(problem: &Problem<'_>, grid: VoxelGrid) -> Self {
        const UNITS: f64 = 1024.0;
        let (cells, alpha) = (problem.known_cells, &problem.known_alpha);
        let layer = grid.cells().layer(0).len();
        let (first, step) = (cells.start()[2] * layer, sample_step(layer));
        let sampled =
            (first.next_multiple_of(step) - first..cells.len()).step_by(step).map(ElementId::new);
        let mut sums = [0.0; 4];
        for cell in sampled.filter(|&cell| alpha.conducts(cell)) {
            (1..3).for_each(|axis| {
                sums[axis] +=
                    (UNITS * (alpha.along(cell, axis) / alpha.along(cell, 0)).ln()).round()
            });
            sums[3] += UNITS;
        }
        problem.comm.sum_each(&mut sums);
        let stretch = from_fn(|axis| {
            let anisotropy = (sums[axis] / sums[3].max(1.0)).exp();
            anisotropy.sqrt() * grid.spacing()[0] / grid.spacing()[axis]
        });
        let conducting = (sums[3] / UNITS).max(1.0);
        Self { stretch, fill: conducting / grid.cells().len().div_ceil(step) as f64 }
    }

    /// About the share of the cells that conduct. It is above zero.
    pub(super) fn fill(&self) -> f64 {
        self.fill
    }

    /// The cells along each axis of a box of about `cells` that is a cube in the problem's own
    /// metric: longer where the links are stronger. `lengths` are the most that fit.
    pub(super) fn shape(&self, cells: f64, thinnest: usize, lengths: [usize; 3]) -> [usize; 3] {
        let shape_at = |scale: f64| {
            from_fn(|axis| {
                (scale * self.stretch[axis]).max(thinnest as f64).min(lengths[axis].max(1) as f64)
            })
        };
        let (mut low, mut high) = (-300.0_f64, 300.0);
        for _ in 0..50 {
            let middle = low.midpoint(high);
            let shape: [f64; 3] = shape_at(middle.exp());
            if shape.iter().product::<f64>() > cells { high = middle } else { low = middle }
        }
        shape_at(low.exp()).map(|cells| cells.round() as usize)
    }
}

/// Box counts with this product that cut the grid least, unless none cuts it reasonably.
pub(super) fn factors(count: usize, cells: [usize; 3]) -> Option<[usize; 3]> {
    let divisors = |number: usize| {
        (1..=number.isqrt())
            .filter(move |&d| number.is_multiple_of(d))
            .flat_map(move |d| [d, number / d])
    };
    let area = |counts: &[usize; 3]| {
        (0..3).map(|axis| counts[axis] as f64 / cells[axis] as f64).sum::<f64>()
    };
    let all = divisors(count).flat_map(|x| divisors(count / x).map(move |y| [x, y, count / x / y]));
    let best = all
        .filter(|counts| (0..3).all(|axis| counts[axis] <= cells[axis]))
        .min_by(|a, b| area(a).total_cmp(&area(b)))?;
    let of_cubes = 3.0 * (count as f64 / cells.iter().product::<usize>() as f64).cbrt();
    let uncut = area(&[1; 3]);
    (area(&best) <= 2.0 * of_cubes.max(uncut)).then_some(best)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_sees_half_of_a_half_filled_grid_of_any_width() {
        for shape in [[100, 40, 40], [101, 40, 40], [202, 30, 30], [101, 103, 10], [100, 101, 10]] {
            let grid = VoxelGrid::new(shape, [1.0; 3]).unwrap();
            let [width, depth, _] = shape.map(|cells| cells as f64);
            let alpha = |[x, y, _]: [f64; 3]| f64::from((x < width / 2.0) == (y < depth / 2.0));
            let wall = |[x, ..]: [f64; 3]| f64::from(x < width / 2.0);
            for problem in
                [Problem::on(grid).coefficient(alpha), Problem::on(grid).coefficient(wall)]
            {
                let fill = Sample::of(&problem.build().unwrap(), grid).fill();
                assert!((0.45..0.55).contains(&fill), "{shape:?}: {fill}");
            }
        }
    }

    #[test]
    fn a_count_becomes_boxes_unless_they_would_be_slivers() {
        assert_eq!(factors(64, [40; 3]), Some([4; 3]));
        assert_eq!(factors(6, [10, 60, 10]), Some([1, 6, 1]));
        assert_eq!(factors(97, [100; 3]), None);
    }
}
