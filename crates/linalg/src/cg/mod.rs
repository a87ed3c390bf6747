//! Preconditioned conjugate gradients.

mod outcome;
mod recurrence;
mod settings;

pub use outcome::{Convergence, Outcome, Progress};
use recurrence::Recurrence;
pub use settings::{Cg, Stop, System};

impl Cg<'_> {
    /// Solves A x = b.
    pub fn solve(&self, b: &[f64]) -> Outcome {
        self.solve_many(&[System::new(b)]).remove(0)
    }

    /// Solves several systems in step, so that they share each pass over the operator and the preconditioner. Each
    /// gets the result that it would get alone.
    pub fn solve_many(&self, systems: &[System<'_>]) -> Vec<Outcome> {
        let mut runs: Vec<Recurrence> =
            systems.iter().map(|&system| Recurrence::start(self, system)).collect();
        while runs.iter().any(Recurrence::is_open) {
            if self.cancel.is_some_and(|cancel| self.product.comm().any(cancel())) {
                runs.iter_mut().filter(|run| run.is_open()).for_each(Recurrence::cancel);
                break;
            }
            let (residuals, mut corrections): (Vec<_>, Vec<_>) = runs
                .iter_mut()
                .filter(|run| run.is_open())
                .map(Recurrence::residual_and_correction)
                .unzip();
            self.preconditioner.apply_many(&residuals, &mut corrections);
            let mut stepping: Vec<_> = runs
                .iter_mut()
                .filter(|run| run.is_open())
                .filter_map(|run| Some((run.next_direction()?, run)))
                .collect();
            let (directions, mut products): (Vec<_>, Vec<_>) =
                stepping.iter_mut().map(|(_, run)| run.direction_and_product()).unzip();
            self.operator.apply_many(&directions, &mut products);
            stepping.into_iter().for_each(|(direction, run)| run.advance(direction));
        }
        runs.into_iter().map(Recurrence::finish).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

    use super::*;
    use crate::Identity;

    const SIZE: usize = 200;

    /// diag(1, 2, …), whose solution for b = 1 is 1, 1/2, ….
    fn diagonal() -> sprs::CsMat<f64> {
        let entries = (1..=SIZE).map(|entry| entry as f64).collect();
        sprs::CsMat::new((SIZE, SIZE), (0..=SIZE).collect(), (0..SIZE).collect(), entries)
    }

    #[test]
    fn a_good_guess_saves_iterations_and_a_bad_one_costs_no_accuracy() {
        let (matrix, b) = (diagonal(), [1.0; SIZE]);
        for stop in [Stop::Error, Stop::Residual] {
            let iterations_from = |scale: f64| {
                let guess: Vec<f64> = (1..=SIZE).map(|entry| scale / entry as f64).collect();
                let cg = Cg::new(&matrix, &Identity).stop(stop, 1e-9);
                let outcome = cg.solve_many(&[System::new(&b).starting_from(&guess)]).remove(0);
                assert!(outcome.convergence().converged());
                let mut products = outcome.solution().iter().zip(1..).map(|(x, a)| x * a as f64);
                assert!(products.all(|product| (product - 1.0).abs() < 1e-7));
                outcome.convergence().iterations()
            };
            assert!(iterations_from(1.0) <= 1);
            assert!(iterations_from(1.00001) < iterations_from(0.0));
            assert!(iterations_from(-1e6) > iterations_from(0.0));
        }
    }

    #[test]
    fn a_cancelled_run_ends_before_its_next_iteration() {
        let (matrix, asked) = (diagonal(), AtomicUsize::new(0));
        let cancel = || asked.fetch_add(1, Relaxed) == 3;
        let outcome = Cg::new(&matrix, &Identity).cancel_when(&cancel).solve(&[1.0; SIZE]);
        let run = outcome.convergence();
        assert_eq!((run.iterations(), run.cancelled(), run.converged()), (3, true, false));
    }
}
