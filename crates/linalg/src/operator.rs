//! The two traits that a Krylov method needs.

/// A symmetric positive definite matrix.
pub trait Operator: Sync {
    /// The number of rows.
    fn size(&self) -> usize;

    /// Sets `product` to A x.
    fn apply(&self, x: &[f64], product: &mut [f64]);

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
