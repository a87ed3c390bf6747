//! The subcommands.

mod conductivity;
mod demo;
mod info;
mod solve;

use crate::Status;
use crate::arguments::Command;
use crate::failure::Result;
use crate::session::Session;

pub fn run(session: &Session, command: &Command) -> Result<Status> {
    let solver = match command {
        Command::Demo(args) => Some(&args.task.solver),
        Command::Solve(args) => Some(&args.task.solver),
        Command::Conductivity(args) => Some(&args.solver),
        Command::Info(_) => None,
    };
    solver.map_or(Ok(()), |solver| solver.check(session))?;
    session.ranks.start_threads(solver.and_then(|solver| solver.threads))?;
    match command {
        Command::Demo(args) => demo::run(session, args),
        Command::Solve(args) => solve::run(session, args),
        Command::Conductivity(args) => conductivity::run(session, args),
        Command::Info(args) => info::run(session, args),
    }
}
