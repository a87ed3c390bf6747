//! The inflow through each side.
//!
//! It is a(u, φ) − f(φ) for any φ that is one on the side and zero on the other fixed sides. The
//! usual φ, zero at every unknown, gives a sum over the side's links, which loses as many digits as
//! the contrast has where a conductor touches the side. Here φ is a hat function of u itself, which
//! is one all over such a conductor. Between two fixed values that is the energy over the drop.
//!
//! A Robin side is a fixed value behind its links, and the reaction is the value zero behind its own.

use wirebasket_linalg::Operator;

use super::System;
use super::right_hand_side::RightHandSide;
use crate::UnknownId;
use crate::network::Pieces;
use crate::network::{NO_VALUES, widen};
use crate::problem::Kind;

/// A conductor on a side is where u is this near the side's value, relative to its mean distance.
const FLAT: f64 = 1e-6;

/// Where all that the sources put in goes.
pub(crate) struct Balance {
    /// Under each condition.
    pub(crate) inflows: Vec<f64>,
    /// By the reaction.
    pub(crate) absorbed: f64,
}

/// A value that conditions have.
struct Knot {
    value: f64,
    /// Those of them that have links.
    sharers: Vec<usize>,
}

impl System {
    /// For the iterate x, which has this energy.
    pub(crate) fn fluxes(&self, rhs: &RightHandSide, x: &[f64], energy: f64) -> Balance {
        let (mut inflows, conductances) = self.sums_over_links(rhs, x);
        if let Some(values) = self.constant_values(rhs, &conductances) {
            let knots = self.knots(&values, &conductances, energy);
            self.correct(rhs, x, &knots, &conductances, &mut inflows);
        }
        let absorbed = 0.0 - inflows.pop().unwrap_or_default();
        Balance { inflows, absorbed }
    }

    /// The inflow under each condition, and its links' total weight. The reaction counts as one more
    /// condition, the last.
    fn sums_over_links(&self, rhs: &RightHandSide, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let (boundary, values) = (&self.boundary, &rhs.boundary_values);
        let condition = |point: usize| boundary.points[point].facet.condition;
        let mut inflows: Vec<f64> = rhs.bypasses.iter().map(|lost| 0.0 - lost).collect();
        let mut conductances = vec![0.0; inflows.len()];
        for (point, value) in boundary
            .points
            .iter()
            .zip(values)
            .filter(|(point, _)| point.kind == Kind::Flux && point.is_owned)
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
        for tie in boundary.ties.iter().filter(|tie| self.ownership.owns(tie.unknown)) {
            inflows[condition(tie.point)] += tie.weight * self.drop_across(rhs, tie, x);
            conductances[condition(tie.point)] += tie.weight.abs();
        }
        let fixed_weights = self.reaction.iter().flat_map(|reaction| &reaction.fixed_weights);
        for (fixed, weight) in boundary.fixed.iter().zip(fixed_weights) {
            inflows[condition(fixed.point)] += weight * values[fixed.point];
        }
        self.comm.sum_each(&mut inflows);
        self.comm.sum_each(&mut conductances);
        let [absorbed, conductance] = self.reaction.as_ref().map_or([0.0; 2], |reaction| {
            let on_fixed = self.comm.sum(reaction.on_fixed_nodes(boundary, |point| values[point]));
            let weight = |unknown: usize| reaction.weights[unknown];
            [on_fixed + self.total(|unknown| weight(unknown) * x[unknown]), self.total(weight)]
        });
        inflows.push(-absorbed);
        conductances.push(conductance);
        (inflows, conductances)
    }

    /// The values that get a hat function, in ascending order.
    ///
    /// The sum over links of total weight w errs by about √w times the error's norm, and a hat by
    /// √energy / range times it. So weak Robin sides and reactions are better off without. One knot
    /// always stays, since the hats must sum to one for the fluxes to balance.
    fn knots(&self, values: &[Option<f64>], conductances: &[f64], energy: f64) -> Vec<Knot> {
        let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let [low, high] = distinct.iter().fold(NO_VALUES, |range, &value| widen(range, [value; 2]));
        let with =
            |value: f64| (0..values.len()).filter(move |&number| values[number] == Some(value));
        let conductance = |value: f64| with(value).map(|number| conductances[number]).sum::<f64>();
        let strongest = distinct.iter().map(|&value| conductance(value)).fold(0.0, f64::max);
        distinct.retain(|&value| {
            with(value).any(|number| self.boundary.kinds.get(number) == Some(&Kind::Dirichlet))
                || 2.0 * conductance(value) * (high - low).powi(2) >= energy
                || conductance(value) == strongest
        });
        let knot = |value| Knot {
            value,
            sharers: with(value).filter(|&number| conductances[number] > 0.0).collect(),
        };
        distinct.into_iter().map(knot).collect()
    }

