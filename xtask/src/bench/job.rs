//! One way to run our solver.

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::measurement::Measurement;
use super::workshop::{Program, Workshop};
use crate::shell::{self, Run};

/// How a run is spread over the machine.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// One process of the default build.
    Threads(usize),
    /// Processes of the MPI build, with one thread each.
    Ranks(usize),
}

pub struct Job {
    pub program: Program,
    pub arguments: Vec<OsString>,
    /// On CG's own relative residual.
    pub tolerance: f64,
}

impl Job {
    pub fn new(program: Program) -> Self {
        Self { program, arguments: Vec::new(), tolerance: 1e-8 }
    }

    pub fn solve(input: PathBuf, options: &str) -> Self {
        Self::new(Program::Wirebasket)
            .words("solve")
            .file(input)
            .words(options)
            .words("--stop residual")
    }

    pub fn words(mut self, words: &str) -> Self {
        self.arguments.extend(words.split_whitespace().map(OsString::from));
        self
    }

    pub fn file(mut self, path: PathBuf) -> Self {
        self.arguments.push(path.into());
        self
    }

    pub fn command(&self, workshop: &Workshop, layout: Layout) -> Result<Command> {
        let process = |program, threads: usize| -> Result<Command> {
            let mut command = Command::new(workshop.program(program)?);
            command.args(&self.arguments);
            command.args([
                "--tol",
                &format!("{:e}", self.tolerance),
                "--threads",
                &threads.to_string(),
            ]);
            if program != Program::ManySources {
                command.arg("--json");
            }
            Ok(command)
        };
        match layout {
            Layout::Threads(threads) => process(self.program, threads),
            Layout::Ranks(ranks) => {
                Ok(shell::mpirun(ranks, &process(Program::WirebasketWithMpi, 1)?))
            }
        }
    }

    pub fn measure(&self, workshop: &Workshop, layout: Layout) -> Result<Measurement> {
        let mut command = self.command(workshop, layout)?;
        let run: Measurement = serde_json::from_str(&command.read()?)
            .with_context(|| format!("cannot read what `{}` printed", command.line()))?;
        ensure!(run.converged, "`{}` did not converge", command.line());
        eprintln!(
            "  wirebasket, {layout:?}: {:.2} s, {} iterations",
            run.seconds(),
            run.iterations
        );
        Ok(run)
    }
}
