//! A tall dense matrix.

/// A dense matrix with few columns, stored row by row.
#[derive(Clone, Debug)]
pub struct Columns {
    rows: usize,
    count: usize,
    values: Vec<f64>,
}

impl Columns {
    /// `count` columns of zeros.
    pub fn zeros(rows: usize, count: usize) -> Self {
        Self { rows, count, values: vec![0.0; rows * count] }
    }

    /// The number of columns.
    pub fn count(&self) -> usize {
        self.count
    }

    /// One row.
    #[inline]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.count..][..self.count]
    }

    /// One row, to change.
    #[inline]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.count..][..self.count]
    }

    /// The transpose of this matrix, times one with as many rows.
    pub fn transpose_times(&self, other: &Self) -> Self {
        Self {
            rows: self.count,
            count: other.count,
            values: transpose_times(self.as_mat(), other.as_mat()),
        }
    }

    pub(super) fn as_mat(&self) -> faer::MatRef<'_, f64> {
        faer::MatRef::from_row_major_slice(&self.values, self.rows, self.count)
    }
}

/// `leftᵀ right`, row by row.
pub(super) fn transpose_times(
    left: faer::MatRef<'_, f64>,
    right: faer::MatRef<'_, f64>,
) -> Vec<f64> {
    let mut product = vec![0.0; left.ncols() * right.ncols()];
    // faer is fastest by columns, and the transposed product by columns is this one by rows.
    let target =
        faer::MatMut::from_column_major_slice_mut(&mut product, right.ncols(), left.ncols());
    faer::linalg::matmul::matmul(
        target,
        faer::Accum::Replace,
        right.transpose(),
        left,
        1.0,
        faer::Par::Seq,
    );
    product
}
