//! A field sampled on a rectangle of pixels.

use crate::ReportError;

/// Values on a regular 2-D grid. Row 0 is drawn at the bottom, and column 0 on the left.
#[derive(Clone, Debug)]
pub struct Raster {
    columns: usize,
    rows: usize,
    values: Vec<f64>,
}

impl Raster {
    /// Takes `values` row by row.
    ///
    /// # Errors
    /// If there are not `columns * rows` of them.
    pub fn new([columns, rows]: [usize; 2], values: Vec<f64>) -> Result<Self, ReportError> {
        if columns.checked_mul(rows) != Some(values.len()) {
            return Err(ReportError::RasterShape { columns, rows, values: values.len() });
        }
        Ok(Self { columns, rows, values })
    }

    /// Asks `value` for each `[column, row]`.
    pub fn from_fn([columns, rows]: [usize; 2], value: impl FnMut([usize; 2]) -> f64) -> Self {
        let places = (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row]));
        Self { columns, rows, values: places.map(value).collect() }
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    /// At most `longest` pixels each way. It samples, since a mean would invent materials.
    pub(crate) fn reduced(&self, longest: usize) -> Self {
        let [columns, rows] = [self.columns.min(longest), self.rows.min(longest)];
        let nearest = |place: usize, new: usize, old: usize| (2 * place + 1) * old / (2 * new);
        Self::from_fn([columns, rows], |[column, row]| {
            let row_start = nearest(row, rows, self.rows) * self.columns;
            self.values[row_start + nearest(column, columns, self.columns)]
        })
    }
}
