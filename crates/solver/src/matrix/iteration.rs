//! Conjugate gradients on a matrix's network, continued until the result can be trusted.

use super::accuracy::Equations;
use super::error::{MatrixError, MatrixFault};
use super::fallback::{Watched, definite_solver};
use super::ordering::Ordering;
use crate::network::{Iteration, Task};
use crate::{Error, Stop};

/// If soft rows do not hold yet, the tolerance is multiplied by this, at most so many times.
const TIGHTENING: f64 = 1e-2;
const MOST_TIGHTENINGS: i32 = 6;
/// With a residual below this, a solution cannot have grown along a kernel.
const PLAUSIBLE_RESIDUAL: f64 = 1e-4;

#[derive(Clone, Copy)]
pub(super) struct CheckedIteration<'a> {
    pub(super) equations: &'a Equations,
    pub(super) ordering: &'a Ordering,
    pub(super) plain: Iteration<'a>,
}

impl CheckedIteration<'_> {
    pub(super) fn solve(&self, tasks: &mut [Task]) -> Result<(), MatrixError> {
        self.plain.run(tasks)?;
        for task in tasks {
            self.refine(task)?;
            if !task.course.last.converged() && self.plain.iterations_left(task) > 0 {
                self.recover(task)?;
            }
            if let Some(x) = &task.x
                && task.course.last.residual() > PLAUSIBLE_RESIDUAL
                && self.equations.is_in_kernel(x)
            {
                let row = self.ordering.row_of(self.equations.peak(x));
                return Err(MatrixFault::Singular { row }.into());
            }
        }
        Ok(())
    }

    /// Goes on until every row holds, and says whether it came to that.
    fn refine(&self, task: &mut Task) -> Result<(), Error> {
        let tolerance = self.plain.options.tolerance;
        // After a test on the residual, the error's has yet to be tried at the tolerance itself.
        let first = i32::from(self.plain.options.stop == Stop::Error);
        for tightenings in first..=MOST_TIGHTENINGS + 1 {
            let Some(x) = task.x.as_ref().filter(|_| task.course.last.converged()) else { break };
            task.course.converged = self.equations.every_row_holds(task.b, x, tolerance);
            if task.course.converged || tightenings > MOST_TIGHTENINGS {
                break;
            }
            let tighter = tolerance * TIGHTENING.powi(tightenings);
            let options = &self.plain.options.clone().stop(Stop::Error).tolerance(tighter);
            Iteration { options, ..self.plain }.run(std::slice::from_mut(task))?;
            task.course.converged = false;
        }
        Ok(())
    }

    /// After a breakdown, either the matrix or the preconditioner is not definite. With another
    /// that certainly is, the iteration converges or finds the matrix out.
    fn recover(&self, task: &mut Task) -> Result<(), MatrixError> {
        let definite = definite_solver(&self.equations.network, self.plain.options)?;
        let operator = &Watched::new(self.equations);
        let plain = Iteration { operator, preconditioner: definite.preconditioner(), ..self.plain };
        let careful = CheckedIteration { plain, ..*self };
        task.x = self.equations.start(task.b, None);
        plain.run(std::slice::from_mut(task))?;
        careful.refine(task)?;
        match operator.peak_of_negative_energy().filter(|_| !task.course.converged) {
            Some(peak) => Err(MatrixFault::NotDefinite { row: self.ordering.row_of(peak) }.into()),
            None => Ok(()),
        }
    }
}
