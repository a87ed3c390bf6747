//! Communication between the ranks of a Wirebasket solve: one process, or MPI.
//!
//! The solver is written once, against [`Comm`]. A single process is the case of one rank.
//!
//! ```
//! use wirebasket_comm::on_threads;
//!
//! assert_eq!(on_threads(3, |comm| comm.total(comm.rank())), [3, 3, 3]);
//! ```

mod comm;
mod communicator;
#[cfg(feature = "mpi")]
mod over_mpi;
mod route;
mod threads;

pub use comm::{Comm, RemoteError, Traffic};
pub use communicator::{Communicator, Message};
#[cfg(feature = "mpi")]
pub use mpi;
pub use route::{Route, Slot};
pub use threads::on_threads;
