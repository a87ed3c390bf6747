//! Compressed rows as a caller hands them over, and the checks of their arrays.

use std::borrow::Cow;

use rayon::prelude::*;
use sprs::SpIndex;

use super::rows::ROWS_PER_TASK;
use crate::Error;
use crate::error::require;

/// One rank's rows of a matrix, in compressed sparse row form and with the whole matrix's columns.
///
/// The first rank has the first rows, the second the next, and so on. A rank may have none. A row's
/// columns may come in any order, and repeated entries add up.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct MatrixRows<'a, P, I> {
    starts: &'a [P],
    columns: &'a [I],
    values: &'a [f64],
    pub(super) first_index: usize,
    /// Whether the columns are known to ascend in each row.
    is_sorted: bool,
}

impl<'a, P: SpIndex, I: SpIndex> MatrixRows<'a, P, I> {
    /// Row k has the `columns` and `values` from `starts[k]` up to `starts[k + 1]`. The set-up checks
    /// the arrays, so that all ranks get the error.
    pub fn new(starts: &'a [P], columns: &'a [I], values: &'a [f64]) -> Self {
        Self { starts, columns, values, first_index: 0, is_sorted: false }
    }

    /// Says that `starts` and `columns` count from one, as in Fortran. Errors then do so too.
    pub fn counted_from_one(self) -> Self {
        Self { first_index: 1, ..self }
    }

    pub(super) fn sorted(self) -> Self {
        Self { is_sorted: true, ..self }
    }

    /// The number of these rows.
    pub fn row_count(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    pub(super) fn entries(&self) -> usize {
        self.values.len()
    }

    /// `first_row` is the number of rows on earlier ranks.
    pub(super) fn checked(&self, first_row: usize) -> Result<Compressed<'a, I>, Error> {
        let starts = self.checked_starts(first_row)?;
        let count = starts[starts.len() - 1];
        require(count <= self.columns.len().min(self.values.len()), || {
            format!(
                "the rows' starts call for {count} entries, but there are {} columns and {} \
                 values\n  give a column and a value for each entry",
                self.columns.len(),
                self.values.len()
            )
        })?;
        let (columns, values) = (self.columns[..count].into(), self.values[..count].into());
        let rows = Compressed { starts, columns, values, first_index: self.first_index };
        Ok(if self.is_sorted || rows.is_sorted() { rows } else { rows.sorted_and_summed() })
    }

    fn checked_starts(&self, first_row: usize) -> Result<Vec<usize>, Error> {
        let (given, first_index) = (self.starts, self.first_index);
        let [first, _, ..] = given else { return Ok(vec![0]) };
        require(first.try_index() == Some(first_index), || {
            format!(
                "row {} starts at entry {first:?}, not at {first_index}\n  count each rank's \
                 entries from {first_index}",
                first_row + first_index
            )
        })?;
        if let Some(row) = given.windows(2).position(|ends| ends[1] < ends[0]) {
            return Err(Error::Invalid(format!(
                "row {} starts at entry {:?}, but the next at {:?}\n  give starts that ascend",
                first_row + row + first_index,
                given[row],
                given[row + 1]
            )));
        }
        Ok(given
            .iter()
            .map(|start| start.try_index().unwrap_or(usize::MAX) - first_index)
            .collect())
    }
}

/// Rows whose arrays fit each other, and that have no column twice.
pub(super) struct Compressed<'a, I: Clone> {
    pub(super) starts: Vec<usize>,
    pub(super) columns: Cow<'a, [I]>,
    pub(super) values: Cow<'a, [f64]>,
    /// The number of the matrix's first column.
    pub(super) first_index: usize,
}

impl<I: SpIndex> Compressed<'_, I> {
    fn is_sorted(&self) -> bool {
        let columns = &self.columns[..];
        // A loop over each row's few entries would be mispredicted.
        let falls = |pair: &[I]| usize::from(pair[0] >= pair[1]);
        let all: usize = columns.par_windows(2).with_min_len(ROWS_PER_TASK).map(falls).sum();
        let filled = self.starts.windows(2).filter(|ends| 0 < ends[0] && ends[0] < ends[1]);
        all == filled.map(|ends| falls(&columns[ends[0] - 1..])).sum()
    }

    fn sorted_and_summed(self) -> Self {
        let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
        let mut entries: Vec<(I, f64)> = Vec::new();
        for ends in self.starts.windows(2) {
            entries.clear();
            entries.extend((ends[0]..ends[1]).map(|at| (self.columns[at], self.values[at])));
            entries.sort_by_key(|&(column, _)| column);
            for repeats in entries.chunk_by(|a, b| a.0 == b.0) {
                columns.push(repeats[0].0);
                values.push(repeats.iter().map(|&(_, value)| value).sum());
            }
            starts.push(columns.len());
        }
        Self { starts, columns: columns.into(), values: values.into(), ..self }
    }
}
