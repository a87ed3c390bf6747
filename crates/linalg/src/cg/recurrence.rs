//! The state of conjugate gradients for one right-hand side.

use super::outcome::{Convergence, Outcome, Progress};
use super::settings::{Cg, Stop, System};
use crate::inner_product::update;
use crate::lanczos::Tridiagonal;
use crate::{RitzRange, large_vector};

/// Rounding x alone leaves a residual of up to ε/2 ‖ |A||x| ‖, and each update of x adds to it.
const ROUNDINGS_EXCUSED: f64 = 4.0;
/// A recurrence has begun far from the solution if its first rᵀz is this many times the energy.
const FAR: f64 = 1e4;

/// The last step's length and rᵀz.
#[derive(Clone, Copy)]
struct Step {
    length: f64,
    rz: f64,
}

/// A new direction's rᵀz, and the share of the last direction in it.
pub(super) struct Direction {
    rz: f64,
    beta: f64,
}

pub(super) struct Recurrence<'a> {
    cg: &'a Cg<'a>,
    system: System<'a>,
    x: Vec<f64>,
    r: Vec<f64>,
    p: Vec<f64>,
    /// M⁻¹r when a step begins, and then A p.
    z: Vec<f64>,
    b_norm: f64,
    last_step: Option<Step>,
    lanczos: Tridiagonal,
    /// xᵀA x, after a start from zero.
    x_energy: f64,
    /// The caller's energy when it was last computed, and the squared error at that time.
    measured: Option<[f64; 2]>,
    /// rᵀz when the recurrence last began from a true residual, or infinity after a guess.
    first_rz: Option<f64>,
    /// Whether the next z is from the true residual of an x that looks converged.
    is_confirming: bool,
    report: Convergence,
    open: bool,
}

impl<'a> Recurrence<'a> {
    pub(super) fn start(cg: &'a Cg<'a>, system: System<'a>) -> Self {
        let [x, mut r, p, z] = std::array::from_fn(|_| large_vector(cg.operator.size()));
        update(&mut r, system.b, |r, b| *r = b);
        let b_norm = cg.norm(system.b);
        let solved = b_norm == 0.0;
        let residual = if solved { 0.0 } else { 1.0 };
        let mut history = Vec::with_capacity(cg.max_iterations.min(1000) + 1);
        history.push(residual);
        let report = Convergence { converged: solved, residual, history, ..Default::default() };
        let (lanczos, open) = (Tridiagonal::default(), !solved && cg.max_iterations > 0);
        let mut run = Self {
            cg,
            system,
            x,
            r,
            p,
            z,
            b_norm,
            last_step: None,
            lanczos,
            x_energy: 0.0,
            measured: None,
            first_rz: None,
            is_confirming: false,
            report,
            open,
        };
        if let Some(guess) = system.guess.filter(|_| !solved) {
            run.move_to(guess);
        }
        run
    }

    fn move_to(&mut self, guess: &[f64]) {
        assert_eq!(guess.len(), self.x.len(), "the guess needs one entry for each row");
        update(&mut self.x, guess, |x, guess| *x = guess);
        self.recompute_residual();
        self.first_rz = Some(f64::INFINITY);
        // The error has no estimate before the first step.
        let is_known = self.cg.stop == Stop::Residual || self.report.residual == 0.0;
        if is_known {
            self.report.history[0] = self.report.residual;
            self.report.converged = self.report.residual <= self.cg.tolerance;
            self.open &= !self.report.converged;
        }
    }

    pub(super) fn cancel(&mut self) {
        self.recompute_residual();
        (self.report.cancelled, self.open) = (true, false);
    }

    pub(super) fn is_open(&self) -> bool {
        self.open
    }

    pub(super) fn residual_and_correction(&mut self) -> (&[f64], &mut [f64]) {
        (&self.r, &mut self.z)
    }

