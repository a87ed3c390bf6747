//! The compiled part of the Python package: arrays in, objects out.
//!
//! The package in `python/wirebasket` checks and converts what users give, and is its only caller.
//! `_wirebasket.pyi` there states this module's types.

mod arrays;
mod failure;
mod job;
mod loads;
mod matrix;
mod medium;
mod mesh;
mod options;
mod outcome;
mod pool;
mod read;
mod remark;
mod study;
mod wording;

// `pool` is safe after `fork` only under the interpreter's lock.
#[pyo3::pymodule(gil_used = true)]
mod _wirebasket {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        matrix::MatrixSolver,
        mesh::{Mesh, looks_like_regions, mesh_of_blocks},
        outcome::Outcome,
        read::read,
        study::{conductivity, solve, tensor},
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    const MOST_THREADS: usize = wirebasket_study::Settings::MOST_THREADS;

    /// Runs the `wirebasket` command, which takes over the process's signals. Gives its exit status.
    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
        py.detach(|| wirebasket_cli::main(arguments))
    }
}
