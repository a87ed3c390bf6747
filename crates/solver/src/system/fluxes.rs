//! The inflow through each side, with a bound on its error.
//!
//! It is a(u, φ) − f(φ) for any *test function* φ that is one on the side and zero on all others. A
//! Robin side is a fixed value behind its ties, and the reaction is one more side. For an iterate with
//! the error e, that is off by at most ‖e‖ ‖φ − φ*‖ in the energy norm. Here φ* is the test function of
//! least energy, so ‖φ‖ itself is a bound on the second factor.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_linalg::large_vector;
use wirebasket_octets::LinkSums;

use super::System;
use super::boundary::Tie;
use super::right_hand_side::RightHandSide;
use crate::UnknownId;
use crate::network::{NO_VALUES, widen};
use crate::problem::Kind;

/// The rounding of a term, relative to the values in it.
const ROUNDING: f64 = f64::EPSILON;

/// The flow through one side's ties, by one test function.
#[derive(Clone, Copy, Default)]
pub(super) struct Estimate {
    flow: f64,
    /// ‖φ − φ*‖, or a bound on it.
    pub(super) distance: f64,
    rounding: f64,
}

impl Estimate {
    /// How far it can be off, if the iterate's error has this energy norm.
    pub(super) fn bound(&self, error: f64) -> f64 {
        error * self.distance + self.rounding
    }
}

/// A side's inflow, and how far it can be trusted.
#[derive(Clone, Copy)]
pub(super) struct Inflow {
    pub(super) value: f64,
    /// Its size, or its gross flow's where inflow and outflow cancel.
    pub(super) scale: f64,
    /// The most that it can be off, and the part of that which is rounding.
    pub(super) bound: f64,
    pub(super) rounding: f64,
}

/// The fluxes of one right-hand side. Sides are numbered as their conditions, and the reaction is last.
pub(super) struct Fluxes<'a> {
    pub(super) system: &'a System,
    pub(super) rhs: &'a RightHandSide,
    /// The part of each side's inflow that does not depend on the iterate.
    known: Vec<f64>,
    /// The sum of the loads, which the sides must carry away.
    loads: Estimate,
    pub(super) estimates: Vec<Estimate>,
}

impl<'a> Fluxes<'a> {
    /// By the better of two cheap test functions: zero, and a hat function of u.
    ///
    /// Zero gives the plain sum over a side's ties, which loses as many digits as the contrast has
    /// where a conductor touches the side. The hat is one all over such a conductor, and between two
    /// fixed values it is φ* itself.
    pub(super) fn new(system: &'a System, rhs: &'a RightHandSide, x: &[f64], error: f64) -> Self {
        let known = system.known_inflows(rhs);
        let mut fluxes =
            Self { system, rhs, known, loads: Estimate::default(), estimates: Vec::new() };
        fluxes.estimates =
            (0..fluxes.known.len()).map(|side| fluxes.estimate(side, x, None)).collect();
        let is_open = |side: &usize| fluxes.estimates[*side].distance > 0.0;
        let open: Vec<usize> = (0..fluxes.known.len()).filter(is_open).collect();
        if open.is_empty() {
            return fluxes;
        }
        let mut phi = large_vector(x.len());
        phi.par_iter_mut().for_each(|phi| *phi = 1.0);
        fluxes.loads = fluxes.load_on(&mut phi);
        // The balance gives a lone side its inflow.
        let values = fluxes.constant_values();
        for &side in open.iter().filter(|_| open.len() > 1) {
            if fluxes.write_hat(side, &values, x, &mut phi) {
                let by_hat = fluxes.estimate(side, x, Some(&mut phi));
                fluxes.offer(side, by_hat, error);
            }
        }
        fluxes
    }

    /// Takes an estimate if it is better than the side's own.
    pub(super) fn offer(&mut self, side: usize, estimate: Estimate, error: f64) {
        if estimate.bound(error) < self.estimates[side].bound(error) {
            self.estimates[side] = estimate;
        }
    }

