//! The two traits that a Krylov method needs.

/// A symmetric positive definite matrix.
pub trait Operator: Sync {
    /// The number of rows.
    fn size(&self) -> usize;

    /// Sets `product` to A x.
    fn apply(&self, x: &[f64], product: &mut [f64]);

    /// The same for several vectors, which may share one pass over the matrix.
    fn apply_many(&self, x: &[&[f64]], products: &mut [&mut [f64]]) {
        x.iter().zip(products).for_each(|(x, product)| self.apply(x, product));
    }

    /// Sets `bound` to |A| |x|, which tells how far rounding x can move A x. The default is zero:
    /// no residual is excused.
    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        let _ = x;
        bound.fill(0.0);
    }
}

/// A symmetric positive definite approximation M⁻¹ to an operator's inverse.
pub trait Preconditioner: Sync {
    /// Sets `correction` to M⁻¹ `residual`.
    fn apply(&self, residual: &[f64], correction: &mut [f64]);

    /// The same for several vectors, which may share one pass over the preconditioner's data.
    fn apply_many(&self, residuals: &[&[f64]], corrections: &mut [&mut [f64]]) {
        residuals
            .iter()
            .zip(corrections)
            .for_each(|(residual, correction)| self.apply(residual, correction));
    }
}

/// No preconditioning.
#[derive(Clone, Copy, Debug, Default)]
pub struct Identity;

impl Preconditioner for Identity {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        correction.copy_from_slice(residual);
    }
}

/// An assembled matrix. At high contrast a [`Network`](crate::Network) is more exact.
impl Operator for sprs::CsMat<f64> {
    fn size(&self) -> usize {
        self.rows()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        sum_rows(self, product, |entry, column| entry * x[column]);
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        sum_rows(self, bound, |entry, column| (entry * x[column]).abs());
    }
}

/// The matrix is symmetric, so it may be stored by rows or by columns.
fn sum_rows(matrix: &sprs::CsMat<f64>, sums: &mut [f64], term: impl Fn(f64, usize) -> f64) {
    for (sum, row) in sums.iter_mut().zip(matrix.outer_iterator()) {
        *sum = row.iter().map(|(column, &entry)| term(entry, column)).sum();
    }
}
