//! Why a call failed.

use std::fmt;

use wirebasket_comm::{Comm, RemoteError};
use wirebasket_solver::{Error, MatrixError, MatrixFault, MatrixSolution};

/// How a call ended. On ranks, all get the same, but for an internal error.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It did what was asked.
    Ok = 0,
    /// The solve did not reach its tolerance. x holds the last iterate.
    NotConverged = 1,
    /// A pointer, a count or an option is wrong, or the solver has no matrix yet.
    BadArgument = 2,
    /// The matrix or a vector cannot be taken, as the options stand.
    BadInput = 3,
    /// The work would not fit in memory, or its threads cannot be started.
    OutOfMemory = 4,
    /// A fault of the library, which only the rank that met it is told of. Free the solver.
    InternalError = 5,
}

#[derive(Debug)]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

impl Failure {
    pub fn new(status: Status, cause: impl fmt::Display, remedy: impl fmt::Display) -> Self {
        Self { status, message: format!("{cause}\n  {remedy}") }
    }

    /// With the gravest status of those of all ranks, which have all failed.
    pub fn alike_on(self, comm: &Comm) -> Self {
        let statuses = comm.gather(&[self.status as u8]);
        let is_met = |status: &Status| statuses.contains(&(*status as u8));
        let gravest = [Status::OutOfMemory, Status::BadInput].into_iter().find(is_met);
        Self { status: gravest.unwrap_or(self.status), ..self }
    }

    pub fn bad_argument(cause: impl fmt::Display, remedy: impl fmt::Display) -> Self {
        Self::new(Status::BadArgument, cause, remedy)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.message)
    }
}

/// The status is a stand-in, below that of any rank that has failed itself.
impl From<RemoteError> for Failure {
    fn from(error: RemoteError) -> Self {
        Self { status: Status::BadArgument, message: error.to_string() }
    }
}

impl From<MatrixError> for Failure {
    fn from(error: MatrixError) -> Self {
        let status = match error.fault() {
            MatrixFault::Solver(Error::OutOfMemory { .. }) => Status::OutOfMemory,
            _ => Status::BadInput,
        };
        Self { status, message: error.to_string() }
    }
}

pub fn unless_converged(solution: &MatrixSolution) -> Result<(), Failure> {
    if solution.converged() {
        return Ok(());
    }
    let (iterations, residual) = (solution.iterations(), solution.residual());
    Err(Failure::new(
        Status::NotConverged,
        format!("not converged after {iterations} iterations: the residual is {residual:.1e}"),
        "raise max-iterations or tol, or check that the matrix is from a diffusion problem",
    ))
}
