//! Solves a bare matrix, without coordinates or elements.
//!
//! A symmetric matrix is a network: its links are minus the off-diagonal entries, and the ground is
//! the row sum. Rows that only fix a value are taken out first, and the others become the network's
//! unknowns, in an order that keeps neighbours close.

mod accuracy;
mod definite;
mod error;
mod floating;
mod iteration;
mod links;
mod load;
mod ordering;
mod reduction;
mod rows;
mod scaling;
mod solution;
mod solver;
mod survey;
#[cfg(test)]
mod tests;

pub use error::{MatrixError, MatrixFault};
pub use load::MatrixLoad;
pub use solution::MatrixSolution;
pub use solver::MatrixSolver;
