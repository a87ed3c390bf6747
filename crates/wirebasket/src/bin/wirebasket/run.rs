//! One solve: what it needs from the command line, and what follows it.

use std::fmt::Display;
use std::path::Path;
use std::time::Instant;

use wirebasket::{Options, Problem, Solution, Solver};

use crate::arguments::{Condition, SolverArgs};
use crate::diagnosis;
use crate::failure::Result;
use crate::figures::{Figures, Transport};
use crate::output::{Draft, Outputs};
use crate::session::Session;

pub struct Run<'a> {
    pub session: &'a Session,
    pub problem: &'a Problem<'a>,
    pub args: &'a SolverArgs,
    pub outputs: &'a Outputs,
    pub conditions: &'a [Condition],
    /// The input.
    pub name: &'a str,
    /// Which of several solves this is.
    pub part: Option<String>,
    pub reading_seconds: f64,
}

impl Run<'_> {
    pub fn title(&self) -> String {
        let name = Path::new(self.name).file_name().unwrap_or(self.name.as_ref()).display();
        match &self.part {
            Some(part) => format!("{name}, {part}"),
            None => name.to_string(),
        }
    }

    pub fn options(&self) -> Options {
        self.args.options(self.session).whole_spectrum(self.outputs.has_report())
    }

    pub fn warn(&self, warning: impl Display) {
        match &self.part {
            Some(part) => self.session.warn(format!("{part}: {warning}")),
            None => self.session.warn(warning),
        }
    }

    /// Warns of what needs it, writes the files, and gives the figures.
    pub fn conclude(
        &self,
        solver: Solver<'_>,
        solution: &Solution,
        transport: Option<Transport>,
    ) -> Result<Figures> {
        let mut figures = Figures::measure(self, &solver, solution, transport);
        diagnosis::of_run(self, &figures, solution).iter().for_each(|warning| self.warn(warning));

        self.session.progress.show("output");
        let started = Instant::now();
        let mut draft = Draft::new(self);
        draft.add_solver(&solver)?;
        // The factors are most of the memory, and the fields are about to need some.
        drop(solver);
        draft.add_solution(solution)?;
        figures.close(self.session, started.elapsed().as_secs_f64());
        draft.publish(&figures, solution)?;
        figures.stamp(self.session);
        Ok(figures)
    }
}
