//! The coarse correction: its basis, its Galerkin matrix and the level above.

mod basis;
mod dealing;
mod galerkin;
mod grouping;
mod upper;

pub(crate) use basis::{Basis, own_traces};
pub(crate) use galerkin::coarse_element;
pub(crate) use upper::{Upper, UpperVectors};
