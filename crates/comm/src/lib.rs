#![doc = include_str!("../README.md")]

mod comm;
mod communicator;
mod machine;
#[cfg(feature = "mpi")]
mod over_mpi;
mod route;
mod threads;

pub use comm::{Comm, RemoteError, Traffic};
pub use communicator::{Communicator, Message};
pub use machine::ranks_on_this_machine;
#[cfg(feature = "mpi")]
pub use mpi;
pub use route::{Address, Route, Slot};
pub use threads::on_threads;
