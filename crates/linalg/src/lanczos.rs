//! The extreme eigenvalues of a preconditioned operator, from its Lanczos matrix.

use crate::inner_product::update;
use crate::{InnerProduct, Operator, Preconditioner};

/// The smallest and largest Ritz values of M⁻¹A. They lie inside its spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RitzRange {
    smallest: f64,
    largest: f64,
}

impl RitzRange {
    /// The smallest Ritz value.
    pub fn smallest(&self) -> f64 {
        self.smallest
    }

    /// The largest Ritz value.
    pub fn largest(&self) -> f64 {
        self.largest
    }

    /// Their ratio, which approaches the condition number from below.
    pub fn condition(&self) -> f64 {
        self.largest / self.smallest
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            smallest: self.smallest.min(other.smallest),
            largest: self.largest.max(other.largest),
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    diagonal: f64,
    /// The square of the entry left of the diagonal.
    coupling: f64,
}

/// A symmetric positive definite tridiagonal matrix that grows by a row at a time.
#[derive(Clone, Default)]
pub(crate) struct Tridiagonal(Vec<Row>);

impl Tridiagonal {
    pub(crate) fn push(&mut self, diagonal: f64, coupling: f64) {
        self.0.push(Row { diagonal, coupling });
    }

    pub(crate) fn range(&self) -> Option<RitzRange> {
        let last = self.0.len().checked_sub(1)?;
        Some(RitzRange { smallest: self.eigenvalue(0), largest: self.eigenvalue(last) })
    }

    /// Bisects on the bits, which order positive numbers, so any magnitude takes 63 steps.
    fn eigenvalue(&self, index: usize) -> f64 {
        let (mut low, mut high) = (f64::MIN_POSITIVE.to_bits(), f64::MAX.to_bits());
        while high - low > 1 {
            let middle = low.midpoint(high);
            *(if self.count_below(f64::from_bits(middle)) > index {
                &mut high
            } else {
                &mut low
            }) = middle;
        }
        f64::from_bits(low)
    }

    fn count_below(&self, shift: f64) -> usize {
        let pivots = self.0.iter().scan(1.0, |pivot: &mut f64, row| {
            *pivot = row.diagonal
                - shift
                - if row.coupling == 0.0 { 0.0 } else { row.coupling / *pivot };
            Some(*pivot)
        });
        pivots.filter(|&pivot| pivot < 0.0).count()
    }
}

/// Runs up to `steps` of Lanczos on M⁻¹A from the residual `start`, fully reorthogonalised. With a
/// random start and some 150 steps, this is the true range where CG's estimate stops short.
/// It keeps two vectors for each step.
pub fn ritz_range(
    operator: &dyn Operator,
    preconditioner: &dyn Preconditioner,
    product: &InnerProduct,
    start: &[f64],
    steps: usize,
) -> Option<RitzRange> {
    /// A basis vector z, and r = M z.
    struct Pair {
        r: Vec<f64>,
        z: Vec<f64>,
    }
    let (mut basis, mut matrix) = (Vec::<Pair>::new(), Tridiagonal::default());
    let (mut r, mut diagonal) = (start.to_vec(), 0.0_f64);
    for step in 0..steps {
        let mut z = vec![0.0; r.len()];
        preconditioner.apply(&r, &mut z);
        let square = product.dot(&r, &z);
        let space_is_exhausted = square.is_nan() || square <= 1e-20 * diagonal.powi(2);
        if space_is_exhausted {
            break;
        }
        r.iter_mut().chain(&mut z).for_each(|entry| *entry /= square.sqrt());
        let mut next = vec![0.0; r.len()];
        operator.apply(&z, &mut next);
        diagonal = product.dot(&next, &z);
        matrix.push(diagonal, if step == 0 { 0.0 } else { square });
        basis.push(Pair { r, z });
        // The last two take out nearly everything; the pass over all then removes what rounding left.
        for pair in basis.iter().rev().take(2).chain(&basis) {
            let overlap = product.dot(&next, &pair.z);
            update(&mut next, &pair.r, |next, r| *next -= overlap * r);
        }
        r = next;
    }
    matrix.range()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_second_difference_has_its_closed_form_range() {
        let mut matrix = Tridiagonal::default();
        (0..9).for_each(|row| matrix.push(2.0, f64::from(row > 0)));
        let (range, gap) = (matrix.range().unwrap(), 2.0 * (std::f64::consts::PI / 10.0).cos());
        assert!(
            (range.smallest() - (2.0 - gap)).abs() < 1e-14
                && (range.largest() - (2.0 + gap)).abs() < 1e-14
        );
    }
}
