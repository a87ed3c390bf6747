//! Whether a multigrid can stay as it is for a network with new weights.
//!
//! If no link or ground changes by more than a factor c, nor does the energy of any vector. The
//! iterations then grow by at most that factor, and by far less unless the change is smooth.
//!
//! Elements can add weights of both signs to a link. One that nearly cancels changes by any factor, but
//! harmlessly: a *detour* over two stronger links already ties its ends together.

use sprs::CsMatI;

use super::accuracy::Equations;
use super::floating::NO_GROUND;
use crate::Network;

/// It takes in a tenth either way. At worst that costs two iterations in twenty.
const MOST_FACTOR: f64 = 1.12;
/// With a larger mean share of the diagonal in the ground, a new multigrid is nearly exact, and any
/// misfit would cost it several iterations.
const MOST_GROUND: f64 = 0.25;
/// A link may change further by this share of its best detour. A tenth in each tetrahedron's α needed
/// 0.14 on a mesh with slivers.
const SHARE_OF_A_DETOUR: f64 = 0.3;
/// Those further changes may come to this share of the diagonal, on average. That mesh needed a sixth.
const MOST_EXCESS: f64 = 0.005;
/// Longer rows are not from elements, and are not worth a search.
const LONGEST_SEARCHED: usize = 128;

/// `old` has the same links, with the weights that the multigrid was built for.
pub(super) fn is_like(old: &Network, new: &Equations) -> bool {
    let weights = old.general_weights().zip(new.network.general_weights());
    let Some((weights, new_weights)) = weights else { return false };
    let comparison =
        Comparison { weights, ground: old.ground(), new_weights: new_weights.data(), new };
    let [rows, ground, excess] = new.product.sums(|rows| {
        let mut sums = [rows.len() as f64, 0.0, 0.0];
        for row in rows {
            let Some(excess) = comparison.excess_in(row) else { return [0.0, 0.0, f64::INFINITY] };
            sums[1] += new.network.ground()[row] / new.diagonal[row];
            sums[2] += excess / new.diagonal[row];
        }
        sums
    });
    ground <= MOST_GROUND * rows && excess <= MOST_EXCESS * rows
}

struct Comparison<'a> {
    weights: &'a CsMatI<f64, u32, usize>,
    ground: &'a [f64],
    new_weights: &'a [f64],
    new: &'a Equations,
}

impl Comparison<'_> {
    /// By how much a row's weights have changed beyond the factor, unless one lacks a detour for that.
    fn excess_in(&self, row: usize) -> Option<f64> {
        let (others, weights) = self.links_of(row);
        let new_weights = &self.new_weights[self.weights.indptr().outer_inds_sz(row)];
        let mut total = 0.0;
        let mut admit = |excess: f64, other: Option<usize>| {
            total += excess;
            (others.len() <= LONGEST_SEARCHED
                && self.has_detour(row, other, excess / SHARE_OF_A_DETOUR))
            .then_some(())
        };
        for ((&other, &old), &new) in others.iter().zip(weights).zip(new_weights) {
            if excess(old, new) > 0.0 {
                admit(excess(old, new), Some(other as usize))?;
            }
        }
        let in_ground = excess(self.ground[row], self.new.network.ground()[row]);
        if in_ground > NO_GROUND * self.new.diagonal[row] {
            admit(in_ground, None)?;
        }
        Some(total)
    }

    /// Whether two links of at least this size lead from `row` to `end`, or to the ground for none.
    fn has_detour(&self, row: usize, end: Option<usize>, least: f64) -> bool {
        // What only another rank knows is taken on trust. A change that matters shows within ranks too.
        let is_ghost = |unknown: usize| unknown >= self.new.halo.own();
        let is_grounded = |unknown: usize| is_ghost(unknown) || self.ground[unknown].abs() >= least;
        let leads_on = |middle: usize| match end {
            None => is_grounded(middle),
            Some(end) if end == middle => false,
            Some(end) if is_ghost(end) && is_ghost(middle) => true,
            Some(end) => self.weights.get(end, middle).is_some_and(|weight| weight.abs() >= least),
        };
        let (others, weights) = self.links_of(row);
        let mut strong = others.iter().zip(weights).filter(|(_, weight)| weight.abs() >= least);
        strong.any(|(&middle, _)| leads_on(middle as usize))
            || end.is_some_and(|end| is_grounded(row) && is_grounded(end))
    }

    #[inline(always)]
    fn links_of(&self, row: usize) -> (&[u32], &[f64]) {
        let span = self.weights.indptr().outer_inds_sz(row);
        (&self.weights.indices()[span.clone()], &self.weights.data()[span])
    }
}

#[inline(always)]
fn excess(old: f64, new: f64) -> f64 {
    (new - old).abs() - (MOST_FACTOR - 1.0) * old.abs().min(new.abs())
}
