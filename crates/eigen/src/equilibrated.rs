//! The pencil in the units that every method works in.

use crate::eigenpairs::{Eigenpairs, Spectrum};
use crate::error::EigenError;
use crate::symmetric::{Entry, Shifted, Symmetric};

/// Above every eigenvalue of an equilibrated pencil, yet safe to square.
const BEYOND_THE_SPECTRUM: f64 = 1e100;

/// `S A S / unit` and `S B S`, with `S` diagonal, such that the diagonal of `B` and the largest
/// entry of `A` are near one. All factors are powers of two, so nothing is rounded.
pub(crate) struct Equilibrated {
    pub(crate) a: Symmetric,
    pub(crate) b: Symmetric,
    scales: Vec<f64>,
    unit: f64,
}

impl Equilibrated {
    pub(crate) fn new(a: &Symmetric, b: &Symmetric) -> Result<Self, EigenError> {
        let scales: Vec<f64> =
            b.diagonal.iter().map(|&entry| power_of_two(-exponent(entry).div_euclid(2))).collect();
        let (mut a, largest) = scaled(a, &scales)?;
        let (b, _) = scaled(b, &scales)?;
        if b.diagonal.iter().any(|&entry| entry <= 0.0) {
            return Err(EigenError::NotPositiveDefinite);
        }
        let unit = power_of_two(exponent(largest));
        let per_unit = unit.recip();
        a.diagonal.iter_mut().for_each(|value| *value *= per_unit);
        a.below.iter_mut().for_each(|entry| entry.value *= per_unit);
        Ok(Self { a, b, scales, unit })
    }

    pub(crate) fn size(&self) -> usize {
        self.scales.len()
    }

    /// The matrix `A − shift · B`.
    pub(crate) fn shifted(&self, shift: f64) -> Shifted<'_> {
        Shifted { a: &self.a, shift, b: &self.b }
    }

    /// The caller's threshold in these units.
    pub(crate) fn threshold(&self, threshold: f64) -> f64 {
        (threshold / self.unit).min(BEYOND_THE_SPECTRUM)
    }

    /// The lowest `count` pairs of `spectrum` in the caller's units.
    pub(crate) fn restore(&self, mut spectrum: Spectrum, count: usize) -> Eigenpairs {
        spectrum.values.iter_mut().for_each(|value| *value *= self.unit);
        spectrum.vectors.truncate(count);
        for vector in &mut spectrum.vectors {
            vector.iter_mut().zip(&self.scales).for_each(|(entry, scale)| *entry *= scale);
        }
        Eigenpairs::new(spectrum)
    }
}

/// `S · matrix · S`, and the magnitude of its largest entry.
fn scaled(matrix: &Symmetric, scales: &[f64]) -> Result<(Symmetric, f64), EigenError> {
    let diagonal = matrix.diagonal.iter().zip(scales).map(|(value, scale)| value * scale * scale);
    let below = matrix.below.iter().map(|&entry| Entry {
        value: entry.value * scales[entry.row] * scales[entry.column],
        ..entry
    });
    let matrix = Symmetric { diagonal: diagonal.collect(), below: below.collect(), ..*matrix };

    // Magnitudes are ordered like their bits, with NaN above infinity.
    let magnitude = |entry: Entry| entry.value.abs().to_bits();
    let largest = f64::from_bits(matrix.entries().map(magnitude).fold(0, u64::max));
    if !largest.is_finite()
        && let Some(Entry { row, column, .. }) = matrix.entries().find(|e| !e.value.is_finite())
    {
        return Err(EigenError::NotFinite { row, column });
    }
    Ok((matrix, largest))
}

/// `⌊log₂ |value|⌋`, kept where a power of two and its reciprocal are both normal.
fn exponent(value: f64) -> i64 {
    ((value.abs().to_bits() >> 52) as i64 - 1023).clamp(-1022, 1022)
}

fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}
