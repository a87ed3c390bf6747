//! Solves a bare matrix, without coordinates or elements.
//!
//! A symmetric matrix is a network: its links are minus the off-diagonal entries, and the ground is
//! the row sum. Rows that only fix a value are taken out first, and the others become the network's
//! unknowns, in an order that keeps neighbours close.
//!
//! A rank holds its own rows, and a *ghost* of each other row that they have an entry for. A single
//! process is one rank, with no ghosts.

mod accuracy;
mod agreement;
mod compressed;
mod definite;
mod error;
mod floating;
mod iteration;
mod likeness;
mod links;
mod load;
mod migration;
mod ordering;
mod partitioning;
mod reduction;
mod rows;
mod scaling;
mod setup;
mod solution;
mod solver;
mod solving;
mod sorting;
mod survey;
#[cfg(test)]
mod tests;

pub use compressed::MatrixRows;
pub use error::{MatrixError, MatrixFault};
pub use load::MatrixLoad;
pub use solution::MatrixSolution;
pub use solver::MatrixSolver;
