//! Formatting, clippy, rustdoc, C, ruff and mypy, with warnings denied, and the licence notices.

use anyhow::Result;

use crate::requirements::{MPI_LIBRARY, SOLVER};
use crate::shell::{Execute, command};
use crate::test::FULL;
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::Workspace;
use crate::{install, notices};

/// Fixed versions, since others may format or judge differently. mypy reads the last two's types.
const PYTHON_TOOLS: [&str; 4] =
    ["ruff==0.17.8", "mypy==2.5.0", "numpy==2.4.6", "scipy-stubs==1.17.1.5"];

pub fn run(workspace: &Workspace) -> Result<()> {
    install::rust_component("rustfmt", "fmt")?;
    install::rust_component("clippy", "clippy")?;
    install::system_packages(&[SOLVER, MPI_LIBRARY])?;

    notices::check(workspace)?;
    check_python(workspace)?;
    // Not in the build, where a newer compiler's warning would stop a user.
    command("cc -std=c99 -Wall -Wextra -Werror -fsyntax-only crates/graph/runtime/runtime.c")
        .current_dir(&workspace.root)
        .run()?;
    workspace.cargo("fmt --all --check").run()?;
    workspace.cargo("fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    // The code for a build without MPI is all above `solver`, so the crates below are checked once.
    for packages in [FULL, "--workspace --features wirebasket-solver/mpi"] {
        workspace.cargo(&format!("clippy {packages} --all-targets -- -D warnings")).run()?;
    }
    // Alone, they have the features that they are shipped with: neither ARPACK nor MPI.
    workspace.cargo("clippy -p wirebasket-python -p wirebasket-c -- -D warnings").run()?;
    workspace.cargo(&format!("doc {FULL} --no-deps")).env("RUSTDOCFLAGS", "-D warnings").run()
}

/// ruff takes all that `ruff.toml` does not exclude, and mypy the package that `pyproject.toml` names.
fn check_python(workspace: &Workspace) -> Result<()> {
    let environment = VirtualEnvironment::with(workspace, "lint", &PYTHON_TOOLS)?;
    for task in ["ruff check", "ruff format --check", "mypy"] {
        environment.module(task).current_dir(&workspace.root).run()?;
    }
    Ok(())
}
