//! The plots that show how the solver fared.

use crate::{Axis, Plot, Series, number};

/// The pencils are scaled to eigenvalues of order one, so anything smaller is rounding.
const ZERO_EIGENVALUE: f64 = 1e-14;

pub(super) fn convergence(curves: &[Series], tolerance: Option<f64>) -> Option<Plot> {
    if curves.is_empty() {
        return None;
    }
    let plot = Plot::new("Convergence", Axis::linear("iteration"), Axis::log("relative size"));
    Some(with_line(curves.iter().cloned().fold(plot, Plot::series), "tolerance", tolerance))
}

pub(super) fn spectrum(eigenvalues: Series, threshold: Option<f64>) -> Plot {
    let values = Axis::log("eigenvalue").zero_below(ZERO_EIGENVALUE);
    let plot = Plot::new("Interface spectrum", Axis::linear("rank"), values);
    with_line(plot.series(eigenvalues), "threshold", threshold)
}

fn with_line(plot: Plot, name: &str, level: Option<f64>) -> Plot {
    match level {
        Some(level) => plot.threshold(format!("{name} {}", number::rounded(level, 3)), level),
        None => plot,
    }
}
