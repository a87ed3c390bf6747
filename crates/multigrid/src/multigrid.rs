//! The preconditioner, and its set-up: level after level, until the coarsest solver can afford one.

use std::fmt;

use rayon::prelude::*;
use wirebasket_linalg::{Operator, Preconditioner};

use crate::aggregation::Aggregates;
use crate::cycle::{Cycle, Stage};
use crate::level::Level;
use crate::network::TiledNetwork;
use crate::octets::OctetTiles;
use crate::smoothing::{SmoothedLevel, Smoother};
use crate::update::renewed;
use crate::{
    CoarsestLevel, CoarsestSolver, Direct, Hierarchy, LevelSize, MultigridError, Parameters, Tiles,
};

/// Aggregation multigrid. For a positive definite network it is symmetric and positive definite,
/// whatever the signs of the links.
pub struct Multigrid<C = Direct> {
    cycle: Cycle,
    coarsest: C,
    hierarchy: Hierarchy,
    /// The length of this rank's vectors.
    length: usize,
}

impl Multigrid {
    /// Sets it up, with a direct solve on the coarsest level.
    pub fn new(tiles: &Tiles<'_>, parameters: &Parameters) -> Result<Self, MultigridError> {
        Self::with_coarsest(tiles, parameters, Direct::new)
    }
}

impl<C: CoarsestSolver> Multigrid<C> {
    /// Sets it up with the solver that `set_up` makes for the coarsest level.
    pub fn with_coarsest<E: From<MultigridError>>(
        tiles: &Tiles<'_>,
        parameters: &Parameters,
        set_up: impl FnOnce(&CoarsestLevel<'_>) -> Result<C, E>,
    ) -> Result<Self, E> {
        Self::renewing(None, tiles, parameters, set_up)
    }

    /// The same, but it keeps those aggregates of a `previous` one that are still good. That is
    /// quicker if only the weights have changed, and right in any case.
    pub fn renewing<E: From<MultigridError>>(
        previous: Option<&Self>,
        tiles: &Tiles<'_>,
        parameters: &Parameters,
        set_up: impl FnOnce(&CoarsestLevel<'_>) -> Result<C, E>,
    ) -> Result<Self, E> {
        parameters.check()?;
        let network = TiledNetwork::cut(&tiles.split(parameters.largest_tile));
        let coarsening = Coarsening::of(network, parameters, Self::stages_of(previous));
        Self::after(coarsening, tiles.network.size(), parameters, set_up)
    }

    /// The same for a grid's octets, which are coarsened at least once.
    #[doc(hidden)]
    pub fn on_octets<E: From<MultigridError>>(
        previous: Option<&Self>,
        tiles: OctetTiles,
        parameters: &Parameters,
        set_up: impl FnOnce(&CoarsestLevel<'_>) -> Result<C, E>,
    ) -> Result<Self, E> {
        parameters.check()?;
        let (finest, length) = (tiles.size(), tiles.rows());
        let (level, coarse) = tiles.coarsen(finest, parameters);
        let coarsening = Coarsening::from_level(
            Box::new(level),
            finest,
            coarse,
            parameters,
            Self::stages_of(previous),
        );
        Self::after(coarsening, length, parameters, set_up)
    }

    fn stages_of(previous: Option<&Self>) -> &[Stage] {
        previous.map_or(&[], |previous| &previous.cycle.stages)
    }

    fn after<E>(
        coarsening: Coarsening,
        length: usize,
        parameters: &Parameters,
        set_up: impl FnOnce(&CoarsestLevel<'_>) -> Result<C, E>,
    ) -> Result<Self, E> {
        let Coarsening { stages, mut hierarchy, network, size, visits, has_stalled } = coarsening;
        let coarsest = set_up(&CoarsestLevel { network: &network, size, has_stalled, parameters })?;
        hierarchy.append(coarsest.hierarchy(), visits);
        Ok(Self { cycle: Cycle::new(stages, *parameters), coarsest, hierarchy, length })
    }

    /// All levels, those of the coarsest solver included.
    pub fn hierarchy(&self) -> &Hierarchy {
        &self.hierarchy
    }

    /// The number of levels that are smoothed and coarsened.
    pub fn coarsenings(&self) -> usize {
        self.cycle.levels().len()
    }

    /// The solver of the coarsest level.
    pub fn coarsest(&self) -> &C {
        &self.coarsest
    }

    /// One sweep forward on the finest level, from x = 0. If that level is the coarsest, `sweep`
    /// does it, on the coarsest solver's vectors.
    #[doc(hidden)]
    pub fn sweep(&self, b: &[f64], x: &mut [f64], sweep: impl FnOnce(&mut [f64], &mut [f64])) {
        match self.cycle.levels().next() {
            Some(finest) => finest.sweep(b, x),
            None => self.coarsest.redistribution().around(
                &[b],
                &mut [x],
                &mut Default::default(),
                |b, x| sweep(b[0], x[0]),
            ),
        }
    }

    /// The memory of the weights that a sweep reads.
    #[doc(hidden)]
    pub fn swept_bytes(&self) -> impl Iterator<Item = &[u8]> {
        self.cycle.levels().take(1).flat_map(Level::swept_bytes)
    }
}

impl<C: CoarsestSolver> Preconditioner for Multigrid<C> {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        self.apply_many(&[residual], &mut [correction]);
    }

    fn apply_many(&self, residuals: &[&[f64]], corrections: &mut [&mut [f64]]) {
        let mut lengths =
            residuals.iter().map(|r| r.len()).chain(corrections.iter().map(|z| z.len()));
        assert!(
            lengths.all(|length| length == self.length),
            "a vector needs one entry for each of the {} unknowns",
            self.length
        );
        self.cycle.apply(&self.coarsest, residuals, corrections);
    }
}

impl<C> fmt::Display for Multigrid<C> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.hierarchy.fmt(out)
    }
}

/// The levels so far, and the network that is left.
struct Coarsening {
    stages: Vec<Stage>,
    hierarchy: Hierarchy,
    network: TiledNetwork,
    size: LevelSize,
    /// How often a cycle reaches that network.
    visits: usize,
    has_stalled: bool,
}

impl Coarsening {
    fn of(network: TiledNetwork, parameters: &Parameters, previous: &[Stage]) -> Self {
        let size = network.size();
        if parameters.most_coarsenings == 0 {
            let (stages, hierarchy) = Default::default();
            return Self { stages, hierarchy, network, size, visits: 1, has_stalled: false };
        }
        let (level, coarse) = coarsen(network, size, false, parameters, previous.first());
        Self::from_level(Box::new(level), size, coarse, parameters, previous)
    }

