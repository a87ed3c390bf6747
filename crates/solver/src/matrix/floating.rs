//! Which pieces of a matrix's network have no ground but rounding, and so are singular.

use std::sync::Arc;

use wirebasket_schwarz::Ownership;

use super::error::MatrixFault;
use super::ordering::Ordering;
use crate::network::{NullSpace, Pieces};
use crate::{Comm, Network, Operator, UnknownId};

/// A piece floats if no row's ground exceeds this share of its diagonal. Distorted elements leave
/// more rounding than is safe to take from a single row.
const NO_GROUND: f64 = 512.0 * f64::EPSILON;
const NO_GROUND_IN_SINGLE_PRECISION: f64 = 8.0 * f32::EPSILON as f64;

/// What a piece's rows say of its ground.
#[derive(Clone, Copy, Default)]
struct Grounding {
    /// 1ᵀA 1.
    total: f64,
    /// The extremes of a row's ground as a share of its diagonal, zero included.
    least: f64,
    most: f64,
}

impl Grounding {
    fn floats(&self, is_single_precision: bool) -> bool {
        // Small whole numbers are single-precision too, but rounding would take both signs.
        let is_coarse = is_single_precision && self.least < 0.0;
        self.most.max(-self.least)
            <= if is_coarse { NO_GROUND_IN_SINGLE_PRECISION } else { NO_GROUND }
    }
}

/// Whether some rows have a negative ground, and none more than single precision can leave.
pub(super) fn has_only_rounding_below_zero(network: &Network, diagonal: &[f64]) -> bool {
    let shares = network.ground().iter().zip(diagonal).map(|(ground, diagonal)| ground / diagonal);
    (-NO_GROUND_IN_SINGLE_PRECISION..-NO_GROUND).contains(&shares.fold(0.0, f64::min))
}

/// Takes the rounding out of the floating pieces' ground, and anchors them.
pub(super) fn anchor_floating(
    network: &mut Network,
    diagonal: &[f64],
    ordering: &Ordering,
    is_single_precision: bool,
) -> Result<Option<NullSpace>, MatrixFault> {
    let (pieces, ground) = (Arc::new(Pieces::of_whole(network)), network.ground());
    let mut groundings = vec![Grounding::default(); pieces.count()];
    for (row, piece) in pieces.by_row().filter(|(row, _)| ground[row.index()] != 0.0) {
        let Grounding { total, least, most } = &mut groundings[piece];
        let share = ground[row.index()] / diagonal[row.index()];
        (*total, *least, *most) = (*total + ground[row.index()], least.min(share), most.max(share));
    }
    let floating: Vec<bool> =
        groundings.iter().map(|grounding| grounding.floats(is_single_precision)).collect();
    let is_negative = |&piece: &usize| !floating[piece] && groundings[piece].total <= 0.0;
    if let Some(negative) = (0..pieces.count()).find(is_negative) {
        let members = pieces.by_row().filter(|&(_, piece)| piece == negative);
        let worst =
            members.map(|(row, _)| row.index()).min_by(|&a, &b| ground[a].total_cmp(&ground[b]));
        return Err(MatrixFault::NegativePiece { row: ordering.row_of(worst.unwrap_or_default()) });
    }
    for (row, _) in pieces.by_row().filter(|&(_, piece)| floating[piece]) {
        network.add_ground(row, -network.ground()[row.index()]);
    }
    let (ownership, key) = (Ownership::whole(network.size()), |row: UnknownId| row.index() as u64);
    Ok(NullSpace::anchor(&Comm::default(), network, &ownership, &pieces, floating, key))
}
