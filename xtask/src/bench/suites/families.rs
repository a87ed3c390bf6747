//! Matrices from grids to social networks, beside pyamg and approximate Cholesky.

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::plan::{Findings, Plan};
use crate::bench::job::{Job, Layout};
use crate::bench::table::{Table, megabytes, ratio};
use crate::bench::workshop::Program;
use crate::requirements::script_path;
use crate::shell::Execute;
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::Workspace;

const PACKAGES: [&str; 3] = ["pyamg", "approx-chol", "scikit-fem"];

/// The peers' seconds, where they converged in time.
#[derive(Deserialize)]
struct Peers {
    nonzeros: usize,
    pyamg: Option<f64>,
    approx_chol: Option<f64>,
}

pub fn run(plan: &Plan, workspace: &Workspace) -> Result<Findings> {
    ensure!(plan.chosen.is_empty(), "this suite always runs all its families");
    let environment = VirtualEnvironment::with(workspace, "bench-families", &PACKAGES)?;
    let script = || {
        let mut python = environment.python();
        python.arg("-B").arg(script_path("time_family.py"));
        python.env("OMP_NUM_THREADS", "1").env("RAYON_NUM_THREADS", "1");
        python
    };
    let mut table = Table::new(
        "Microseconds for each nonzero, on one thread, to a residual of 1e-8",
        [
            "Family",
            "Nonzeros",
            "Ours",
            "pyamg",
            "approx-chol",
            "Ours ÷ best",
            "Iterations",
            "Memory",
        ],
    );
    let (folder, mut findings) = (tempfile::tempdir()?, Findings::default());
    let mut compare = |family: &str| -> Result<()> {
        let peers: Peers = serde_json::from_str(&script().arg(family).arg(folder.path()).read()?)?;
        let job = Job::new(Program::Wirebasket).words("matrix --stop residual");
        let job = job.file(folder.path().join("A.mtx")).file(folder.path().join("b.npy"));
        let [ours] = plan.fastest(&job, [Layout::Threads(1)])?;
        let each =
            |seconds: Option<f64>| ratio(1e6 * seconds.unwrap_or(f64::NAN), peers.nonzeros as f64);
        let best = peers.pyamg.into_iter().chain(peers.approx_chol).fold(f64::NAN, f64::min);
        table.row([
            format!("`{family}`"),
            format!("{:.2} M", peers.nonzeros as f64 / 1e6),
            each(Some(ours.seconds())),
            each(peers.pyamg),
            each(peers.approx_chol),
            ratio(ours.seconds(), best),
            ours.iterations.to_string(),
            megabytes(ours.peak_memory_bytes),
        ]);
        Ok(())
    };
    for family in script().read()?.lines() {
        eprintln!("{family}");
        if let Err(error) = compare(family).with_context(|| family.to_owned()) {
            findings.failures.push(format!("{error:#}"));
        }
    }
    findings.markdown += "The peers ran once. A dash is a refusal, or no convergence in 8 s.\n\n";
    Ok(findings.headed_by([table]))
}
