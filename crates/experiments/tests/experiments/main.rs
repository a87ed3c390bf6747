//! The experiments, at sizes that take seconds.

mod files;
mod fixture;
mod reference;
mod snapshots;
mod sweeps;
