//! How far a picture reaches in space.

use std::ops::RangeInclusive;

use crate::interval::Interval;

/// A coordinate's name, and the stretch of it that a picture covers.
#[derive(Clone, Debug)]
pub struct Extent {
    name: String,
    range: Interval,
}

impl Extent {
    /// Such as `Extent::new("x", 0.0..=1200.0)`. A range of no length is widened.
    pub fn new(name: impl Into<String>, range: RangeInclusive<f64>) -> Self {
        let range = Interval::around([*range.start(), *range.end()]).unwrap_or(Interval::UNIT);
        Self { name: name.into(), range: range.opened() }
    }

    pub(crate) fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn range(&self) -> Interval {
        self.range
    }
}
