//! The Schwarz levels as the solver of a multigrid's coarsest level. Its blocks are the subdomains.

use std::sync::Arc;

use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_interface::Interface;
use wirebasket_linalg::{Network, Operator, Precision, SymbolicCache};
use wirebasket_multigrid::{CoarsestLevel, CoarsestSolver, Hierarchy, Redistribution, Share};

use crate::levels::{self, Level};
use crate::{
    CoarseSpace, Combination, Energy, Modes, Placement, SchwarzError, SchwarzOptions, Setting,
};

/// The energy space needs links with positive weights. A negative one becomes this share of its
/// size, which stiffens the network and keeps it in one piece.
const SHARE_OF_NEGATIVE: f64 = 1e-3;
/// An unknown with more links is a hub. No mesh has one, but a bare matrix may.
const HUB_DEGREE: usize = 500;
/// The energy space's threshold where coarsening has stalled. It keeps only the modes without which
/// the iterations would grow with the contrast.
const SPARING_THRESHOLD: f64 = 1e-3;

pub(crate) struct SchwarzLevels {
    pub(crate) level: Level,
    /// Those of its first level, on all ranks.
    pub(crate) subdomains: usize,
    redistribution: Redistribution,
    combination: Combination,
}

impl SchwarzLevels {
    /// For a level that aggregation has left. A small one is one subdomain, and so is solved directly.
    pub(crate) fn after_coarsening(
        coarsest: &CoarsestLevel<'_>,
        options: &SchwarzOptions<'_>,
    ) -> Result<Self, SchwarzError> {
        if coarsest.has_stalled() && options.refuses_a_stall {
            return Err(SchwarzError::Stalled);
        }
        options.begin("upper levels");
        // With these, no eigenvalue of the Schwarz levels' cycle is above one.
        let options = SchwarzOptions { observer: None, levels: None, ..*options }
            .combination(Combination::Multiplicative)
            .coarse_weight(Some(1.0))
            .precision(Precision::Double);
        let modes = match coarsest.has_stalled() {
            true => Modes::Below(SPARING_THRESHOLD),
            false => Modes::default(),
        };
        Self::new(coarsest, coarsest.is_small(), Some(&Energy::new(modes, modes)), &options)
    }

    pub(crate) fn new(
        coarsest: &CoarsestLevel<'_>,
        is_one_subdomain: bool,
        space: Option<&dyn CoarseSpace>,
        options: &SchwarzOptions<'_>,
    ) -> Result<Self, SchwarzError> {
        let mut share = if is_one_subdomain { coarsest.gathered() } else { coarsest.in_blocks() };
        let mut closures = closures(coarsest.comm(), &share);
        let network = share.take_network();
        let network =
            Arc::new(if is_one_subdomain { network } else { with_positive_weights(network) });
        let ranks = share.block_ranks();
        let is_known = |id: &SubdomainId| !closures[id.index()].is_empty();
        let known = SubdomainId::range(ranks.len()).filter(is_known).collect();
        let placement = Placement::new(coarsest.comm(), ranks.len(), known, |id| ranks[id.index()]);
        closures.retain(|closure| !closure.is_empty());
        let interface = Interface::new(network.size(), closures, |unknown, neighbours| {
            network.for_each_link(unknown, |other, _| neighbours.push(other))
        });
        let key = |unknown: UnknownId| share.keys()[unknown.index()];
        let (setting, own_cache) = (
            Setting::new(&network, &interface, &placement).with_keys(&key),
            SymbolicCache::default(),
        );
        let (level, _) =
            levels::build(&setting, space, options, options.cache.unwrap_or(&own_cache))?;
        Ok(Self {
            redistribution: share.redistribution(|unknown| level.ownership.owns(unknown)),
            level,
            subdomains: ranks.len(),
            combination: options.combination,
        })
    }
}

impl CoarsestSolver for SchwarzLevels {
    fn redistribution(&self) -> &Redistribution {
        &self.redistribution
    }

    fn solve(&self, loads: &mut [&mut [f64]], solutions: &mut [&mut [f64]]) {
        loads.iter_mut().for_each(|load| self.level.local.halo.refresh(load));
        let loads: Vec<&[f64]> = loads.iter().map(|load| &**load).collect();
        self.level.apply(self.combination, &loads, solutions);
    }

    fn hierarchy(&self) -> Hierarchy {
        self.level.hierarchy()
    }
}

fn with_positive_weights(network: Network) -> Network {
    let allowed = |weight: f64| weight.max(-SHARE_OF_NEGATIVE * weight);
    let ground = network.ground().iter().map(|&ground| allowed(ground)).collect();
    Network::from_rows(ground, |row, links| {
        network.for_each_link(UnknownId::new(row), |other, weight| {
            links.push((other, allowed(weight)))
        });
    })
}

/// Each subdomain's closure: its block, and the ends of the links that belong to it.
///
/// A link belongs to the lower-numbered block of its ends, but never to a hub's if the other end is
/// none. That closure would get all the hub's neighbours.
fn closures(comm: &Comm, share: &Share) -> Vec<Vec<UnknownId>> {
    let (network, is_hub) = (share.network(), hubs(comm, share));
    let precedence = |unknown: UnknownId| (is_hub[unknown.index()], share.block_of(unknown));
    let mut closures = vec![Vec::new(); share.block_ranks().len()];
    for unknown in UnknownId::range(network.size()) {
        let mut enter = |block: usize| {
            if closures[block].last() != Some(&unknown) {
                closures[block].push(unknown);
            }
        };
        enter(share.block_of(unknown));
        network
            .for_each_link(unknown, |other, _| enter(precedence(unknown).min(precedence(other)).1));
    }
    closures
}

fn hubs(comm: &Comm, share: &Share) -> Vec<bool> {
    let unknowns = UnknownId::range(share.keys().len());
    let mut degrees: Vec<f64> =
        unknowns.clone().map(|row| share.network().degree(row) as f64).collect();
    // An empty row's links are known to the rank of its block.
    let (own, others): (Vec<UnknownId>, Vec<UnknownId>) =
        unknowns.partition(|&unknown| share.block_ranks()[share.block_of(unknown)] == comm.rank());
    let slot = |unknown: UnknownId| Slot::new(share.keys()[unknown.index()], unknown.index());
    Route::new(comm, own.into_iter().map(slot), others.into_iter().map(slot)).refresh(&mut degrees);
    degrees.into_iter().map(|degree| degree > HUB_DEGREE as f64).collect()
}
