//! Box subdomains of a grid.

use std::array::from_fn;

use wirebasket_schwarz::Placement;

use super::box_shape::Sample;
use super::cuts::Cuts;
use super::{bricks, tiles};
use crate::problem::Kind;
use crate::{Comm, Problem, Scheme, SubdomainId, VoxelGrid, Window};

/// Boxes of the points that hold u, and their ranks.
pub(crate) struct Boxes {
    pub(crate) cuts: Cuts,
    /// The boxes of each rank.
    bricks: Vec<Window>,
    pub(super) are_tiles: bool,
    is_periodic: bool,
}

/// The number of links along each axis. Along a periodic one the last point stands for the first.
fn lengths(problem: &Problem<'_>, grid: VoxelGrid) -> [usize; 3] {
    let points = problem.scheme.points(&grid.cells()).shape();
    from_fn(|axis| if problem.periodic[axis] { grid.shape()[axis] } else { points[axis] - 1 })
}

/// The Schwarz method's box, within these lengths.
fn subdomain_shape(problem: &Problem<'_>, grid: VoxelGrid, lengths: [usize; 3]) -> [usize; 3] {
    /// Larger boxes save iterations, but their factors cost more for each unknown.
    const CELLS: f64 = 512.0;
    /// A thinner box would be nearly all interface.
    const THINNEST: usize = 4;
    Sample::of(problem, grid).shape(CELLS, THINNEST, lengths)
}

impl Boxes {
    /// Equal boxes, as many as asked unless they would be empty.
    pub(super) fn equal(problem: &Problem<'_>, grid: VoxelGrid, counts: [usize; 3]) -> Self {
        let lengths = lengths(problem, grid);
        let cuts = from_fn(|axis| {
            let count = counts[axis].min(lengths[axis]).max(1);
            (0..=count).map(|cut| cut * lengths[axis] / count).collect()
        });
        Self::between(problem, cuts)
    }

    /// The Schwarz method's own boxes.
    pub(super) fn automatic(problem: &Problem<'_>, grid: VoxelGrid) -> Self {
        Self::shaped(problem, grid, 1, |lengths| subdomain_shape(problem, grid, lengths))
    }

    /// Each box, cut into ones of about that shape.
    pub(super) fn subdivided(&self, problem: &Problem<'_>, grid: VoxelGrid) -> Self {
        let shape = subdomain_shape(problem, grid, lengths(problem, grid));
        let cuts = Cuts(from_fn(|axis| {
            let within = |ends: &[usize]| {
                let (start, length) = (ends[0], ends[1] - ends[0]);
                let count = length.div_ceil(shape[axis]).max(1);
                (1..=count).map(move |cut| start + cut * length / count)
            };
            [0].into_iter().chain(self.cuts.0[axis].windows(2).flat_map(within)).collect()
        }));
        let corner = |place: [usize; 3]| {
            from_fn(|axis| match place[axis] {
                last if last + 1 == self.cuts.0[axis].len() => cuts.0[axis].len() - 1,
                cut => cuts.0[axis].partition_point(|&plane| plane < self.cuts.0[axis][cut]),
            })
        };
        let bricks =
            self.bricks.iter().map(|brick| Window::new(corner(brick.start()), corner(brick.end())));
        Self { bricks: bricks.collect(), cuts, are_tiles: false, is_periodic: self.is_periodic }
    }

    /// The tiles of the multigrid.
    pub(super) fn tiles(problem: &Problem<'_>, grid: VoxelGrid) -> Self {
        /// Thinner tiles would have short runs in memory, and many rows whose strongest link
        /// leads to another tile, which no aggregate can take.
        const THINNEST: usize = 20;
        /// Pairs then leave no single layer at a tile's side.
        const MULTIPLE: usize = 2;
        let sample = Sample::of(problem, grid);
        let cells = tiles::cells_of_a_box(grid.cells().len(), sample.fill());
        // A small grid's tiles are thinner, so that there are enough of them.
        let thinnest = (cells.cbrt() as usize).clamp(2 * MULTIPLE, THINNEST);
        let shape = |lengths| sample.shape(cells, thinnest, lengths);
        Self { are_tiles: true, ..Self::shaped(problem, grid, MULTIPLE, shape) }
    }

    /// Nearly equal boxes of at most the `shape` that fits in the given lengths, cut at a `multiple`.
    ///
    /// A box at a side that is not fixed is one link thinner, since the points on that side are
    /// inner ones. All interiors then have one shape, and fill their SIMD lanes.
    fn shaped(
        problem: &Problem<'_>,
        grid: VoxelGrid,
        multiple: usize,
        shape: impl FnOnce([usize; 3]) -> [usize; 3],
    ) -> Self {
        let is_fixed = |place: usize| {
            let condition =
                problem.sides.of_a_grid[place].map(|number| problem.loads.conditions[number].kind);
            problem.scheme == Scheme::P1 && condition == Some(Kind::Dirichlet)
        };
        let [before, after] =
            [0, 1].map(|end| from_fn::<_, 3, _>(|axis| usize::from(!is_fixed(2 * axis + end))));
        let lengths = lengths(problem, grid);
        let padded: [usize; 3] = from_fn(|axis| before[axis] + lengths[axis] + after[axis]);
        let shape = shape(padded);
        let cuts = from_fn(|axis| {
            let count = padded[axis].div_ceil(shape[axis]);
            // Two ranks can then have equally many, and no box grows by more than a quarter.
            let count = if count > 2 * multiple { count / multiple * multiple } else { count };
            let planes = (1..count).map(|cut| cut * padded[axis] / count);
            let inner = planes.map(|plane| plane / multiple * multiple - before[axis]);
            [0].into_iter().chain(inner).chain([lengths[axis]]).collect()
        });
        Self::between(problem, cuts)
    }

    fn between(problem: &Problem<'_>, cuts: [Vec<usize>; 3]) -> Self {
        let cuts = Cuts(cuts);
        Self {
            bricks: bricks::of_ranks(problem, &cuts),
            cuts,
            are_tiles: false,
            is_periodic: problem.periodic.contains(&true),
        }
    }

    /// The cells that belong to this rank's boxes.
    pub(crate) fn own_cells(&self, comm: &Comm, grid: VoxelGrid) -> Window {
        let (brick, points) =
            (self.bricks[comm.rank()], self.cuts.points_of(&self.bricks[comm.rank()]));
        if brick.is_empty() {
            return points;
        }
        let is_last = |axis: usize| brick.end()[axis] == self.cuts.all().end()[axis];
        Window::new(
            points.start(),
            from_fn(|axis| if is_last(axis) { grid.shape()[axis] } else { points.end()[axis] - 1 }),
        )
    }

    /// This rank's boxes, and all that have one of `cells`, which include its own.
    pub(crate) fn placement(&self, comm: &Comm, cells: &Window) -> Placement {
        let (all, known) = (self.cuts.all(), self.cuts.holding(cells));
        let near: Vec<usize> = (0..comm.size())
            .filter(|&rank| !self.bricks[rank].intersection(&known).is_empty())
            .collect();
        let rank_of = |id: SubdomainId| {
            near.iter()
                .copied()
                .find(|&rank| self.bricks[rank].contains(all.place_of(id.index())))
                .unwrap_or(0)
        };
        let ids = known.places().map(|place| SubdomainId::new(all.index_of(place))).collect();
        let placement = Placement::new(comm, all.len(), ids, rank_of);
        match (self.cuts.are_thick(), self.is_periodic) {
            (false, _) => placement,
            (true, false) => placement.on_boxes(all.shape()),
            (true, true) => placement.on_periodic_boxes(all.shape()),
        }
    }
}
