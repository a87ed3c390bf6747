//! Iterates on until every side's inflow is as exact as promised.

use wirebasket_linalg::large_vector;

use super::System;
use super::fluxes::{Fluxes, Inflow};
use super::right_hand_side::RightHandSide;
use crate::network::{Course, Iteration, Load, Task};
use crate::{Error, Stop, UnknownId};

/// A figure other than the energy may be off by this many times the tolerance.
const ALLOWANCE: f64 = 10.0;
/// No figure is called doubtful that is right to this share, whatever the tolerance.
const GOOD_ENOUGH: f64 = 1e-5;
/// Up to this factor, it is cheaper to shrink the error of u than to solve for one side's test
/// function. For several sides it always is, as far as rounding allows.
const SMALL_SHORTFALL: f64 = 1e3;
/// A larger shortfall only shows that the inflow is not known yet.
const LARGEST_STEP: f64 = 1e5;
/// The tolerance beyond which an iteration gains nothing.
const TIGHTEST: f64 = 1e-14;

/// Where all that the sources put in goes.
pub(crate) struct Balance {
    /// Under each condition.
    pub(crate) inflows: Vec<f64>,
    /// By the reaction.
    pub(crate) absorbed: f64,
    /// The conditions whose inflows are out of reach. One beyond the last is the reaction.
    pub(crate) doubtful: Vec<usize>,
}

/// The share of a figure by which it may be off without a warning.
pub(crate) fn promised_share(tolerance: f64) -> f64 {
    (ALLOWANCE * tolerance).max(GOOD_ENOUGH)
}

impl System {
    /// The fluxes of a task that has been run. Under a test on the error, it takes the task further
    /// where they need that.
    pub(crate) fn balance(
        &self,
        rhs: &RightHandSide,
        task: &mut Task<'_>,
        iteration: &Iteration<'_>,
    ) -> Result<Balance, Error> {
        let tolerance = iteration.options.tolerance;
        let is_promised = iteration.options.stop == Stop::Error && task.course.converged;
        let error = match is_promised {
            true => task.course.error(),
            false => tolerance * task.load.energy(&task.x).sqrt(),
        };
        let fluxes = Fluxes::new(self, rhs, &task.x, error);
        let inflows = fluxes.inflows(&task.x, error);
        let mut refinement = Refinement { fluxes, inflows, error, task, iteration };
        if is_promised {
            refinement.run()?;
        }
        let Refinement { mut inflows, .. } = refinement;
        let is_doubtful = |inflow: &Inflow| inflow.bound > promised_share(tolerance) * inflow.scale;
        let sides = (0..inflows.len()).filter(|_| is_promised);
        let doubtful = sides.filter(|&side| is_doubtful(&inflows[side])).collect();
        let absorbed = 0.0 - inflows.pop().map_or(0.0, |reaction| reaction.value);
        Ok(Balance {
            inflows: inflows.iter().map(|inflow| inflow.value).collect(),
            absorbed,
            doubtful,
        })
    }
}

struct Refinement<'a, 'b> {
    fluxes: Fluxes<'a>,
    inflows: Vec<Inflow>,
    /// The energy norm of the task's error.
    error: f64,
    task: &'a mut Task<'b>,
    iteration: &'a Iteration<'a>,
}

impl Refinement<'_, '_> {
    fn run(&mut self) -> Result<(), Error> {
        while let Some(shortfall) = self.shortfall_for_u() {
            if !self.shrink_error(self.error / (2.0 * shortfall.min(LARGEST_STEP)))? {
                break;
            }
        }
        for side in 0..self.inflows.len() {
            self.solve_for_test_function(side)?;
        }
        // Where inflow and outflow cancel on a conductor, only a far better u shows the gross flow.
        let promised = promised_share(self.iteration.options.tolerance);
        if self.inflows.iter().any(|inflow| inflow.bound > promised * inflow.scale) {
            self.shrink_error(0.0)?;
        }
        Ok(())
    }

    /// By what factor a side's bound is too large.
    fn shortfall(&self, side: usize) -> f64 {
        let Inflow { scale, bound, rounding, .. } = self.inflows[side];
        let allowed = ALLOWANCE * self.iteration.options.tolerance * scale;
        // What is mostly rounding and good enough is left alone.
        let is_settled = bound <= 2.0 * rounding && bound <= GOOD_ENOUGH * scale;
        if bound <= allowed || is_settled { 0.0 } else { bound / allowed }
    }

