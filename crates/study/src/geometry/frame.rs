//! The box around the domain, and the planes in it on which the report's pictures are drawn.

use std::ops::RangeInclusive;

use wirebasket_report::Extent;
use wirebasket_solver::{Axis, Point};

pub struct Frame([RangeInclusive<f64>; 3]);

impl Frame {
    pub fn new(min: Point, max: Point) -> Self {
        Self([0, 1, 2].map(|axis| min[axis]..=max[axis]))
    }

    pub fn extent(&self, axis: usize) -> Extent {
        Extent::new(Axis::ALL[axis].to_string(), self.0[axis].clone())
    }

    /// The coordinate that lies this `fraction` of the way along an axis.
    pub fn coordinate(&self, axis: usize, fraction: f64) -> f64 {
        (1.0 - fraction) * self.0[axis].start() + fraction * self.0[axis].end()
    }

    pub fn fraction(&self, axis: usize, coordinate: f64) -> f64 {
        (coordinate - self.0[axis].start()) / (self.0[axis].end() - self.0[axis].start())
    }
}

/// A picture's pixels, numbered row by row.
pub struct Plane {
    /// The axes across and up the picture, and the one normal to it.
    pub axes: [usize; 3],
    /// How far along the normal axis it lies, as a fraction.
    pub depth: f64,
    pub shape: [usize; 2],
}

impl Plane {
    pub fn pixel(&self, [column, row]: [usize; 2]) -> usize {
        column + self.shape[0] * row
    }

    /// How far a pixel's centre lies along x, y and z.
    pub fn fractions(&self, [column, row]: [usize; 2]) -> [f64; 3] {
        let mut fractions = [self.depth; 3];
        fractions[self.axes[0]] = centre_of(column, self.shape[0]);
        fractions[self.axes[1]] = centre_of(row, self.shape[1]);
        fractions
    }
}

/// The middle of one of `count` equal steps from 0 to 1.
pub(super) fn centre_of(step: usize, count: usize) -> f64 {
    (step as f64 + 0.5) / count as f64
}