    /// Goes on from a fresh z = M⁻¹r to the next direction, unless the recurrence ends here.
    pub(super) fn next_direction(&mut self) -> Option<Direction> {
        let rz = self.cg.product.dot(&self.r, &self.z);
        self.first_rz.get_or_insert(rz);
        if std::mem::take(&mut self.is_confirming) {
            self.report.converged = self.error_measure(rz) <= self.target();
            self.open = !self.report.converged && self.report.iterations < self.cg.max_iterations;
            if !self.open {
                return None;
            }
        } else if self.cg.stop == Stop::Error && self.report.history.len() == self.report.iterations
        {
            let error = self.error_measure(rz);
            if self.conclude(error) {
                return None;
            }
        }
        let beta = self.last_step.map_or(0.0, |last| rz / last.rz);
        update(&mut self.p, &self.z, |p, z| *p = z + beta * *p);
        Some(Direction { rz, beta })
    }

    pub(super) fn direction_and_product(&mut self) -> (&[f64], &mut [f64]) {
        (&self.p, &mut self.z)
    }

    /// Goes on from z = A p to the next residual.
    pub(super) fn advance(&mut self, direction: Direction) {
        let Some(length) = self.step(direction) else {
            self.recompute_residual();
            self.open = false;
            return;
        };
        let subtract = |r: &mut f64, q: f64| *r -= length * q;
        if self.cg.stop == Stop::Error {
            return update(&mut self.r, &self.z, subtract);
        }
        let norm = self.cg.product.norm_after(&mut self.r, &self.z, subtract);
        let norm = if self.cg.residual_weights.is_some() { self.cg.norm(&self.r) } else { norm };
        self.conclude(norm / self.b_norm);
    }

    pub(super) fn finish(mut self) -> Outcome {
        self.end_lanczos();
        Outcome { solution: self.x, convergence: self.report }
    }

    /// Moves x, and returns how far. It fails if the operator or the preconditioner is not positive.
    fn step(&mut self, Direction { rz, beta }: Direction) -> Option<f64> {
        let length = rz / self.cg.product.dot(&self.p, &self.z);
        if !(rz > 0.0 && length > 0.0 && length.is_finite()) {
            return None;
        }
        update(&mut self.x, &self.p, |x, p| *x += length * p);
        let last_length = self.last_step.map_or(1.0, |last| last.length);
        self.lanczos.push(1.0 / length + beta / last_length, beta / last_length.powi(2));
        self.last_step = Some(Step { length, rz });
        self.x_energy += length * rz;
        self.report.iterations += 1;
        Some(length)
    }

    fn ritz_range(&self) -> Option<RitzRange> {
        self.lanczos.range().into_iter().chain(self.report.ritz_range).reduce(RitzRange::union)
    }

    /// Far below rounding the recurrence only shrinks numbers that no longer mean anything.
    fn target(&self) -> f64 {
        self.cg.tolerance.max(f64::EPSILON.powi(2))
    }

    /// The pointwise test costs a pass over x and z, so it waits until the energy's is met.
    fn error_measure(&mut self, rz: f64) -> f64 {
        let in_energy = self.relative_error(rz);
        match self.system.pointwise {
            Some(pointwise) if in_energy <= self.target() => {
                in_energy.max(pointwise(&self.x, &self.z))
            }
            _ => in_energy,
        }
    }

    fn relative_error(&mut self, rz: f64) -> f64 {
        let squared_error =
            rz.abs() / self.ritz_range().map_or(f64::INFINITY, |range| range.smallest());
        self.report.error = Some(squared_error.sqrt());
        if squared_error == 0.0 {
            return 0.0;
        }
        let Some(energy_of) = self.system.energy else {
            return (squared_error / self.own_energy()).sqrt();
        };
        // The energy costs a pass over the matrix. It moves no further than the error allowed, so
        // once that is small the last value will do.
        let energy = match self.measured {
            Some([energy, error_then]) if error_then <= 1e-2 * energy => energy,
            _ => self.measured.insert([energy_of(&self.x), squared_error])[0],
        };
        (squared_error / energy).sqrt()
    }

