//! Our solver beside PFMG, hypre's multigrid for grids, where every voxel conducts.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::plan::{Findings, Plan};
use crate::bench::case::Case;
use crate::bench::job::{Job, Layout};
use crate::bench::table::{Table, ratio, seconds};
use crate::bench::workshop::Workshop;
use crate::install;
use crate::requirements::{HYPRE, MPI_LIBRARY, MPIRUN, script_path};
use crate::shell::{self, Execute, command};

/// Both stop at a residual of 1e-8, and PFMG's inflow is a plain sum over a side.
const AGREEMENT: f64 = 1e-5;

/// What one of PFMG's settings prints.
#[derive(Deserialize)]
struct PfmgRun {
    total_seconds: f64,
    iterations: usize,
    inflow: f64,
}

/// A cube under the cell scheme, with a drop along z.
struct Cube {
    job: Job,
    /// α as PFMG reads it.
    raw: PathBuf,
    side: usize,
}

pub fn run(plan: &Plan) -> Result<Findings> {
    install::system_packages(&[MPIRUN, MPI_LIBRARY, HYPRE])?;
    let pfmg = plan.workshop.path("bin/pfmg");
    let mut compile = command("mpicc -O2 -Wall -Wextra -Werror -isystem /usr/include/hypre -o");
    compile.arg(&pfmg).arg(script_path("pfmg.c")).arg("-lHYPRE").run()?;

    let mut table = Table::new(
        "Set-up and solve, on two cores",
        ["Case", "Unknowns", "Ours", "With assembly", "PFMG", "Ratio", "Our iterations", "PFMG's"],
    );
    let findings = plan.for_each_case(&[Case::Uniform, Case::Electrode], |case| {
        let Some(cube) = Cube::of(case, &plan.workshop)? else { return Ok(None) };
        let measure = || cube.job.measure(&plan.workshop, Layout::Threads(2));
        let (mut ours, mut runs) = (measure()?, cube.time(&pfmg)?);
        for _ in 1..plan.repeats.get() {
            ours.keep_faster(measure()?);
            runs.extend(cube.time(&pfmg)?);
        }
        let best = runs.into_iter().min_by(|a, b| a.total_seconds.total_cmp(&b.total_seconds));
        let (theirs, energy) = (best.context("PFMG printed nothing")?, ours.energy.unwrap_or(0.0));
        let is_close = (theirs.inflow / energy - 1.0).abs() < AGREEMENT;
        ensure!(is_close, "the inflow is {energy} against {}", theirs.inflow);
        table.row([
            case.to_string(),
            ours.unknowns.to_string(),
            seconds(ours.seconds()),
            seconds(ours.seconds() + ours.seconds_in("assembly")),
            seconds(theirs.total_seconds),
            ratio(ours.seconds(), theirs.total_seconds),
            ours.iterations.to_string(),
            theirs.iterations.to_string(),
        ]);
        Ok(Some(()))
    })?;
    Ok(findings.headed_by([table]))
}

impl Cube {
    fn of(case: Case, workshop: &Workshop) -> Result<Option<Self>> {
        let (image, materials, side) = match case {
            Case::Uniform => (workshop.scan("uniform.npy")?, "--material 0=1", 128),
            _ => {
                let Some(image) = workshop.data("images/electrode.tiff") else { return Ok(None) };
                (image, "--material 0=1 --material 85=30 --material 170=5", 256)
            }
        };
        let job = Job::solve(image, "--scheme cell --dirichlet zmin=1 --dirichlet zmax=0");
        let raw = workshop.scan(&format!("{case}.raw"))?;
        Ok(Some(Self { job: job.words(materials), raw, side }))
    }

    /// Each of PFMG's settings, on two ranks.
    fn time(&self, pfmg: &Path) -> Result<Vec<PfmgRun>> {
        let mut process = Command::new(pfmg);
        process.arg(&self.raw).args([self.side; 3].map(|side| side.to_string()));
        let printed = shell::mpirun(2, &process).env("OPENBLAS_NUM_THREADS", "1").read()?;
        eprint!("{printed}");
        Ok(printed.lines().map(serde_json::from_str).collect::<Result<_, _>>()?)
    }
}
