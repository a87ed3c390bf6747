//! What is done for a matrix that is far from a diffusion problem.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use sprs::CsMatI;

use super::accuracy::{Equations, Peak};
use crate::layout::UNKNOWNS_PER_SUBDOMAIN;
use crate::network::{Decomposition, Halo, NetworkSolver};
use crate::{
    Error, Event, Network, Operator, Options, Partitioner, Schwarz, Subdomains, UnknownId,
};

/// The solver of a network whose unknowns are in a good order. It keeps what it can of a `previous`
/// preconditioner.
pub(super) fn solver_of(
    network: &Arc<Network>,
    halo: &Arc<Halo>,
    options: &Options,
    previous: Option<&Schwarz>,
) -> Result<NetworkSolver, Error> {
    let unknowns = halo.comm().total(halo.own());
    let size = match (&options.subdomains, options.partitioner) {
        (Subdomains::Automatic, Partitioner::Bisection) => UNKNOWNS_PER_SUBDOMAIN,
        (Subdomains::Count(count), Partitioner::Bisection) => unknowns.div_ceil(*count),
        _ => {
            return Err(Error::Invalid(
                "a matrix has no cells to partition\n  give only a number of subdomains".into(),
            ));
        }
    };
    let in_order =
        Decomposition::InOrder(halo, NonZeroUsize::new(size).filter(|size| size.get() < unknowns));
    let observer = |phase| options.announce(Event::Phase(phase));
    let schwarz_options = options.for_schwarz().observer(&observer).previous(previous);
    NetworkSolver::new(network, in_order, options, &schwarz_options)
}

/// A solver whose preconditioner is definite even if the network is not. It is that of the network with
/// every negative weight made a positive ground.
pub(super) fn definite_solver(
    Equations { network, halo, .. }: &Equations,
    options: &Options,
) -> Result<NetworkSolver, Error> {
    let (mut starts, mut others, mut weights) = (vec![0], Vec::new(), Vec::new());
    let mut ground: Vec<f64> = network.ground().iter().map(|ground| ground.abs()).collect();
    for unknown in UnknownId::range(network.size()) {
        network.for_each_link(unknown, |other, weight| {
            if weight > 0.0 {
                others.push(other.index() as u32);
                weights.push(weight);
            } else {
                ground[unknown.index()] -= weight;
            }
        });
        starts.push(others.len());
    }
    let weights = CsMatI::new((ground.len(), ground.len()), starts, others, weights);
    solver_of(&Arc::new(Network::general(weights, ground)), halo, options, None)
}

/// The network as an operator that looks out for proof that it is not definite.
pub(super) struct Watched<'a> {
    equations: &'a Equations,
    peak: OnceLock<Option<Peak>>,
}

impl<'a> Watched<'a> {
    pub(super) fn new(equations: &'a Equations) -> Self {
        Self { equations, peak: OnceLock::new() }
    }

    /// Where the first vector peaked whose energy was negative, on this rank.
    pub(super) fn peak_of_negative_energy(&self) -> Option<Option<Peak>> {
        self.peak.get().copied()
    }
}

impl Operator for Watched<'_> {
    fn size(&self) -> usize {
        self.equations.network.size()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.equations.network.apply(x, product);
        let is_zero = || !self.equations.halo.comm().any(x.iter().any(|&value| value != 0.0));
        if self.equations.product.dot(x, product) <= 0.0 && !is_zero() {
            _ = self.peak.set(self.equations.peak(x));
        }
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        self.equations.network.apply_magnitudes(x, bound);
    }
}
