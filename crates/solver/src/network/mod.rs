//! Solves a network, wherever it came from.
//!
//! A caller finds the network's [`Pieces`], and says which of them float. The [`NullSpace`] anchors
//! those, which makes the network definite. The [`NetworkSolver`] then chooses a preconditioner, and
//! iterates.

mod components;
mod course;
mod null_space;
mod pieces;
mod preconditioning;
mod solver;
mod value_range;

pub(crate) use course::Course;
pub(crate) use null_space::{NetLoad, NullSpace};
pub(crate) use pieces::Pieces;
pub(crate) use preconditioning::{Decomposition, unknowns_per_tile};
pub(crate) use solver::{Iteration, NetworkSolver, SOLVES_AT_ONCE, Task};
pub(crate) use value_range::{NO_VALUES, widen};
