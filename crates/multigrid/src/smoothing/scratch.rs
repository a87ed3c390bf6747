//! A tile's values in the order of its sweep, for one right-hand side or for several at once.

use crate::network::Row;

/// This many right-hand sides are swept together. A link then reads one whole SIMD vector, where
/// alone they would each gather single values. Each gets the bits that it would get alone.
pub(super) const TOGETHER: usize = 4;
/// The values in a cache line.
pub(super) const LINE: usize = 8;
/// Any [`Row`] is in range, so the kernels check no index.
const PLACES: usize = Row::LIMIT + 1 + LINE;

/// A value at each place, for each of N right-hand sides.
pub(super) type Values<const N: usize> = [[f64; N]; PLACES];

/// The memory that a thread uses for one tile after another. Only the part in use is ever touched.
pub(super) struct Scratch(Vec<f64>);

impl Default for Scratch {
    fn default() -> Self {
        Self(vec![0.0; 2 * TOGETHER * PLACES + LINE])
    }
}

impl Scratch {
    /// Two lists with any values, each at the start of a cache line.
    #[inline(always)]
    pub(super) fn lists<const N: usize>(&mut self) -> &mut [Values<N>; 2] {
        let skipped = self.0.as_ptr().align_offset(size_of::<[f64; LINE]>()) % LINE;
        bytemuck::from_bytes_mut(bytemuck::cast_slice_mut(&mut self.0[skipped..][..2 * N * PLACES]))
    }
}

/// `sum + factor · value`, for each right-hand side.
#[inline(always)]
pub(super) fn plus<const N: usize>(sum: [f64; N], factor: f64, value: [f64; N]) -> [f64; N] {
    std::array::from_fn(|load| sum[load] + factor * value[load])
}

#[inline(always)]
pub(super) fn times<const N: usize>(factor: f64, value: [f64; N]) -> [f64; N] {
    std::array::from_fn(|load| factor * value[load])
}

#[inline(always)]
pub(super) fn minus<const N: usize>(a: [f64; N], b: [f64; N]) -> [f64; N] {
    std::array::from_fn(|load| a[load] - b[load])
}
