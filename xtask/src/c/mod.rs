//! Building, testing and installing the C library and the PETSc plug-in.

mod checks;
mod library;
mod mpi;
mod petsc;
mod prefix;

pub use checks::{check_installs, test_debug_build};
pub use library::install_library;
pub use petsc::install_plug_in;

/// For all of our C and Fortran.
const WARNINGS: &str = "-Wall -Wextra -Werror";
