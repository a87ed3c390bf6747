//! Why a preconditioner could not be built.

/// Why a preconditioner could not be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SchwarzError {
    /// One of the paper's coarse spaces met something other than tetrahedra.
    #[error("this coarse space needs tetrahedra\n  use the energy space, or the p1 scheme")]
    NeedsTetrahedra,
    /// A threshold was negative or not a number.
    #[error("a threshold must be a finite number, zero or more, not {0}")]
    BadThreshold(f64),
    /// The coarse correction's weight was not positive.
    #[error("the coarse weight must be a finite number above zero, not {0}")]
    BadWeight(f64),
    /// A coarse space could not give its functions.
    #[error("the coarse space failed: {0}")]
    CoarseSpace(String),
    /// The caller's [check](crate::SchwarzOptions::memory_check) found no room for a part of it.
    #[error(
        "{part} would take about {} of memory, but {} is available\n  use the default method, or a lower threshold, smaller subdomains or more levels",
        in_units(*needed), in_units(*available)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// Which part.
        part: &'static str,
        /// Its estimated bytes.
        needed: usize,
        /// The bytes that there is room for.
        available: usize,
    },
    /// Coarsening stalled, and the caller [has another way](crate::SchwarzOptions::refuse_a_stall).
    #[error("aggregation cannot shrink this matrix")]
    Stalled,
    /// An eigenproblem failed.
    #[error(transparent)]
    Eigen(#[from] wirebasket_eigen::EigenError),
    /// A local or coarse matrix could not be factored.
    #[error(transparent)]
    Cholesky(#[from] wirebasket_linalg::CholeskyError),
    /// The multigrid in front of the Schwarz levels could not be built.
    #[error(transparent)]
    Multigrid(#[from] wirebasket_multigrid::MultigridError),
    /// Subdomains could not be grouped for the next level.
    #[error(transparent)]
    Metis(#[from] wirebasket_graph::MetisError),
    /// Another rank failed.
    #[error(transparent)]
    Remote(#[from] wirebasket_comm::RemoteError),
}

fn in_units(bytes: usize) -> String {
    match bytes {
        ..1_000_000_000 => format!("{} MB", bytes.div_ceil(1_000_000)),
        _ => format!("{:.1} GB", bytes as f64 / 1e9),
    }
}
