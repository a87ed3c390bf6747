//! Preconditioned conjugate gradients on a definite network.

use std::sync::Arc;

use wirebasket_linalg::{Cg, InnerProduct, System};
use wirebasket_schwarz::SchwarzOptions;

use super::Course;
use super::preconditioning::{Decomposition, Preconditioning};
use crate::{Error, Event, Method, Network, Operator, Options, Preconditioner, Schwarz};

/// How many right-hand sides share a pass over the preconditioner. More would push their own vectors
/// out of the cache.
pub(crate) const SOLVES_AT_ONCE: usize = 4;

/// A definite network with its preconditioner.
pub(crate) struct NetworkSolver {
    network: Arc<Network>,
    preconditioning: Preconditioning,
}

/// A right-hand side, and its solution so far.
pub(crate) struct Task<'a> {
    pub(crate) b: &'a [f64],
    /// The energy of an iterate, against which its error is measured.
    pub(crate) energy: Box<dyn Fn(&[f64]) -> f64 + Sync + 'a>,
    /// None stands for zero.
    pub(crate) x: Option<Vec<f64>>,
    pub(crate) course: Course,
}

impl NetworkSolver {
    pub(crate) fn new(
        network: &Arc<Network>,
        decomposition: Decomposition<'_>,
        options: &Options,
        schwarz_options: &SchwarzOptions<'_>,
    ) -> Result<Self, Error> {
        let preconditioning =
            Preconditioning::new(network, decomposition, options, schwarz_options)?;
        Ok(Self { network: Arc::clone(network), preconditioning })
    }

    /// The same preconditioner, for a network that is like its own.
    pub(crate) fn for_network(self, network: &Arc<Network>) -> Self {
        Self { network: Arc::clone(network), ..self }
    }

    pub(crate) fn network(&self) -> &Network {
        &self.network
    }

    pub(crate) fn preconditioner(&self) -> &Schwarz {
        &self.preconditioning.schwarz
    }

    pub(crate) fn method(&self) -> Method {
        if self.preconditioner().merged_levels() > 0 { Method::Auto } else { Method::Schwarz }
    }

    /// The number of tiles or subdomains that have an unknown, on all ranks.
    pub(crate) fn subdomains(&self) -> usize {
        self.preconditioning.subdomains
    }

    /// The number of unknowns on each level, the finest first.
    pub(crate) fn levels(&self) -> Vec<usize> {
        let schwarz = self.preconditioner();
        let finest = schwarz.hierarchy().sizes().next().map(|size| size.unknowns());
        finest.into_iter().chain(schwarz.coarse_dimensions()).collect()
    }

    pub(crate) fn iteration<'a>(&'a self, options: &'a Options) -> Iteration<'a> {
        let preconditioner = self.preconditioner();
        let product = preconditioner.inner_product();
        Iteration { operator: &*self.network, preconditioner, product, options }
    }
}

/// What an iteration works with.
#[derive(Clone, Copy)]
pub(crate) struct Iteration<'a> {
    pub(crate) operator: &'a dyn Operator,
    pub(crate) preconditioner: &'a dyn Preconditioner,
    pub(crate) product: &'a InnerProduct,
    pub(crate) options: &'a Options,
}

impl Iteration<'_> {
    /// Takes the tasks on from where they are, in step, until they meet the options' stopping test.
    pub(crate) fn run(&self, tasks: &mut [Task<'_>]) -> Result<(), Error> {
        let options = self.options;
        let systems: Vec<System> = (tasks.iter())
            .map(|task| {
                let system = System::new(task.b).with_energy(&*task.energy);
                task.x.as_ref().map_or(system, |x| system.starting_from(x))
            })
            .collect();
        let outcomes = options
            .cancelling(Cg::new(self.operator, self.preconditioner))
            .inner_product(self.product.clone())
            .stop(options.stop, options.tolerance)
            .max_iterations(tasks.iter().map(|task| self.iterations_left(task)).min().unwrap_or(0))
            .monitor(&|progress| options.announce(Event::Iteration(progress)))
            .solve_many(&systems);
        for (task, outcome) in tasks.iter_mut().zip(outcomes) {
            let (x, convergence) = outcome.into_parts();
            if convergence.cancelled() {
                return Err(Error::Cancelled);
            }
            task.x = Some(x);
            task.course.add(convergence);
        }
        Ok(())
    }

    pub(crate) fn iterations_left(&self, task: &Task<'_>) -> usize {
        self.options.max_iterations.saturating_sub(task.course.iterations)
    }
}
