//! The questions that the benchmarks answer, one to a module.

pub mod families;
pub mod growth;
pub mod peers;
pub mod petsc;
pub mod pfmg;
mod plan;
pub mod python;
pub mod ranks;
pub mod scans;
pub mod thin;
pub mod threads;

pub use plan::{Findings, Plan};
