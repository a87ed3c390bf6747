//! The whole `conductivity` command on real scans, of up to a billion voxels.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::plan::{Findings, Plan};
use crate::bench::case::Case;
use crate::bench::table::{Table, megabytes, seconds, whole};
use crate::bench::workshop::{Program, Workshop};
use crate::shell::Execute;

/// The reference values have nine digits.
const AGREEMENT: f64 = 1e-8;
const MOST_BYTES: f64 = 20e9;
/// How far `info`'s estimate of the memory may be off.
const MOST_MISJUDGED: f64 = 0.25;

/// An image whose label 0 is pore, and its conductivity by an independent assembly.
struct Scan {
    image: PathBuf,
    axis: &'static str,
    conductivity: f64,
}

pub fn run(plan: &Plan) -> Result<Findings> {
    let mut table = Table::new(
        "The whole command, on two threads",
        [
            "Case",
            "Unknowns",
            "Time",
            "Iterations",
            "Conductivity",
            "Memory",
            "For each unknown",
            "Estimate",
        ],
    );
    let cases = [Case::Electrode, Case::Berea400, Case::BereaMirrored];
    let findings = plan.for_each_case(&cases, |case| {
        let Some(scan) = Scan::of(case, &plan.workshop)? else { return Ok(None) };
        let command = |words: &[&str]| -> Result<Value> {
            let mut command = Command::new(plan.workshop.program(Program::Wirebasket)?);
            let printed = command.args(words).arg(&scan.image).arg("--json").read()?;
            Ok(serde_json::from_str(&printed)?)
        };
        let solve = ["conductivity", "--phase", "0", "--threads", "2", "--axis", scan.axis];
        let mut runs = Vec::new();
        for _ in 0..if case == Case::BereaMirrored { 1 } else { plan.repeats.get() } {
            runs.push(command(&solve)?["axes"][scan.axis].take());
        }
        let time = |run: &Value| run["total_seconds"].as_f64().unwrap_or(f64::NAN);
        let run = runs.iter().min_by(|a, b| time(a).total_cmp(&time(b))).context("no run")?;
        let figure = |key: &str| run[key].as_f64().with_context(|| format!("there is no {key}"));
        let (bytes, found) = (figure("peak_memory_bytes")?, figure("conductivity")?);
        let estimate = command(&["info"])?["labels"][0]["memory_bytes"].as_f64();
        table.row([
            case.to_string(),
            whole(Some(figure("unknowns")?)),
            seconds(time(run)),
            whole(Some(figure("iterations")?)),
            format!("{found:.10}"),
            megabytes(Some(bytes)),
            whole(Some(bytes / figure("unknowns")?)),
            megabytes(estimate),
        ]);
        ensure!(
            (found / scan.conductivity - 1.0).abs() < AGREEMENT,
            "it is not {}",
            scan.conductivity
        );
        ensure!(bytes < MOST_BYTES, "it took too much memory");
        let is_foreseen = estimate.is_some_and(|it| (it / bytes - 1.0).abs() < MOST_MISJUDGED);
        ensure!(is_foreseen, "`info` misjudged the memory");
        Ok(Some(()))
    })?;
    Ok(findings.headed_by([table]))
}

impl Scan {
    /// Mirroring an image keeps its conductivity.
    fn of(case: Case, workshop: &Workshop) -> Result<Option<Self>> {
        let Some(electrode) = workshop.data("images/electrode.tiff") else { return Ok(None) };
        Ok(Some(match case {
            Case::Electrode => Self { image: electrode, axis: "z", conductivity: 0.216_593_635 },
            _ => {
                let image = workshop.scan(&format!("{case}.npy"))?;
                Self { image, axis: "x", conductivity: 0.043_200_805_9 }
            }
        }))
    }
}