    /// Takes the residual, weighted by each knot's hat, off the inflows of the knot's conditions.
    fn correct(
        &self,
        rhs: &RightHandSide,
        x: &[f64],
        knots: &[Knot],
        conductances: &[f64],
        inflows: &mut [f64],
    ) {
        if knots.is_empty() {
            return;
        }
        let residual = self.residual_by_differences(rhs, x);
        let u = |unknown: usize| x[unknown] + self.offset(rhs, UnknownId::new(unknown));
        for (place, Knot { value, sharers }) in knots.iter().enumerate() {
            let weighted = |unknown: usize| residual[unknown] * hat(knots, place, u(unknown));
            let mut correction = self.total(weighted);
            // Sides with one value share their φ. Each answers for the conductors that it touches,
            // and the remaining doubt lies with the one that conducts best.
            if sharers.len() > 1 {
                let distance = |unknown| (u(unknown) - value).abs();
                for (&number, part) in
                    sharers.iter().zip(self.sums_over_conductors(sharers, distance, weighted))
                {
                    inflows[number] -= part;
                    correction -= part;
                }
            }
            let total: f64 = sharers.iter().map(|&number| conductances[number]).sum();
            for &number in sharers {
                inflows[number] -= correction * (conductances[number] / total);
            }
        }
    }

    /// For each of the `conditions`, the sum of `term` over the conductors that its side touches.
    /// One that touches several is split by the conductance of its ties.
    fn sums_over_conductors(
        &self,
        conditions: &[usize],
        distance: impl Fn(usize) -> f64 + Sync,
        term: impl Fn(usize) -> f64,
    ) -> Vec<f64> {
        let limit = FLAT * self.total(&distance) / self.count_unknowns() as f64;
        let is_flat: Vec<bool> =
            (0..self.network.size()).map(|row| distance(row) <= limit).collect();
        let key = |unknown| self.key(unknown);
        let conductors = Pieces::find(&self.comm, &self.network, &is_flat, &self.ownership, key);
        let counts = |unknown: UnknownId| is_flat[unknown.index()] && self.ownership.owns(unknown);
        let ties = self.boundary.ties.iter().filter_map(|tie| {
            let condition = self.boundary.points[tie.point].facet.condition;
            let place = conditions.iter().position(|&number| number == condition)?;
            (counts(tie.unknown) && tie.weight != 0.0)
                .then(|| (place, conductors.of(tie.unknown), tie.weight.abs()))
        });
        let mut totals = vec![[0.0; 2]; conductors.count()];
        for unknown in UnknownId::range(is_flat.len()).filter(|&unknown| counts(unknown)) {
            totals[conductors.of(unknown)][0] += term(unknown.index());
        }
        ties.clone().for_each(|(_, conductor, weight)| totals[conductor][1] += weight);
        conductors.merge(&self.comm, &mut totals, |a, b| [a[0] + b[0], a[1] + b[1]]);
        let mut sums = vec![0.0; conditions.len()];
        for (place, conductor, weight) in ties {
            let [sum, conductance] = totals[conductor];
            sums[place] += sum * (weight / conductance);
        }
        self.comm.sum_each(&mut sums);
        sums
    }

    /// The value behind each condition's links, where it has one that is constant. None if a
    /// Dirichlet condition varies.
    fn constant_values(
        &self,
        rhs: &RightHandSide,
        conductances: &[f64],
    ) -> Option<Vec<Option<f64>>> {
        let kinds = &self.boundary.kinds;
        let mut ranges = vec![NO_VALUES; kinds.len()];
        for (point, &value) in self.boundary.points.iter().zip(&rhs.boundary_values) {
            let number = point.facet.condition;
            if point.kind == Kind::Dirichlet || conductances[number] > 0.0 {
                ranges[number] = widen(ranges[number], [value; 2]);
            }
        }
        self.comm.merge_by_key(&Vec::from_iter(0..kinds.len() as u64), &mut ranges, widen);
        let of_reaction = (conductances[kinds.len()] > 0.0).then_some(0.0);
        let value = |([low, high], &kind): ([f64; 2], &Kind)| {
            (low >= high || kind != Kind::Dirichlet).then_some((low == high).then_some(low))
        };
        ranges.into_iter().zip(kinds).map(value).chain([Some(of_reaction)]).collect()
    }

    /// b − A x. Next to a fixed side both terms hold the tie's weight, and would cancel.
    fn residual_by_differences(&self, rhs: &RightHandSide, x: &[f64]) -> Vec<f64> {
        let mut residual = wirebasket_linalg::large_vector(x.len());
        self.network.residuals(&[&rhs.b], &[x], &mut [&mut residual]);
        for (tie, &load) in self.boundary.ties.iter().zip(&rhs.tie_loads) {
            let row = tie.unknown.index();
            residual[row] = load
                - self.reaction.as_ref().map_or(0.0, |reaction| reaction.weights[row] * x[row]);
            self.network.for_each_link(tie.unknown, |other, weight| {
                residual[row] -= weight * (x[row] - x[other.index()])
            });
        }
        for tie in &self.boundary.ties {
            residual[tie.unknown.index()] += tie.weight * self.drop_across(rhs, tie, x);
        }
        residual
    }
}

/// The piecewise linear function that is one at one of the knots and zero at the others.
fn hat(knots: &[Knot], place: usize, u: f64) -> f64 {
    let own = knots[place].value;
    let next = if u < own { place.wrapping_sub(1) } else { place + 1 };
    knots.get(next).map_or(1.0, |next| ((u - next.value) / (own - next.value)).max(0.0))
}
