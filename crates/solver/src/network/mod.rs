//! Solves a network, wherever it came from.
//!
//! A caller finds the network's [`Pieces`], and says which of them float. The [`NullSpace`] anchors
//! those, which makes the network definite. The [`NetworkSolver`] then chooses a preconditioner for
//! the [`Iteration`], and a [`Reserve`] holds another in case that is slow.

mod approximate_cholesky;
mod components;
mod course;
mod direct;
mod fallback;
mod gathering;
mod halo;
mod iteration;
mod labels;
mod linked;
mod null_space;
mod pieces;
mod solver;
mod value_range;

pub(crate) use course::Course;
pub(crate) use direct::Direct;
pub use fallback::Fallback;
pub(crate) use fallback::{Reserve, cost_of_schwarz};
pub(crate) use halo::Halo;
pub(crate) use iteration::{Iteration, Load, ResidualOf, SOLVES_AT_ONCE, Task, check_room_for};
pub(crate) use linked::Linked;
pub(crate) use null_space::{Anchor, NetLoad, NullSpace};
pub(crate) use pieces::Pieces;
pub(crate) use solver::{Decomposition, NetworkSolver, unknowns_per_tile};
pub(crate) use value_range::{NO_VALUES, widen};
