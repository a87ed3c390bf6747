//! Between a grid's unknowns with x fastest, as callers have them, and the rows of its octets.

use wirebasket_graph::UnknownId;
use wirebasket_linalg::{InnerProduct, large_vector};

/// The row of each of a caller's unknowns.
pub struct Reordering {
    rows: Vec<UnknownId>,
    length: usize,
    pub(crate) product: InnerProduct,
}

impl Reordering {
    /// There are `length` rows in all. The `product` is for the caller's vectors.
    pub fn new(rows: Vec<UnknownId>, length: usize, product: InnerProduct) -> Self {
        Self { rows, length, product }
    }

    /// Has `solve` set `x` from `b`, in the order of the rows.
    pub(crate) fn around(&self, b: &[f64], x: &mut [f64], solve: impl FnOnce(&[f64], &mut [f64])) {
        let count = self.rows.len();
        assert!(
            [b.len(), x.len()] == [count; 2],
            "a vector needs one entry for each of the {count} unknowns"
        );
        let [mut load, mut solution] = [self.length; 2].map(large_vector);
        self.rows.iter().zip(b).for_each(|(row, &b)| load[row.index()] = b);
        solve(&load, &mut solution);
        self.rows.iter().zip(x).for_each(|(row, x)| *x = solution[row.index()]);
    }
}
