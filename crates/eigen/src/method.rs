//! The choice of eigensolver.

use crate::eigenpairs::Spectrum;
use crate::equilibrated::Equilibrated;
use crate::error::EigenError;
use crate::{dense, shift_invert, small};

/// The largest size for the kernels of [`small`].
const SMALL_SIZE: usize = 256;
/// The largest size at which a dense method takes over from a sparse one that has failed.
pub(crate) const DENSE_RESCUE_SIZE: usize = 3000;

/// How a pencil is solved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Chooses by size, sparsity and the number of pairs wanted. Pencils of up to 256 unknowns
    /// never go to ARPACK, so they are solved in parallel and repeat bit for bit.
    #[default]
    Automatic,
    /// LAPACK on full matrices.
    Dense,
    /// ARPACK's shift-invert Lanczos on sparse matrices, unless about half of the pairs or more
    /// are wanted.
    ShiftInvert,
}

impl Method {
    /// The lowest `count` pairs and the next eigenvalue.
    pub(crate) fn lowest(
        self,
        pencil: &Equilibrated,
        count: usize,
    ) -> Result<Spectrum, EigenError> {
        let size = pencil.size();
        match self {
            _ if size == 0 => Ok(Spectrum::default()),
            Self::Automatic if size <= SMALL_SIZE => {
                small::lowest(pencil, count).map_or_else(|| dense::lowest(pencil, count), Ok)
            }
            Self::Automatic if lanczos_pays(pencil, count) => {
                match shift_invert::lowest(pencil, count, self) {
                    Err(_) if size <= DENSE_RESCUE_SIZE => dense::lowest(pencil, count),
                    outcome => outcome,
                }
            }
            Self::ShiftInvert if shift_invert::has_room(size, count) => {
                shift_invert::lowest(pencil, count, self)
            }
            _ => dense::lowest(pencil, count),
        }
    }
}

/// Whether few pairs are wanted, and the pencil is large or has few entries to a row.
fn lanczos_pays(pencil: &Equilibrated, count: usize) -> bool {
    let size = pencil.size();
    let is_sparse = pencil.a.below.len().max(pencil.b.below.len()) <= 16 * size;
    count <= size / 8 && (is_sparse || size > 600)
}