    /// The inflows, which balance the loads. What the estimates lack for that goes to the sides that
    /// are known least well, so each is as exact as itself or as all the others together.
    pub(super) fn inflows(&self, x: &[f64], error: f64) -> Vec<Inflow> {
        let all = || self.estimates.iter().chain([&self.loads]);
        let excess: f64 = all().map(|estimate| estimate.flow).sum();
        let largest = all().map(|estimate| estimate.bound(error)).fold(f64::MIN_POSITIVE, f64::max);
        let doubt = |estimate: &Estimate| (estimate.bound(error) / largest).powi(2);
        let total = all().map(doubt).sum::<f64>().max(1.0);
        let inflow = |(side, (own, gross)): (usize, (&Estimate, f64))| {
            let others =
                || all().enumerate().filter(move |&(other, _)| other != side).map(|(_, e)| e);
            let (share, rest) = (doubt(own) / total, others().map(doubt).sum::<f64>() / total);
            // Not `own.flow − share · excess`, which would keep the rounding of a useless estimate.
            let by_balance = -others().map(|other| other.flow).sum::<f64>();
            let flow = if share > 0.5 {
                rest * own.flow + share * by_balance
            } else {
                own.flow - share * excess
            };
            let mixed = |part: &dyn Fn(&Estimate) -> f64| {
                rest.max(1.0 - share) * part(own) + share * others().map(part).sum::<f64>()
            };
            let value = self.known[side] + flow;
            Inflow {
                value,
                scale: value.abs().max(gross),
                bound: mixed(&|estimate| estimate.bound(error)),
                rounding: mixed(&|estimate| estimate.rounding),
            }
        };
        self.estimates.iter().zip(self.gross_flows(x, error)).enumerate().map(inflow).collect()
    }

