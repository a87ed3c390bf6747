//! What can be set, and the choices that follow from it. No number of ranks changes those.

use wirebasket_linalg::InstructionSet;

use crate::network::Row;
use crate::{Hierarchy, LevelSize, MultigridError};

/// A level B with a W-cycle is applied twice, as x ← x + STEP · B (b − A x).
pub(crate) const STEP: f64 = 1.5;
/// The greatest weight of the coarse correction.
const MOST_WEIGHT: f64 = 1.3;
// The two steps take an eigenvalue μ of B A to 1 − (1 − STEP μ)², which lies in (0, 1] if μ is below
// 2 / STEP. `Parameters::weight_before` keeps every μ at or below the weight, so the cycle is definite.
const _: () = assert!(STEP * MOST_WEIGHT < 2.0);

/// The threshold is halved at most so often. Worse aggregates would cost more iterations than they
/// save work.
const MOST_HALVINGS: usize = 6;
/// With up to this share of rows kept, the work halves from level to level although visits double.
const BRISK: f64 = 0.25;
/// A level that keeps more than this share of its rows is coarsened again at a lower threshold: two
/// visits to the next would cost more than it does.
const SLOW: f64 = 0.5;
/// The share of work that a W-cycle may take falls by this factor from level to level, which bounds
/// the cost of a cycle.
const WORK_DECAY: f64 = 0.7;

/// All that can be set. The defaults suit every diffusion problem.
///
/// Low limits give a small problem the levels of a large one, which is what tests want.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Parameters {
    threshold: f64,
    weight: f64,
    w_cycle_work: f64,
    coarsest_share: f64,
    stall_ratio: f64,
    most_complexity: f64,
    joined_tile_size: usize,
    pub(crate) stretched_elements: bool,
    pub(crate) coarsest_size: usize,
    pub(crate) block_size: usize,
    pub(crate) largest_tile: usize,
    pub(crate) most_coarsenings: usize,
    pub(crate) instruction_set: InstructionSet,
    smallest_problem: usize,
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            threshold: 0.1,
            weight: 1.15,
            w_cycle_work: 0.8,
            coarsest_share: 1.0 / 150.0,
            stall_ratio: 0.7,
            most_complexity: f64::INFINITY,
            joined_tile_size: 4096,
            stretched_elements: false,
            coarsest_size: 2500,
            block_size: 512,
            largest_tile: Row::LIMIT,
            most_coarsenings: usize::MAX,
            instruction_set: InstructionSet::default(),
            smallest_problem: 5000,
        }
    }
}

