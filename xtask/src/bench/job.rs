//! One way to run our solver.

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use super::measurement::Measurement;
use super::workshop::{Program, Workshop};
use crate::shell::{self, Execute};

/// How a run is spread over the machine.
#[derive(Clone, Copy, Debug)]
pub enum Layout {
    /// One process of the default build.
    Threads(usize),
    /// Processes of the MPI build, with one thread each.
    Ranks(usize),
}

/// Which of our methods a run uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Auto,
    /// On flat elements it can take minutes, so it is stopped after these seconds.
    Schwarz {
        time_limit: u32,
    },
}

/// Why a run of [`Method::Schwarz`] has no figures. That is a finding, and no failure.
#[derive(Debug)]
pub enum GaveUp {
    OutOfTime { seconds: u32 },
    OutOfMemory,
}

#[derive(Clone)]
pub struct Job {
    pub program: Program,
    pub arguments: Vec<OsString>,
    pub method: Method,
    /// On CG's own relative residual.
    pub tolerance: f64,
}

impl Job {
    pub fn new(program: Program) -> Self {
        Self { program, arguments: Vec::new(), method: Method::Auto, tolerance: 1e-8 }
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

    pub fn with(&self, method: Method) -> Self {
        Self { method, ..self.clone() }
    }

    /// The name of its row in a table. The default method goes without saying.
    pub fn label(&self, case: impl fmt::Display) -> String {
        format!("{case}{}", if self.method == Method::Auto { "" } else { ", schwarz" })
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
            if self.method != Method::Auto {
                command.args(["--method", "schwarz"]);
            }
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
        let printed = match self.method {
            Method::Auto => command.read()?,
            Method::Schwarz { time_limit } => read_unless_hopeless(&command, time_limit)?,
        };
        let run: Measurement = serde_json::from_str(&printed)
            .with_context(|| format!("cannot read what `{}` printed", command.line()))?;
        ensure!(run.converged, "`{}` did not converge", command.line());
        eprintln!(
            "  {}, {layout:?}: {:.2} s, {} iterations",
            self.label("wirebasket"),
            run.seconds(),
            run.iterations
        );
        Ok(run)
    }
}

fn read_unless_hopeless(command: &Command, seconds: u32) -> Result<String> {
    let output = shell::with_time_limit(seconds, command).capture()?;
    if output.status.code() == Some(shell::TIMED_OUT) {
        bail!(GaveUp::OutOfTime { seconds });
    }
    if !output.status.success() && String::from_utf8_lossy(&output.stderr).contains("B of memory") {
        bail!(GaveUp::OutOfMemory);
    }
    command.stdout_of(output)
}

impl fmt::Display for GaveUp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfTime { seconds } => write!(formatter, "stopped after {seconds} s"),
            Self::OutOfMemory => formatter.write_str("refused for want of memory"),
        }
    }
}
