//! The cycle: down through the smoothed levels to the coarsest solver, and back.

use std::sync::Mutex;

use rayon::prelude::*;
use wirebasket_linalg::{Lease, large_vector};

use crate::level::{Level, Workspace};
use crate::parameters::STEP;
use crate::{CoarsestSolver, Parameters, Redistribution};

/// Shorter pieces of a vector are not worth a task.
const LEAST_PIECE: usize = 1 << 14;

pub(crate) struct Cycle {
    /// The finest first.
    pub(crate) stages: Vec<Stage>,
    parameters: Parameters,
    /// That of each stage and of the coarsest level, kept from one application to the next.
    memory: Mutex<Vec<Memory>>,
}

/// A smoothed level, and how a cycle gets to it.
pub(crate) struct Stage {
    pub(crate) level: Box<dyn Level>,
    /// From the aggregates of the finer level, if their tiles were joined.
    pub(crate) redistribution: Option<Redistribution>,
    pub(crate) has_w_cycle: bool,
}

/// What a level needs for all right-hand sides of a cycle.
#[derive(Default)]
struct Memory {
    redistributed: Pairs,
    second_visit: Pairs,
    workspaces: Vec<Workspace>,
}

impl Cycle {
    pub(crate) fn new(stages: Vec<Stage>, parameters: Parameters) -> Self {
        Self { stages, parameters, memory: Mutex::default() }
    }

    pub(crate) fn levels(&self) -> impl ExactSizeIterator<Item = &dyn Level> {
        self.stages.iter().map(|stage| &*stage.level)
    }

    pub(crate) fn apply(&self, coarsest: &dyn CoarsestSolver, b: &[&[f64]], x: &mut [&mut [f64]]) {
        let mut memory = Lease::take(&self.memory);
        memory.resize_with(self.stages.len() + 1, Memory::default);
        self.solve_from(&self.stages, coarsest, b, x, &mut memory);
    }

    /// Nearly solves the problem of the first of `stages`, or the coarsest if none is left.
    fn solve_from(
        &self,
        stages: &[Stage],
        coarsest: &dyn CoarsestSolver,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        memory: &mut [Memory],
    ) {
        let (own, coarser_memory) = memory.split_at_mut(1);
        let Memory { redistributed, second_visit, workspaces } = &mut own[0];
        let Some((Stage { level, redistribution, has_w_cycle }, coarser)) = stages.split_first()
        else {
            return coarsest
                .redistribution()
                .around(b, x, redistributed, |b, x| coarsest.solve(b, x));
        };
        workspaces.resize_with(workspaces.len().max(b.len()), || level.workspace());
        let work = &mut workspaces[..b.len()];
        let weight =
            self.parameters.weight_before(coarser.first().is_some_and(|next| !next.has_w_cycle));
        let mut visit = |b: &[&[f64]], x: &mut [&mut [f64]], work: &mut [Workspace]| {
            level.cycle(b, x, weight, work, &mut |b, x| {
                self.solve_from(coarser, coarsest, b, x, coarser_memory)
            });
        };
        // Once, or twice as x ← x + STEP · B (b − A x).
        let mut solve = |b: &[&[f64]], x: &mut [&mut [f64]]| {
            visit(b, x, work);
            if !has_w_cycle {
                return;
            }
            let [mut residuals, mut updates] =
                second_visit.lend(b.len(), b.first().map_or(0, |b| b.len()));
            level.multiply(x, &mut residuals, work);
            for (residual, b) in residuals.iter_mut().zip(b) {
                combine(residual, b, |product, b| b - STEP * product);
            }
            visit(&read_only(&residuals), &mut updates, work);
            for (x, update) in x.iter_mut().zip(updates) {
                combine(x, update, |x, update| STEP * (x + update));
            }
        };
        match redistribution {
            Some(moved) => moved.around(b, x, redistributed, |b, x| solve(&read_only(b), x)),
            None => solve(b, x),
        }
    }
}

impl Redistribution {
    pub(crate) fn around(
        &self,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        vectors: &mut Pairs,
        solve: impl FnOnce(&mut [&mut [f64]], &mut [&mut [f64]]),
    ) {
        let [mut loads, mut solutions] = vectors.lend(b.len(), self.length);
        for (b, load) in b.iter().zip(&mut loads) {
            load.fill(0.0);
            self.route.push_and_add(b, load);
        }
        solve(&mut loads, &mut solutions);
        solutions.iter().zip(x).for_each(|(solution, x)| self.route.pull(solution, x));
    }
}

/// Two vectors for each right-hand side.
#[derive(Default)]
pub(crate) struct Pairs(Vec<Vec<f64>>);

impl Pairs {
    /// They hold any values. `length` is the same in each call.
    fn lend(&mut self, count: usize, length: usize) -> [Vec<&mut [f64]>; 2] {
        self.0.resize_with(self.0.len().max(2 * count), || large_vector(length));
        let mut vectors = self.0.iter_mut().map(Vec::as_mut_slice);
        std::array::from_fn(|_| vectors.by_ref().take(count).collect())
    }
}

fn read_only<'a>(vectors: &'a [&mut [f64]]) -> Vec<&'a [f64]> {
    vectors.iter().map(|vector| &**vector).collect()
}

fn combine(target: &mut [f64], other: &[f64], value: impl Fn(f64, f64) -> f64 + Sync) {
    target.par_chunks_mut(LEAST_PIECE).zip(other.par_chunks(LEAST_PIECE)).for_each(|(a, b)| {
        a.iter_mut().zip(b).for_each(|(a, &b)| *a = value(*a, b));
    });
}
