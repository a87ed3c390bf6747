//! The pieces of a matrix's network that have no ground but rounding, and so are singular.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::accuracy::largest;
use super::agreement::highest;
use super::error::MatrixFault;
use super::links::FreeRows;
use super::reduction::Reduction;
use crate::network::{Anchor, Halo, NetLoad, NullSpace, Pieces};
use crate::{Comm, UnknownId};

/// The net load on a singular piece that is put down to rounding, as a share of its gross load.
/// Loads in single precision need so much.
const IMBALANCE: f64 = 1e-6;
/// The same as a share of the largest load anywhere, for a piece whose loads are all rounding.
const NOISE: f64 = 1e-13;
/// A piece floats if no row's ground exceeds this share of its diagonal. Distorted elements leave
/// more rounding than is safe to take from a single row.
pub(super) const NO_GROUND: f64 = 512.0 * f64::EPSILON;
const NO_GROUND_IN_SINGLE_PRECISION: f64 = 8.0 * f32::EPSILON as f64;

/// What a piece's rows say of its ground.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Grounding {
    /// 1ᵀA 1.
    total: f64,
    /// The extremes of a row's ground as a share of its diagonal, zero included.
    least: f64,
    most: f64,
}

impl Grounding {
    fn with(self, other: Self) -> Self {
        let (least, most) = (self.least.min(other.least), self.most.max(other.most));
        Self { total: self.total + other.total, least, most }
    }

    fn floats(&self, is_single_precision: bool) -> bool {
        // Small whole numbers are single-precision too, but rounding would take both signs.
        let is_coarse = is_single_precision && self.least < 0.0;
        self.most.max(-self.least)
            <= if is_coarse { NO_GROUND_IN_SINGLE_PRECISION } else { NO_GROUND }
    }
}

/// What a piece's diagonal entries come to.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Diagonals {
    count: f64,
    inverses: f64,
    most: f64,
}

impl Diagonals {
    fn with(self, other: Self) -> Self {
        let (count, inverses) = (self.count + other.count, self.inverses + other.inverses);
        Self { count, inverses, most: self.most.max(other.most) }
    }
}

/// Whether some rows have a negative ground, and none more than single precision can leave.
pub(super) fn has_only_rounding_below_zero(free_rows: &FreeRows, halo: &Halo) -> bool {
    let [least, _] =
        halo.product().extremes(|row| free_rows.network.ground()[row] / free_rows.diagonal[row]);
    (-NO_GROUND_IN_SINGLE_PRECISION..-NO_GROUND).contains(&least)
}

/// The singular pieces of a matrix, and what they ask of its vectors.
pub(super) struct Floating {
    pub(super) null_space: Arc<NullSpace>,
    /// Whether each piece floats.
    floating: Vec<bool>,
    /// The mean inverse diagonal entry of each piece.
    softness: Vec<f64>,
}

impl Floating {
    /// Takes the rounding out of the floating pieces' ground, and anchors them. None if no rank has
    /// one. It keeps the anchors of a `previous` one on the same pieces, while those are stiff enough.
    pub(super) fn anchor(
        FreeRows { network, diagonal, .. }: &mut FreeRows,
        pieces: &Arc<Pieces>,
        reduction: &Reduction,
        is_single_precision: bool,
        previous: Option<&Self>,
    ) -> Result<Option<Self>, MatrixFault> {
        let (halo, comm, ground) = (&reduction.ordering.halo, reduction.comm(), network.ground());
        let own = || pieces.by_row().take(halo.own()).map(|(row, piece)| (row.index(), piece));
        let mut groundings = vec![Grounding::default(); pieces.count()];
        for (row, piece) in own().filter(|&(row, _)| ground[row] != 0.0) {
            let share = ground[row] / diagonal[row];
            let of_row = Grounding { total: ground[row], least: share, most: share };
            groundings[piece] = groundings[piece].with(of_row);
        }
        pieces.merge(comm, &mut groundings, Grounding::with);
        let floating: Vec<bool> =
            groundings.iter().map(|grounding| grounding.floats(is_single_precision)).collect();
        let is_negative = |piece: usize| !floating[piece] && groundings[piece].total <= 0.0;
        if comm.any((0..pieces.count()).any(is_negative)) {
            let members = own().filter(|&(_, piece)| is_negative(piece)).map(|(row, _)| row);
            let worst = members.min_by(|&a, &b| ground[a].total_cmp(&ground[b]));
            let row = highest(comm, worst.map(|row| (-ground[row], reduction.name_of(row))));
            return Err(MatrixFault::NegativePiece { row: row.unwrap_or_default() });
        }
        if !comm.any(floating.contains(&true)) {
            return Ok(None);
        }
        let mut diagonals = vec![Diagonals::default(); pieces.count()];
        for (row, piece) in own().filter(|&(_, piece)| floating[piece]) {
            network.add_ground(UnknownId::new(row), -network.ground()[row]);
            let of_row =
                Diagonals { count: 1.0, inverses: diagonal[row].recip(), most: diagonal[row] };
            diagonals[piece] = diagonals[piece].with(of_row);
        }
        pieces.merge(comm, &mut diagonals, Diagonals::with);
        let softness = diagonals.iter().map(|it| it.inverses / it.count.max(1.0)).collect();
        let is_stiff = |&Anchor { unknown, weight }: &Anchor| {
            let most = diagonals[pieces.of(unknown)].most;
            [weight, diagonal[unknown.index()]].iter().all(|it| (0.5..2.0).contains(&(it / most)))
        };
        let holds = |old: &&Self| {
            !comm.any(old.floating != floating || !old.null_space.anchors().iter().all(is_stiff))
        };
        let null_space = if let Some(Self { null_space, .. }) = previous.filter(holds) {
            null_space.anchors().iter().for_each(|it| network.add_ground(it.unknown, it.weight));
            Some(Arc::clone(null_space))
        } else {
            let (ownership, key) = (halo.ownership(), |unknown| halo.key(unknown));
            NullSpace::anchor(comm, network, ownership, pieces, floating.clone(), key).map(Arc::new)
        };
        Ok(null_space.map(|null_space| Self { null_space, floating, softness }))
    }

