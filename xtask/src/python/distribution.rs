//! The wheel and the source distribution.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, Execute};
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::Workspace;

/// Builds them from the checkout as it is.
pub struct Distributions<'a> {
    workspace: &'a Workspace,
    maturin: PathBuf,
}

impl<'a> Distributions<'a> {
    pub fn of(workspace: &'a Workspace) -> Result<Self> {
        let maturin =
            VirtualEnvironment::with(workspace, "maturin", &["maturin"])?.program("maturin");
        Ok(Self { workspace, maturin })
    }

    pub fn wheel(&self) -> Result<PathBuf> {
        self.build("wheel", &["build", "--release", "--locked"])
    }

    pub fn source(&self) -> Result<PathBuf> {
        self.build("source", &["sdist"])
    }

    /// Makes `command` build as on a machine without system libraries, and share what it compiles.
    ///
    /// Cargo judges freshness by dates, so this is only for sources that equal the checkout's.
    pub(super) fn sharing_builds<'c>(&self, command: &'c mut Command) -> &'c mut Command {
        shell::forget_own_package(command);
        command.env("PKG_CONFIG", "false").env("CARGO_TARGET_DIR", self.folder("cargo"))
    }

    pub(super) fn folder(&self, name: &str) -> PathBuf {
        self.workspace.target.join("python").join(name)
    }

    fn build(&self, name: &str, arguments: &[&str]) -> Result<PathBuf> {
        let folder = self.folder(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        let mut maturin = Command::new(&self.maturin);
        maturin.args(arguments).arg("--out").arg(&folder).current_dir(&self.workspace.root);
        self.sharing_builds(&mut maturin).run()?;
        Ok(fs::read_dir(&folder)?.next().context("maturin wrote nothing")??.path())
    }
}
