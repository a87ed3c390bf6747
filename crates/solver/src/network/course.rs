//! How a solution was reached.

use wirebasket_linalg::Convergence;

/// The runs of conjugate gradients for one right-hand side, each starting where the last ended.
#[derive(Clone, Debug, Default)]
pub(crate) struct Course {
    pub(crate) last: Convergence,
    pub(crate) converged: bool,
    pub(crate) iterations: usize,
    pub(crate) history: Vec<f64>,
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

    /// NaN after no iterations.
    pub(crate) fn condition_estimate(&self) -> f64 {
        self.condition.unwrap_or(f64::NAN)
    }
}
