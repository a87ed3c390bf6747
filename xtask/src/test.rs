//! Every test: with MPI, without it, without ARPACK, and from Python.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::requirements::{MPI_LIBRARY, MPIRUN, SOLVER};
use crate::shell::{self, Execute};
use crate::workspace::{self, DATA_VARIABLE, Workspace};
use crate::{install, python, smoke};

pub fn run(workspace: &Workspace) -> Result<()> {
    let data = workspace::data_folder()?;
    install::system_packages(&[SOLVER, MPIRUN, MPI_LIBRARY])?;
    check_default_build(workspace)?;
    // A failure here should not hide those of the other tests.
    let from_python = python::test_debug_build(workspace);

    let mut tests = workspace.cargo("test --workspace --features wirebasket/mpi --no-fail-fast");
    match data {
        Some(folder) => tests.env(DATA_VARIABLE, folder).args(["--", "--include-ignored"]).run(),
        None => {
            eprintln!("{DATA_VARIABLE} is not set, so tests on the public data sets are ignored");
            tests.run()
        }
    }?;
    test_without_arpack(workspace)?;
    from_python
}

/// The numerical tests on the eigensolvers that the wheel has.
fn test_without_arpack(workspace: &Workspace) -> Result<()> {
    // Only the experiments ask for ARPACK. Selecting all the rest keeps the dependencies' features
    // as they were, so that only the crates from `eigen` up are compiled again.
    const PACKAGES: &str = "--workspace --exclude wirebasket-experiments --no-default-features";
    const TESTS: &str = "--test pencils --test schwarz --test library";
    let features = workspace.cargo(&format!("tree {PACKAGES} --edges features")).read()?;
    ensure!(
        !features.contains("arpack-ng-sys"),
        "a package turns ARPACK on, so no test would run without it\n  \
         find it with `cargo tree {PACKAGES} --edges features --invert arpack-ng-sys`"
    );
    workspace.cargo(&format!("test {PACKAGES} {TESTS} --no-fail-fast")).run()
}

fn check_default_build(workspace: &Workspace) -> Result<()> {
    // With the whole workspace and an example, cargo picks the dependencies' features as it does
    // for the tests, and so compiles them once for both. `--lib` adds the Python extension.
    let mut build = workspace.cargo("build --workspace --lib --bin wirebasket");
    if let Some(example) = workspace.any_example() {
        build.args(["--example", example]);
    }
    build.run()?;

    let program = workspace.program("debug", "wirebasket");
    smoke::check(&program)?;
    check_refuses_mpirun(&program)
}

fn check_refuses_mpirun(program: &Path) -> Result<()> {
    let mut ranks = shell::mpirun(2, Command::new(program).args(smoke::DEMO));
    let output = ranks.capture()?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(
        !output.status.success() && message.contains("--features mpi"),
        "`{}` should fail and say that it was built without MPI, but ended with {}\n{message}",
        ranks.line(),
        output.status,
    );
    eprintln!("ok: a build without MPI refuses to run under mpirun");
    Ok(())
}