    /// Balances the network's `load`. Returns the largest net load as a share of its piece's gross
    /// load, unless that is more than rounding. It has been divided by `unit`.
    pub(super) fn balance(
        &self,
        reduction: &Reduction,
        load: &mut [f64],
        unit: f64,
        diagonal: &[f64],
    ) -> Result<f64, MatrixFault> {
        let (comm, pieces) = (reduction.comm(), self.null_space.pieces());
        let steps = load.iter().zip(diagonal).map(|(load, diagonal)| load.abs() / diagonal);
        let [largest_load, largest_step] =
            [largest(load), steps.fold(0.0, f64::max)].map(|own| comm.reduce(own, f64::max));
        let mut stiffness = vec![0.0; pieces.count()];
        for anchor in self.null_space.anchors() {
            stiffness[pieces.of(anchor.unknown)] = anchor.weight;
        }
        pieces.merge(comm, &mut stiffness, f64::max);
        let mut loads = self.null_space.balance(load);
        // A penalty's huge load is no measure for a piece of ordinary stiffness.
        loads.retain(|&NetLoad { piece, net, .. }| {
            net.abs() > NOISE * largest_load.min(largest_step * stiffness[piece])
        });
        let shares = loads.iter().map(|load| load.net.abs() / load.gross);
        let worst = comm.reduce(shares.fold(0.0, f64::max), f64::max);
        if worst <= IMBALANCE {
            return Ok(worst);
        }
        loads.retain(|load| load.net.abs() / load.gross > IMBALANCE);
        let Extent { first, size, net } = first_of(&loads, pieces, reduction, comm);
        Err(MatrixFault::Unbalanced { row: first, size, net: net * unit / reduction.factor })
    }

    /// Sets `values` to what `precondition` makes of `load` on the complement of the null space. It
    /// takes a constant on a singular piece for as soft as that piece's smoothest errors, so that the
    /// whole is definite and an eigensolver finds the constant too.
    pub(super) fn around_null_space(
        &self,
        load: &mut [f64],
        values: &mut [f64],
        precondition: impl FnOnce(&[f64], &mut [f64]),
    ) {
        let mut levels = vec![0.0; self.softness.len()];
        for NetLoad { piece, net, .. } in self.null_space.balance(load) {
            levels[piece] = self.softness[piece] * net;
        }
        precondition(load, values);
        self.null_space.centre(values);
        let rows = self.null_space.pieces().by_row();
        rows.for_each(|(row, piece)| values[row.index()] += levels[piece]);
    }
}

/// A piece's first row, its number of rows and its net load.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Extent {
    first: usize,
    size: usize,
    net: f64,
}

/// Of the pieces that have one of these loads on any rank, the one with the first row.
fn first_of(loads: &[NetLoad], pieces: &Pieces, reduction: &Reduction, comm: &Comm) -> Extent {
    let none = Extent { first: usize::MAX, size: 0, net: 0.0 };
    let join =
        |a: Extent, b: Extent| Extent { first: a.first.min(b.first), size: a.size + b.size, ..a };
    let mut extents = vec![none; pieces.count()];
    for (row, piece) in pieces.by_row().take(reduction.ordering.halo.own()) {
        let of_row = Extent { first: reduction.name_of(row.index()), size: 1, ..none };
        extents[piece] = join(extents[piece], of_row);
    }
    pieces.merge(comm, &mut extents, join);
    let earlier = |a: Extent, b: Extent| if b.first < a.first { b } else { a };
    let loaded = loads.iter().map(|load| Extent { net: load.net, ..extents[load.piece] });
    comm.reduce(loaded.fold(none, earlier), earlier)
}
