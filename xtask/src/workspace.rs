//! Where things are, as cargo sees them.

use std::env;
use std::path::{self, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::shell::{self, Execute};

/// Names the folder with the public data sets, which are not part of the project.
pub const DATA_VARIABLE: &str = "WIREBASKET_DATA";

#[derive(Deserialize)]
pub struct Workspace {
    #[serde(rename = "workspace_root")]
    pub root: PathBuf,
    #[serde(rename = "target_directory")]
    pub target: PathBuf,
    pub packages: Vec<Package>,
}

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    /// The registries it may go to; any, if absent.
    publish: Option<Vec<String>>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
    #[serde(default, rename = "required-features")]
    required_features: Vec<String>,
}

impl Workspace {
    pub fn find() -> Result<Self> {
        let metadata = shell::cargo("metadata --no-deps --format-version 1").read()?;
        Ok(serde_json::from_str(&metadata)?)
    }

    /// Cargo, run at the root.
    pub fn cargo(&self, words: &str) -> Command {
        let mut cargo = shell::cargo(words);
        cargo.current_dir(&self.root);
        // A relative one would otherwise move with the working directory.
        cargo.env("CARGO_TARGET_DIR", &self.target);
        cargo
    }

    /// Where a build in `profile` leaves the program `name`.
    pub fn program(&self, profile: &str, name: &str) -> PathBuf {
        self.target.join(profile).join(name).with_extension(env::consts::EXE_EXTENSION)
    }

    /// Cargo's option for an example that needs no feature.
    pub fn any_example(&self) -> Option<String> {
        let mut targets = self.packages.iter().flat_map(|package| &package.targets);
        let example = targets.find(|t| t.kind == ["example"] && t.required_features.is_empty())?;
        Some(format!("--example={}", example.name))
    }
}

impl Package {
    pub fn is_published(&self) -> bool {
        self.publish.as_ref().is_none_or(|registries| !registries.is_empty())
    }
}

/// The folder of data sets, if the user has named one. It is absolute, as tests run elsewhere.
pub fn data_folder() -> Result<Option<PathBuf>> {
    let Some(folder) = env::var_os(DATA_VARIABLE).filter(|folder| !folder.is_empty()) else {
        return Ok(None);
    };
    let folder = path::absolute(folder)?;
    ensure!(folder.is_dir(), "{DATA_VARIABLE} is {}, which is not a folder", folder.display());
    Ok(Some(folder))
}
