//! What conjugate gradients report.

use crate::RitzRange;

/// How far one iteration has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    pub(super) iteration: usize,
    pub(super) measure: f64,
    pub(super) iterations_left: f64,
}

impl Progress {
    /// The number of iterations done.
    pub fn iteration(&self) -> usize {
        self.iteration
    }

    /// The quantity that has to fall below the tolerance.
    pub fn measure(&self) -> f64 {
        self.measure
    }

    /// About how many more it will take, from the condition number and the rate so far. A slow run
    /// tends to take more.
    pub fn iterations_left(&self) -> f64 {
        self.iterations_left
    }
}

/// How a run ended.
#[derive(Clone, Debug, Default)]
pub struct Convergence {
    pub(super) iterations: usize,
    pub(super) converged: bool,
    pub(super) cancelled: bool,
    pub(super) abandoned: bool,
    pub(super) error: Option<f64>,
    pub(super) residual: f64,
    pub(super) limited_by_rounding: bool,
    pub(super) ritz_range: Option<RitzRange>,
    pub(super) history: Vec<f64>,
}

impl Convergence {
    /// The number of iterations.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Whether the tolerance was met, or the result is as exact as `f64` allows.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// Whether the caller [ended it](crate::Cg::cancel_when) before that.
    pub fn cancelled(&self) -> bool {
        self.cancelled
    }

    /// Whether the caller [gave it up](crate::Cg::abandon_when).
    pub fn abandoned(&self) -> bool {
        self.abandoned
    }

    /// The last estimate of the error's energy norm, under [`Stop::Error`](crate::Stop::Error).
    pub fn error(&self) -> Option<f64> {
        self.error
    }

    /// ‖b − A x‖₂ / ‖b‖₂, computed afresh from x. Zero if b is.
    pub fn residual(&self) -> f64 {
        self.residual
    }

    /// Whether it was rounding, not the tolerance, that ended the run.
    pub fn limited_by_rounding(&self) -> bool {
        self.limited_by_rounding
    }

    /// The extreme eigenvalues of the run's Lanczos matrix, if there was an iteration.
    pub fn ritz_range(&self) -> Option<RitzRange> {
        self.ritz_range
    }

    /// The stopping test's measure at the start and after each iteration.
    pub fn history(&self) -> &[f64] {
        &self.history
    }
}

/// The last iterate, and how it was reached.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) solution: Vec<f64>,
    pub(super) convergence: Convergence,
}

impl Outcome {
    /// The last iterate.
    pub fn solution(&self) -> &[f64] {
        &self.solution
    }

    /// How the run ended.
    pub fn convergence(&self) -> &Convergence {
        &self.convergence
    }

    /// Takes both.
    pub fn into_parts(self) -> (Vec<f64>, Convergence) {
        (self.solution, self.convergence)
    }
}
