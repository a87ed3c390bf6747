//! The `wirebasket` command. docs/cli.md is its manual.
//!
//! Under MPI every rank runs all of this code and makes the same collective calls. A step that can
//! fail on some ranks only goes through [`Session::agree`].

mod arguments;
mod commands;
mod diagnosis;
mod failure;
mod figures;
mod medium;
mod output;
mod progress;
mod ranks;
mod run;
mod session;
mod summary;
mod text;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use crate::arguments::Arguments;
use crate::ranks::Ranks;
use crate::session::Session;

/// The exit status.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Success = 0,
    NotConverged = 1,
    BadInput = 2,
}

impl Status {
    fn of_solve(converged: bool) -> Self {
        if converged { Self::Success } else { Self::NotConverged }
    }
}

fn main() -> ExitCode {
    let started = Instant::now();
    ExitCode::from(ranks::launch(|ranks| execute(ranks, started)) as u8)
}

fn execute(ranks: Ranks, started: Instant) -> Status {
    let command = match Arguments::try_parse() {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            if ranks.is_first() {
                _ = usage.print();
            }
            return if usage.use_stderr() { Status::BadInput } else { Status::Success };
        }
    };
    let session = Session::new(ranks, started);
    commands::run(&session, &command).unwrap_or_else(|failure| {
        session.fail(&failure);
        Status::BadInput
    })
}
