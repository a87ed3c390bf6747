//! One level's part of the cycle: a sweep forward, a correction on the aggregates, and a sweep back.

mod order;
mod scratch;
mod slices;
mod smoother;

use std::cell::RefCell;

use rayon::prelude::*;
use scratch::{Scratch, TOGETHER};
use smoother::{Ascent, Descent, Multiplication};
pub(crate) use smoother::{Smoother, l1_excess};
use wirebasket_linalg::{InstructionSet, large_vector, shared};

use crate::level::{CoarseSolve, Level, Workspace};
use crate::network::Halo;

thread_local! {
    /// It belongs to the thread and not to a cycle, so that it stays in the core's cache.
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

pub(crate) struct SmoothedLevel {
    pub(crate) smoothers: Vec<Smoother>,
    /// The one that its aggregates passed.
    pub(crate) threshold: f64,
    halo: Halo,
    instruction_set: InstructionSet,
}

impl Level for SmoothedLevel {
    fn sweep(&self, b: &[f64], x: &mut [f64]) {
        let x = shared(x);
        self.smoothers.par_iter().for_each(|smoother| {
            SCRATCH.with_borrow_mut(|scratch| smoother.sweep(b, x, scratch));
        });
    }

    fn swept_bytes(&self) -> Vec<&[u8]> {
        self.smoothers.iter().map(|smoother| smoother.swept_bytes()).collect()
    }

    fn renewable(&self) -> Option<&Self> {
        Some(self)
    }

    fn cycle(
        &self,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        weight: f64,
        work: &mut [Workspace],
        solve_coarse: &mut CoarseSolve<'_>,
    ) {
        self.descend(b, work);
        self.refresh_halos(work);
        for Workspace { halo, coarse_load, .. } in work.iter_mut() {
            self.split(coarse_load, Smoother::aggregate_count)
                .for_each(|(smoother, load)| smoother.restrict_couplings(halo, load));
        }

        Workspace::solve_all(work, solve_coarse);

        for Workspace { halo, correction, .. } in work.iter_mut() {
            self.split(halo, Smoother::halo_length)
                .for_each(|(smoother, halo)| smoother.correct_halo(weight, correction, halo));
        }
        self.refresh_halos(work);
        self.ascend(weight, work, x);
    }

    fn multiply(&self, x: &[&mut [f64]], products: &mut [&mut [f64]], work: &mut [Workspace]) {
        let parts = x.iter().zip(products).zip(work).map(|((x, product), work)| {
            self.split(&mut work.halo, Smoother::halo_length)
                .for_each(|(smoother, halo)| smoother.publish(x, halo));
            self.halo.refresh(&mut work.halo);
            let part = Multiplication { x, halo: &work.halo, product: shared(product) };
            vec![part; self.smoothers.len()]
        });
        self.for_each_tile(
            parts.collect(),
            #[inline(always)]
            |smoother, parts, scratch| smoother.multiply(parts, scratch),
            #[inline(always)]
            |smoother, part, scratch| smoother.multiply(part, scratch),
        );
    }

    fn workspace(&self) -> Workspace {
        let total = |length: fn(&Smoother) -> usize| self.smoothers.iter().map(length).sum();
        Workspace {
            swept: large_vector(total(Smoother::swept_length)),
            halo: large_vector(self.halo.slots()),
            coarse_load: large_vector(total(Smoother::aggregate_count)),
            correction: large_vector(total(Smoother::aggregate_count)),
        }
    }
}

impl SmoothedLevel {
    pub(crate) fn new(
        mut smoothers: Vec<Smoother>,
        threshold: f64,
        halo: Halo,
        instruction_set: InstructionSet,
    ) -> Self {
        smoothers.iter_mut().fold(0, |first, smoother| smoother.number_aggregates_from(first));
        Self { smoothers, threshold, halo, instruction_set }
    }

    fn descend(&self, b: &[&[f64]], work: &mut [Workspace]) {
        let parts = work.iter_mut().zip(b).map(|(work, &b)| {
            let swept = cut(&mut work.swept, &self.smoothers, Smoother::swept_length);
            let halo = cut(&mut work.halo, &self.smoothers, Smoother::halo_length);
            let loads = cut(&mut work.coarse_load, &self.smoothers, Smoother::aggregate_count);
            let part = |((swept, halo), coarse_load)| Descent { b, swept, halo, coarse_load };
            swept.into_iter().zip(halo).zip(loads).map(part).collect()
        });
        self.for_each_tile(
            parts.collect(),
            #[inline(always)]
            |smoother, parts, scratch| smoother.descend(parts, scratch),
            #[inline(always)]
            |smoother, part, scratch| smoother.descend(part, scratch),
        );
    }

    fn ascend(&self, weight: f64, work: &mut [Workspace], x: &mut [&mut [f64]]) {
        let parts = work.iter_mut().zip(x).map(|(work, x)| {
            let (correction, halo, solution) = (&work.correction[..], &work.halo[..], shared(x));
            let swept = cut(&mut work.swept, &self.smoothers, Smoother::swept_length);
            swept.into_iter().map(|swept| Ascent { correction, halo, swept, solution }).collect()
        });
        self.for_each_tile(
            parts.collect(),
            #[inline(always)]
            |smoother, parts, scratch| smoother.ascend(weight, parts, scratch),
            #[inline(always)]
            |smoother, part, scratch| smoother.ascend(weight, part, scratch),
        );
    }

    fn refresh_halos(&self, work: &mut [Workspace]) {
        work.iter_mut().for_each(|work| self.halo.refresh(&mut work.halo));
    }

    /// Each tile with its part of a vector.
    fn split<'a>(
        &'a self,
        vector: &'a mut [f64],
        length: fn(&Smoother) -> usize,
    ) -> impl ParallelIterator<Item = (&'a Smoother, &'a mut [f64])> {
        self.smoothers.par_iter().zip(cut(vector, &self.smoothers, length))
    }

    /// `parts` has a part for each tile, for each right-hand side. A tile takes as many as it can
    /// `together`, and the rest `alone`.
    fn for_each_tile<T: Send>(
        &self,
        parts: Vec<Vec<T>>,
        together: impl Fn(&Smoother, &mut [T; TOGETHER], &mut Scratch) + Sync,
        alone: impl Fn(&Smoother, &mut [T; 1], &mut Scratch) + Sync,
    ) {
        let mut by_tile: Vec<Vec<T>> = self.smoothers.iter().map(|_| Vec::new()).collect();
        for parts in parts {
            by_tile.iter_mut().zip(parts).for_each(|(own, part)| own.push(part));
        }
        self.smoothers.par_iter().zip(by_tile).with_max_len(1).for_each(|(smoother, mut parts)| {
            let (groups, rest) = parts.as_chunks_mut();
            for group in groups {
                self.vectorised(
                    #[inline(always)]
                    |scratch| together(smoother, group, scratch),
                );
            }
            for part in rest {
                self.vectorised(
                    #[inline(always)]
                    |scratch| alone(smoother, std::array::from_mut(part), scratch),
                );
            }
        });
    }

    #[inline(always)]
    fn vectorised(&self, kernel: impl FnOnce(&mut Scratch)) {
        SCRATCH.with_borrow_mut(|scratch| {
            self.instruction_set.vectorise(
                #[inline(always)]
                || kernel(scratch),
            )
        });
    }
}

fn cut<'a>(
    mut vector: &'a mut [f64],
    smoothers: &[Smoother],
    length: fn(&Smoother) -> usize,
) -> Vec<&'a mut [f64]> {
    smoothers.iter().filter_map(|smoother| vector.split_off_mut(..length(smoother))).collect()
}
