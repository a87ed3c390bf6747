//! What can go wrong.

/// Why a pencil could not be solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EigenError {
    /// An entry was added outside the matrices.
    #[error("entry ({row}, {column}) lies outside a pencil of size {size}")]
    IndexOutOfRange {
        /// The row of the first such entry.
        row: usize,
        /// Its column.
        column: usize,
        /// The size of the pencil.
        size: usize,
    },
    /// An entry is infinite or NaN, or overflows when divided by the diagonal of `B`.
    #[error("entry ({row}, {column}) of the pencil is not finite, or is too large beside B")]
    NotFinite {
        /// The row of the entry.
        row: usize,
        /// Its column.
        column: usize,
    },
    /// The threshold is NaN.
    #[error("the eigenvalue threshold is not a number")]
    ThresholdIsNan,
    /// `B` is singular or indefinite to working precision.
    #[error("the matrix B of the pencil is not positive definite")]
    NotPositiveDefinite,
    /// No stable factorisation was found at the threshold.
    #[error(
        "the eigenvalues below the threshold could not be counted; move the threshold a little"
    )]
    UnstableInertia,
    /// An iteration did not find all the wanted pairs.
    #[error("the eigensolver did not converge on a pencil of size {size}")]
    NoConvergence {
        /// The size of the pencil.
        size: usize,
    },
    /// A factor or workspace is beyond the memory, or beyond the libraries' 32-bit indices.
    #[error("the pencil is too large for this method; ask for fewer eigenpairs")]
    TooLarge,
}