    /// The worst shortfall, if a better u is the cheapest way to make it up.
    fn shortfall_for_u(&self) -> Option<f64> {
        let all = (0..self.inflows.len()).map(|side| self.shortfall(side));
        let short: Vec<f64> = all.filter(|&shortfall| shortfall > 1.0).collect();
        let worst = short.iter().copied().reduce(f64::max)?;
        (worst <= SMALL_SHORTFALL || short.len() > 1).then_some(worst)
    }

    /// Takes the task on, until its error has this energy norm. Returns whether that gained anything.
    fn shrink_error(&mut self, goal: f64) -> Result<bool, Error> {
        let size = self.task.load.energy(&self.task.x).sqrt();
        if self.error <= 2.0 * TIGHTEST * size || self.iteration.iterations_left(self.task) == 0 {
            return Ok(false);
        }
        self.iteration.refine(self.task, (goal / size).max(TIGHTEST))?;
        // It has met the caller's test, whatever became of this one.
        let has_arrived = std::mem::replace(&mut self.task.course.converged, true);
        let earlier = self.error;
        let error = if has_arrived { self.task.course.error() } else { earlier };
        let mut fluxes = Fluxes::new(self.fluxes.system, self.fluxes.rhs, &self.task.x, error);
        for (side, mut estimate) in self.fluxes.estimates.iter().copied().enumerate() {
            // It was made with the earlier error, and keeps that bound.
            estimate.distance *= earlier / error.max(f64::MIN_POSITIVE);
            fluxes.offer(side, estimate, error);
        }
        self.inflows = fluxes.inflows(&self.task.x, error);
        (self.fluxes, self.error) = (fluxes, error);
        Ok(has_arrived && error < earlier)
    }

    /// Solves for a side's test function of least energy, as far as its inflow needs. How far that is
    /// shows only as the inflow's size does.
    fn solve_for_test_function(&mut self, side: usize) -> Result<(), Error> {
        if self.shortfall(side) <= 1.0 || self.iteration.iterations_left(self.task) == 0 {
            return Ok(());
        }
        let adjoint = Adjoint::new(&self.fluxes, side);
        let mut task = Task { load: &adjoint, x: Vec::new(), course: Course::default() };
        let (mut distance, mut tolerance) = (self.fluxes.estimates[side].distance, 1.0);
        while self.shortfall(side) > 1.0 && tolerance > TIGHTEST && adjoint.energy > 0.0 {
            let goal = distance / (4.0 * self.shortfall(side)).clamp(1e2, 1e8);
            tolerance = (goal / adjoint.energy.sqrt()).min(tolerance / 1e2).max(TIGHTEST);
            let options = &self
                .iteration
                .options
                .clone()
                .max_iterations(self.iteration.iterations_left(self.task));
            Iteration { options, ..*self.iteration }.refine(&mut task, tolerance)?;
            if !task.course.converged {
                break;
            }
            let mut estimate = self.fluxes.estimate(side, &self.task.x, Some(&mut task.x));
            distance = task.course.error();
            estimate.distance = distance;
            self.fluxes.offer(side, estimate, self.error);
            self.inflows = self.fluxes.inflows(&self.task.x, self.error);
        }
        self.task.course.count_in(&task.course);
        Ok(())
    }
}

/// The problem whose solution is a side's test function of least energy.
struct Adjoint {
    b: Vec<f64>,
    /// That of the test function zero, which only gives the tolerance a scale.
    energy: f64,
}

impl Adjoint {
    fn new(fluxes: &Fluxes<'_>, side: usize) -> Self {
        let Fluxes { system, rhs, .. } = *fluxes;
        let mut b: Vec<f64> = match &system.reaction {
            Some(reaction) if side == system.boundary.kinds.len() => reaction.weights.clone(),
            _ => large_vector(rhs.b.len()),
        };
        for tie in system.boundary.ties.iter().filter(|tie| fluxes.side_of(tie) == side) {
            b[tie.unknown.index()] += tie.weight;
        }
        for row in UnknownId::range(b.len()).filter(|&row| !system.is_driven(rhs, row)) {
            b[row.index()] = 0.0;
        }
        Self { energy: system.total(|row| b[row].abs()), b }
    }
}

impl Load for Adjoint {
    fn b(&self) -> &[f64] {
        &self.b
    }

    fn energy(&self, _: &[f64]) -> f64 {
        self.energy
    }

    fn range(&self, _: &[f64]) -> Option<[f64; 2]> {
        None
    }
}
