//! Where a window's bytes lie in a stored array.

use std::ops::Range;

use wirebasket_mesh::Window;

/// Bytes that are contiguous both in the array and in the window.
pub(crate) struct Run {
    pub in_array: u64,
    pub in_window: Range<usize>,
}

/// The runs of a window of an array with x fastest, in order. Whole rows and layers are joined.
pub(crate) fn runs(
    shape: [usize; 3],
    window: &Window,
    item_bytes: usize,
) -> impl Iterator<Item = Run> {
    let [nx, ny, nz] = window.shape();
    let items = match (nx == shape[0], ny == shape[1]) {
        (false, _) => nx,
        (true, false) => nx * ny,
        (true, true) => nx * ny * nz,
    };
    (0..window.len()).step_by(items.max(1)).map(move |first| Run {
        in_array: (Window::whole(shape).index_of(window.place_of(first)) * item_bytes) as u64,
        in_window: first * item_bytes..(first + items) * item_bytes,
    })
}
