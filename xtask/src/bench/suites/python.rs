//! The Python package beside what its users would otherwise call.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::plan::{Findings, Plan};
use crate::bench::case::Case;
use crate::bench::measurement::Measurement;
use crate::bench::peer::{Peer, exported_system};
use crate::bench::table::{Table, seconds};
use crate::install;
use crate::python::Distributions;
use crate::requirements::{MPIRUN, PEERS, TIMEOUT, script_path};
use crate::shell::{Execute, TIMED_OUT, with_time_limit};
use crate::virtual_environment::VirtualEnvironment;
use crate::workspace::Workspace;

const CASES: [Case; 5] =
    [Case::Spe10, Case::Berea, Case::Composite, Case::Quadratic, Case::Electrode];
const PACKAGES: [&str; 4] = ["pyamg", "scikit-fem", "taufactor", "meshio"];
/// TauFactor stops when the fluxes through its slices agree to a hundredth.
const AGREEMENT_WITH_TAUFACTOR: f64 = 1e-2;

pub fn run(plan: &Plan, workspace: &Workspace, time_limit: u32) -> Result<Findings> {
    install::system_packages(&[MPIRUN, PEERS, TIMEOUT])?;
    let environment = VirtualEnvironment::with(workspace, "bench-python", &PACKAGES)?;
    environment.install_wheel(&Distributions::of(workspace)?.wheel()?)?;
    plan.workshop.substitute_command(&environment.program("wirebasket"))?;

    let mut suite = Suite {
        plan,
        environment,
        time_limit,
        matrices: Table::new(
            "Set-up and solve from a matrix, to a residual of 1e-8",
            ["Case", "Unknowns", "Ours", "Peer", "Ratio", "Our iterations", "Peer's", "Best peer"],
        ),
        images: Table::new(
            "From an array to its tortuosity",
            ["Case", "Ours", "TauFactor", "Ratio", "Our tortuosity", "TauFactor's"],
        ),
    };
    let mut findings = plan.for_each_case(&CASES, |case| suite.compare(case))?;
    findings.markdown += "pyamg and TauFactor ran once.\n\n";
    Ok(findings.headed_by([suite.matrices, suite.images]))
}

struct Suite<'a> {
    plan: &'a Plan<'a>,
    environment: VirtualEnvironment,
    /// In seconds, for a run on an image.
    time_limit: u32,
    matrices: Table,
    images: Table,
}

/// The fastest setting of a peer.
struct Best {
    setting: String,
    run: Measurement,
}

#[derive(Deserialize)]
struct Tortuosity {
    seconds: f64,
    tortuosity: f64,
}

