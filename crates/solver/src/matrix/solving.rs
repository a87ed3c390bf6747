//! From right-hand sides to their solutions, and from a residual to its correction.

use std::borrow::Cow;

use rayon::prelude::*;
use wirebasket_linalg::{InnerProduct, large_vector};

use super::accuracy::{NetworkLoad, largest};
use super::error::{MatrixError, MatrixFault};
use super::load::MatrixLoad;
use super::rows::ROWS_PER_TASK;
use super::setup::{Setup, multiply};
use super::solution::MatrixSolution;
use super::survey::power_of_two_near;
use crate::Options;
use crate::network::{Course, Task};

/// A right-hand side on its way to the network.
struct Posed<'a> {
    /// That of the symmetric matrix.
    b: Cow<'a, [f64]>,
    load: NetworkLoad<'a>,
    /// The load was divided by this, so that no square of it overflows or vanishes.
    unit: f64,
    imbalance: f64,
}

/// The network's vectors in one application of the preconditioner.
#[derive(Default)]
pub(super) struct Workspace {
    load: Vec<f64>,
    values: Vec<f64>,
}

impl Setup {
    /// Each load has a guess on all ranks, or on none.
    pub(super) fn solve(
        &self,
        loads: &[MatrixLoad<'_>],
        options: &Options,
    ) -> Result<Vec<MatrixSolution>, MatrixError> {
        let comm = self.reduction.comm();
        let posed: Vec<Posed> =
            loads.iter().map(|load| self.pose(load.b)).collect::<Result<_, _>>()?;
        let mut tasks: Vec<Task> =
            loads.iter().zip(&posed).map(|(load, posed)| self.task(load, posed)).collect();
        let solved = self.methods.solve(&mut tasks, &self.reduction, options);
        solved.map_err(|error| error.blaming_single_precision(self.is_rounded))?;

        let finish = |((load, task), posed): ((&MatrixLoad, Task), &Posed)| {
            let Task { x: mut values, mut course, .. } = task;
            let (mut x, is_doubtful) =
                (large_vector(load.b.len()), self.methods.equations.is_doubtful(&values));
            self.floating.iter().for_each(|floating| floating.null_space.centre(&mut values));
            multiply(&mut values, self.units());
            self.reduction.scatter(&posed.b, &values, posed.unit, &mut x);
            let is_finite = x.par_iter().with_min_len(ROWS_PER_TASK).all(|x| x.is_finite());
            course.converged &= !comm.any(!is_finite);
            let x_dot_b = comm.sum(InnerProduct::whole(x.len()).dot(&x, load.b));
            let imbalance = posed.imbalance;
            MatrixSolution { x, x_dot_b, imbalance, seconds: 0.0, course, is_doubtful }
        };
        Ok(loads.iter().zip(tasks).zip(&posed).map(finish).collect())
    }

    pub(super) fn precondition(
        &self,
        residual: &[f64],
        correction: &mut [f64],
        work: &mut Workspace,
    ) {
        let (Workspace { load, values }, length) = (work, self.reduction.ordering.len());
        if load.len() != length {
            (*load, *values) = (large_vector(length), large_vector(length));
        }
        let residual = self.reduce(residual, load);
        let apply =
            |load: &[f64], values: &mut [f64]| self.methods.preconditioner().apply(load, values);
        match &self.floating {
            Some(floating) => floating.around_null_space(load, values, apply),
            None => apply(load, values),
        }
        multiply(values, self.units());
        self.reduction.scatter(&residual, values, 1.0, correction);
        self.reduction.fill_empty_rows(&residual, correction);
    }

    /// Sets the network's `load`, and returns b for the symmetric matrix.
    fn reduce<'a>(&self, b: &'a [f64], load: &mut [f64]) -> Cow<'a, [f64]> {
        let mut b = Cow::from(b);
        if self.row_factors.is_some() {
            multiply(b.to_mut(), self.row_factors.as_deref());
        }
        self.reduction.load(&b, load);
        multiply(load, self.units());
        b
    }

    fn units(&self) -> Option<&[f64]> {
        self.methods.equations.units.as_deref()
    }

    fn pose<'a>(&'a self, b: &'a [f64]) -> Result<Posed<'a>, MatrixFault> {
        let (reduction, equations) = (&self.reduction, &self.methods.equations);
        let mut load = large_vector(reduction.ordering.len());
        let b = self.reduce(b, &mut load);
        reduction.refuse_loads_on_empty_rows(&b)?;
        let unit = power_of_two_near(reduction.comm().reduce(largest(&load), f64::max));
        load.par_iter_mut().with_min_len(ROWS_PER_TASK).for_each(|load| *load /= unit);
        let imbalance = match &self.floating {
            Some(floating) => floating.balance(reduction, &mut load, unit, &equations.diagonal)?,
            None => 0.0,
        };
        Ok(Posed { b, load: NetworkLoad { equations, b: load }, unit, imbalance })
    }

    fn task<'a>(&self, given: &MatrixLoad<'_>, Posed { load, unit, .. }: &'a Posed) -> Task<'a> {
        let guess = given.guess.map_or(Vec::new(), |guess| {
            let mut x = self.reduction.gather(guess, 1.0 / unit);
            x.iter_mut().zip(self.units().unwrap_or_default()).for_each(|(x, unit)| *x /= unit);
            self.floating.iter().for_each(|floating| floating.null_space.zero_at_anchors(&mut x));
            x
        });
        Task { load, x: load.equations.start(&load.b, guess), course: Course::default() }
    }
}
