//! The default method with limits so low that a small problem takes the paths of a large one.

use wirebasket::{MultigridParameters, Options, Solver};

const LARGEST_TILE: usize = 5;

#[derive(Clone, Copy, Debug)]
pub enum Limits {
    SeveralLevels,
    /// The coarsest level goes to several subdomains.
    HandOver,
    Stall,
    SplitTiles,
}

impl Limits {
    pub const ALL: [Self; 4] = [Self::SeveralLevels, Self::HandOver, Self::Stall, Self::SplitTiles];

    pub fn options(self) -> Options {
        let low = MultigridParameters::default()
            .smallest_problem(0)
            .coarsest_size(2)
            .coarsest_share(0.0)
            .joined_tile_size(16);
        Options::default().multigrid(match self {
            Self::SeveralLevels => low,
            Self::HandOver => low.coarsest_share(1.0).block_size(16),
            Self::Stall => low.stall_ratio(0.0).joined_tile_size(1).block_size(16),
            Self::SplitTiles => low.largest_tile(LARGEST_TILE),
        })
    }

    /// Whether a solver with these options took the path that they are for.
    pub fn are_reached(self, solver: &Solver<'_>) -> bool {
        let multigrid = solver.preconditioner();
        match self {
            Self::SeveralLevels => multigrid.merged_levels() >= 3,
            Self::HandOver | Self::Stall => multigrid.formed_subdomains() > Some(1),
            Self::SplitTiles => solver.unknowns() > LARGEST_TILE * solver.subdomains(),
        }
    }
}
