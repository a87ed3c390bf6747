//! Uncoupled blocks that are solved together, and the ways that a solve is used.

use std::cell::RefCell;

use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Cholesky, Scratch, SharedValue};

use super::block::{Block, Coupling};

thread_local! {
    static WORKSPACE: RefCell<(Vec<f64>, Scratch)> = RefCell::default();
}

/// The factors of one block or of a SIMD batch, with their unknowns by row and then by lane.
pub(crate) struct Batch {
    factor: Cholesky,
    unknowns: Box<[UnknownId]>,
    couplings: Box<[Coupling]>,
}

impl Batch {
    pub(super) fn new(factor: Cholesky, blocks: &[Block]) -> Self {
        let lanes = factor.lanes();
        let mut unknowns = vec![UnknownId::NONE; blocks[0].unknowns.len() * lanes];
        let mut couplings =
            Vec::with_capacity(blocks.iter().map(|block| block.couplings.len()).sum());
        for (lane, block) in blocks.iter().enumerate() {
            block
                .unknowns
                .iter()
                .enumerate()
                .for_each(|(row, &unknown)| unknowns[row * lanes + lane] = unknown);
            let in_lane = |coupling: &Coupling| Coupling {
                row: coupling.row * lanes as u32 + lane as u32,
                ..*coupling
            };
            couplings.extend(block.couplings.iter().map(in_lane));
        }
        Self { factor, unknowns: unknowns.into(), couplings: couplings.into() }
    }

    pub(crate) fn factor(&self) -> &Cholesky {
        &self.factor
    }

    /// Makes x satisfy A x = b on the blocks, given its values around them.
    pub(crate) fn relax(&self, b: &[f64], x: &[SharedValue]) {
        self.with_solution(
            |values| {
                self.gather(values, |index| b.get(index).copied());
                for coupling in &self.couplings {
                    values[coupling.row as usize] +=
                        coupling.weight * x[coupling.outside.index()].get();
                }
            },
            |values| self.scatter(values, x, SharedValue::set),
        );
    }

    /// Adds to x the solution of A x = b on the blocks, with zero around them.
    pub(crate) fn add_solution(&self, b: &[f64], x: &[SharedValue]) {
        self.with_solution(
            |values| self.gather(values, |index| b.get(index).copied()),
            |values| self.scatter(values, x, SharedValue::add),
        );
    }

    /// Moves the residual on the blocks to the unknowns around them, as solving there would.
    pub(crate) fn condense(&self, residual: &[SharedValue]) {
        self.with_solution(
            |values| self.gather(values, |index| residual.get(index).map(SharedValue::get)),
            |values| {
                for coupling in &self.couplings {
                    residual[coupling.outside.index()]
                        .add(coupling.weight * values[coupling.row as usize]);
                }
            },
        );
    }

    #[inline(always)]
    fn with_solution(&self, load: impl FnOnce(&mut [f64]), take: impl FnOnce(&[f64])) {
        WORKSPACE.with_borrow_mut(|(values, scratch)| {
            values.resize(values.len().max(self.unknowns.len()), 0.0);
            let values = &mut values[..self.unknowns.len()];
            load(values);
            self.factor.solve(values, scratch);
            take(values);
        });
    }

    /// Padding is out of range, so the bounds check also finds it.
    #[inline(always)]
    fn gather(&self, values: &mut [f64], entry: impl Fn(usize) -> Option<f64>) {
        values
            .iter_mut()
            .zip(&self.unknowns)
            .for_each(|(value, unknown)| *value = entry(unknown.index()).unwrap_or(0.0));
    }

    #[inline(always)]
    fn scatter(&self, values: &[f64], x: &[SharedValue], write: impl Fn(&SharedValue, f64)) {
        for (&value, unknown) in values.iter().zip(&self.unknowns) {
            if let Some(entry) = x.get(unknown.index()) {
                write(entry, value);
            }
        }
    }
}
