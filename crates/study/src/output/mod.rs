//! The files that a solve writes: named and checked before it, and filled after it.

mod field_file;
mod npy;
mod plan;
mod system;
mod vtk;
mod written;

pub use self::plan::{Paths, Plan, check_paths};
pub use self::vtk::DataSet;
pub use self::written::Written;
