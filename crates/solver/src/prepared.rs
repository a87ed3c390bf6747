//! A problem's system with one method set up for it.

use std::mem::take;
use std::sync::Arc;

use crate::discretisation::Stored;
use crate::network::{Course, NetworkSolver, Task};
use crate::solution::Solved;
use crate::system::System;
use crate::system::right_hand_side::{RightHandSide, SystemLoad};
use crate::{Error, Options, PlacedSpectrum, Problem, Progress, Solution};

pub(crate) struct Prepared {
    pub(crate) system: Arc<System>,
    pub(crate) solver: NetworkSolver<Stored>,
    pub(crate) spectra: Vec<PlacedSpectrum>,
}

/// A problem with its right-hand side, and the iterations that have been spent on it.
pub(crate) struct Job<'a> {
    pub(crate) problem: Problem<'a>,
    pub(crate) rhs: RightHandSide,
    pub(crate) course: Course,
}

/// How a job has ended.
pub(crate) enum End<'a> {
    Solved(Box<Solution>),
    Abandoned(Box<Job<'a>>),
}

impl Prepared {
    /// Solves the jobs in step, but for those that `abandon` finds too slow.
    pub(crate) fn solve<'a>(
        &self,
        mut jobs: Vec<Job<'a>>,
        options: &Options,
        abandon: &(dyn Fn(Progress) -> bool + Sync),
    ) -> Result<Vec<End<'a>>, Error> {
        let (system, iteration) = (&self.system, self.solver.iteration(options));
        let starts: Vec<_> = jobs.iter_mut().map(|job| take(&mut job.rhs.start)).collect();
        let loads: Vec<_> = jobs.iter().map(|job| SystemLoad { system, rhs: &job.rhs }).collect();
        let mut tasks: Vec<Task> = (loads.iter().zip(starts).zip(&jobs))
            .map(|((load, x), job)| Task { load, x, course: job.course.clone() })
            .collect();
        iteration.run(&mut tasks, abandon)?;

        let mut results = Vec::new();
        for (job, mut task) in jobs.iter().zip(tasks) {
            let is_finished = !task.course.last.abandoned();
            let balance =
                is_finished.then(|| system.balance(&job.rhs, &mut task, &iteration)).transpose()?;
            results.push((task.x, task.course, balance));
        }
        let end = |(job, (x, course, balance)): (Job<'a>, _)| match balance {
            Some(balance) => {
                let solved = Solved { x, course, balance };
                Solution::new(&job.problem, system, job.rhs, solved, options.tolerance)
                    .map(|solution| End::Solved(Box::new(solution)))
            }
            None => Ok(End::Abandoned(Box::new(Job { course, ..job }))),
        };
        jobs.into_iter().zip(results).map(end).collect()
    }
}
