//! The plug-in beside BoomerAMG, both inside PETSc's CG on two ranks.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::plan::{Findings, Plan};
use crate::bench::case::Case;
use crate::bench::measurement::Measurement;
use crate::bench::peer::{Peer, exported_system};
use crate::bench::table::{Table, ratio, seconds};
use crate::requirements::{MPIRUN, PEERS, script};
use crate::shell::{self, Execute};
use crate::workspace::Workspace;
use crate::{c, install};

/// A setting that takes this many times as long as the best so far is given up.
const HOPELESS: f64 = 1.25;

pub fn run(plan: &Plan, workspace: &Workspace) -> Result<Findings> {
    install::system_packages(&[MPIRUN, PEERS])?;
    let plug_in = c::install_plug_in(workspace, &plan.workshop.path("petsc"))?;
    let mut table = Table::new(
        "Set-up and solve inside PETSc's CG, on two ranks",
        [
            "Case",
            "Unknowns",
            "Ours",
            "Of it set-up",
            "BoomerAMG",
            "Ratio",
            "Iterations",
            "Best setting",
        ],
    );
    let findings = plan.for_each(&[Case::Spe10, Case::Berea, Case::Composite], |case, job| {
        let system = exported_system(case, &job, &plan.workshop)?;
        let (peer, mut theirs) = best_of(Peer::all_for(case, &job, &plan.workshop)?)?;
        let mut ours = measure(&plug_in, &system, job.tolerance)?;
        for _ in 1..plan.repeats.get() {
            peer.measure(None)?.into_iter().for_each(|run| theirs.keep_faster(run));
            ours.keep_faster(measure(&plug_in, &system, job.tolerance)?);
        }
        ours.check_agrees_with(&theirs).with_context(|| format!("{case} disagrees with {peer}"))?;
        table.row([
            case.to_string(),
            ours.unknowns.to_string(),
            seconds(ours.seconds()),
            seconds(ours.setup_seconds),
            seconds(theirs.seconds()),
            ratio(ours.seconds(), theirs.seconds()),
            format!("{} and {}", ours.iterations, theirs.iterations),
            peer.to_string(),
        ]);
        Ok(())
    })?;
    Ok(findings.headed_by([table]))
}

fn best_of(peers: Vec<Peer>) -> Result<(Peer, Measurement)> {
    let mut best: Option<(Peer, Measurement)> = None;
    for peer in peers {
        let to_beat = best.as_ref().map(|(_, run)| run.seconds());
        let run = peer.measure(to_beat.map(|seconds| HOPELESS * seconds))?;
        if let Some(run) = run.filter(|run| to_beat.is_none_or(|best| run.seconds() < best)) {
            best = Some((peer, run));
        }
    }
    best.context("no peer converged")
}

/// On the system as it is exported, though a peer may have a better numbering.
fn measure(plug_in: &Path, system: &Path, tolerance: f64) -> Result<Measurement> {
    let mut python = script("peers.py");
    python.arg(system).args(["wirebasket", "--tol", &format!("{tolerance:e}")]);
    let mut ranks = shell::mpirun(2, &python);
    ranks.env("PETSC_OPTIONS", format!("-dll_append {}", plug_in.display()));
    let run: Measurement = serde_json::from_str(&ranks.env("OPENBLAS_NUM_THREADS", "1").read()?)
        .with_context(|| format!("cannot read what `{}` printed", ranks.line()))?;
    ensure!(run.converged, "`{}` did not converge", ranks.line());
    eprintln!("  wirebasket: {:.2} s, {} iterations", run.seconds(), run.iterations);
    Ok(run)
}
