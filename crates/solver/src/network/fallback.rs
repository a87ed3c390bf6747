//! When to give the multigrid up for a method that is cheaper on this network.
//!
//! Costs are counted in iterations of the multigrid and never in seconds, so that a run has the same
//! bits on any machine and any number of threads.

use std::cell::Cell;
use std::fmt;
use std::sync::OnceLock;

use crate::Progress;

/// Finding out what another method costs takes a few dozen iterations' time. With fewer than this
/// left, that would be a large loss, and no method could gain much.
const LEAST_COST: f64 = 140.0;

/// What has taken the place of the default method's multigrid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fallback {
    /// The Schwarz method, where the multigrid converged slowly on a problem.
    Schwarz,
    /// A Cholesky factor, where it converged slowly on a matrix.
    Direct,
    /// An approximate Cholesky factor, for a matrix that aggregation does not shrink well.
    ApproximateCholesky,
}

impl fmt::Display for Fallback {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Schwarz => "the multigrid converged slowly, so the Schwarz method took over",
            Self::Direct => "the multigrid converged slowly, so a direct solve took over",
            Self::ApproximateCholesky => {
                "aggregation does not suit this matrix, so an approximate Cholesky factor was used"
            }
        })
    }
}

/// Another method, which is set up when it first pays.
///
/// Each solve starts with the multigrid and goes over by its own progress alone. Its bits then do not
/// depend on the solves before it.
pub(crate) struct Reserve<T> {
    cost: OnceLock<f64>,
    /// None if it could not be set up.
    method: OnceLock<Option<T>>,
}

impl<T> Default for Reserve<T> {
    fn default() -> Self {
        Self { cost: OnceLock::new(), method: OnceLock::new() }
    }
}

impl<T> Reserve<T> {
    pub(crate) fn get(&self) -> Option<&T> {
        self.method.get()?.as_ref()
    }

    /// Whether the method costs less than what the multigrid has left, and is ready. `set_up` asks
    /// its argument whether its cost is worth it, before it does most of the work.
    pub(crate) fn takes_over(
        &self,
        progress: Progress,
        set_up: impl FnOnce(&dyn Fn(f64) -> bool) -> Option<T>,
    ) -> bool {
        let is_cheaper = |cost: f64| cost.max(LEAST_COST) < progress.iterations_left();
        if !is_cheaper(self.cost.get().copied().unwrap_or(0.0)) {
            return false;
        }
        // Not inside `get_or_init`: a thread that waits there could be handed this very call.
        if self.method.get().is_none() {
            let was_declined = Cell::new(false);
            let method = set_up(&|cost| {
                was_declined.set(!is_cheaper(*self.cost.get_or_init(|| cost)));
                !was_declined.get()
            });
            if was_declined.get() {
                return false;
            }
            _ = self.method.set(method);
        }
        // Another thread may have found the cost meanwhile.
        self.get().is_some() && self.cost.get().is_some_and(|&cost| is_cheaper(cost))
    }
}

/// The Schwarz method's set-up and solve, if its coarse space has this share of the unknowns. The
/// coarse elements are dense, so their work grows as the cube of their size.
pub(crate) fn cost_of_schwarz(coarse_share: f64) -> f64 {
    /// Its factors and iterations, as measured on meshes with small coarse spaces.
    const LOCAL: f64 = 110.0;
    const DENSE: f64 = 20_000.0;
    LOCAL + DENSE * coarse_share.powi(3)
}
