//! `wirebasket solve`.

use std::time::Instant;

use wirebasket::{ProblemBuilder, Solver};

use crate::Status;
use crate::arguments::{Condition, SolveArgs, TaskArgs};
use crate::failure::{About, Result};
use crate::medium::Medium;
use crate::medium::source::{self, Support};
use crate::output::Outputs;
use crate::run::Run;
use crate::session::Session;
use crate::summary::Summary;

pub fn run(session: &Session, args: &SolveArgs) -> Result<Status> {
    let started = Instant::now();
    let name = args.medium.file.name();
    let outputs = Outputs::new(session, &args.task.output, Some(&args.medium.file))?;
    let medium = Medium::open(session, &args.medium)?;
    let problem = medium.problem(args.task.scheme.into()).about(&name)?;
    let conditions = &args.task.loads.conditions.0;
    Task { name, problem, support: (&medium).into(), conditions, outputs, started }
        .solve(session, &args.task)
}

/// A problem that has its α, and waits for its loads.
pub struct Task<'a> {
    pub name: String,
    pub problem: ProblemBuilder<'a>,
    pub support: Support<'a>,
    pub conditions: &'a [Condition],
    pub outputs: Outputs,
    /// When the reading began.
    pub started: Instant,
}

impl Task<'_> {
    pub fn solve(self, session: &Session, args: &TaskArgs) -> Result<Status> {
        let Self { name, mut problem, support, conditions, outputs, started } = self;
        if let Some(source) = args.loads.source()? {
            problem = session.agree(source::impose(problem, source, support)).about(&name)?;
        }
        let problem = conditions.iter().fold(problem, |problem, next| next.impose(problem));
        let problem = problem.communicator(session.ranks.comm.clone()).build().about(&name)?;

        let run = Run {
            session,
            problem: &problem,
            args: &args.solver,
            outputs: &outputs,
            conditions,
            name: &name,
            part: None,
            reading_seconds: started.elapsed().as_secs_f64(),
        };
        let solver = Solver::with_options(&problem, run.options()).about(&name)?;
        let solution = solver.solve().about(&name)?;
        let figures = run.conclude(solver, &solution, None)?;
        if args.output.json {
            session.print_json(&figures)?;
        } else {
            session.print_summary(&Summary::of_run(run.title(), &figures).to_string())?;
        }
        Ok(Status::of_solve(figures.converged))
    }
}
