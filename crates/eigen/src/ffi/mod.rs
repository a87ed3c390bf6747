//! Safe wrappers of the Fortran libraries.
#![allow(unsafe_code)]

extern crate openblas_src;

pub(crate) mod arpack;
pub(crate) mod lapack;

use std::ffi::c_int;
use std::sync::Once;

unsafe extern "C" {
    fn openblas_set_num_threads(count: c_int);
}

/// Callers already run one pencil per thread, and OpenBLAS's own threads would reorder its sums.
fn use_one_blas_thread() {
    static ONCE: Once = Once::new();
    // SAFETY: any positive count is valid, and this crate's other calls wait for this one.
    ONCE.call_once(|| unsafe { openblas_set_num_threads(1) });
}
