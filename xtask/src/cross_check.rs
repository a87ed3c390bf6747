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
const STUB_ARCHIVER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/stub-archiver.sh");

/// Tests in one program of one package.
struct Suite {
    package: &'static str,
    program: &'static str,
    /// Parts of the names of those to run. With none, all are run.
    filters: &'static [&'static str],
}

/// The kernels, and then a little of each kind of solve, since emulated floating point is slow.
const SUITES: [Suite; 4] = [
    Suite { package: "wirebasket-linalg", program: "cholesky", filters: &[] },
    Suite {
        package: "wirebasket-eigen",
        program: "pencils",
        filters: &["a_cycle_keeps", "a_singular_path", "a_multiple_of_b"],
    },
    Suite { package: "wirebasket-multigrid", program: "cycle", filters: &["ranks_get_the_result"] },
    Suite {
        package: "wirebasket-tests",
        program: "library",
        filters: &["degenerate::an_island", "open_space", "subdomains_may_be_disconnected"],
    },
];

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
    for suite in SUITES {
        emulate(cargo("test"), &suite)?;
    }
    eprintln!("ok: the numerical tests pass for {EMULATED} under qemu");
    Ok(())
}

fn check_types(mut check: Command) -> Result<()> {
    check.args(["--package", "wirebasket-python"]).env("PYO3_NO_PYTHON", "1");
    for target in TYPE_CHECKED {
        // Nothing is linked, so C need not be compiled, which would take that system's headers.
        check.args(["--target", target]);
        check.env(format!("CC_{target}"), "true").env(format!("AR_{target}"), STUB_ARCHIVER);
    }
    check.run()
}

/// Without ARPACK, as in the wheel.
fn emulate(mut test: Command, suite: &Suite) -> Result<()> {
    let setting =
        |name| format!("CARGO_TARGET_{}_{name}", EMULATED.to_uppercase().replace('-', "_"));
    test.args(["--target", EMULATED, "--no-default-features", "--test", suite.program])
        // The same packages each time have the same features, and so are compiled once.
        .args(SUITES.map(|suite| format!("--package={}", suite.package)))
        .arg("--")
        .args(suite.filters)
        .env(setting("LINKER"), "aarch64-linux-gnu-gcc")
        .env(setting("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu")
        .run()
}
