//! Numbers in the paper's style.

use crate::{Ending, Measurement};

/// κ or its bound, with an exponent from 1000 on.
pub(super) fn condition(value: f64, decimals: usize) -> String {
    if value < 1e3 { format!("{value:.decimals$}") } else { format!("{value:.2e}") }
}

/// `kappa`, and the iterations in brackets, with a mark if the residual did not fall far enough.
pub(super) fn with_iterations(kappa: f64, measured: &Measurement) -> String {
    let mark = match measured.ending {
        Ending::Converged => "",
        Ending::LimitedByRounding => "†",
        Ending::NotConverged => "‡",
    };
    format!("{} ({}{mark})", condition(kappa, 2), measured.iterations)
}

pub(super) fn eigenvalue(value: f64) -> String {
    if value == 0.0 { "0".to_owned() } else { format!("{value:.2e}") }
}
