//! A folder with `include` and `lib`.

use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::requirements::pkg_config;
use crate::shell::Execute;

pub struct Prefix {
    root: PathBuf,
}

impl Prefix {
    pub fn create(root: &Path) -> Result<Self> {
        ensure!(
            cfg!(target_os = "linux"),
            "the C library can be installed on Linux only\n  \
             elsewhere, `cargo build --release -p wirebasket-c` leaves a static library"
        );
        let prefix = Self { root: path::absolute(root)? };
        for folder in ["include", "lib/pkgconfig", "share/doc/wirebasket"] {
            let made = fs::create_dir_all(prefix.path(folder));
            made.with_context(|| format!("cannot make {}", prefix.path(folder).display()))?;
        }
        Ok(prefix)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    pub fn plug_in(&self) -> PathBuf {
        self.path("lib/libwirebasket_petsc.so")
    }

    /// What pkg-config gives a user for these options.
    pub fn flags(&self, options: &str) -> Result<Vec<String>> {
        let mut query = pkg_config();
        query.env("PKG_CONFIG_PATH", self.path("lib/pkgconfig")).args(options.split(' '));
        words(&query.arg("wirebasket").read()?)
    }
}

/// As a shell would split them.
pub fn words(line: &str) -> Result<Vec<String>> {
    shlex::split(line).with_context(|| format!("cannot split `{line}` into words"))
}
