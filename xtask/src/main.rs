//! The project's chores, run as `cargo xtask TASK`.
//!
//! This crate links no system library and uses no other member of the workspace, so it builds on
//! a bare machine and can install what the rest needs.

mod bench;
mod c;
mod cross_check;
mod field;
mod install;
mod install_check;
mod lint;
mod notices;
mod python;
mod requirements;
mod shell;
mod smoke;
mod test;
mod toolchain;
mod virtual_environment;
mod workspace;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use shell::Execute;
use workspace::Workspace;

/// Wirebasket's chores. Each installs the system packages that it needs.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Regenerate the paper's tables and figures; --quick leaves out the largest solves
    #[command(disable_help_flag = true)]
    Tables {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    /// Install the C library: a header, shared and static libraries, and a file for pkg-config
    C {
        /// The folder that gets `include` and `lib`
        #[arg(long, value_name = "DIR")]
        prefix: PathBuf,
        /// Let it take a communicator, of the MPI that MPICC or mpicc belongs to
        #[arg(long)]
        mpi: bool,
    },
    /// Install the C library, and the plug-in for the PETSc that PETSC_DIR or pkg-config names
    Petsc {
        /// The folder that gets `include` and `lib`
        #[arg(long, value_name = "DIR")]
        prefix: PathBuf,
    },
    /// Run every test, with MPI, pytest, C and PETSc; those on the public data sets too if WIREBASKET_DATA is set
    Test {
        /// Test only the C library and the PETSc plug-in
        #[arg(long)]
        only_c: bool,
    },
    /// Check formatting, clippy, rustdoc, C, ruff, mypy and the licence notices
    Lint,
    /// Check the licences of all that the Python package and the C library link, and write their notices
    Notices,
    /// Type-check the Python package for macOS and Windows, and run numerical tests on emulated Arm
    CrossCheck,
    /// Install the command, the Python package and the plug-in outside the checkout, in every way, and run them
    InstallCheck {
        /// Check only this one
        product: Option<Product>,
    },
    /// Time release builds, by default beside BoomerAMG and CHOLMOD
    Bench(bench::Options),
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Product {
    /// The crates, from their packages and from git
    Rust,
    /// The Python package, from git, from its wheel and from its source distribution
    Python,
    /// The C library and the PETSc plug-in, from C, Fortran, petsc4py and DOLFINx
    #[value(alias = "c")]
    Petsc,
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(task: Task) -> Result<()> {
    let workspace = Workspace::find()?;
    match task {
        Task::Tables { arguments } => {
            install::system_packages(&[requirements::SOLVER])?;
            workspace.cargo("run --release -p wirebasket-experiments --").args(arguments).run()
        }
        Task::C { prefix, mpi } => c::install_library(&workspace, &prefix, mpi),
        Task::Petsc { prefix } => c::install_plug_in(&workspace, &prefix).map(drop),
        Task::Test { only_c: false } => test::run(&workspace),
        Task::Test { only_c: true } => test::run_only_c(&workspace),
        Task::Lint => lint::run(&workspace),
        Task::Notices => notices::write(&workspace),
        Task::CrossCheck => cross_check::run(&workspace),
        Task::InstallCheck { product } => {
            let products = product.as_ref().map_or(Product::value_variants(), std::slice::from_ref);
            products.iter().try_for_each(|product| match product {
                Product::Rust => install_check::run(&workspace),
                Product::Python => python::check_installs(&workspace),
                Product::Petsc => c::check_installs(&workspace),
            })
        }
        Task::Bench(options) => bench::run(&workspace, options),
    }
}
