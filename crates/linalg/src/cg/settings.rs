//! What conjugate gradients are given: the systems, and when to stop.

use super::outcome::Progress;
use crate::{InnerProduct, Operator, Preconditioner};

/// What has to fall below the tolerance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The error's energy norm relative to the solution's, estimated from rᵀM⁻¹r and the smallest
    /// Ritz value. Unlike the residual, this stays a good guide at high contrast.
    #[default]
    Error,
    /// ‖r‖₂ / ‖b‖₂.
    Residual,
}

type Energy<'a> = &'a (dyn Fn(&[f64]) -> f64 + Sync);
type Pointwise<'a> = &'a (dyn Fn(&[f64], &[f64]) -> f64 + Sync);
type Residual<'a> = &'a (dyn Fn(&[f64], &mut [f64]) + Sync);

/// A right-hand side, and how to measure a solution for it.
#[derive(Clone, Copy)]
pub struct System<'a> {
    pub(super) b: &'a [f64],
    pub(super) energy: Option<Energy<'a>>,
    pub(super) pointwise: Option<Pointwise<'a>>,
    pub(super) residual: Option<Residual<'a>>,
    pub(super) guess: Option<&'a [f64]>,
}

impl<'a> System<'a> {
    /// A x = b, where the energy of x is xᵀA x.
    pub fn new(b: &'a [f64]) -> Self {
        Self { b, energy: None, pointwise: None, residual: None, guess: None }
    }

    /// Measures the error against this energy instead, such as one with boundary values in it.
    pub fn with_energy(self, energy: Energy<'a>) -> Self {
        Self { energy: Some(energy), ..self }
    }

    /// Adds a second test to [`Stop::Error`]: what `pointwise` makes of x and z = M⁻¹r must be below
    /// the tolerance too. z estimates the error at each unknown, also where no energy shows it.
    pub fn with_pointwise(self, pointwise: Pointwise<'a>) -> Self {
        Self { pointwise: Some(pointwise), ..self }
    }

    /// Has `residual` set its second argument to b − A x, for a load that cancels most of A x.
    pub fn with_residual(self, residual: Option<Residual<'a>>) -> Self {
        Self { residual, ..self }
    }

    /// Starts from this x instead of zero, unless b is zero. The tolerance keeps its meaning, so a
    /// good guess saves iterations.
    pub fn starting_from(self, guess: &'a [f64]) -> Self {
        Self { guess: Some(guess), ..self }
    }
}

/// Conjugate gradients.
pub struct Cg<'a> {
    pub(super) operator: &'a dyn Operator,
    pub(super) preconditioner: &'a dyn Preconditioner,
    pub(super) product: InnerProduct,
    pub(super) stop: Stop,
    pub(super) tolerance: f64,
    pub(super) max_iterations: usize,
    pub(super) monitor: Option<&'a (dyn Fn(Progress) + Sync)>,
    pub(super) residual_weights: Option<&'a [f64]>,
    pub(super) abandon: Option<&'a (dyn Fn(Progress) -> bool + Sync)>,
    pub(super) cancel: Option<&'a (dyn Fn() -> bool + Sync)>,
}

impl<'a> Cg<'a> {
    /// Stops at an error of 1e-6, or after 1000 iterations.
    pub fn new(operator: &'a dyn Operator, preconditioner: &'a dyn Preconditioner) -> Self {
        let product = InnerProduct::whole(operator.size());
        Self {
            operator,
            preconditioner,
            product,
            stop: Stop::Error,
            tolerance: 1e-6,
            max_iterations: 1000,
            monitor: None,
            residual_weights: None,
            abandon: None,
            cancel: None,
        }
    }

    pub(super) fn norm(&self, residual: &[f64]) -> f64 {
        let Some(weights) = self.residual_weights else { return self.product.norm(residual) };
        self.product.sum(|rows| rows.map(|row| (weights[row] * residual[row]).powi(2)).sum()).sqrt()
    }

    /// Sets the stopping test.
    pub fn stop(self, stop: Stop, tolerance: f64) -> Self {
        Self { stop, tolerance, ..self }
    }

    /// Sets when to give up.
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// Sets the inner product, for vectors that are spread over ranks.
    pub fn inner_product(self, product: InnerProduct) -> Self {
        Self { product, ..self }
    }

    /// Multiplies each row by its weight in the norms of b and of the residual.
    pub fn residual_weights(self, residual_weights: Option<&'a [f64]>) -> Self {
        Self { residual_weights, ..self }
    }

    /// Asks `abandon` after each iteration of each system, and leaves that system unfinished if it
    /// says so. All ranks must give the same answer.
    pub fn abandon_when(self, abandon: &'a (dyn Fn(Progress) -> bool + Sync)) -> Self {
        Self { abandon: Some(abandon), ..self }
    }

    /// Calls `monitor` after each iteration.
    pub fn monitor(self, monitor: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// Asks `cancel` before each iteration, and ends if it says so on any rank. See
    /// [`Convergence::cancelled`](crate::Convergence::cancelled).
    pub fn cancel_when(self, cancel: &'a (dyn Fn() -> bool + Sync)) -> Self {
        Self { cancel: Some(cancel), ..self }
    }
}