impl Parameters {
    /// Sets the least second eigenvalue of an aggregate, relative to the diagonal. The default is
    /// 0.1. A cube of eight on a uniform lattice has a third.
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }

    /// Aggregates only along a row's strongest links where it has large negative ones. That saves most
    /// of the iterations on stretched bricks. Tetrahedra gain nothing, so it is off by default.
    pub fn stretched_elements(self, stretched_elements: bool) -> Self {
        Self { stretched_elements, ..self }
    }

    /// Sets what multiplies the coarse correction, from 1 to 1.3. Constants on aggregates have steps,
    /// so they overstate a smooth error's energy, and the default of 1.15 makes up for that.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Sets the share of the finest level's work that all visits to the second may take in a
    /// W-cycle. The default is 0.8, and 0 gives a V-cycle.
    pub fn w_cycle_work(self, w_cycle_work: f64) -> Self {
        Self { w_cycle_work, ..self }
    }

    /// Makes a level of up to so many unknowns the coarsest. The default is 2,500, where a direct
    /// solve, which is serial, costs less than another level.
    pub fn coarsest_size(self, coarsest_size: usize) -> Self {
        Self { coarsest_size, ..self }
    }

    /// Makes a larger level the coarsest if it has at most this share of the finest level's
    /// unknowns, counted once for each visit. The default is a 150th, for a coarsest solver that
    /// costs tens of times as much for each unknown as a smoother.
    pub fn coarsest_share(self, coarsest_share: f64) -> Self {
        Self { coarsest_share, ..self }
    }

    /// Sets the most unknowns in a [block](crate::Share::block_of) of such a larger level. The
    /// default is 512.
    pub fn block_size(self, block_size: usize) -> Self {
        Self { block_size, ..self }
    }

    /// Says that coarsening has stalled if a level keeps more than this share of its unknowns, and
    /// its tiles cannot be joined. The default is 0.7.
    pub fn stall_ratio(self, stall_ratio: f64) -> Self {
        Self { stall_ratio, ..self }
    }

    /// Also says so once the operator complexity is set to exceed this. There is no limit by default.
    /// On a graph without geometry, aggregation shrinks the unknowns but hardly the links.
    pub fn most_complexity(self, most_complexity: f64) -> Self {
        Self { most_complexity, ..self }
    }

    /// Joins tiles as they shrink, up to so many unknowns at least and eight times as many at most.
    /// The default is 4,096.
    pub fn joined_tile_size(self, joined_tile_size: usize) -> Self {
        Self { joined_tile_size, ..self }
    }

    /// Splits a tile with more unknowns than this. The default is 65,535, the most there can be.
    pub fn largest_tile(self, largest_tile: usize) -> Self {
        Self { largest_tile, ..self }
    }

    /// Coarsens at most so often. With 0 the coarsest solver gets the problem itself.
    pub fn most_coarsenings(self, most_coarsenings: usize) -> Self {
        Self { most_coarsenings, ..self }
    }

    /// Sets the kernels' instructions. The default is the widest that this CPU has.
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Sets the size up to which a problem [is too small](Self::is_worthwhile). The default is 5,000.
    /// It is for the caller to ask: a multigrid is set up at any size.
    pub fn smallest_problem(self, smallest_problem: usize) -> Self {
        Self { smallest_problem, ..self }
    }

    /// Whether a multigrid has anything to gain on so many unknowns. On fewer, even a direct solve
    /// is quick.
    pub fn is_worthwhile(&self, unknowns: usize) -> bool {
        unknowns > self.smallest_problem
    }

    /// The most octets in a tile of a grid, unless it is not to be coarsened.
    #[doc(hidden)]
    pub fn octets_in_a_tile(&self) -> Option<usize> {
        (self.most_coarsenings > 0).then_some((self.largest_tile.min(Row::LIMIT) / 8).max(1))
    }

    /// Refuses a value that is out of range, as the set-up would.
    pub fn check(&self) -> Result<(), MultigridError> {
        let rows = Row::LIMIT as f64;
        let ranges = [
            ("threshold", self.threshold, 1e-6, 1.0),
            ("weight", self.weight, 1.0, MOST_WEIGHT),
            ("W-cycle's work", self.w_cycle_work, 0.0, 100.0),
            ("coarsest share", self.coarsest_share, 0.0, 1.0),
            ("stall ratio", self.stall_ratio, 0.0, 0.99),
            ("most complexity", self.most_complexity, 1.0, f64::INFINITY),
            ("block size", self.block_size as f64, 1.0, f64::INFINITY),
            ("joined tile size", self.joined_tile_size as f64, 1.0, (rows / 8.0).floor()),
            ("largest tile", self.largest_tile as f64, 1.0, rows),
        ];
        match ranges.into_iter().find(|&(_, value, least, most)| !(least..=most).contains(&value)) {
            Some((name, value, least, most)) => {
                Err(MultigridError::BadParameter { name, value, least, most })
            }
            None => Ok(()),
        }
    }

    /// The thresholds to try on a level, until one is not slow.
    pub(crate) fn thresholds(&self) -> impl Iterator<Item = f64> {
        std::iter::successors(Some(self.threshold), |last| Some(last / 2.0)).take(1 + MOST_HALVINGS)
    }

    pub(crate) fn is_slow(rows: usize, aggregates: usize) -> bool {
        aggregates as f64 > SLOW * rows as f64
    }

    pub(crate) fn has_stalled(&self, fine: LevelSize, coarse: LevelSize) -> bool {
        coarse.unknowns as f64 > self.stall_ratio * fine.unknowns as f64
    }

    /// It takes the levels beyond the `next` to shrink as that one has.
    pub(crate) fn is_over_budget(&self, smoothed: &Hierarchy, next: LevelSize) -> bool {
        let nonzeros: Vec<f64> = smoothed.sizes().map(|size| size.nonzeros() as f64).collect();
        let kept = next.nonzeros() as f64 / nonzeros[nonzeros.len() - 1];
        let to_come = next.nonzeros() as f64 / (1.0 - kept).max(0.01);
        nonzeros.iter().sum::<f64>() + to_come > self.most_complexity * nonzeros[0]
    }

    /// Whether the coarsest solver can afford a level that a cycle reaches `visits` times.
    pub(crate) fn is_coarse_enough(
        &self,
        finest: LevelSize,
        level: LevelSize,
        visits: usize,
    ) -> bool {
        level.unknowns <= self.coarsest_size
            || (visits * level.unknowns) as f64 <= self.coarsest_share * finest.unknowns as f64
    }

    /// Whether a level with so many `finer` ones is applied twice each time that it is reached.
    pub(crate) fn has_w_cycle(
        &self,
        finest: LevelSize,
        level: LevelSize,
        visits: usize,
        finer: usize,
    ) -> bool {
        let work = |size: LevelSize| (size.unknowns + size.links) as f64;
        let share = self.w_cycle_work * WORK_DECAY.powi(finer as i32 - 1);
        (2 * visits) as f64 * work(level) <= share * work(finest)
    }

    /// The weight of a level's correction. Weights would multiply up through levels that are applied
    /// once, so only the last of those has one.
    pub(crate) fn weight_before(&self, next_is_applied_once: bool) -> f64 {
        if next_is_applied_once { 1.0 } else { self.weight }
    }

    /// The most rows of a joined tile of the `coarse` level, which has so many `finer` ones.
    ///
    /// Small tiles leave work for all threads. But a row whose strongest link leads to another tile
    /// joins no aggregate, and such rows pile up. So the slower the coarsening, the larger the tiles.
    pub(crate) fn joined_rows(&self, fine: LevelSize, coarse: LevelSize, finer: usize) -> usize {
        let (least, most) = (self.joined_tile_size, 8 * self.joined_tile_size);
        if Self::is_slow(fine.unknowns, coarse.unknowns) {
            most
        } else if coarse.unknowns as f64 > BRISK * fine.unknowns as f64 {
            (2 * coarse.unknowns / 3).clamp(least, most)
        } else if finer == 1 {
            // Joining the largest coarse level would take longer than coarsening the finest.
            least
        } else {
            (coarse.unknowns / 6).clamp(least, 2 * least)
        }
    }
}
