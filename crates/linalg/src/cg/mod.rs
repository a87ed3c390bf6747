//! Preconditioned conjugate gradients.

mod outcome;
mod run;

pub use outcome::{Convergence, Outcome, Progress};
use run::Run;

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

/// A right-hand side, and how to measure a solution for it.
#[derive(Clone, Copy)]
pub struct System<'a> {
    b: &'a [f64],
    energy: Option<Energy<'a>>,
}

impl<'a> System<'a> {
    /// A x = b, where the energy of x is xᵀA x.
    pub fn new(b: &'a [f64]) -> Self {
        Self { b, energy: None }
    }

    /// Measures the error against this energy instead, such as one with boundary values in it.
    pub fn with_energy(self, energy: Energy<'a>) -> Self {
        Self { energy: Some(energy), ..self }
    }
}

/// Conjugate gradients from a zero start.
pub struct Cg<'a> {
    operator: &'a dyn Operator,
    preconditioner: &'a dyn Preconditioner,
    product: InnerProduct,
    stop: Stop,
    tolerance: f64,
    max_iterations: usize,
    monitor: Option<&'a (dyn Fn(Progress) + Sync)>,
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
        }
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

    /// Calls `monitor` after each iteration.
    pub fn monitor(self, monitor: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// Solves A x = b.
    pub fn solve(&self, b: &[f64]) -> Outcome {
        self.solve_many(&[System::new(b)]).remove(0)
    }

    /// Solves several systems in step, so that they share each pass over the operator and the preconditioner. Each
    /// gets the result that it would get alone.
    pub fn solve_many(&self, systems: &[System<'_>]) -> Vec<Outcome> {
        let mut runs: Vec<Run> = systems.iter().map(|&system| Run::start(self, system)).collect();
        while runs.iter().any(Run::is_open) {
            let (residuals, mut corrections): (Vec<_>, Vec<_>) = runs
                .iter_mut()
                .filter(|run| run.is_open())
                .map(Run::residual_and_correction)
                .unzip();
            self.preconditioner.apply_many(&residuals, &mut corrections);
            let mut stepping: Vec<_> = runs
                .iter_mut()
                .filter(|run| run.is_open())
                .filter_map(|run| Some((run.turn()?, run)))
                .collect();
            let (directions, mut products): (Vec<_>, Vec<_>) =
                stepping.iter_mut().map(|(_, run)| run.direction_and_product()).unzip();
            self.operator.apply_many(&directions, &mut products);
            stepping.into_iter().for_each(|(turn, run)| run.advance(turn));
        }
        runs.into_iter().map(Run::finish).collect()
    }
}
