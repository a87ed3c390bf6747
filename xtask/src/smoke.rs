//! A quick proof that a built `wirebasket` works, far from the checkout.

use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};
use serde::Deserialize;

use crate::field;
use crate::shell::Execute;

pub const DEMO: [&str; 3] = ["demo", "--cells", "16"];

#[derive(Deserialize)]
struct Answer {
    energy: f64,
}

pub fn check(program: &Path) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let wirebasket = || {
        let mut command = Command::new(program);
        command.current_dir(&folder);
        command
    };
    wirebasket().args(DEMO).read()?;

    // A unit drop along a uniform bar has energy α · area / length.
    field::write(&folder.path().join("bar.npy"), [24, 12, 10], || 3.0)?;
    let expected = 3.0 * (12.0 * 10.0) / 24.0;
    let solve = "solve bar.npy --dirichlet xmin=1 --dirichlet xmax=0 --json";
    let Answer { energy } = serde_json::from_str(&wirebasket().args(solve.split(' ')).read()?)?;
    ensure!((energy / expected - 1.0).abs() < 1e-6, "a bar has energy {energy}, not {expected}");

    eprintln!("ok: {} runs `demo` and `solve`", program.display());
    Ok(())
}
