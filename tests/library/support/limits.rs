//! The default method with limits so low that a small problem takes the paths of a large one.

use wirebasket::{MultigridParameters, Options, ProblemBuilder};

use super::set_up;

#[derive(Clone, Copy, Debug)]
pub enum Limits {
    SeveralLevels,
    /// On the coarsest level.
    SeveralSubdomains,
    Stall,
    SplitTiles,
}

impl Limits {
    pub const ALL: [Self; 4] =
        [Self::SeveralLevels, Self::SeveralSubdomains, Self::Stall, Self::SplitTiles];

    pub fn options(self) -> Options {
        let low = MultigridParameters::default()
            .smallest_problem(0)
            .coarsest_size(2)
            .coarsest_share(0.0)
            .joined_tile_size(16);
        Options::default().multigrid(match self {
            Self::SeveralLevels => low,
            Self::SeveralSubdomains => low.coarsest_share(1.0).block_size(16),
            Self::Stall => low.stall_ratio(0.0).joined_tile_size(1).block_size(16),
            Self::SplitTiles => low.largest_tile(5),
        })
    }

    /// Whether a problem's solver with these options takes the path that they are for.
    pub fn are_reached(self, problem: ProblemBuilder<'_>) -> bool {
        let solver = set_up(problem.clone(), self.options());
        let multigrid = solver.preconditioner();
        match self {
            Self::SeveralLevels => multigrid.merged_levels() >= 3,
            Self::SeveralSubdomains | Self::Stall => multigrid.formed_subdomains() > Some(1),
            Self::SplitTiles => {
                solver.levels() != set_up(problem, Self::SeveralLevels.options()).levels()
            }
        }
    }
}
