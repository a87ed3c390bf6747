//! A tall dense matrix.

/// A dense matrix with few columns, stored row by row.
#[derive(Clone, Debug)]
pub struct Columns {
    count: usize,
    values: Vec<f64>,
}

impl Columns {
    /// `count` columns of zeros.
    pub fn zeros(rows: usize, count: usize) -> Self {
        Self { count, values: vec![0.0; rows * count] }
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

    pub(super) fn as_mat(&self, rows: usize) -> faer::MatRef<'_, f64> {
        faer::MatRef::from_row_major_slice(&self.values, rows, self.count)
    }
}

/// `leftᵀ right`, row by row, for factors whose product is known to be symmetric.
pub(super) fn symmetric_product(
    left: faer::MatRef<'_, f64>,
    right: faer::MatRef<'_, f64>,
) -> Vec<f64> {
    let count = left.ncols();
    let mut product = vec![0.0; count * count];
    let target = faer::MatMut::from_column_major_slice_mut(&mut product, count, count);
    faer::linalg::matmul::matmul(
        target,
        faer::Accum::Replace,
        left.transpose(),
        right,
        1.0,
        faer::Par::Seq,
    );
    product
}
