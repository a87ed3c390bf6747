//! A Cholesky factor of a whole network. It is cheap where separators are small, as in thin parts.

use wirebasket_linalg::{Cholesky, Scratch, SmallNetwork, Symbolic};

use crate::{InstructionSet, Network, Preconditioner, check_memory};

/// A dense kernel does about so many operations while an iteration passes over one nonzero.
const OPERATIONS_PER_NONZERO: f64 = 80.0;
/// An entry of the factor is written, and then read in a few solves.
const PASSES_PER_ENTRY: f64 = 5.0;
/// The largest factor, in entries: so many for each nonzero, and so many in any case. It then takes
/// about as much memory again as the rest of the solver.
const ENTRIES_PER_NONZERO: usize = 24;
const FREE_ENTRIES: usize = 10_000_000;

pub(crate) struct Direct(Cholesky);

impl Direct {
    /// None unless it `is_worth` its cost in iterations, fits in memory and is definite.
    pub(crate) fn new(
        network: &Network,
        set: InstructionSet,
        is_worth: &dyn Fn(f64) -> bool,
    ) -> Option<Self> {
        /// While it is ordered and analysed.
        const BYTES_PER_NONZERO: usize = 80;
        let matrix = SmallNetwork::from(network);
        let nonzeros = matrix.size() + 2 * matrix.links().len();
        check_memory(BYTES_PER_NONZERO * nonzeros).ok()?;
        let symbolic = Symbolic::by_minimum_degree(&matrix).ok()?;
        let entries = symbolic.entries();
        let passes =
            symbolic.operations() / OPERATIONS_PER_NONZERO + PASSES_PER_ENTRY * entries as f64;
        if entries > FREE_ENTRIES + ENTRIES_PER_NONZERO * nonzeros
            || !is_worth(passes / nonzeros as f64)
        {
            return None;
        }
        check_memory(entries * size_of::<f64>() + BYTES_PER_NONZERO * nonzeros).ok()?;
        Cholesky::single(&symbolic, &matrix, set).ok().map(Self)
    }
}

impl Preconditioner for Direct {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        correction.copy_from_slice(residual);
        self.0.solve(correction, &mut Scratch::default());
    }
}
