//! Large, aligned and shared memory.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use bytemuck::{Pod, Zeroable};

/// A vector of zeros, on huge pages where the system has them. They are several times cheaper to
/// touch for the first time, and scattered reads miss the address cache less.
pub fn large_vector<T: Zeroable>(len: usize) -> Vec<T> {
    let mut vector = bytemuck::zeroed_vec(len);
    advise_huge_pages(&mut vector);
    vector
}

#[cfg(target_os = "linux")]
fn advise_huge_pages<T>(memory: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = memory.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE);
    let length = size_of_val(memory).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `memory`, and this advice does not change its contents.
        // A refusal only means ordinary pages.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise_huge_pages<T>(_: &mut [T]) {}

/// Gives freed memory back to the system. glibc keeps the gaps between small blocks, where large
/// vectors cannot use them.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it touches no memory that is in use, and takes the allocator's own locks.
    unsafe {
        libc::malloc_trim(0);
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([u8; 64]);

/// Bytes that can be viewed as numbers or as SIMD vectors of any width.
#[derive(Default)]
pub(crate) struct Aligned(Vec<CacheLine>);

thread_local! {
    static SPARE: RefCell<Option<Aligned>> = const { RefCell::new(None) };
}

impl Aligned {
    pub(crate) fn zeros<T>(len: usize) -> Self {
        Self(vec![CacheLine::zeroed(); (len * size_of::<T>()).div_ceil(size_of::<CacheLine>())])
    }

    /// The same in this thread's spare memory, if that has the right size.
    pub(crate) fn recycled_zeros<T>(len: usize) -> Self {
        let lines = (len * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        let spare = SPARE.with_borrow_mut(|spare| spare.take_if(|spare| spare.0.len() == lines));
        let Some(mut spare) = spare else { return Self::zeros::<T>(len) };
        spare.0.fill(CacheLine::zeroed());
        spare
    }

    /// Makes it this thread's spare memory. Large blocks that come and go between lasting ones
    /// would leave gaps that nothing fills.
    pub(crate) fn recycle(self) {
        SPARE.set(Some(self));
    }

    /// Room for `len` items with any values.
    pub(crate) fn at_least<T: Pod>(&mut self, len: usize) -> &mut [T] {
        if size_of_val(&self.0[..]) < len * size_of::<T>() {
            *self = Self::zeros::<T>(len);
        }
        &mut self.view_mut()[..len]
    }

    pub(crate) fn view<T: Pod>(&self) -> &[T] {
        bytemuck::pod_align_to(&self.0).1
    }

    pub(crate) fn view_mut<T: Pod>(&mut self) -> &mut [T] {
        bytemuck::pod_align_to_mut(&mut self.0).1
    }
}

/// An entry of a vector that several threads write, each at its own places. It costs no more than
/// a plain `f64`.
#[derive(Debug, Default)]
#[repr(transparent)]
pub struct SharedValue(AtomicU64);

impl SharedValue {
    /// Its value.
    #[inline]
    pub fn get(&self) -> f64 {
        f64::from_bits(self.0.load(Relaxed))
    }

    /// Replaces its value.
    #[inline]
    pub fn set(&self, value: f64) {
        self.0.store(value.to_bits(), Relaxed);
    }

    /// Adds to its value. Two threads that do so at once may lose a term.
    #[inline]
    pub fn add(&self, term: f64) {
        self.set(self.get() + term);
    }
}

/// Lends a vector to several threads for writing.
pub fn shared(vector: &mut [f64]) -> &[SharedValue] {
    const { assert!(align_of::<f64>() == align_of::<SharedValue>()) };
    // SAFETY: both types are 64 bits with no invalid value and the same alignment, and the
    // exclusive borrow keeps all other access away while the result lives.
    unsafe { std::slice::from_raw_parts(vector.as_mut_ptr().cast(), vector.len()) }
}
