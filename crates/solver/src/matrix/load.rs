//! A right-hand side for a matrix.

use std::ops::Range;

use super::error::MatrixFault;

/// What messages call a load's vectors.
pub(super) const VECTORS: [&str; 2] = ["the right-hand side", "the first guess"];

/// A right-hand side, and perhaps a first guess at its solution.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct MatrixLoad<'a> {
    pub(super) b: &'a [f64],
    pub(super) guess: Option<&'a [f64]>,
}

impl<'a> MatrixLoad<'a> {
    /// One value for each of this rank's rows.
    pub fn new(b: &'a [f64]) -> Self {
        Self { b, guess: None }
    }

    /// Starts from this x. The tolerance keeps its meaning, so a good guess saves iterations.
    pub fn with_guess(self, guess: &'a [f64]) -> Self {
        Self { guess: Some(guess), ..self }
    }

    pub(super) fn check(&self, rows: Range<usize>) -> Result<(), MatrixFault> {
        for (what, vector) in VECTORS.into_iter().zip([self.b].into_iter().chain(self.guess)) {
            if vector.len() != rows.len() {
                let (given, needed) = (vector.len(), rows.len());
                return Err(MatrixFault::WrongLength { what, given, needed });
            }
            if let Some((row, &value)) = rows.clone().zip(vector).find(|(_, x)| !x.is_finite()) {
                return Err(MatrixFault::VectorNotFinite { what, row, value });
            }
        }
        Ok(())
    }
}
