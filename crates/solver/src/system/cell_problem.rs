//! What a system keeps in order to let u drop over a period.

use wirebasket_schwarz::Ownership;

use super::seam::{CellIterate, Seam};
use super::winding::Winding;
use crate::network::Pieces;
use crate::{Axis, Comm, UnknownId};

pub(crate) struct CellProblem {
    pub(super) seam: Seam,
    pub(crate) winding: Winding,
}

impl CellProblem {
    /// A piece that does not wrap along an axis gets no drop along it. Its exact solution has no
    /// energy, so no relative test could end an iteration on it.
    pub(super) fn new(
        comm: &Comm,
        mut seam: Seam,
        pieces: &Pieces,
        ownership: &Ownership,
        key: impl Fn(UnknownId) -> u64,
    ) -> Self {
        let winding = Winding::find(comm, &seam, pieces, ownership, key);
        for link in &mut seam.links {
            let piece = pieces.of(link.ends[0]);
            for axis in Axis::ALL.into_iter().filter(|&axis| !winding.wraps_along(piece, axis)) {
                link.shift[axis.index()] = 0;
            }
        }
        Self { seam, winding }
    }

    /// a(u, v), on all ranks.
    pub(crate) fn product(
        &self,
        comm: &Comm,
        ownership: &Ownership,
        pair: [CellIterate<'_>; 2],
    ) -> f64 {
        self.seam.product(comm, ownership, pair)
    }
}
