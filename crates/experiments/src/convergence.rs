//! The solves of Tables 1 and 3.

use anyhow::Result;
use indicatif::ProgressBar;

use crate::{Measurement, PublishedSolve, batch};

/// An entry of Table 1 or 3, and what this solver makes of it.
#[derive(Clone, Debug)]
pub struct ConvergenceRow {
    /// The paper's figures, and the reference's.
    pub published: PublishedSolve,
    /// Ours.
    pub measured: Measurement,
}

impl ConvergenceRow {
    /// Makes the run of each of `solves`.
    pub fn compute(solves: Vec<PublishedSolve>, progress: &ProgressBar) -> Result<Vec<Self>> {
        let runs: Vec<_> = solves.iter().map(PublishedSolve::run).collect();
        let pairs = solves.into_iter().zip(batch::measure_all(&runs, progress)?);
        Ok(pairs.map(|(published, measured)| Self { published, measured }).collect())
    }
}
