//! How a solution was reached.

use wirebasket_linalg::Convergence;

use super::Fallback;

/// The runs of conjugate gradients for one right-hand side, each starting where the last ended.
#[derive(Clone, Debug, Default)]
pub(crate) struct Course {
    pub(crate) last: Convergence,
    pub(crate) converged: bool,
    pub(crate) iterations: usize,
    pub(crate) history: Vec<f64>,
    pub(crate) fallback: Option<Fallback>,
    condition: Option<f64>,
}

impl Course {
    pub(super) fn add(&mut self, run: Convergence) {
        self.iterations += run.iterations();
        self.history.extend(run.history().iter().skip(usize::from(!self.history.is_empty())));
        let condition = run.ritz_range().map(|range| range.condition());
        self.condition = self.condition.into_iter().chain(condition).reduce(f64::max);
        (self.converged, self.last) = (run.converged(), run);
    }

    /// Later runs have another preconditioner.
    pub(crate) fn go_over_to(&mut self, fallback: Fallback) {
        (self.fallback, self.condition) = (Some(fallback), None);
    }

    /// Adds the work for another right-hand side, which this one's figures needed.
    pub(crate) fn count_in(&mut self, other: &Self) {
        self.iterations += other.iterations;
        let last = self.history.last().copied().unwrap_or(0.0);
        self.history.resize(self.history.len() + other.iterations, last);
    }

    /// The energy norm of the error, after a test on it.
    pub(crate) fn error(&self) -> f64 {
        self.last.error().unwrap_or(0.0)
    }

    /// NaN after no iterations.
    pub(crate) fn condition_estimate(&self) -> f64 {
        self.condition.unwrap_or(f64::NAN)
    }
}
