//! Conjugate gradients on a matrix's network, and what is done if they are slow or break down.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use super::accuracy::{Equations, NetworkLoad, Peak};
use super::agreement::highest;
use super::definite::{Watched, definite_solver, solver_of};
use super::error::{MatrixError, MatrixFault};
use super::likeness::is_like;
use super::reduction::Reduction;
use crate::network::{Course, Direct, Iteration, NetworkSolver, Reserve, Task};
use crate::{
    Error, Fallback, InstructionSet, Method, Options, Preconditioner, Progress, SchwarzError, Stop,
    UnknownId,
};

/// With a residual below this, a solution cannot have grown along a kernel.
const PLAUSIBLE_RESIDUAL: f64 = 1e-4;
/// Negative links of this share of the diagonal, on average, come from stretched elements or a skew
/// tensor. Well-shaped elements have less.
const CAUSE_FOR_A_TRIAL: f64 = 0.15;
const LONGEST_TRIAL: usize = 40;
/// In a slow run the forecast grows by some seven iterations with each one. A trial ends once it is
/// below this many.
const SETTLED: f64 = 4.0;

/// The equations, with the methods that solve them.
pub(super) struct Methods {
    pub(super) equations: Equations,
    /// After an update it may be that of a network like the equations'.
    pub(super) first: Arc<NetworkSolver>,
    direct: Reserve<Direct>,
    has_large_negative_links: bool,
    /// Whether the set-up has found that the direct solve is cheaper.
    starts_directly: bool,
    instruction_set: InstructionSet,
}

impl Methods {
    pub(super) fn new(
        equations: Equations,
        options: &Options,
        previous: Option<&Self>,
    ) -> Result<Self, Error> {
        let Equations { network, halo, .. } = &equations;
        let previous = previous.filter(|old| old.first.is_multigrid());
        let built = solver_of(network, halo, options, previous.map(|old| old.first.schwarz()));
        let is_final = match &built {
            Err(Error::Preconditioner(error)) => matches!(error, SchwarzError::OutOfMemory { .. }),
            _ => true,
        };
        let first = match halo.comm().any(is_final) {
            true => built?,
            false => definite_solver(&equations, options)?.for_network(network),
        };
        let (direct, instruction_set) = (Reserve::default(), options.instruction_set);
        let has_large_negative_links =
            first.is_multigrid() && equations.negative_share() >= CAUSE_FOR_A_TRIAL;
        let mut methods = Self {
            equations,
            first: Arc::new(first),
            direct,
            has_large_negative_links,
            starts_directly: false,
            instruction_set,
        };
        methods.starts_directly = has_large_negative_links && methods.is_slow_on_trial()?;
        Ok(methods)
    }

    /// Whether the multigrid is good as it is for other equations on the same links. On few unknowns a
    /// new one costs nothing. Large negative links cancel others, so a small change can be a large one.
    pub(super) fn suit(&self, equations: &Equations, options: &Options) -> bool {
        self.first.is_multigrid()
            && options.multigrid.is_worthwhile(self.first.levels()[0])
            && !self.has_large_negative_links
            && is_like(self.first.network(), equations)
    }

    /// For equations that they [suit](Self::suit).
    pub(super) fn kept_for(&self, equations: Equations) -> Self {
        Self { equations, first: Arc::clone(&self.first), direct: Reserve::default(), ..*self }
    }

    /// A preconditioner in someone else's loop cannot change, so the set-up tries it where the links
    /// give cause.
    fn is_slow_on_trial(&self) -> Result<bool, Error> {
        let noise = |(row, diagonal): (usize, &f64)| {
            let key = self.equations.halo.key(UnknownId::new(row));
            diagonal.sqrt() * (xxh3_64(&key.to_le_bytes()) as i64 as f64 / i64::MAX as f64)
        };
        let b = self.equations.diagonal.iter().enumerate().map(noise).collect();
        let load = NetworkLoad { equations: &self.equations, b };
        let mut tasks = [Task { load: &load, x: Vec::new(), course: Course::default() }];
        let options = Options::default().max_iterations(LONGEST_TRIAL);
        self.first.iteration(&options).run(&mut tasks, &|progress| {
            let done = progress.iteration() as f64;
            self.goes_direct(progress)
                || (done > SETTLED && progress.iterations_left() < SETTLED * done)
        })?;
        Ok(self.direct.get().is_some())
    }

