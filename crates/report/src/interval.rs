//! The range that some numbers cover.

/// Larger magnitudes count as this, so that sums and differences stay finite.
const LARGEST: f64 = 1e300;

/// A closed, finite interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const UNIT: Self = Self { low: 0.0, high: 1.0 };

    /// The smallest interval around the finite values, if there are any.
    pub fn around(values: impl IntoIterator<Item = f64>) -> Option<Self> {
        values
            .into_iter()
            .filter(|value| value.is_finite())
            .map(|value| value.clamp(-LARGEST, LARGEST))
            .map(|value| Self { low: value, high: value })
            .reduce(|a, b| Self { low: a.low.min(b.low), high: a.high.max(b.high) })
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    pub fn middle(self) -> f64 {
        (self.low + self.high) / 2.0
    }

    /// Whether its ends differ by no more than rounding.
    pub fn is_a_point(self) -> bool {
        self.length() <= (1e-12 * self.middle().abs()).max(1.0 / LARGEST)
    }

    pub fn widened(self, margin: f64) -> Self {
        Self { low: self.low - margin, high: self.high + margin }
    }

    /// Itself, or some room around it if it is a point.
    pub fn opened(self) -> Self {
        let size = self.middle().abs();
        match self.is_a_point() {
            true if size > 1.0 / LARGEST => self.widened(size / 2.0),
            true => self.widened(1.0),
            false => self,
        }
    }

    /// 0 at or below the low end, 1 at or above the high end, and ½ if they coincide.
    pub fn fraction(self, value: f64) -> f64 {
        if self.is_a_point() { 0.5 } else { ((value - self.low) / self.length()).clamp(0.0, 1.0) }
    }
}
