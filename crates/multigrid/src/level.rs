//! What a cycle asks of a level, however that holds its matrix.

use crate::smoothing::SmoothedLevel;

/// Nearly solves the next level for each load.
pub(crate) type CoarseSolve<'a> = dyn FnMut(&[&[f64]], &mut [&mut [f64]]) + 'a;

/// A level that is smoothed and coarsened.
pub(crate) trait Level: Send + Sync {
    fn workspace(&self) -> Workspace;

    /// Sets each x to the cycle's result for its b. `solve_coarse` approximates the solution on the
    /// aggregates, which is added `weight` times.
    fn cycle(
        &self,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        weight: f64,
        work: &mut [Workspace],
        solve_coarse: &mut CoarseSolve<'_>,
    );

    /// Sets each product to A x, on a level with a W-cycle.
    fn multiply(&self, x: &[&mut [f64]], products: &mut [&mut [f64]], work: &mut [Workspace]);

    /// One sweep forward, from zero.
    fn sweep(&self, b: &[f64], x: &mut [f64]);

    /// The memory of the weights that a sweep reads.
    fn swept_bytes(&self) -> Vec<&[u8]>;

    /// Itself, if an update can keep its aggregates.
    fn renewable(&self) -> Option<&SmoothedLevel> {
        None
    }
}

/// The vectors that one right-hand side needs on a level.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) swept: Vec<f64>,
    pub(crate) halo: Vec<f64>,
    pub(crate) coarse_load: Vec<f64>,
    pub(crate) correction: Vec<f64>,
}

impl Workspace {
    /// Turns each coarse load into its correction.
    pub(crate) fn solve_all(work: &mut [Self], solve_coarse: &mut CoarseSolve<'_>) {
        let (loads, mut corrections): (Vec<&[f64]>, Vec<&mut [f64]>) =
            work.iter_mut().map(|work| (&work.coarse_load[..], &mut work.correction[..])).unzip();
        solve_coarse(&loads, &mut corrections);
    }
}
