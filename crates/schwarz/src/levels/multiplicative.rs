//! The symmetric multiplicative combination, which every upper level uses, and the coarse
//! correction that leads up to them.

use rayon::prelude::*;

use super::level::{Coarse, CoarseSolver, Level, Workspace};
use crate::Ownership;
use crate::vector::{add, clear};

impl Level {
    /// A sweep over the colours, the coarse correction, and the sweep back.
    pub(crate) fn apply_multiplicative(&self, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let work = &mut self.workspaces(b.len())[..b.len()];
        self.local.sweep_from_zero(b, x);
        if let Some(coarse) = &self.coarse {
            self.find_residuals(work, b, x);
            coarse.correct(&self.ownership, work, b, x);
            x.iter_mut().for_each(|x| self.local.halo.refresh(x));
        }
        if self.refines {
            self.sweep_back_on_residual(work, b, x);
        } else {
            self.local.sweep_back(b, x);
        }
    }

    /// The same sweep back, for an update to x. Rounded factors leave noise in proportion to what
    /// they solve for, and on a conductor the update is far smaller than x.
    fn sweep_back_on_residual(&self, work: &mut [Workspace], b: &[&[f64]], x: &mut [&mut [f64]]) {
        self.find_residuals(work, b, x);
        work.iter_mut().for_each(|work| clear(&mut work.update));
        let (residuals, mut updates): (Vec<_>, Vec<_>) =
            work.iter_mut().map(|work| (&work.residual[..], &mut work.update[..])).unzip();
        self.local.sweep_back(&residuals, &mut updates);
        x.iter_mut().zip(updates).for_each(|(x, update)| add(x, update));
    }

    fn find_residuals(&self, work: &mut [Workspace], b: &[&[f64]], x: &[&mut [f64]]) {
        let x: Vec<&[f64]> = x.iter().map(|x| &**x).collect();
        let mut residuals: Vec<_> = work.iter_mut().map(|work| &mut work.residual[..]).collect();
        self.network.residuals(b, &x, &mut residuals);
    }
}

impl Coarse {
    /// Takes each workspace's residual, which it spoils. Adds the coarse correction to x on the
    /// interface, and then solves for x in the interiors, with the load b there.
    pub(super) fn correct(
        &self,
        ownership: &Ownership,
        work: &mut [Workspace],
        b: &[&[f64]],
        x: &mut [&mut [f64]],
    ) {
        let mut residuals: Vec<_> = work.iter_mut().map(|work| &mut work.residual[..]).collect();
        self.interiors.condense(ownership, &mut residuals);
        for Workspace { residual, slots, .. } in work.iter_mut() {
            slots.resize(self.prolongation.slot_count(), 0.0);
            self.prolongation.restrict(residual, slots);
        }
        self.solve(work);
        for (work, x) in work.iter().zip(&mut *x) {
            self.prolongation.prolong(self.weight, &work.slots, x);
        }
        self.interiors.extend(b, x);
    }

    /// Replaces the restricted residual in each one's slots by the correction's coefficients.
    fn solve(&self, work: &mut [Workspace]) {
        for work in work.iter_mut() {
            work.coarse_solution.resize(self.size, 0.0);
            work.coarse_load.clear();
            work.coarse_load.resize(self.size, 0.0);
            self.transfer.push_and_add(&work.slots, &mut work.coarse_load);
        }
        match &self.solver {
            CoarseSolver::Direct(None, _) => {}
            CoarseSolver::Direct(Some(factor), _) => work.par_iter_mut().for_each(|work| {
                work.coarse_solution.copy_from_slice(&work.coarse_load);
                factor.solve(&mut work.coarse_solution, &mut work.scratch);
            }),
            CoarseSolver::Level(level) => {
                work.iter_mut().for_each(|work| level.local.halo.refresh(&mut work.coarse_load));
                let (loads, mut solutions): (Vec<_>, Vec<_>) = work
                    .iter_mut()
                    .map(|work| (&work.coarse_load[..], &mut work.coarse_solution[..]))
                    .unzip();
                level.apply_multiplicative(&loads, &mut solutions);
            }
        }
        work.iter_mut().for_each(|work| self.transfer.pull(&work.coarse_solution, &mut work.slots));
    }
}
