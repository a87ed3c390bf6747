//! Why a multigrid could not be built.

/// Why a multigrid could not be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MultigridError {
    /// One of the [`Parameters`](crate::Parameters) is out of its range.
    #[error("the multigrid's {name} must lie between {least} and {most}, not {value}")]
    #[non_exhaustive]
    #[allow(missing_docs)]
    BadParameter { name: &'static str, value: f64, least: f64, most: f64 },
    /// The coarsest level could not be factored.
    #[error(transparent)]
    Cholesky(#[from] wirebasket_linalg::CholeskyError),
    /// Another rank failed.
    #[error(transparent)]
    Remote(#[from] wirebasket_comm::RemoteError),
}