    /// xᵀA x. The steps' energies add up to it only from zero.
    fn own_energy(&self) -> f64 {
        if self.system.guess.is_none() {
            return self.x_energy;
        }
        let product = &self.cg.product;
        (product.dot(&self.x, self.system.b) - product.dot(&self.x, &self.r)).abs()
    }

    /// Records the stopping test's measure. Returns whether the recurrence ends here, for good or
    /// to start again from the true residual.
    fn conclude(&mut self, measure: f64) -> bool {
        self.report.history.push(measure);
        let iterations_left = self.forecast(measure);
        let progress = Progress { iteration: self.report.iterations, measure, iterations_left };
        if let Some(monitor) = self.cg.monitor {
            monitor(progress);
        }
        let looks_converged = measure <= self.target();
        let out_of_time = self.report.iterations >= self.cg.max_iterations;
        self.report.abandoned = !looks_converged
            && !out_of_time
            && self.cg.abandon.is_some_and(|asked| asked(progress));
        if !looks_converged && !out_of_time && !self.report.abandoned {
            return false;
        }
        let aim = match self.cg.stop {
            Stop::Residual => self.cg.tolerance,
            Stop::Error => 2.0 * self.cg.norm(&self.r) / self.b_norm,
        };
        self.recompute_residual();
        if looks_converged {
            let reached = self.report.residual <= aim;
            self.report.converged = reached || self.report.residual <= self.residual_floor();
            self.report.limited_by_rounding =
                self.report.converged && !reached && self.cg.stop == Stop::Residual;
        }
        self.is_confirming = self.report.converged && self.has_begun_far_away();
        self.report.converged &= !self.is_confirming;
        self.open =
            self.is_confirming || !(self.report.converged || out_of_time || self.report.abandoned);
        self.first_rz = None;
        self.last_step = None;
        self.end_lanczos();
        true
    }

    /// From the bound on CG's rate. A large condition number shows itself late, so the rate over the
    /// later half of the run counts too. A plateau may end at any step, so that at most doubles it.
    fn forecast(&self, measure: f64) -> f64 {
        let (history, to_fall) = (&self.report.history, (measure / self.target()).ln().max(0.0));
        let by_condition = self.ritz_range().map_or(1.0, |range| range.condition()).sqrt() / 2.0;
        let steps = history.len() / 2;
        let by_history =
            steps as f64 / (history[history.len() - 1 - steps] / measure).ln().max(0.0);
        to_fall * by_history.max(by_condition).min(2.0 * by_condition)
    }

    /// The recurred residual keeps the rounding of the first, large ones. Within a floating conductor
    /// that is a net load, too small for the residual's norm to show, which shifts the whole conductor.
    fn has_begun_far_away(&self) -> bool {
        let energy = self.measured.map_or(self.x_energy, |[energy, _]| energy);
        self.cg.stop == Stop::Error && self.first_rz.is_some_and(|rz| rz > FAR * energy)
    }

    fn recompute_residual(&mut self) {
        if let Some(residual) = self.system.residual {
            residual(&self.x, &mut self.r);
        } else {
            self.cg.operator.apply(&self.x, &mut self.r);
            update(&mut self.r, self.system.b, |product, b| *product = b - *product);
        }
        self.report.residual = self.cg.norm(&self.r) / self.b_norm;
    }

    fn residual_floor(&mut self) -> f64 {
        self.cg.operator.apply_magnitudes(&self.x, &mut self.z);
        ROUNDINGS_EXCUSED * f64::EPSILON * (1.0 + self.cg.norm(&self.z) / self.b_norm)
    }

    fn end_lanczos(&mut self) {
        self.report.ritz_range = self.ritz_range();
        self.lanczos = Tridiagonal::default();
    }
}
