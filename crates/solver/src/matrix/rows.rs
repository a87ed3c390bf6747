//! The caller's matrix by rows, whatever its index types.

use std::borrow::Cow;

use rayon::prelude::*;
use sprs::{CsMatViewI, SpIndex};
use wirebasket_linalg::large_vector;

/// The least number of rows that is worth handing to another thread.
pub(super) const ROWS_PER_TASK: usize = 4096;

/// Columns ascend in each row. Entries may be zero.
pub(super) struct Rows<'a> {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Cow<'a, [f64]>,
}

impl<'a> Rows<'a> {
    /// `matrix` is stored by rows, and its columns fit 32 bits.
    pub(super) fn new<I: SpIndex, P: SpIndex>(matrix: CsMatViewI<'a, f64, I, P>) -> Self {
        let starts = matrix.proper_indptr().iter().map(|start| start.index()).collect();
        let (_, indices, values) = matrix.into_raw_storage();
        let mut columns = large_vector(indices.len());
        let pairs = columns.par_iter_mut().zip(indices).with_min_len(ROWS_PER_TASK);
        pairs.for_each(|(column, index)| *column = index.index() as u32);
        Self { starts, columns, values: values.into() }
    }

    /// Multiplies each row by its factor.
    pub(super) fn scale(&mut self, factors: &[f64]) {
        let values = self.values.to_mut();
        for (ends, factor) in self.starts.windows(2).zip(factors) {
            values[ends[0]..ends[1]].iter_mut().for_each(|value| *value *= factor);
        }
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of stored entries in `row`.
    pub(super) fn length(&self, row: usize) -> usize {
        self.starts[row + 1] - self.starts[row]
    }

    /// The column and value of each entry of `row` that is not zero.
    #[inline]
    pub(super) fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let span = self.starts[row]..self.starts[row + 1];
        let entries = self.columns[span.clone()].iter().zip(&self.values[span]);
        entries.map(|(&column, &value)| (column as usize, value)).filter(|&(_, value)| value != 0.0)
    }

    /// The same without the diagonal.
    #[inline]
    pub(super) fn off_diagonal(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.entries(row).filter(move |&(column, _)| column != row)
    }

    pub(super) fn get(&self, row: usize, column: usize) -> f64 {
        self.entries(row).find(|entry| entry.0 == column).map_or(0.0, |(_, value)| value)
    }
}