impl Suite<'_> {
    fn compare(&mut self, case: Case) -> Result<Option<()>> {
        let workshop = &self.plan.workshop;
        match case {
            Case::Electrode => {
                let image = workshop.data("images/electrode.tiff");
                image.map(|image| self.compare_on_image(case, &image)).transpose()
            }
            Case::Composite | Case::Quadratic => {
                self.compare_on_matrix(case, &self.assembled_system(case)?, &[]).map(Some)
            }
            _ => {
                let Some(job) = case.job(workshop)? else { return Ok(None) };
                let system = exported_system(case, &job, workshop)?;
                self.compare_on_matrix(case, &system, &Peer::all_for(case, &job, workshop)?)
                    .map(Some)
            }
        }
    }

    fn compare_on_matrix(&mut self, case: Case, system: &Path, boomeramg: &[Peer]) -> Result<()> {
        let ours = || self.solve(system, "wirebasket", None)?.context("we did not converge");
        let mut fastest = ours()?;
        let mut peers =
            vec![best_of(&pyamg_solvers(case), |name, limit| self.solve(system, name, limit))?];
        for _ in 1..self.plan.repeats.get() {
            fastest.keep_faster(ours()?);
        }
        if !boomeramg.is_empty() {
            let rounds: Vec<_> =
                boomeramg.iter().cycle().take(boomeramg.len() * self.plan.repeats.get()).collect();
            peers.push(best_of(&rounds, |peer, limit| peer.measure(limit))?);
        }
        for Best { setting, run } in peers {
            fastest
                .check_agrees_with(&run)
                .with_context(|| format!("we disagree with {setting}"))?;
            self.matrices.row([
                case.to_string(),
                fastest.unknowns.to_string(),
                seconds(fastest.seconds()),
                seconds(run.seconds()),
                format!("{:.3}", fastest.seconds() / run.seconds()),
                fastest.iterations.to_string(),
                run.iterations.to_string(),
                setting,
            ]);
        }
        Ok(())
    }

    fn compare_on_image(&mut self, case: Case, image: &Path) -> Result<()> {
        let measure = |solver| -> Result<Option<Tortuosity>> {
            let mut script = self.script("time_tortuosity.py");
            script.arg(image).arg(solver);
            let output = with_time_limit(self.time_limit, &script).capture()?;
            if output.status.code() == Some(TIMED_OUT) {
                return Ok(None);
            }
            let run: Tortuosity = serde_json::from_str(&script.stdout_of(output)?)?;
            eprintln!("  {solver}: {:.2} s", run.seconds);
            Ok(Some(run))
        };
        let measure_ours = || measure("wirebasket")?.context("we ran out of time");
        let (mut ours, theirs) = (measure_ours()?, measure("taufactor")?);
        for _ in 1..self.plan.repeats.get() {
            ours.seconds = ours.seconds.min(measure_ours()?.seconds);
        }
        let our_value = ours.tortuosity;
        let [time, ratio, value] = match theirs {
            Some(Tortuosity { seconds: time, tortuosity }) => {
                ensure!(
                    (our_value / tortuosity - 1.0).abs() < AGREEMENT_WITH_TAUFACTOR,
                    "the tortuosity is {our_value} against {tortuosity}"
                );
                [seconds(time), format!("{:.3}", ours.seconds / time), format!("{tortuosity:.5}")]
            }
            None => [format!("stopped after {} s", self.time_limit), "–".into(), "–".into()],
        };
        let (case, our_value) = (case.to_string(), format!("{our_value:.5}"));
        self.images.row([case, seconds(ours.seconds), time, ratio, our_value, value]);
        Ok(())
    }

    /// Nothing, if it takes longer than `time_limit` or does not converge.
    fn solve(
        &self,
        system: &Path,
        solver: &str,
        time_limit: Option<f64>,
    ) -> Result<Option<Measurement>> {
        let mut script = self.script("time_matrix.py");
        script
            .arg(system)
            .arg(solver)
            .args(time_limit.map(|limit| format!("--time-limit={limit}")));
        let output = script.capture()?;
        if output.status.code() == Some(TIMED_OUT) {
            eprintln!("  {solver}: stopped, as it cannot win");
            return Ok(None);
        }
        let run: Measurement = serde_json::from_str(&script.stdout_of(output)?)?;
        let verdict = if run.converged { "" } else { ", not converged" };
        eprintln!("  {solver}: {:.2} s, {} iterations{verdict}", run.seconds(), run.iterations);
        Ok(run.converged.then_some(run))
    }

    fn assembled_system(&self, case: Case) -> Result<PathBuf> {
        let workshop = &self.plan.workshop;
        workshop.cached(&format!("{case}.assembled"), |folder| {
            let mut script = self.script("assemble_system.py");
            if case == Case::Composite {
                script.arg("--composite").arg(workshop.composite_mesh()?);
            }
            script.arg(folder).run()
        })
    }

    fn script(&self, name: &str) -> Command {
        let mut python = self.environment.python();
        python.arg(script_path(name));
        python
    }
}

/// The likely winner comes first, so that the other, which can take minutes, is cut short.
fn pyamg_solvers(case: Case) -> [&'static str; 2] {
    match case {
        Case::Spe10 => ["ruge-stuben", "smoothed-aggregation"],
        _ => ["smoothed-aggregation", "ruge-stuben"],
    }
}

/// Runs each setting, with the best time so far as its limit.
fn best_of<S: ToString>(
    settings: &[S],
    measure: impl Fn(&S, Option<f64>) -> Result<Option<Measurement>>,
) -> Result<Best> {
    let mut best: Option<Best> = None;
    for setting in settings {
        let limit = best.as_ref().map(|best| best.run.seconds());
        let run = measure(setting, limit)?.filter(|run| limit.is_none_or(|it| run.seconds() < it));
        best = run.map(|run| Best { setting: setting.to_string(), run }).or(best);
    }
    best.context("no setting of a peer converged")
}
