//! The lowest and highest of some values.

/// The lowest and highest of no values.
pub(crate) const NO_VALUES: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];

pub(crate) fn widen([low, high]: [f64; 2], [other_low, other_high]: [f64; 2]) -> [f64; 2] {
    [low.min(other_low), high.max(other_high)]
}
