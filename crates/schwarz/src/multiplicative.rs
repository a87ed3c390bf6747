//! The symmetric multiplicative combination.

use crate::level::{Level, Workspace, add, clear, for_each_batch};
use crate::local::{Direction, Known};

impl Level {
    /// A sweep over the colours, the coarse correction, and the sweep back.
    pub(crate) fn apply_multiplicative(&self, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let work = &mut self.workspaces(b.len())[..b.len()];
        self.sweep_from_zero(b, x);
        if let Some(coarse) = &self.coarse {
            self.find_residuals(work, b, x);
            coarse.correct(&self.ownership, work, b, x);
            x.iter_mut().for_each(|x| self.halo.refresh(x));
        }
        if self.refines {
            self.sweep_back_on_residual(work, b, x);
        } else {
            self.sweep(Direction::Backward, b, x);
        }
    }

    /// Block Gauss-Seidel from x = 0. In a single process it reads only what it has written.
    pub(crate) fn sweep_from_zero(&self, b: &[&[f64]], x: &mut [&mut [f64]]) {
        x.iter_mut().filter(|_| self.is_distributed).for_each(|x| clear(x));
        self.sweep(Direction::Forward, b, x);
    }

    /// The same sweep back, for an update to x. Rounded factors leave noise in proportion to what
    /// they solve for, and on a conductor the update is far smaller than x.
    fn sweep_back_on_residual(&self, work: &mut [Workspace], b: &[&[f64]], x: &mut [&mut [f64]]) {
        self.find_residuals(work, b, x);
        work.iter_mut().for_each(|work| clear(&mut work.update));
        let (residuals, mut updates): (Vec<_>, Vec<_>) =
            work.iter_mut().map(|work| (&work.residual[..], &mut work.update[..])).unzip();
        self.sweep(Direction::Backward, &residuals, &mut updates);
        x.iter_mut().zip(updates).for_each(|(x, update)| add(x, update));
    }

    fn find_residuals(&self, work: &mut [Workspace], b: &[&[f64]], x: &[&mut [f64]]) {
        let x: Vec<&[f64]> = x.iter().map(|x| &**x).collect();
        let mut residuals: Vec<_> = work.iter_mut().map(|work| &mut work.residual[..]).collect();
        self.network.residuals(b, &x, &mut residuals);
    }

    /// A forward sweep is always the first.
    fn sweep(&self, direction: Direction, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let mut stages = self.stages.iter().zip(&self.publish);
        let is_forward = direction == Direction::Forward;
        let known = if is_forward { Known::Earlier } else { Known::All };
        while let Some((stage, publish)) =
            if is_forward { stages.next() } else { stages.next_back() }
        {
            for_each_batch(stage, direction, x, |batch, side, x| batch.relax(b[side], x, known));
            x.iter_mut().for_each(|x| publish.refresh(x));
        }
    }
}
