//! What can go wrong.

/// Numbers that cannot be what the caller meant.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A raster's values do not fill its shape.
    #[error("a raster of {columns} × {rows} pixels cannot hold {values} values")]
    RasterShape {
        /// Pixels across.
        columns: usize,
        /// Pixels up.
        rows: usize,
        /// How many values were given.
        values: usize,
    },
}
