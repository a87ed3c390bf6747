//! The MPI that a build links.

use std::env;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};

use super::prefix::words;
use crate::install;
use crate::requirements::{LIBCLANG, MPI_LIBRARY};
use crate::shell::{Execute, command};
use crate::workspace::Workspace;

pub struct Mpi {
    wrapper: PathBuf,
    /// The compiler and the flags that the wrapper stands for.
    line: String,
}

impl Mpi {
    /// That of `MPICC`, or else of `mpicc`.
    pub fn find() -> Result<Self> {
        install::system_packages(&[MPI_LIBRARY])?;
        Self::unless_overridden("mpicc".into())
    }

    /// That of `MPICC`, or else of this compiler wrapper.
    pub fn unless_overridden(wrapper: PathBuf) -> Result<Self> {
        let wrapper = env::var_os("MPICC").map_or(wrapper, PathBuf::from);
        let line = Command::new(&wrapper).arg("-show").read();
        Ok(Self { wrapper, line: line.context("set MPICC to the mpicc of your MPI")? })
    }

    pub fn compiler(&self) -> Command {
        let mut compiler = Command::new(&self.wrapper);
        self.ensure_a_compiler(&mut compiler);
        compiler
    }

    /// conda's wrappers name a compiler that conda does not install with them.
    fn ensure_a_compiler(&self, user: &mut Command) {
        let named = self.line.split_whitespace().next().unwrap_or_default();
        if !Command::new(named).arg("--version").works() {
            user.env("OMPI_CC", "cc").env("MPICH_CC", "cc");
        }
    }

    pub fn link_flags(&self) -> Result<Vec<String>> {
        let mut flags = words(&self.line)?;
        flags.retain(|flag| ["-L", "-l", "-Wl,"].iter().any(|start| flag.starts_with(start)));
        Ok(flags)
    }

    /// Makes cargo's `build` use it, and returns the target folder. Cargo does not notice another
    /// MPI, so each but the system's gets a folder of its own.
    pub fn configure(&self, workspace: &Workspace, build: &mut Command) -> Result<PathBuf> {
        install::system_packages(&[LIBCLANG])?;
        let mut target = workspace.target.clone();
        if !command("/usr/bin/mpicc -show").read().is_ok_and(|line| line == self.line) {
            let mut hasher = DefaultHasher::new();
            self.line.hash(&mut hasher);
            target.push(format!("mpi-{:x}", hasher.finish()));
        }
        self.ensure_a_compiler(build);
        build.env("MPICC", &self.wrapper).env("CARGO_TARGET_DIR", &target);
        Ok(target)
    }
}
