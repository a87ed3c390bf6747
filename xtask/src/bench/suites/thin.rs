//! Thin layered parts, on which the default has to go over to the Schwarz method.

use anyhow::Result;

use super::plan::{Findings, Plan};
use crate::bench::case::Case;
use crate::bench::job::{Layout, Method};
use crate::bench::table::{Table, ratio, seconds};

const TIME_LIMIT: u32 = 120;

pub fn run(plan: &Plan) -> Result<Findings> {
    let mut table = Table::new(
        "The whole command, with the default stopping test",
        ["Case", "Unknowns", "Default", "Schwarz", "Ratio", "Default's iterations", "Schwarz's"],
    );
    let findings = plan.for_each(&Case::THIN, |case, job| {
        let jobs = [Method::Auto, Method::Schwarz { time_limit: TIME_LIMIT }]
            .map(|method| job.with(method));
        let [default, schwarz] = jobs.map(|job| plan.fastest(&job, [Layout::Threads(2)]));
        let ([default], [schwarz]) = (default?, schwarz?);
        default.check_agrees_with(&schwarz)?;
        table.row([
            case.to_string(),
            default.unknowns.to_string(),
            seconds(default.total_seconds),
            seconds(schwarz.total_seconds),
            ratio(default.total_seconds, schwarz.total_seconds),
            default.iterations.to_string(),
            schwarz.iterations.to_string(),
        ]);
        Ok(())
    })?;
    Ok(findings.headed_by([table]))
}
