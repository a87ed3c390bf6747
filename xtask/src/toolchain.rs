//! A Rust toolchain that can compile for other systems.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::shell::{self, Execute, command};

/// conda-forge has the compiler and each target's library in this version.
const CONDA_VERSION: &str = "1.94.0";

pub enum Toolchain {
    /// The one that runs us.
    Own,
    Conda {
        programs: PathBuf,
    },
}

impl Toolchain {
    /// Our own, if it has the `targets` or rustup can add them. Else conda-forge's, in `folder`.
    pub fn with_targets(targets: &[&str], folder: &Path) -> Result<Self> {
        let conda = Self::Conda { programs: folder.join("bin") };
        if Self::Own.has(targets) {
            return Ok(Self::Own);
        }
        if conda.has(targets) {
            return Ok(conda);
        }
        match command("rustup target add").args(targets).run() {
            Ok(()) if Self::Own.has(targets) => return Ok(Self::Own),
            Ok(()) => eprintln!("warning: the compiler in use is not rustup's"),
            Err(error) => eprintln!("warning: {error}"),
        }
        command("micromamba create --yes --override-channels --channel conda-forge --prefix")
            .arg(folder)
            .arg(format!("rust={CONDA_VERSION}"))
            .args(targets.iter().map(|target| format!("rust-std-{target}={CONDA_VERSION}")))
            .run()
            .context("install rustup or micromamba, then try again")?;
        Ok(conda)
    }

    /// Its cargo, with these words as arguments.
    pub fn cargo(&self, words: &str) -> Command {
        let Self::Conda { programs } = self else { return shell::cargo(words) };
        let mut cargo = Command::new(programs.join("cargo"));
        cargo.args(words.split_whitespace()).env("RUSTC", self.rustc());
        shell::forget_own_package(&mut cargo);
        cargo
    }

    fn rustc(&self) -> PathBuf {
        match self {
            Self::Own => env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()).into(),
            Self::Conda { programs } => programs.join("rustc"),
        }
    }

    fn has(&self, targets: &[&str]) -> bool {
        targets.iter().all(|target| {
            let mut rustc = Command::new(self.rustc());
            let folder = rustc.args(["--print", "target-libdir", "--target", target]).read();
            folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
        })
    }
}
