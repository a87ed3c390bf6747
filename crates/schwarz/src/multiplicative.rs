//! The symmetric multiplicative combination.

use rayon::prelude::*;

use crate::level::{Colour, Level, add, clear, for_each_batch};

impl Level {
    /// A sweep over the colours, the coarse correction, and the sweep back.
    ///
    /// Each of the three starts from a residual computed afresh. Rounded factors leave noise in x,
    /// which a conductor would magnify by the contrast if the next step did not see it.
    pub(crate) fn apply_multiplicative(&self, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let work = &mut self.workspaces(b.len())[..b.len()];
        sweep(self.colours.iter(), b, x);
        if let Some(coarse) = &self.coarse {
            (0..b.len())
                .for_each(|side| self.network.residual(b[side], x[side], &mut work[side].residual));
            self.correct_coarsely(coarse, work, b, x);
            x.iter_mut().for_each(|x| self.halo.refresh(x));
        }
        (0..b.len())
            .for_each(|side| self.network.residual(b[side], x[side], &mut work[side].residual));
        let (residuals, mut updates): (Vec<_>, Vec<_>) =
            work.iter_mut().map(|work| (&work.residual[..], &mut work.update[..])).unzip();
        sweep(self.colours.iter().rev(), &residuals, &mut updates);
        x.iter_mut().zip(updates).for_each(|(x, update)| add(x, update));
    }
}

/// Block Gauss-Seidel from x = 0.
pub(crate) fn sweep<'a>(
    colours: impl Iterator<Item = &'a Colour>,
    b: &[&[f64]],
    x: &mut [&mut [f64]],
) {
    x.iter_mut().for_each(|x| clear(x));
    for colour in colours {
        for_each_batch(
            colour.batches.par_iter().with_max_len(1 + colour.batches.len() / 64),
            x,
            |batch, side, x| batch.relax(b[side], x),
        );
        x.iter_mut().for_each(|x| colour.publish.refresh(x));
    }
}
