//! Storage that starts on a cache line.

use std::ops::{Deref, DerefMut};

use bytemuck::{Pod, Zeroable};

/// The numbers in a cache line: a whole number of SIMD registers on every instruction set.
pub(crate) const LINE: usize = 8;

/// `len` rounded up to whole cache lines.
pub(crate) fn padded(len: usize) -> usize {
    len.next_multiple_of(LINE)
}

/// The first index of the cache line that holds `index`.
pub(crate) fn line_start(index: usize) -> usize {
    index - index % LINE
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct Line([f64; LINE]);

/// Numbers at a fixed alignment. BLAS kernels peel their loops by address, so without this the
/// allocator would decide the order of their sums.
pub(crate) struct Aligned {
    lines: Vec<Line>,
    len: usize,
}

impl Aligned {
    pub(crate) fn zeros(len: usize) -> Self {
        Self { lines: vec![Line::zeroed(); len.div_ceil(LINE)], len }
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        &bytemuck::cast_slice(&self.lines)[..self.len]
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        &mut bytemuck::cast_slice_mut(&mut self.lines)[..self.len]
    }
}
