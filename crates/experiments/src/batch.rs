//! Many runs side by side, within a bound on memory.

use anyhow::Result;
use indicatif::ProgressBar;
use rayon::prelude::*;

use crate::{Measurement, Run};

/// Two of the largest runs. Memory grows with the cells in work, whatever the number of threads.
const MOST_CELLS_AT_ONCE: usize = 2 * 64 * 64 * 64;

/// Measures `runs` in order, and advances `progress` by the cells of each.
pub(crate) fn measure_all(runs: &[Run], progress: &ProgressBar) -> Result<Vec<Measurement>> {
    let measure = |run: &Run| {
        progress.set_message(run.to_string());
        run.measure().inspect(|_| progress.inc(run.cells() as u64))
    };
    let mut measurements = Vec::new();
    for alike in runs.chunk_by(|a, b| a.cells() == b.cells()) {
        for batch in alike.chunks((MOST_CELLS_AT_ONCE / alike[0].cells()).max(1)) {
            measurements.extend(batch.par_iter().map(measure).collect::<Result<Vec<_>>>()?);
        }
    }
    Ok(measurements)
}
