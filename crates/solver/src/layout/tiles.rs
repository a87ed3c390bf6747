//! The size of the subdomains that the multigrid takes as tiles.

use wirebasket_schwarz::Tiling;

use crate::{Domain, Options, Problem};

/// A small problem still gets this many tiles, for threads and ranks.
const FEWEST_TILES: usize = 8;

pub(super) fn are_wanted(problem: &Problem<'_>, options: &Options) -> bool {
    let nodes = match problem.domain {
        Domain::Mesh(mesh) => mesh.points().len(),
        Domain::Voxels(grid) => problem.scheme.points(&grid.cells()).len(),
    };
    options.allows_multigrid() && options.multigrid.is_worthwhile(nodes)
}

/// The cells of a box, on a grid of `cells` of which the share `fill` conducts.
pub(super) fn cells_of_a_box(cells: usize, fill: f64) -> f64 {
    (Tiling::BEST_SIZE as f64 / fill).min(cells as f64 / FEWEST_TILES as f64)
}

/// The tiles of a mesh. As a power of two, their numbers spell their way down the bisection.
pub(super) fn count_on_a_mesh(nodes: usize) -> usize {
    (3 * nodes).div_ceil(4 * Tiling::BEST_SIZE).next_power_of_two().max(FEWEST_TILES)
}
