//! Proof that the crates work for someone who does not have this checkout.

use std::env::consts::EXE_EXTENSION;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use tempfile::TempDir;

use crate::requirements::{PACKAGING, SOLVER, SYSTEM_LIBRARIES};
use crate::shell::{self, Execute, command};
use crate::workspace::{Package, Workspace};
use crate::{install, smoke};

const LIGHT_CRATES: [&str; 2] = ["wirebasket-mesh", "wirebasket-interface"];
const LIGHT_PROGRAM: &str = "\
use wirebasket_interface as _;

fn main() {
    let mesh = wirebasket_mesh::VoxelGrid::unit_cube(4).tetrahedra().unwrap();
    assert_eq!(wirebasket_mesh::Partition::bisection(&mesh, 8).subdomain_count(), 8);
}
";

pub fn run(workspace: &Workspace) -> Result<()> {
    install::system_packages(&[SOLVER, PACKAGING])?;
    let target = workspace.target.join("install-check");
    let outside = Outside { workspace, target, folder: tempfile::tempdir()? };

    outside.unpack_packages()?;
    outside.check_light_project()?;
    outside.check_install("packaged", outside.patched_cargo("install --path wirebasket"))?;

    eprintln!("installing from git, which sees only what is committed");
    let mut from_git = outside.cargo("install wirebasket --git");
    from_git.arg(format!("file://{}", workspace.root.display()));
    outside.check_install("cloned", from_git)
}

/// A folder outside the checkout. Its builds share a target directory, which outlives it.
struct Outside<'a> {
    workspace: &'a Workspace,
    target: PathBuf,
    folder: TempDir,
}

impl Outside<'_> {
    fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    fn published(&self) -> impl Iterator<Item = &Package> {
        self.workspace.packages.iter().filter(|package| package.is_published())
    }

    fn cargo(&self, words: &str) -> Command {
        let mut cargo = shell::cargo(words);
        cargo.current_dir(&self.folder).env("CARGO_TARGET_DIR", &self.target);
        cargo
    }

    /// Cargo, with the unpacked crates standing in for the registry's.
    fn patched_cargo(&self, words: &str) -> Command {
        let mut cargo = self.cargo(words);
        cargo.args(["--config", "patches.toml"]);
        cargo
    }

    /// Unpacks each published crate into a folder of its name.
    fn unpack_packages(&self) -> Result<()> {
        let mut package = self.workspace.cargo("package --workspace --no-verify --allow-dirty");
        for unpublished in self.workspace.packages.iter().filter(|member| !member.is_published()) {
            package.args(["--exclude", &unpublished.name]);
        }
        package.env("CARGO_TARGET_DIR", &self.target).run()?;

        let mut patches = "[patch.crates-io]\n".to_owned();
        for Package { name, version, .. } in self.published() {
            let folder = self.path(name);
            fs::create_dir(&folder)?;
            // -m, since the archive's fixed dates would make an earlier build look fresh.
            let archive = self.target.join(format!("package/{name}-{version}.crate"));
            command("tar --strip-components 1 -xmzf").arg(archive).current_dir(&folder).read()?;
            patches += &format!("{name} = {{ path = '{}' }}\n", folder.display());
        }
        Ok(fs::write(self.path("patches.toml"), patches)?)
    }

    fn check_install(&self, root: &str, mut install: Command) -> Result<()> {
        let root = self.path(root);
        install.arg("--root").arg(&root).run()?;
        smoke::check(&root.join("bin/wirebasket").with_extension(EXE_EXTENSION))
    }

    fn check_light_project(&self) -> Result<()> {
        let package = "[package]\nname = 'light'\nedition = '2024'\n\n[dependencies]\n";
        let dependencies = LIGHT_CRATES.map(|name| format!("{name} = '*'\n")).concat();
        fs::create_dir_all(self.path("light/src"))?;
        fs::write(self.path("light/Cargo.toml"), package.to_owned() + &dependencies)?;
        fs::write(self.path("light/src/main.rs"), LIGHT_PROGRAM)?;
        let cargo =
            |words| self.patched_cargo(&format!("{words} --manifest-path light/Cargo.toml"));

        let tree = cargo("tree --edges normal,build --prefix none").read()?;
        for name in tree.lines().filter_map(|line| line.split(' ').next()) {
            let is_heavy = SYSTEM_LIBRARIES.iter().any(|library| name.contains(library));
            ensure!(!is_heavy, "{} depend on {name}", LIGHT_CRATES.join(" and "));
        }
        // The libraries are on this machine, so hide them.
        cargo("run --release").env("PKG_CONFIG", "false").run()?;
        eprintln!("ok: {} build without ARPACK or OpenBLAS", LIGHT_CRATES.join(" and "));
        Ok(())
    }
}
