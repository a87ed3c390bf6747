//! Python packages from PyPI, kept under `target/` and apart from the system's.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::install;
use crate::requirements::{self, VENV};
use crate::shell::Execute;
use crate::workspace::Workspace;

pub struct VirtualEnvironment {
    folder: PathBuf,
}

impl VirtualEnvironment {
    /// The environment of this name. It is made afresh unless it has exactly these `packages`.
    pub fn with(workspace: &Workspace, name: &str, packages: &[&str]) -> Result<Self> {
        let environment = Self { folder: workspace.target.join("venv").join(name) };
        // Written last, so that an interrupted installation does not count.
        let (receipt, wanted) = (environment.folder.join("installed.txt"), packages.join("\n"));
        let is_current = fs::read_to_string(&receipt).is_ok_and(|installed| installed == wanted);
        if !(is_current && environment.python().arg("--version").works()) {
            Self::create(&environment.folder, &[])?.pip_install().args(packages).run()?;
            fs::write(receipt, wanted)?;
        }
        Ok(environment)
    }

    /// An empty one, made with these options of `venv`.
    pub fn create(folder: &Path, options: &[&str]) -> Result<Self> {
        install::system_packages(&[VENV])?;
        requirements::python().args(["-m", "venv", "--clear"]).args(options).arg(folder).run()?;
        Ok(Self { folder: folder.into() })
    }

    pub fn program(&self, name: &str) -> PathBuf {
        self.folder.join("bin").join(name)
    }

    pub fn python(&self) -> Command {
        Command::new(self.program("python"))
    }

    /// `python -m` with these words.
    pub fn module(&self, words: &str) -> Command {
        let mut python = self.python();
        python.arg("-m").args(words.split_whitespace());
        python
    }

    pub fn pip_install(&self) -> Command {
        self.module("pip install --quiet --disable-pip-version-check")
    }

    /// Installs it alone, even in place of another with the same version.
    pub fn install_wheel(&self, wheel: &Path) -> Result<()> {
        self.pip_install().args(["--force-reinstall", "--no-deps"]).arg(wheel).run()
    }
}
