//! The constants on pieces that have no ground.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_schwarz::Ownership;

use super::{Linked, Pieces};
use crate::{Comm, UnknownId};

/// The link that ties a floating piece to the ground, at its stiffest unknown. With loads that balance
/// no current flows there, so it picks one of the solutions and makes the matrix definite.
pub(crate) struct Anchor {
    pub(crate) unknown: UnknownId,
    pub(crate) weight: f64,
}

/// The loads on one floating piece, on all ranks.
#[derive(Clone, Copy)]
pub(crate) struct NetLoad {
    pub(crate) piece: usize,
    pub(crate) net: f64,
    /// The sum without signs.
    pub(crate) gross: f64,
}

/// The *floating* pieces of a network, whose solutions are fixed only up to a constant.
pub(crate) struct NullSpace {
    comm: Comm,
    pieces: Arc<Pieces>,
    ownership: Ownership,
    floating: Vec<bool>,
    anchors: Vec<Anchor>,
    /// What each unknown weighs in a mean, unless they are all alike.
    volumes: Option<Vec<f64>>,
}

impl NullSpace {
    /// Anchors the `floating` pieces, if any rank has one. `key` names an unknown on all ranks.
    pub(crate) fn anchor(
        comm: &Comm,
        network: &mut impl Linked,
        ownership: &Ownership,
        pieces: &Arc<Pieces>,
        floating: Vec<bool>,
        key: impl Fn(UnknownId) -> u64,
    ) -> Option<Self> {
        if !comm.any(floating.contains(&true)) {
            return None;
        }
        let (comm, pieces, ownership) = (comm.clone(), Arc::clone(pieces), ownership.clone());
        let mut space =
            Self { comm, pieces, ownership, floating, anchors: Vec::new(), volumes: None };
        space.anchors = space.find_anchors(&network.diagonals(), key);
        network.add_grounds(space.anchors.iter().map(|anchor| (anchor.unknown, anchor.weight)));
        Some(space)
    }

    pub(crate) fn with_volumes(self, volumes: Vec<f64>) -> Self {
        Self { volumes: Some(volumes), ..self }
    }

    fn find_anchors(&self, diagonals: &[f64], key: impl Fn(UnknownId) -> u64) -> Vec<Anchor> {
        let Self { comm, pieces, ownership, floating, .. } = self;
        // Ties go to the last key, within a rank and between ranks.
        let (mut stiffest, mut best) = (vec![None; pieces.count()], vec![[0; 2]; pieces.count()]);
        for (row, piece) in pieces.by_row() {
            let diagonal = diagonals[row.index()];
            if floating[piece]
                && diagonal >= f64::from_bits(best[piece][0])
                && ownership.is_complete(row)
            {
                let rank = [diagonal.abs().to_bits(), key(row)];
                if rank >= best[piece] {
                    (stiffest[piece], best[piece]) = (Some(row), rank);
                }
            }
        }
        pieces.merge(comm, &mut best, Ord::max);
        let anchor = |unknown: UnknownId| {
            // A lone cell has no links, and then any weight will do.
            let diagonal = diagonals[unknown.index()];
            Anchor { unknown, weight: if diagonal > 0.0 { diagonal } else { 1.0 } }
        };
        let winners = stiffest.into_iter().flatten();
        winners.filter(|&row| best[pieces.of(row)][1] == key(row)).map(anchor).collect()
    }

    /// Those in this rank's rows.
    pub(crate) fn anchors(&self) -> &[Anchor] {
        &self.anchors
    }

    pub(crate) fn pieces(&self) -> &Pieces {
        &self.pieces
    }

    /// Spreads the net load of each floating piece over its volume and takes it off, so that there
    /// is a solution. Returns the loads as they were.
    pub(crate) fn balance(&self, b: &mut [f64]) -> Vec<NetLoad> {
        let totals = self.totals(|row| [b[row], b[row].abs(), self.volume(row)]);
        self.update(b, |row, piece| {
            let [net, _, volume] = totals[piece];
            net / volume * self.volume(row)
        });
        let loaded = totals.into_iter().enumerate().filter(|(_, [_, gross, _])| *gross > 0.0);
        loaded.map(|(piece, [net, gross, _])| NetLoad { piece, net, gross }).collect()
    }

    /// Gives each floating piece the mean zero.
    pub(crate) fn centre(&self, x: &mut [f64]) {
        let totals = self.totals(|row| [self.volume(row) * x[row], self.volume(row)]);
        self.update(x, |_, piece| totals[piece][0] / totals[piece][1]);
    }

    /// Shifts each floating piece to be zero at its anchor, as the network's solution is. A piece
    /// whose anchor is NaN stays as it is.
    pub(crate) fn zero_at_anchors(&self, x: &mut [f64]) {
        let mut origins = vec![f64::NAN; self.pieces.count()];
        for Anchor { unknown, .. } in &self.anchors {
            origins[self.pieces.of(*unknown)] = x[unknown.index()];
        }
        self.pieces.merge(&self.comm, &mut origins, f64::max);
        self.update(x, |_, piece| origins[piece]);
    }

    fn volume(&self, row: usize) -> f64 {
        self.volumes.as_ref().map_or(1.0, |volumes| volumes[row])
    }

    /// Takes what `excess` gives for a row and its piece off each floating row, if it is a number.
    fn update(&self, values: &mut [f64], excess: impl Fn(usize, usize) -> f64 + Sync) {
        values.par_iter_mut().enumerate().for_each(|(row, value)| {
            let piece = self.pieces.of(UnknownId::new(row));
            let excess = if self.floating[piece] { excess(row, piece) } else { 0.0 };
            *value -= if excess.is_nan() { 0.0 } else { excess };
        });
    }

    /// Sums over each floating piece, and zeros for the others.
    fn totals<const N: usize>(&self, terms: impl Fn(usize) -> [f64; N]) -> Vec<[f64; N]> {
        let add = |a: [f64; N], b: [f64; N]| std::array::from_fn(|index| a[index] + b[index]);
        let mut totals = vec![[0.0; N]; self.pieces.count()];
        for (row, piece) in self.pieces.by_row() {
            if self.floating[piece] && self.ownership.owns(row) {
                totals[piece] = add(totals[piece], terms(row.index()));
            }
        }
        self.pieces.merge(&self.comm, &mut totals, add);
        totals
    }
}
