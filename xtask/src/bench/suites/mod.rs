//! The questions that the benchmarks answer, one to a module.

pub mod growth;
pub mod peers;
pub mod ranks;
pub mod threads;

use std::num::NonZeroUsize;

use anyhow::{Result, bail};

use super::case::Case;
use super::job::{Job, Layout};
use super::measurement::Measurement;
use super::table::Table;
use super::workshop::Workshop;
use crate::workspace::DATA_VARIABLE;

/// What the user asked for.
pub struct Plan<'a> {
    pub workshop: Workshop<'a>,
    /// All that the suite has, if empty.
    pub chosen: Vec<Case>,
    pub repeats: NonZeroUsize,
}

#[derive(Default)]
pub struct Findings {
    pub markdown: String,
    pub failures: Vec<String>,
}

impl Plan<'_> {
    /// Calls `measure` for each chosen case. One that fails does not cost the others' results.
    fn for_each(
        &self,
        available: &[Case],
        mut measure: impl FnMut(Case, Job) -> Result<()>,
    ) -> Result<Findings> {
        if let Some(case) = self.chosen.iter().find(|case| !available.contains(case)) {
            let names: Vec<_> = available.iter().map(Case::to_string).collect();
            bail!("this suite has no case {case}; it has {}", names.join(", "));
        }
        let mut findings = Findings::default();
        for &case in if self.chosen.is_empty() { available } else { &self.chosen } {
            eprintln!("{case}");
            match case
                .job(&self.workshop)
                .and_then(|job| job.map(|job| measure(case, job)).transpose())
            {
                Ok(Some(())) => {}
                Ok(None) => {
                    findings.markdown += &format!("Skipped {case}: {DATA_VARIABLE} is not set.\n\n")
                }
                Err(error) => {
                    findings.markdown += &format!("**{case} failed.**\n\n");
                    findings.failures.push(format!("{case}: {error:#}"));
                }
            }
        }
        Ok(findings)
    }

    /// The fastest run in each layout. They take turns, so that a busy spell hits them alike.
    fn fastest<const N: usize>(&self, job: &Job, layouts: [Layout; N]) -> Result<[Measurement; N]> {
        let mut fastest = std::array::from_fn(|_| Measurement::default());
        for round in 0..self.repeats.get() {
            for (fastest, layout) in fastest.iter_mut().zip(layouts) {
                match job.measure(&self.workshop, layout)? {
                    run if round == 0 => *fastest = run,
                    run => fastest.keep_faster(run),
                }
            }
        }
        Ok(fastest)
    }
}

impl Findings {
    fn headed_by(mut self, tables: impl IntoIterator<Item = Table>) -> Self {
        let tables: String = tables.into_iter().map(|table| table.to_string()).collect();
        self.markdown.insert_str(0, &tables);
        self
    }
}
