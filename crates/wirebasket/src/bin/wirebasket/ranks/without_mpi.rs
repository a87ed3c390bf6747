//! A build without MPI, where each rank would solve the whole problem on its own.

use super::{Launcher, Ranks};
use crate::Status;
use crate::failure::Failure;

pub fn join(launcher: &Launcher, _work: impl FnOnce(Ranks) -> Status) -> Status {
    launcher.refuse(&Failure::new(
        format!("{} ranks were started, but this build has no MPI", launcher.size),
        "run a single process, or build wirebasket with --features mpi",
    ))
}
