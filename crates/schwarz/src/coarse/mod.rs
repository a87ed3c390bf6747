//! The coarse correction: its basis, its Galerkin matrix and the level above.

mod basis;
mod correction;
mod dealing;
mod galerkin;
mod grouping;
mod prolongation;
mod upper;

use basis::Basis;
pub(crate) use basis::own_traces;
pub(crate) use correction::Coarse;
pub(crate) use upper::{Upper, UpperVectors};
