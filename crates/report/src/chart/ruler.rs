//! Where values fall along an axis or a colour bar.

use super::ticks::{self, Tick};
use crate::Scale;
use crate::interval::Interval;

/// The share of a logarithmic axis that is set aside for zeros, if there are any.
const ZERO_BAND: f64 = 0.12;

#[derive(Clone, Debug)]
pub(crate) struct Ruler {
    scale: Scale,
    /// In the scale's own coordinate: exponents, if it is logarithmic.
    range: Interval,
    /// Values up to this one go in a band of their own, before the range.
    zero_limit: Option<f64>,
    pub ticks: Vec<Tick>,
}

impl Ruler {
    /// Its ticks divide `range` in at most about `parts`.
    pub fn new(scale: Scale, range: Interval, parts: usize) -> Self {
        let ticks = match scale {
            Scale::Linear => ticks::linear(range, parts),
            Scale::Log => ticks::logarithmic(range, parts),
        };
        Self { scale, range, zero_limit: None, ticks }
    }

    pub fn with_zero_band(mut self, limit: f64) -> Self {
        self.zero_limit = Some(limit);
        self.ticks.retain(|tick| tick.value > limit);
        self.ticks.push(Tick { value: 0.0, label: "≈ 0".to_owned() });
        self
    }

    /// Where the band for zeros ends, if there is one.
    pub fn zero_band(&self) -> Option<f64> {
        self.zero_limit.map(|_| ZERO_BAND)
    }

    /// How far along `value` lies, from 0 to 1, if it has a place.
    pub fn fraction(&self, value: f64) -> Option<f64> {
        if value.is_finite() && self.zero_limit.is_some_and(|limit| value <= limit) {
            return Some(ZERO_BAND / 2.0);
        }
        let start = self.zero_band().unwrap_or(0.0);
        Some(start + (1.0 - start) * self.range.fraction(self.scale.coordinate(value)?))
    }

    /// Each tick's fraction and label.
    pub fn marks(&self) -> impl Iterator<Item = (f64, &str)> {
        self.ticks.iter().filter_map(|tick| Some((self.fraction(tick.value)?, &*tick.label)))
    }

    /// The pixels that its longest label takes.
    pub fn label_width(&self) -> f64 {
        let width = |tick: &Tick| crate::text::width(&tick.label, super::canvas::FONT_SIZE);
        self.ticks.iter().map(width).fold(0.0, f64::max)
    }
}
