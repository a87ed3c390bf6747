//! A Cholesky factor of a whole network. It is cheap where separators are small, as in thin parts.

use std::sync::Arc;

use wirebasket_linalg::{Cholesky, Scratch, SmallNetwork, Symbolic};

use super::Halo;
use super::gathering::Gathering;
use crate::{InstructionSet, Network, Preconditioner, check_memory};

/// A dense kernel does about so many operations while an iteration passes over one nonzero.
const OPERATIONS_PER_NONZERO: f64 = 80.0;
/// An entry of the factor is written, and then read in a few solves.
const PASSES_PER_ENTRY: f64 = 5.0;
/// The largest factor, in entries: so many for each nonzero, and so many in any case. It then takes
/// about as much memory again as the rest of the solver.
const ENTRIES_PER_NONZERO: usize = 24;
const FREE_ENTRIES: usize = 10_000_000;

/// While it is ordered and analysed.
const BYTES_PER_NONZERO: usize = 80;

pub(crate) struct Direct {
    gathering: Gathering,
    /// On the first rank.
    factor: Option<Cholesky>,
}

impl Direct {
    /// None unless it `is_worth` its cost in iterations, fits in one rank's memory and is definite.
    pub(crate) fn new(
        network: &Network,
        halo: &Arc<Halo>,
        set: InstructionSet,
        is_worth: &dyn Fn(f64) -> bool,
    ) -> Option<Self> {
        let (gathering, comm) = (Gathering::new(network, halo), halo.comm());
        if !gathering.is_whole() {
            return None;
        }
        let matrix = SmallNetwork::from(&*gathering.part(network));
        let (nonzeros, is_first) = (gathering.size.nonzeros(), comm.rank() == 0);
        let symbolic = is_first.then(|| analyse(&matrix, nonzeros)).flatten();
        let passes = symbolic.as_ref().map_or(0.0, |symbolic| {
            symbolic.operations() / OPERATIONS_PER_NONZERO
                + PASSES_PER_ENTRY * symbolic.entries() as f64
        });
        (comm.any(symbolic.is_some()) && is_worth(comm.sum(passes) / nonzeros as f64))
            .then_some(())?;
        let factor = symbolic.and_then(|symbolic| {
            let bytes = symbolic.entries() * size_of::<f64>() + BYTES_PER_NONZERO * nonzeros;
            check_memory(bytes).ok()?;
            Cholesky::single(&symbolic, &matrix, set).ok()
        });
        comm.any(factor.is_some()).then_some(Self { gathering, factor })
    }
}

/// None if the factor would be too large.
fn analyse(matrix: &SmallNetwork, nonzeros: usize) -> Option<Symbolic> {
    check_memory(BYTES_PER_NONZERO * nonzeros).ok()?;
    let symbolic = Symbolic::by_minimum_degree(matrix).ok()?;
    (symbolic.entries() <= FREE_ENTRIES + ENTRIES_PER_NONZERO * nonzeros).then_some(symbolic)
}

impl Preconditioner for Direct {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        self.gathering.apply(residual, correction, |values| {
            self.factor.iter().for_each(|factor| factor.solve(values, &mut Scratch::default()));
        });
    }
}
