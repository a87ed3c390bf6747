//! What is done for a matrix that is far from a diffusion problem.

use std::num::NonZeroUsize;
use std::sync::{Arc, OnceLock};

use sprs::CsMatI;

use super::accuracy::Equations;
use crate::layout::UNKNOWNS_PER_SUBDOMAIN;
use crate::network::{Decomposition, NetworkSolver};
use crate::{Error, Event, Network, Operator, Options, Partitioner, Subdomains, UnknownId};

/// The solver of a network whose unknowns are in a good order.
pub(super) fn solver_of(network: &Arc<Network>, options: &Options) -> Result<NetworkSolver, Error> {
    let size = match (&options.subdomains, options.partitioner) {
        (Subdomains::Automatic, Partitioner::Bisection) => UNKNOWNS_PER_SUBDOMAIN,
        (Subdomains::Count(count), Partitioner::Bisection) => network.size().div_ceil(*count),
        _ => {
            return Err(Error::Invalid(
                "a matrix has no cells to partition\n  give only a number of subdomains".into(),
            ));
        }
    };
    let in_order =
        Decomposition::InOrder(NonZeroUsize::new(size).filter(|size| size.get() < network.size()));
    let observer = |phase| options.announce(Event::Phase(phase));
    NetworkSolver::new(network, in_order, options, &options.for_schwarz().observer(&observer))
}

/// A solver whose preconditioner is definite even if the network is not. It is that of the network with
/// every negative weight made a positive ground.
pub(super) fn definite_solver(
    network: &Network,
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
    solver_of(&Arc::new(Network::general(weights, ground)), options)
}

/// The network as an operator that looks out for proof that it is not definite.
pub(super) struct Watched<'a> {
    equations: &'a Equations,
    peak: OnceLock<usize>,
}

impl<'a> Watched<'a> {
    pub(super) fn new(equations: &'a Equations) -> Self {
        Self { equations, peak: OnceLock::new() }
    }

    /// Where the first vector peaked whose energy was negative.
    pub(super) fn peak_of_negative_energy(&self) -> Option<usize> {
        self.peak.get().copied()
    }
}

impl Operator for Watched<'_> {
    fn size(&self) -> usize {
        self.equations.network.size()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.equations.network.apply(x, product);
        if self.equations.product.dot(x, product) <= 0.0 && x.iter().any(|&value| value != 0.0) {
            _ = self.peak.set(self.equations.peak(x));
        }
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        self.equations.network.apply_magnitudes(x, bound);
    }
}