    /// a(u, φ) − f(φ), without the known part. No φ stands for zero.
    pub(super) fn estimate(&self, side: usize, x: &[f64], phi: Option<&mut [f64]>) -> Estimate {
        let Self { system, rhs, .. } = *self;
        let phi_at = |row: UnknownId| phi.as_ref().map_or(0.0, |phi| phi[row.index()]);
        // Each term is a flow, the energy of φ, and the size of what was rounded.
        let term = |row: UnknownId, weight: f64, [from, to]: [f64; 2], step: f64| {
            let doubt = if system.is_driven(rhs, row) { weight * step } else { 0.0 };
            // A reaction's load has lost the offset's rounding, which moves u by up to as much.
            let shift = if system.reaction.is_some() { system.offset(rhs, row).abs() } else { 0.0 };
            [
                weight * (from - to) * step,
                doubt * step,
                doubt.abs() * (from.abs() + to.abs() + shift),
            ]
        };
        let add = |a: [f64; 3], b: [f64; 3]| [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

        let of_tie = |tie: &Tie| {
            let value = rhs.boundary_values[tie.point] - system.offset(rhs, tie.unknown);
            let step = f64::from(self.side_of(tie) == side) - phi_at(tie.unknown);
            term(tie.unknown, tie.weight, [value, x[tie.unknown.index()]], step)
        };
        let mut sums = system.owned_ties().map(of_tie).fold([0.0; 3], add);
        system.comm.sum_each(&mut sums);

        let is_reaction = side == system.boundary.kinds.len();
        let product = system.ownership.inner_product();
        if let Some(phi) = &phi {
            let of_links = |rows| {
                let LinkSums { product, energy, size } = system.network.link_sums(rows, x, phi);
                [product, energy, size]
            };
            sums = add(sums, product.sums(of_links));
        }
        if let Some(reaction) = system.reaction.as_ref().filter(|_| phi.is_some() || is_reaction) {
            let of_row = |row: UnknownId| {
                let step = f64::from(is_reaction) - phi_at(row);
                term(row, reaction.weights[row.index()], [0.0, x[row.index()]], step)
            };
            let of_rows =
                |rows: Range<usize>| rows.map(UnknownId::new).map(of_row).fold([0.0; 3], add);
            sums = add(sums, product.sums(of_rows));
        }
        let (load, [flow, energy, size]) =
            (phi.map(|phi| self.load_on(phi)).unwrap_or_default(), sums);
        Estimate {
            flow: flow - load.flow,
            distance: energy.abs().sqrt(),
            rounding: ROUNDING * size + load.rounding,
        }
    }

    /// f(φ). At a tie b has the tie's term too, which would swamp the load, so φ is hidden there.
    fn load_on(&self, phi: &mut [f64]) -> Estimate {
        let Self { system, rhs, .. } = *self;
        let ties = &system.boundary.ties;
        let hidden: Vec<f64> =
            ties.iter().map(|tie| std::mem::take(&mut phi[tie.unknown.index()])).collect();
        let add = |[net, gross]: [f64; 2], term: f64| [net + term, gross + term.abs()];
        let owned = (0..ties.len()).filter(|&tie| system.ownership.owns(ties[tie].unknown));
        let mut at_ties = owned.map(|tie| rhs.tie_loads[tie] * hidden[tie]).fold([0.0; 2], add);
        system.comm.sum_each(&mut at_ties);
        let product = system.ownership.inner_product();
        let [net, gross] =
            product.sums(|rows| rows.map(|row| rhs.b[row] * phi[row]).fold([0.0; 2], add));
        ties.iter().zip(hidden).for_each(|(tie, value)| phi[tie.unknown.index()] += value);
        Estimate {
            flow: net + at_ties[0],
            distance: 0.0,
            rounding: ROUNDING * (gross + at_ties[1]),
        }
    }

    /// For each side, a lower bound on the sum without signs of its points' flows.
    fn gross_flows(&self, x: &[f64], error: f64) -> Vec<f64> {
        let Self { system, rhs, .. } = *self;
        // The flows less their rounding, and the ties' weights.
        let mut sums = vec![[0.0; 2]; self.known.len()];
        for at_point in system.boundary.ties.chunk_by(|a, b| a.point == b.point) {
            let ([gross, conductance], mut flow) = (&mut sums[self.side_of(&at_point[0])], 0.0);
            for tie in at_point.iter().filter(|tie| system.ownership.owns(tie.unknown)) {
                flow += tie.weight * system.drop_across(rhs, tie, x);
                *gross -= ROUNDING * (tie.weight * x[tie.unknown.index()]).abs();
                *conductance += tie.weight.abs();
            }
            *gross += flow.abs();
        }
        system.comm.sum_each(sums.as_flattened_mut());
        if let Some((reaction, last)) = system.reaction.as_ref().zip(sums.last_mut()) {
            let u = |row: usize| x[row] + system.offset(rhs, UnknownId::new(row));
            let weights = &reaction.weights;
            *last =
                [system.total(|row| weights[row] * u(row).abs()), system.total(|row| weights[row])];
        }
        sums.into_iter().map(|[gross, conductance]| gross - error * conductance.sqrt()).collect()
    }

    pub(super) fn side_of(&self, tie: &Tie) -> usize {
        self.system.boundary.points[tie.point].facet.condition
    }

    /// The value behind each side's ties, if it has some and they all have the same.
    fn constant_values(&self) -> Vec<Option<f64>> {
        let Self { system, rhs, .. } = *self;
        let mut ranges = vec![NO_VALUES; self.known.len()];
        for tie in &system.boundary.ties {
            let range = &mut ranges[self.side_of(tie)];
            *range = widen(*range, [rhs.boundary_values[tie.point]; 2]);
        }
        system.comm.merge_by_key(&Vec::from_iter(0..ranges.len() as u64), &mut ranges, widen);
        if system.reaction.is_some() {
            ranges[system.boundary.kinds.len()] = [0.0; 2];
        }
        ranges.into_iter().map(|[low, high]| (low == high).then_some(low)).collect()
    }

    /// Sets φ to the function of u that is one at the side's value, and falls to zero at the next
    /// values of others. Returns false if the side has no value of its own.
    fn write_hat(&self, side: usize, values: &[Option<f64>], x: &[f64], phi: &mut [f64]) -> bool {
        let others = || {
            values.iter().enumerate().filter(|&(other, _)| other != side).filter_map(|(_, v)| *v)
        };
        let Some(own) = values[side].filter(|&own| others().all(|other| other != own)) else {
            return false;
        };
        let below = others().filter(|&other| other < own).fold(f64::NEG_INFINITY, f64::max);
        let above = others().filter(|&other| other > own).fold(f64::INFINITY, f64::min);
        phi.par_iter_mut().zip(x).enumerate().for_each(|(row, (phi, x))| {
            let rise = x - (own - self.system.offset(self.rhs, UnknownId::new(row)));
            *phi = (1.0 - rise / (if rise < 0.0 { below } else { above } - own)).max(0.0);
        });
        true
    }
}

impl System {
    /// What each side takes in at its flux points and its fixed nodes, and the reaction at the offsets.
    fn known_inflows(&self, rhs: &RightHandSide) -> Vec<f64> {
        let (boundary, values) = (&self.boundary, &rhs.boundary_values);
        let condition = |point: usize| boundary.points[point].facet.condition;
        let mut inflows: Vec<f64> = rhs.bypasses.iter().map(|lost| 0.0 - lost).collect();
        let points = boundary.points.iter().zip(values);
        for (point, value) in points.filter(|(point, _)| point.kind == Kind::Flux && point.is_owned)
        {
            inflows[point.facet.condition] += value * point.facet.share.area();
        }
        for (fixed, load) in
            boundary.fixed.iter().zip(&rhs.fixed_loads).filter(|(fixed, _)| fixed.is_owned)
        {
            inflows[condition(fixed.point)] -= load;
        }
        for link in &boundary.fixed_links {
            inflows[condition(link.ends[0])] +=
                link.weight * (values[link.ends[0]] - values[link.ends[1]]);
        }
        let fixed_weights = self.reaction.iter().flat_map(|reaction| &reaction.fixed_weights);
        for (fixed, weight) in boundary.fixed.iter().zip(fixed_weights) {
            inflows[condition(fixed.point)] += weight * values[fixed.point];
        }
        self.comm.sum_each(&mut inflows);
        let absorbed = self.reaction.as_ref().map_or(0.0, |reaction| {
            self.comm.sum(reaction.on_fixed_nodes(boundary, |point| values[point]))
                + self.total(|row| reaction.weights[row] * self.offset(rhs, UnknownId::new(row)))
        });
        inflows.push(-absorbed);
        inflows
    }
}
