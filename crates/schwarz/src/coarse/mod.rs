//! From a level to its coarse problem: the basis, the Galerkin matrix, and who works on it.

mod basis;
mod distribution;
mod galerkin;
mod grouping;
mod interface_matrix;
mod interiors;
mod problem;
mod prolongation;
mod subdomain_functions;
mod trace;

pub use basis::sampled_dimension;
pub(crate) use basis::{Basis, own_spectra};
pub(crate) use grouping::Grouping;
pub(crate) use interiors::Interiors;
pub(crate) use problem::CoarseProblem;
pub(crate) use prolongation::Prolongation;
