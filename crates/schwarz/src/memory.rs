//! Asks the caller whether the large parts of a set-up will fit, before they are made.

use wirebasket_linalg::{Precision, Symbolic};

use crate::SchwarzError;

/// For each pair of functions in a coarse element: its weight there, and a link in each of two rows
/// of the coarse network. While those rows are written, the assembly also lists each link with its ends.
const BYTES_PER_PAIR: usize = size_of::<f64>() + 2 * HALF_LINK + (HALF_LINK + size_of::<u32>());
const HALF_LINK: usize = size_of::<f64>() + size_of::<u32>();

/// See [`SchwarzOptions::memory_check`](crate::SchwarzOptions::memory_check).
#[derive(Clone, Copy, Default)]
pub(crate) struct MemoryCheck(pub(crate) Option<fn(usize) -> Option<usize>>);

impl MemoryCheck {
    /// Fails unless `bytes` more fit on this rank. They are estimated only if there is a check.
    pub(crate) fn require(
        self,
        part: &'static str,
        bytes: impl FnOnce() -> Result<usize, SchwarzError>,
    ) -> Result<(), SchwarzError> {
        let Some(check) = self.0 else { return Ok(()) };
        let needed = bytes()?;
        check(needed)
            .map_or(Ok(()), |available| Err(SchwarzError::OutOfMemory { part, needed, available }))
    }
}

/// A subdomain's share of the coarse matrix.
pub(crate) struct ElementSize {
    /// Those that reach the subdomain.
    pub(crate) functions: usize,
    /// Those of its closure.
    pub(crate) unknowns: usize,
}

/// The coarse elements and their sum, and what the threads need to make them.
pub(crate) fn of_coarse_matrix(elements: &[ElementSize]) -> usize {
    let kept = |size: &ElementSize| size.functions * (size.functions + 1) / 2 * BYTES_PER_PAIR;
    // The functions' loads on the interior and their extensions, then two full squares.
    let in_work = |&ElementSize { functions, unknowns }: &ElementSize| {
        2 * functions * (unknowns + functions) * size_of::<f64>()
    };
    let at_once = rayon::current_num_threads().min(elements.len());
    elements.iter().map(kept).sum::<usize>()
        + at_once * elements.iter().map(in_work).max().unwrap_or(0)
}

/// The factor of a matrix with `size` rows, as it is kept. Only small ones are rounded.
pub(crate) fn of_factor(symbolic: &Symbolic, size: usize, precision: Precision) -> usize {
    let is_rounded = precision == Precision::Mixed && Symbolic::is_small(size);
    symbolic.entries() * if is_rounded { size_of::<f32>() } else { size_of::<f64>() }
}
