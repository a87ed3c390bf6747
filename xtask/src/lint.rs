//! Formatting, clippy and rustdoc, with warnings denied.

use anyhow::Result;

use crate::install;
use crate::requirements::{MPI_LIBRARY, SOLVER};
use crate::shell::Run;
use crate::workspace::Workspace;

pub fn run(workspace: &Workspace) -> Result<()> {
    install::rust_component("rustfmt", "fmt")?;
    install::rust_component("clippy", "clippy")?;
    install::system_packages(&[SOLVER, MPI_LIBRARY])?;

    workspace.cargo("fmt --all --check").run()?;
    workspace.cargo("fmt --check --manifest-path fuzz/Cargo.toml").run()?;
    for features in ["", "--features wirebasket/mpi"] {
        let clippy = format!("clippy --workspace --all-targets {features} -- -D warnings");
        workspace.cargo(&clippy).run()?;
    }
    workspace.cargo("doc --workspace --no-deps").env("RUSTDOCFLAGS", "-D warnings").run()
}
