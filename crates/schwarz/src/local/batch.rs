//! Uncoupled blocks that are solved together, and the ways that a solve is used.

use std::cell::RefCell;
use std::hint::select_unpredictable;

use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Cholesky, Scratch, SharedValue};

use super::block::Block;
use super::couplings::{Couplings, Known};

thread_local! {
    static WORKSPACE: RefCell<(Vec<f64>, Scratch)> = RefCell::default();
}

/// The factors of one block or of a SIMD batch, with their unknowns by row and then by lane.
pub(crate) struct Batch {
    factor: Cholesky,
    unknowns: Box<[UnknownId]>,
    couplings: Couplings,
    is_padded: bool,
}

impl Batch {
    pub(super) fn new(
        factor: Cholesky,
        blocks: &[Block],
        is_earlier: impl Fn(UnknownId) -> bool,
    ) -> Self {
        let lanes = factor.lanes();
        let mut unknowns = vec![UnknownId::NONE; blocks[0].unknowns.len() * lanes];
        for (lane, block) in blocks.iter().enumerate() {
            block
                .unknowns
                .iter()
                .enumerate()
                .for_each(|(row, &unknown)| unknowns[row * lanes + lane] = unknown);
        }
        let (couplings, is_padded) =
            (Couplings::new(blocks, lanes, is_earlier), unknowns.contains(&UnknownId::NONE));
        Self { factor, unknowns: unknowns.into(), couplings, is_padded }
    }

    pub(crate) fn factor(&self) -> &Cholesky {
        &self.factor
    }

    /// Makes x satisfy A x = b on the blocks, given its values around them.
    pub(crate) fn relax(&self, b: &[f64], x: &[SharedValue], known: Known) {
        self.with_solution(
            |values| {
                self.gather(values, b, |&entry| entry);
                for coupling in self.couplings.to(known) {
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
            |values| self.gather(values, b, |&entry| entry),
            |values| self.scatter(values, x, SharedValue::add),
        );
    }

    /// Moves the residual on the blocks to the unknowns around them, as solving there would.
    pub(crate) fn condense(&self, residual: &[SharedValue]) {
        self.with_solution(
            |values| self.gather(values, residual, SharedValue::get),
            |values| {
                for coupling in self.couplings.to(Known::All) {
                    residual[coupling.outside.index()]
                        .add(coupling.weight * values[coupling.row as usize]);
                }
            },
        );
    }

    #[inline(always)]
    fn with_solution(&self, load: impl FnOnce(&mut [f64]), take: impl FnOnce(&[f64])) {
        self.factor.prefetch();
        WORKSPACE.with_borrow_mut(|(values, scratch)| {
            values.resize(values.len().max(self.unknowns.len()), 0.0);
            let values = &mut values[..self.unknowns.len()];
            load(values);
            self.factor.solve(values, scratch);
            take(values);
        });
    }

    /// An empty vector counts as zero. Padding follows the pores, so no branch may depend on it.
    #[inline(always)]
    fn gather<T>(&self, values: &mut [f64], vector: &[T], read: impl Fn(&T) -> f64) {
        let Some(last) = vector.len().checked_sub(1) else { return values.fill(0.0) };
        let places = values.iter_mut().zip(self.unknowns.iter().map(|unknown| unknown.index()));
        if self.is_padded {
            for (value, index) in places {
                let kept = u64::from(index <= last).wrapping_neg();
                *value = f64::from_bits(read(&vector[index.min(last)]).to_bits() & kept);
            }
        } else {
            places.for_each(|(value, index)| *value = read(&vector[index]));
        }
    }

    #[inline(always)]
    fn scatter(&self, values: &[f64], x: &[SharedValue], write: impl Fn(&SharedValue, f64)) {
        let Some(last) = x.len().checked_sub(1) else { return };
        let places = values.iter().zip(self.unknowns.iter().map(|unknown| unknown.index()));
        if self.is_padded {
            let spare = SharedValue::default();
            for (&value, index) in places {
                write(select_unpredictable(index <= last, &x[index.min(last)], &spare), value);
            }
        } else {
            places.for_each(|(&value, index)| write(&x[index], value));
        }
    }
}
