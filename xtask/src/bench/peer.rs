//! BoomerAMG and CHOLMOD, run through PETSc on the systems that we export.

use std::fmt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::case::Case;
use super::job::{Job, Layout};
use super::measurement::Measurement;
use super::workshop::Workshop;
use crate::requirements::script;
use crate::shell::{self, Execute};

/// The usual winners come first, so that the others can be cut short.
const BOOMERAMG_SETTINGS: [&str; 4] = [
    "boomeramg-aggressive",
    "boomeramg-aggressive-symmetric",
    "boomeramg-hmis",
    "boomeramg-default",
];
/// What mpirun returns when a rank ends by SIGALRM, as one does at its time limit.
const OUT_OF_TIME: i32 = 128 + 14;

/// One setting of a peer, on one numbering of a system.
pub struct Peer {
    setting: &'static str,
    system: PathBuf,
    renumbered: bool,
    tolerance: f64,
}

impl Peer {
    /// Every peer worth trying on `case`. Exports its system the first time.
    pub fn all_for(case: Case, job: &Job, workshop: &Workshop) -> Result<Vec<Self>> {
        let settings: &[_] = if case == Case::Cholmod { &["cholmod"] } else { &BOOMERAMG_SETTINGS };
        let numberings: &[_] = if case.is_mesh() { &[false, true] } else { &[false] };
        let system = exported_system(case, job, workshop)?;
        let peer = |setting, renumbered| Self {
            setting,
            system: system.clone(),
            renumbered,
            tolerance: job.tolerance,
        };
        Ok(settings.iter().flat_map(|&s| numberings.iter().map(move |&n| peer(s, n))).collect())
    }

    /// Nothing, if it takes longer than `time_limit` or does not converge.
    pub fn measure(&self, time_limit: Option<f64>) -> Result<Option<Measurement>> {
        let mut python = script("peers.py");
        python.arg(if self.renumbered {
            self.system.join("renumbered")
        } else {
            self.system.clone()
        });
        python.args([self.setting, "--tol", &format!("{:e}", self.tolerance)]);
        if let Some(seconds) = time_limit {
            python.args(["--time-limit", &format!("{seconds:.3}")]);
        }
        // CHOLMOD has no ranks, so it gets its two cores as BLAS threads.
        let (mut command, threads) = match self.setting {
            "cholmod" => (python, "2"),
            _ => (shell::mpirun(2, &python), "1"),
        };
        let output = command.env("OPENBLAS_NUM_THREADS", threads).capture()?;
        if output.status.code() == Some(OUT_OF_TIME) {
            eprintln!("  {self}: stopped, as it cannot win");
            return Ok(None);
        }
        let run: Measurement = serde_json::from_str(&command.stdout_of(output)?)
            .with_context(|| format!("cannot read what `{}` printed", command.line()))?;
        let verdict = if run.converged { "" } else { ", not converged" };
        eprintln!("  {self}: {:.2} s, {} iterations{verdict}", run.seconds(), run.iterations);
        Ok(run.converged.then_some(run))
    }
}

impl fmt::Display for Peer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.setting, if self.renumbered { ", RCM" } else { "" })
    }
}

/// The folder with the case's matrix and loads.
pub fn exported_system(case: Case, job: &Job, workshop: &Workshop) -> Result<PathBuf> {
    workshop.cached(&format!("{case}.system"), |to| export(case, job, workshop, to))
}

/// Has our solver write the system, and stores it in `folder` in a form that loads quickly.
fn export(case: Case, job: &Job, workshop: &Workshop, folder: &Path) -> Result<()> {
    eprintln!("  exporting the system");
    let prefix = folder.with_file_name("exported");
    let two_threads = Layout::Threads(2);
    let mut store = script("store_system.py");
    store.arg(&prefix).arg(folder);
    if case == Case::Spe10Sources {
        let loads = folder.with_file_name("loads.npy");
        job.command(workshop, two_threads)?.arg("--export-loads").arg(&loads).read()?;
        store.arg("--loads").arg(loads);
        let same_matrix = Case::Spe10.job(workshop)?.context("SPE10 is missing")?;
        same_matrix.command(workshop, two_threads)?.arg("--export-system").arg(&prefix).read()?;
    } else {
        job.command(workshop, two_threads)?.arg("--export-system").arg(&prefix).read()?;
    }
    if case.is_mesh() {
        store.arg("--renumbered").arg(folder.join("renumbered"));
    }
    store.read().map(drop)
}
