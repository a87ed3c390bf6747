//! The choices that do not belong to a coarse space.

use wirebasket_linalg::{InstructionSet, Precision, SymbolicCache};
use wirebasket_multigrid::Parameters;

use crate::memory::MemoryCheck;
use crate::{FactorCache, Modes, Schwarz, SchwarzError};

/// How local and coarse corrections are combined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Combination {
    /// Colour by colour, then the coarse correction, then back. It takes about a quarter of the
    /// iterations.
    #[default]
    Multiplicative,
    /// The sum of all corrections, as in the paper.
    Additive,
}

/// How to build a [`Schwarz`](crate::Schwarz) preconditioner.
#[derive(Clone, Copy, Default)]
pub struct SchwarzOptions<'a> {
    pub(crate) combination: Combination,
    pub(crate) levels: Option<usize>,
    pub(crate) coarse_weight: Option<f64>,
    pub(crate) upper_threshold: Option<f64>,
    pub(crate) precision: Precision,
    pub(crate) instruction_set: InstructionSet,
    pub(crate) multigrid: Parameters,
    pub(crate) refuses_a_stall: bool,
    pub(crate) cache: Option<&'a SymbolicCache>,
    pub(crate) factor_cache: Option<&'a FactorCache>,
    pub(crate) previous: Option<&'a Schwarz>,
    pub(crate) memory_check: MemoryCheck,
    pub(crate) observer: Option<&'a (dyn Fn(&'static str) + Sync)>,
}

impl<'a> SchwarzOptions<'a> {
    /// Sets how the finest level combines its corrections. Those above are multiplicative.
    pub fn combination(self, combination: Combination) -> Self {
        Self { combination, ..self }
    }

    /// Sets the most levels, the finest included: 2 solves the first coarse problem directly. With
    /// none, levels are added until a direct solve is cheap.
    pub fn levels(self, levels: Option<usize>) -> Self {
        Self { levels, ..self }
    }

    /// Sets the positive number that multiplies the coarse correction, on every level. With none it
    /// is 1 for the additive combination. For the multiplicative one it rises from 1 to 1.3 as the
    /// share of constants among the finest level's functions goes from a half to all.
    pub fn coarse_weight(self, coarse_weight: Option<f64>) -> Self {
        Self { coarse_weight, ..self }
    }

    /// Sets the threshold of the [`Energy`](crate::Energy) space on the levels above the finest.
    /// With none it is 0.15 on boxes and 0.35 on other subdomains.
    pub fn upper_threshold(self, upper_threshold: Option<f64>) -> Self {
        Self { upper_threshold, ..self }
    }

    /// Sets how local factors are kept.
    pub fn precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    /// Sets the kernels' instructions.
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set, ..self }
    }

    /// Sets the parameters of the multigrid [in front](crate::Schwarz::merged) of the Schwarz levels.
    /// Their instruction set is not used.
    pub fn multigrid(self, multigrid: Parameters) -> Self {
        Self { multigrid, ..self }
    }

    /// Fails with [`SchwarzError::Stalled`] where the multigrid would leave a large level to the
    /// Schwarz method.
    pub fn refuse_a_stall(self) -> Self {
        Self { refuses_a_stall: true, ..self }
    }

    /// Takes orderings and symbolic factors from `cache`, and leaves new ones there.
    pub fn cache(self, cache: &'a SymbolicCache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// Takes the factors of subdomains from `factor_cache`, and leaves new ones there.
    pub fn factor_cache(self, factor_cache: Option<&'a FactorCache>) -> Self {
        Self { factor_cache, ..self }
    }

    /// Has a multigrid keep the aggregates of this one that are still good. It is worth giving where
    /// the tiles are the same.
    pub fn previous(self, previous: Option<&'a Schwarz>) -> Self {
        Self { previous, ..self }
    }

    /// Calls `check` with the estimated bytes of each level's large eigenproblems, coarse matrix and
    /// factors, before they are made. If so many more do not fit, it returns how many would, and the
    /// set-up fails.
    pub fn memory_check(self, check: fn(usize) -> Option<usize>) -> Self {
        Self { memory_check: MemoryCheck(Some(check)), ..self }
    }

    /// Calls `observer` with the name of each phase of the set-up as it begins.
    pub fn observer(self, observer: &'a (dyn Fn(&'static str) + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    /// Refuses a value that is out of range, as the set-up would.
    pub fn check(&self) -> Result<(), SchwarzError> {
        self.multigrid.check()?;
        self.upper_threshold.map(|threshold| Modes::Below(threshold).checked()).transpose()?;
        match self.coarse_weight {
            Some(weight) if !(weight > 0.0 && weight.is_finite()) => {
                Err(SchwarzError::BadWeight(weight))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn begin(&self, phase: &'static str) {
        self.observer.inspect(|observer| observer(phase));
    }
}
