//! What can be checked of other systems from Linux: types for macOS and Windows, numerics for Arm.

use std::process::Command;

use anyhow::Result;

use crate::install;
use crate::requirements::ARM_EMULATION;
use crate::shell::Execute;
use crate::toolchain::Toolchain;
use crate::workspace::Workspace;

const TYPE_CHECKED: [&str; 2] = ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"];
const EMULATED: &str = "aarch64-unknown-linux-gnu";

/// The crates with C or SIMD kernels of their own, and the library as a whole.
const PACKAGES: [&str; 5] = ["graph", "linalg", "eigen", "multigrid", "tests"];

pub fn run(workspace: &Workspace) -> Result<()> {
    install::system_packages(&[ARM_EMULATION])?;
    let folder = workspace.target.join("cross-check");
    let targets = [&TYPE_CHECKED[..], &[EMULATED]].concat();
    let toolchain = Toolchain::with_targets(&targets, &folder.join("toolchain"))?;
    let cargo = |task: &str| {
        let mut cargo = toolchain.cargo(&format!("{task} --locked --profile cross"));
        cargo.current_dir(&workspace.root).env("CARGO_TARGET_DIR", &folder);
        cargo
    };
    check_types(cargo("check"))?;
    eprintln!("ok: the Python package type-checks for {}", TYPE_CHECKED.join(" and "));
    test_under_emulation(cargo("test"))?;
    eprintln!("ok: the numerical tests pass for {EMULATED} under qemu");
    Ok(())
}

fn check_types(mut check: Command) -> Result<()> {
    check.args(["--package", "wirebasket-python"]).env("PYO3_NO_PYTHON", "1");
    for target in TYPE_CHECKED {
        // Nothing is linked, so C need not be compiled, which would take that system's headers.
        check.args(["--target", target]);
        check.envs(["CC", "AR"].map(|tool| (format!("{tool}_{target}"), "true")));
    }
    check.run()
}

/// Without ARPACK, as in the wheel.
fn test_under_emulation(mut test: Command) -> Result<()> {
    let setting =
        |name| format!("CARGO_TARGET_{}_{name}", EMULATED.to_uppercase().replace('-', "_"));
    test.args(["--target", EMULATED, "--no-default-features", "--tests", "--no-fail-fast"])
        .args(PACKAGES.map(|name| format!("--package=wirebasket-{name}")))
        .env(setting("LINKER"), "aarch64-linux-gnu-gcc")
        .env(setting("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu")
        .run()
}
