//! Why a matrix cannot be solved.

use std::fmt;

use crate::Error;

/// What is wrong with a matrix or its vectors. Rows and columns are counted from zero.
#[derive(Debug)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum MatrixFault {
    #[non_exhaustive]
    NotSquare { rows: usize, columns: usize },
    #[non_exhaustive]
    NotFinite { row: usize, column: usize, value: f64 },
    /// `mirrored` is the entry with row and column exchanged.
    #[non_exhaustive]
    NotSymmetric { row: usize, column: usize, value: f64, mirrored: f64 },
    /// A diagonal entry is zero, or has another sign than most.
    #[non_exhaustive]
    BadDiagonal { row: usize, value: f64 },
    /// An entry is larger than the geometric mean of its two diagonal entries.
    #[non_exhaustive]
    OversizedEntry { row: usize, column: usize, value: f64 },
    /// The entries of a connected piece sum to the wrong sign, and this row's most of all.
    #[non_exhaustive]
    NegativePiece { row: usize },
    /// Its entries are single-precision numbers, and their rounding has made it indefinite or singular
    /// near this row.
    #[non_exhaustive]
    SinglePrecision { row: usize },
    /// xᵀA x has the wrong sign for a vector that peaks at this row.
    #[non_exhaustive]
    NotDefinite { row: usize },
    /// xᵀA x vanishes for a vector that peaks at this row, and is not constant on a piece.
    #[non_exhaustive]
    Singular { row: usize },
    #[non_exhaustive]
    WrongLength { what: &'static str, given: usize, needed: usize },
    #[non_exhaustive]
    VectorNotFinite { what: &'static str, row: usize, value: f64 },
    /// The loads on the singular piece of `size` rows that holds `row` add up to `net`.
    #[non_exhaustive]
    Unbalanced { row: usize, size: usize, net: f64 },
    /// Bad options, too little memory, or a cancelled run.
    Solver(Error),
}

/// Bad input. The message names the place and the cause, and on a second line the remedy.
///
/// A run that does not converge is no error: see [`converged`](super::MatrixSolution::converged).
#[derive(Debug)]
pub struct MatrixError {
    fault: MatrixFault,
    first_index: usize,
}

impl MatrixError {
    /// What is wrong, and where.
    pub fn fault(&self) -> &MatrixFault {
        &self.fault
    }

    /// If the matrix's row sums are nothing but rounding in single precision, that is the cause.
    pub(super) fn blaming_single_precision(self, is_to_blame: bool) -> Self {
        use MatrixFault::{NegativePiece, NotDefinite, Singular};
        match self.fault {
            NegativePiece { row } | NotDefinite { row } | Singular { row } if is_to_blame => {
                MatrixFault::SinglePrecision { row }.into()
            }
            _ => self,
        }
    }

    /// Makes the message count rows and columns from one, as Matrix Market files do.
    #[must_use]
    pub fn counted_from_one(self) -> Self {
        self.counted_from(1)
    }

    pub(super) fn counted_from(self, first_index: usize) -> Self {
        Self { first_index, ..self }
    }
}

impl From<MatrixFault> for MatrixError {
    fn from(fault: MatrixFault) -> Self {
        Self { fault, first_index: 0 }
    }
}

impl From<Error> for MatrixFault {
    fn from(error: Error) -> Self {
        Self::Solver(error)
    }
}

impl From<Error> for MatrixError {
    fn from(error: Error) -> Self {
        MatrixFault::Solver(error).into()
    }
}

impl std::error::Error for MatrixError {}

const FOR_INDEFINITE: &str = "check the signs of its terms, or use a solver and preconditioner for indefinite matrices, such as MINRES with Jacobi";

impl fmt::Display for MatrixError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let at = |index: &usize| index + self.first_index;
        let entry = |row, column| format!("entry ({}, {})", at(row), at(column));
        let (cause, remedy) = match &self.fault {
            MatrixFault::NotSquare { rows, columns } => (
                format!("the matrix is not square: it has {rows} rows and {columns} columns"),
                "give one equation for each unknown",
            ),
            MatrixFault::NotFinite { row, column, value } => (
                format!("the matrix is not finite: {} is {value}", entry(row, column)),
                "check the coefficients and cells that it was assembled from",
            ),
            MatrixFault::NotSymmetric { row, column, value, mirrored } => (
                format!(
                    "the matrix is not symmetric: {} is {value:?}, but {} is {mirrored:?}",
                    entry(row, column),
                    entry(column, row)
                ),
                if *mirrored == 0.0 {
                    "give both triangles, or use a solver for unsymmetric matrices, such as GMRES with ILU"
                } else {
                    "use a solver for unsymmetric matrices, such as GMRES with ILU"
                },
            ),
            MatrixFault::BadDiagonal { row, value } => (
                format!(
                    "the matrix is not definite: row {} has {value:?} on the diagonal{}",
                    at(row),
                    if *value == 0.0 { "" } else { ", and other rows have the opposite sign" }
                ),
                FOR_INDEFINITE,
            ),
            MatrixFault::OversizedEntry { row, column, value } => (
                format!(
                    "the matrix is not definite: {} is {value:?}, which outweighs the diagonal \
                     entries of its row and column",
                    entry(row, column)
                ),
                FOR_INDEFINITE,
            ),
            MatrixFault::NegativePiece { row } => (
                format!(
                    "the matrix is not definite: the off-diagonal entries outweigh the diagonal in \
                     row {} and in the rows joined to it, taken together",
                    at(row)
                ),
                FOR_INDEFINITE,
            ),
            MatrixFault::SinglePrecision { row } => (
                format!(
                    "the matrix is not definite near row {}, because its entries are in single \
                     precision: their rounding outweighs the weak links beside the strong ones",
                    at(row)
                ),
                "assemble it in double precision (float64); converting it afterwards does not help",
            ),
            MatrixFault::NotDefinite { row } => (
                format!(
                    "the matrix is not definite: xᵀA x has the wrong sign for a vector that peaks \
                     at row {}",
                    at(row)
                ),
                FOR_INDEFINITE,
            ),
            MatrixFault::Singular { row } => (
                format!(
                    "the matrix is singular, so not definite: A x vanishes for a vector that \
                     peaks at row {}",
                    at(row)
                ),
                "fix enough unknowns to make the solution unique",
            ),
            MatrixFault::WrongLength { what, given, needed } => (
                format!("{what} has {given} values, but the matrix has {needed} rows"),
                "give one value for each row, and on several ranks for each of the rank's own",
            ),
            MatrixFault::VectorNotFinite { what, row, value } => (
                format!("{what} is not finite: it is {value} in row {}", at(row)),
                "give a finite number in every row",
            ),
            MatrixFault::Unbalanced { row, size: 1, net } => (
                format!(
                    "the loads do not balance: row {} is empty, but its right-hand side is {net:.4e}",
                    at(row)
                ),
                "give that row a diagonal entry, or a right-hand side of zero",
            ),
            MatrixFault::Unbalanced { row, size, net } => (
                format!(
                    "the loads do not balance: the matrix is singular on the {size} rows that are \
                     joined to row {}, and the right-hand side sums to {net:.4e} there",
                    at(row)
                ),
                "fix one of those unknowns, or make their right-hand side sum to zero",
            ),
            MatrixFault::Solver(error) => return error.fmt(out),
        };
        write!(out, "{cause}\n  {remedy}")
    }
}