    /// Goes on from the finest level, and the `network` of its aggregates.
    fn from_level(
        level: Box<dyn Level>,
        finest: LevelSize,
        mut network: TiledNetwork,
        parameters: &Parameters,
        previous: &[Stage],
    ) -> Self {
        let mut stages = vec![Stage { level, redistribution: None, has_w_cycle: false }];
        let (mut hierarchy, mut fine, mut visits) = (Hierarchy::default(), finest, 1);
        let (size, has_stalled) = loop {
            let size = network.size();
            hierarchy.push(fine, visits, "Gauss–Seidel");
            if parameters.is_coarse_enough(finest, size, visits)
                || stages.len() >= parameters.most_coarsenings
            {
                break (size, false);
            }
            if parameters.is_over_budget(&hierarchy, size) {
                break (size, true);
            }
            let redistribution =
                network.join_tiles(parameters.joined_rows(fine, size, stages.len()));
            if redistribution.is_none() && parameters.has_stalled(fine, size) {
                break (size, true);
            }
            let has_w_cycle = parameters.has_w_cycle(finest, size, visits, stages.len());
            let level;
            let old = previous.get(stages.len());
            (level, network) = coarsen(network, size, has_w_cycle, parameters, old);
            (fine, visits) = (size, visits * if has_w_cycle { 2 } else { 1 });
            stages.push(Stage { level: Box::new(level), redistribution, has_w_cycle });
        };
        Self { stages, hierarchy, network, size, visits, has_stalled }
    }
}

/// The smoothed level of `network`, and the network of its aggregates.
fn coarsen(
    network: TiledNetwork,
    size: LevelSize,
    has_w_cycle: bool,
    parameters: &Parameters,
    old: Option<&Stage>,
) -> (SmoothedLevel, TiledNetwork) {
    let old = old.and_then(|old| old.level.renewable());
    let kept = old.and_then(|old| renewed(&network, old, has_w_cycle, parameters));
    let (is_kept, mut passed) = (kept.is_some(), old.map_or(0.0, |old| old.threshold));
    let (mut smoothers, mut aggregates) = kept.unwrap_or_default();
    for threshold in parameters.thresholds().filter(|_| !is_kept) {
        passed = threshold;
        (smoothers, aggregates) = (network.tiles.par_iter().with_max_len(1))
            .map(|tile| {
                let diagonal = tile.diagonal();
                let aggregates =
                    Aggregates::find(tile, &diagonal, threshold, parameters.stretched_elements);
                (Smoother::new(tile, diagonal, &aggregates, has_w_cycle), aggregates)
            })
            .unzip();
        let count = network.comm.total(aggregates.iter().map(Aggregates::count).sum());
        if !Parameters::is_slow(size.unknowns, count) {
            break;
        }
    }
    let coarse = network.coarsened(aggregates);
    (SmoothedLevel::new(smoothers, passed, network.halo, parameters.instruction_set), coarse)
}
