//! What solving a matrix gives.

use crate::network::Course;
use crate::{Fallback, Figure};

/// x, and how it was reached.
#[derive(Clone)]
pub struct MatrixSolution {
    pub(super) x: Vec<f64>,
    pub(super) x_dot_b: f64,
    pub(super) imbalance: f64,
    pub(super) seconds: f64,
    pub(super) course: Course,
    pub(super) is_doubtful: bool,
}

impl MatrixSolution {
    /// One value for each of this rank's rows. It has mean zero on each singular piece, and is zero
    /// in empty rows.
    pub fn x(&self) -> &[f64] {
        &self.x
    }

    /// The same, owned.
    pub fn into_x(self) -> Vec<f64> {
        self.x
    }

    /// xᵀb, for comparing with other solvers.
    pub fn x_dot_b(&self) -> f64 {
        self.x_dot_b
    }

    /// The number of iterations.
    pub fn iterations(&self) -> usize {
        self.course.iterations
    }

    /// Whether the tolerance was met, or the result is as exact as `f64` allows.
    pub fn converged(&self) -> bool {
        self.course.converged
    }

    /// [`Figure::U`] if rounding may keep x from five digits, although the solve has converged.
    pub fn doubtful(&self) -> &[Figure] {
        if self.is_doubtful && self.converged() { &[Figure::U] } else { &[] }
    }

    /// What took the multigrid's place, if anything did.
    pub fn fallback(&self) -> Option<Fallback> {
        self.course.fallback
    }

    /// ‖b − A x‖₂ / ‖b‖₂, computed afresh, once the fixed rows have been eliminated.
    pub fn residual(&self) -> f64 {
        self.course.last.residual()
    }

    /// Whether rounding keeps the residual above a tolerance that was set on it.
    pub fn limited_by_rounding(&self) -> bool {
        self.course.last.limited_by_rounding()
    }

    /// CG's Lanczos estimate of the preconditioned matrix's κ. NaN after no iterations.
    pub fn condition_estimate(&self) -> f64 {
        self.course.condition_estimate()
    }

    /// The stopping test's measure at the start and after each iteration.
    pub fn history(&self) -> &[f64] {
        &self.course.history
    }

    /// The largest net load that was taken off a singular piece, as a share of its gross load.
    pub fn imbalance(&self) -> f64 {
        self.imbalance
    }

    /// The time of the solve. Solves that ran together share theirs equally.
    pub fn solve_seconds(&self) -> f64 {
        self.seconds
    }
}

impl std::fmt::Debug for MatrixSolution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("MatrixSolution");
        fields
            .field("x_dot_b", &self.x_dot_b)
            .field("iterations", &self.iterations())
            .field("converged", &self.converged())
            .finish_non_exhaustive()
    }
}
