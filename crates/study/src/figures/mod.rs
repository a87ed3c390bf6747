//! Results as plain values. Their names are the keys of the command's JSON.

mod solve;
mod solver;
mod tensor;
mod transport;

pub use self::solve::{ContactFigures, Figures, Probe, Share, SideFigures};
pub use self::solver::{Phase, SolverFigures, Traffic};
pub use self::tensor::TensorFigures;
pub use self::transport::{Bounds, Pores, Transport};