    fn goes_direct(&self, progress: Progress) -> bool {
        let set_up = |is_worth: &dyn Fn(f64) -> bool| {
            let Equations { network, halo, .. } = &self.equations;
            Direct::new(network, halo, self.instruction_set, is_worth)
        };
        self.first.method() == Method::Auto && self.direct.takes_over(progress, set_up)
    }

    /// What the set-up has chosen.
    pub(super) fn preconditioner(&self) -> &dyn Preconditioner {
        match self.direct.get() {
            Some(direct) if self.starts_directly => direct,
            _ => self.first.preconditioner(),
        }
    }

    pub(super) fn fallback(&self) -> Option<Fallback> {
        if self.starts_directly { Some(Fallback::Direct) } else { self.first.fallback() }
    }

    pub(super) fn solve(
        &self,
        tasks: &mut [Task],
        reduction: &Reduction,
        options: &Options,
    ) -> Result<(), MatrixError> {
        let (equations, preconditioner) = (&self.equations, self.preconditioner());
        let options = &match options.stop {
            Stop::Error => options.clone().tolerance(equations.safe_tolerance(options.tolerance)),
            _ => options.clone(),
        };
        let (operator, residual_weights) =
            (&*equations.network, equations.residual_weights.as_deref());
        let first = Iteration {
            operator,
            preconditioner,
            residual_weights,
            ..self.first.iteration(options)
        };
        first.run(tasks, &|progress| !self.starts_directly && self.goes_direct(progress))?;
        for task in tasks {
            let mut iteration = first;
            task.course.fallback = self.fallback();
            if let Some(direct) = self.direct.get().filter(|_| task.course.last.abandoned()) {
                iteration.preconditioner = direct;
                task.course.go_over_to(Fallback::Direct);
                iteration.finish(task)?;
            }
            self.see_past_penalties(task, &iteration)?;
            if !task.course.converged && iteration.iterations_left(task) > 0 {
                self.recover(task, reduction, &iteration)?;
            }
            // A scaled conductor cancels like a kernel, and gets a warning instead.
            let may_be_singular = equations.units.is_none() || !task.course.converged;
            if may_be_singular
                && task.course.last.residual() > PLAUSIBLE_RESIDUAL
                && equations.is_in_kernel(&task.x)
            {
                let row = row_of_highest(equations.peak(&task.x), reduction);
                return Err(MatrixFault::Singular { row }.into());
            }
        }
        Ok(())
    }

    /// Where penalties make up nearly all of ‖b‖, a small residual says nothing of the other rows.
    fn see_past_penalties(&self, task: &mut Task, iteration: &Iteration<'_>) -> Result<(), Error> {
        let options = iteration.options;
        if options.stop == Stop::Residual
            && task.course.converged
            && self.equations.penalties_hide_the_interior(task.load.b())
        {
            iteration.refine(task, options.tolerance)?;
        }
        Ok(())
    }

    /// After a breakdown, either the matrix or the preconditioner is not definite. With another
    /// that certainly is, the iteration converges or finds the matrix out.
    fn recover(
        &self,
        task: &mut Task,
        reduction: &Reduction,
        broken: &Iteration<'_>,
    ) -> Result<(), MatrixError> {
        let definite = definite_solver(&self.equations, broken.options)?;
        let operator = &Watched::new(&self.equations);
        let careful = Iteration { operator, preconditioner: definite.preconditioner(), ..*broken };
        task.x = self.equations.start(task.load.b(), Vec::new());
        careful.finish(task)?;
        self.see_past_penalties(task, &careful)?;
        match operator.peak_of_negative_energy().filter(|_| !task.course.converged) {
            Some(peak) => {
                Err(MatrixFault::NotDefinite { row: row_of_highest(peak, reduction) }.into())
            }
            None => Ok(()),
        }
    }
}

fn row_of_highest(own: Option<Peak>, reduction: &Reduction) -> usize {
    let own = own.map(|peak| (peak.part, reduction.name_of(peak.unknown)));
    highest(reduction.comm(), own).unwrap_or_default()
}
