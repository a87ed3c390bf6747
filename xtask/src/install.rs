//! Installing what is missing.

use anyhow::{Context, Result, ensure};

use crate::requirements::Requirement;
use crate::shell::{self, Execute, command};

/// Installs with apt-get what the system lacks; without apt-get, says what to install.
pub fn system_packages(groups: &[&[Requirement]]) -> Result<()> {
    let missing = unmet(groups.iter().copied().flatten());
    if missing.is_empty() {
        return Ok(());
    }
    let advice = || format!("install these, then try again:\n{}", list(&missing));
    ensure!(command("apt-get --version").works(), advice());
    let packages: Vec<_> = missing.iter().map(|needed| needed.debian_package).collect();
    apt_get_install(&packages).with_context(advice)?;

    let still_missing = unmet(missing);
    ensure!(still_missing.is_empty(), "installed, but still not found:\n{}", list(&still_missing));
    Ok(())
}

/// Adds the toolchain's `component` unless `cargo SUBCOMMAND` works already.
pub fn rust_component(component: &str, subcommand: &str) -> Result<()> {
    if shell::cargo(subcommand).arg("--version").works() {
        return Ok(());
    }
    let added = command("rustup component add").arg(component).run();
    added.with_context(|| format!("install {component}, then try again"))
}

fn unmet<'a>(requirements: impl IntoIterator<Item = &'a Requirement>) -> Vec<&'a Requirement> {
    requirements.into_iter().filter(|requirement| !(requirement.is_met)()).collect()
}

fn list(requirements: &[&Requirement]) -> String {
    let line =
        |needed: &&Requirement| format!("  {}; on Debian, {}", needed.name, needed.debian_package);
    requirements.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn apt_get_install(packages: &[&str]) -> Result<()> {
    let sudo = if shell::is_root() { "" } else { "sudo" };
    let apt_get =
        |words| command(&format!("{sudo} env DEBIAN_FRONTEND=noninteractive apt-get {words}"));
    // One unreachable source fails the update, though the others may have all we need.
    if let Err(error) = apt_get("update").run() {
        eprintln!("warning: {error}");
    }
    apt_get("install --yes --no-install-recommends").args(packages).run()
}
