//! Every test: without ARPACK, from Python, C and PETSc, and with ARPACK and MPI.
//!
//! Compiling takes most of the time, so there are only two builds, and they differ in few crates.

use std::panic;
use std::path::Path;
use std::process::Command;
use std::thread;

use anyhow::{Result, ensure};

use crate::requirements::{C_TESTS, MPI_LIBRARY, MPIRUN, PETSC4PY, SOLVER};
use crate::shell::{self, Execute};
use crate::workspace::{self, DATA_VARIABLE, Workspace};
use crate::{c, install, python, smoke};

/// As the wheel and the C library are shipped: no ARPACK, and no MPI in the command. Only the
/// experiments ask for ARPACK. Selecting all the rest gives the dependencies the features that they
/// have in the full build, and the C library does that for `comm`. So of our crates only those from
/// `eigen` up are compiled twice.
const LEAN: &str = "--workspace --exclude wirebasket-experiments --no-default-features \
                    --features wirebasket/cli,wirebasket-c/mpi";
/// Those that reach an eigensolver.
const LEAN_TESTS: &str = "--test pencils --test schwarz --test library";
pub const FULL: &str = "--workspace --features wirebasket/mpi,wirebasket-c/mpi";

pub fn run(workspace: &Workspace) -> Result<()> {
    let mut tests = workspace.cargo(&format!("test {FULL} --no-fail-fast"));
    if let Some(folder) = workspace::data_folder()? {
        tests.env(DATA_VARIABLE, folder).args(["--", "--include-ignored"]);
    } else {
        eprintln!("{DATA_VARIABLE} is not set, so tests on the public data sets are ignored");
    }
    install::system_packages(&[SOLVER, MPIRUN, MPI_LIBRARY])?;
    let install_the_rest = || {
        install::system_packages(&[C_TESTS, PETSC4PY])?;
        python::test_environment(workspace).map(drop)
    };
    let (built, installed) = side_by_side(|| check_lean_build(workspace), install_the_rest);
    built.and(installed)?;

    // These mostly take one core. A failure in one should not hide those of the others.
    let (built, [from_python, from_c]) = side_by_side(
        || workspace.cargo(&format!("test {FULL} --no-run")).run(),
        || [python::test_debug_build(workspace), c::test_debug_build(workspace)],
    );
    let lean = workspace.cargo(&format!("test {LEAN} {LEAN_TESTS} --no-fail-fast")).run();
    let outcomes = [from_python, from_c, lean, built.and_then(|()| tests.run())];
    let failures = outcomes.into_iter().filter_map(Result::err).map(|error| format!("{error:#}"));
    let failures = Vec::from_iter(failures);
    ensure!(failures.is_empty(), failures.join("\nerror: "));
    Ok(())
}

pub fn run_only_c(workspace: &Workspace) -> Result<()> {
    install::system_packages(&[SOLVER, MPI_LIBRARY])?;
    // With an example, the dependencies get the features that they have for the tests.
    workspace.cargo(&format!("build {LEAN} --lib")).args(workspace.any_example()).run()?;
    c::test_debug_build(workspace)
}

fn side_by_side<A, B: Send>(
    first: impl FnOnce() -> A,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    thread::scope(|scope| {
        let second = scope.spawn(second);
        (first(), second.join().unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

fn check_lean_build(workspace: &Workspace) -> Result<()> {
    let features = workspace.cargo(&format!("tree {LEAN} --edges features")).read()?;
    ensure!(
        !features.contains("arpack-ng-sys"),
        "a package turns ARPACK on, so no test would run without it\n  \
         find it with `cargo tree {LEAN} --edges features --invert arpack-ng-sys`"
    );
    // `--lib` adds the Python extension and the C library.
    workspace.cargo(&format!("build {LEAN} --lib --bin wirebasket {LEAN_TESTS}")).run()?;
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
