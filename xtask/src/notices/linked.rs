//! Which crates of others end up in the wheel or the C library.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;

use crate::shell::Execute;
use crate::workspace::Workspace;

const SYSTEMS: [&str; 5] = [
    "aarch64-apple-darwin",
    "aarch64-unknown-linux-gnu",
    "x86_64-apple-darwin",
    "x86_64-pc-windows-msvc",
    "x86_64-unknown-linux-gnu",
];

const WITH_MPI: &str = "--features=wirebasket-c/mpi";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Crate>,
}

#[derive(Deserialize)]
pub struct Crate {
    pub name: String,
    version: String,
    pub license: Option<String>,
    pub authors: Vec<String>,
    manifest_path: PathBuf,
    /// None for the workspace's own.
    source: Option<String>,
    dependencies: Vec<Dependency>,
}

#[derive(Deserialize)]
struct Dependency {
    name: String,
    kind: Option<String>,
}

impl Crate {
    pub fn folder(&self) -> &Path {
        self.manifest_path.parent().expect("a manifest is in a folder")
    }

    pub fn may_compile_c(&self) -> bool {
        let mut used = self.dependencies.iter().filter(|it| it.kind.as_deref() != Some("dev"));
        used.any(|it| ["cc", "cmake"].contains(&&*it.name))
    }
}

/// In the order of their names.
pub fn crates(workspace: &Workspace) -> Result<Vec<Crate>> {
    // The metadata has the features of the whole workspace, and only the tree has the wheel's.
    let tree = workspace
        .cargo("tree --package wirebasket-python --edges normal,no-proc-macro --prefix none")
        .args(["--package=wirebasket-c", WITH_MPI])
        .args(SYSTEMS.map(|system| format!("--target={system}")))
        .read()?;
    let linked: HashSet<_> =
        tree.lines().map(|line| line.split_once(" (").map_or(line, |(name, _)| name)).collect();
    let metadata = workspace
        .cargo("metadata --format-version 1")
        .arg(WITH_MPI)
        .args(SYSTEMS.map(|system| format!("--filter-platform={system}")))
        .read()?;
    let Metadata { mut packages } = serde_json::from_str(&metadata)?;
    packages.retain(|it| {
        it.source.is_some() && linked.contains(&*format!("{} v{}", it.name, it.version))
    });
    Ok(packages)
}
