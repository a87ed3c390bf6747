//! Conjugate gradients, and when they stop.

use wirebasket_linalg::{Cg, InnerProduct, System};

use super::Course;
use crate::{Error, Event, Operator, Options, Preconditioner, Progress, Stop, check_memory};

/// How many right-hand sides share a pass over the preconditioner. More would push their own vectors
/// out of the cache.
pub(crate) const SOLVES_AT_ONCE: usize = 4;
/// No error below this share of the largest value is worth an iteration.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// Fails unless the vectors fit that so many loads need while they are solved together.
pub(crate) fn check_room_for(loads: usize, unknowns: usize) -> Result<(), Error> {
    /// CG's four, the load, and what a cycle keeps.
    const VECTORS: usize = 7;
    check_memory(loads * VECTORS * unknowns * size_of::<f64>())
}

/// A right-hand side of a network, and what the error of an iterate x is measured against.
pub(crate) trait Load: Sync {
    fn b(&self) -> &[f64];

    /// The energy of the solution that x stands for.
    fn energy(&self, x: &[f64]) -> f64;

    /// The lowest and highest value of that solution. Without them only the energy is tested.
    fn range(&self, x: &[f64]) -> Option<[f64; 2]>;

    /// What a change of one in x is in that solution, at each unknown, unless it is one.
    fn units(&self) -> Option<&[f64]> {
        None
    }

    /// What sets its second argument to b − A x, if the plain difference would cancel.
    fn residual(&self) -> Option<Box<ResidualOf<'_>>> {
        None
    }
}

pub(crate) type ResidualOf<'a> = dyn Fn(&[f64], &mut [f64]) + Sync + 'a;

/// A load, and its solution so far.
pub(crate) struct Task<'a> {
    pub(crate) load: &'a dyn Load,
    /// Empty for zero, until there has been a run.
    pub(crate) x: Vec<f64>,
    pub(crate) course: Course,
}

/// What an iteration works with.
#[derive(Clone, Copy)]
pub(crate) struct Iteration<'a> {
    pub(crate) operator: &'a dyn Operator,
    pub(crate) preconditioner: &'a dyn Preconditioner,
    pub(crate) product: &'a InnerProduct,
    pub(crate) options: &'a Options,
    /// What turns a residual into the caller's, unless they are the same.
    pub(crate) residual_weights: Option<&'a [f64]>,
}

impl Iteration<'_> {
    /// Takes the tasks on from where they are, in step. Each goes on until it meets the options'
    /// stopping test, or `abandon` says that it is too slow.
    pub(crate) fn run(
        &self,
        tasks: &mut [Task<'_>],
        abandon: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<(), Error> {
        let Self { operator, options, .. } = *self;
        let measures = |load| {
            (
                move |x: &[f64]| Load::energy(load, x),
                move |x: &[f64], z: &[f64]| self.pointwise_error(load, x, z),
                load.residual(),
            )
        };
        let measures: Vec<_> = tasks.iter().map(|task| measures(task.load)).collect();
        let systems: Vec<System> = (tasks.iter().zip(&measures))
            .map(|(task, (energy, pointwise, residual))| {
                let system = System::new(task.load.b()).with_energy(energy);
                let system = system.with_pointwise(pointwise).with_residual(residual.as_deref());
                // A rank without unknowns must take the same steps as the others.
                let has_guess = self.product.comm().any(!task.x.is_empty());
                if has_guess { system.starting_from(&task.x) } else { system }
            })
            .collect();
        let outcomes = options
            .cancelling(Cg::new(operator, self.preconditioner))
            .inner_product(self.product.clone())
            .residual_weights(self.residual_weights)
            .stop(options.stop, options.tolerance)
            .max_iterations(tasks.iter().map(|task| self.iterations_left(task)).min().unwrap_or(0))
            .monitor(&|progress| options.announce(Event::Iteration(progress)))
            .abandon_when(abandon)
            .solve_many(&systems);
        for (task, outcome) in tasks.iter_mut().zip(outcomes) {
            let convergence;
            (task.x, convergence) = outcome.into_parts();
            if convergence.cancelled() {
                return Err(Error::Cancelled);
            }
            task.course.add(convergence);
        }
        Ok(())
    }

    /// Takes one task on, to the options' stopping test.
    pub(crate) fn finish(&self, task: &mut Task<'_>) -> Result<(), Error> {
        self.run(std::slice::from_mut(task), &|_| false)
    }

    /// Takes one task on, until its error is below this tolerance.
    pub(crate) fn refine(&self, task: &mut Task<'_>, tolerance: f64) -> Result<(), Error> {
        let options = &self.options.clone().stop(Stop::Error).tolerance(tolerance);
        Iteration { options, ..*self }.finish(task)
    }

    pub(crate) fn iterations_left(&self, task: &Task<'_>) -> usize {
        self.options.max_iterations.saturating_sub(task.course.iterations)
    }

    /// The energy says nothing of the error where the links are weak, but z = M⁻¹r does. This is its
    /// largest entry, as a share of the solution's range.
    fn pointwise_error(&self, load: &dyn Load, x: &[f64], z: &[f64]) -> f64 {
        let Some([low, high]) = load.range(x) else { return 0.0 };
        let units = load.units();
        let [least, most] =
            self.product.extremes(|row| z[row] * units.map_or(1.0, |units| units[row]));
        let floor = ROUNDING * high.max(-low) / self.options.tolerance;
        most.max(-least) / (high - low).max(floor).max(f64::MIN_POSITIVE)
    }
}
