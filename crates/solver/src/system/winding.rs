//! Along which axes each piece of a periodic network wraps round.
//!
//! A piece may cross the seam and still end, as a pore that is cut by the sample's side does. It
//! wraps only if some closed path in it comes back to another period. The seam cuts a piece into
//! *fragments*, and each rank follows the small graph between the fragments of all ranks.

use bytemuck::{Pod, Zeroable};
use wirebasket_graph::{ClosedPaths, PeriodStep, distinct};
use wirebasket_linalg::Operator;
use wirebasket_schwarz::Ownership;

use super::seam::Seam;
use crate::geometry::SeamLink;
use crate::network::Pieces;
use crate::{Axis, Comm, UnknownId};

/// A number of periods along each axis.
type Periods = [i64; 3];

/// Some links from one fragment to another, by their names on all ranks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Crossing {
    fragments: [u64; 2],
    shift: Periods,
}

pub(crate) struct Winding {
    /// For each piece, a bit for each axis that it wraps along.
    axes: Vec<u8>,
    /// Independent displacements that span those of all closed paths.
    span: Vec<Periods>,
}

impl Winding {
    pub(super) fn find(
        comm: &Comm,
        seam: &Seam,
        pieces: &Pieces,
        ownership: &Ownership,
        key: impl Fn(UnknownId) -> u64,
    ) -> Self {
        let fragments =
            Pieces::find(comm, &seam.open, &vec![true; seam.open.size()], ownership, &key);
        let links = || seam.links.iter().filter(|link| ownership.owns(link.ends[0]));
        let mut names = vec![u64::MAX; fragments.count()];
        for end in links().flat_map(|link| link.ends) {
            names[fragments.of(end)] = names[fragments.of(end)].min(key(end));
        }
        fragments.merge(comm, &mut names, u64::min);
        let crossing = |link: &SeamLink<UnknownId>| Crossing {
            fragments: link.ends.map(|end| names[fragments.of(end)]),
            shift: link.shift.map(i64::from),
        };
        let crossings = distinct(comm.gather(&distinct(links().map(crossing).collect())));
        let crossed = distinct(crossings.iter().flat_map(|crossing| crossing.fragments).collect());
        let place_of = |name| crossed.partition_point(|&other| other < name);
        let step = |&Crossing { fragments, shift }: &Crossing| {
            PeriodStep::new(fragments.map(place_of), shift)
        };
        let paths = ClosedPaths::find(crossed.len(), crossings.iter().map(step));
        let mut axes = vec![0; pieces.count()];
        for link in links() {
            axes[pieces.of(link.ends[0])] = paths.axes_of(place_of(crossing(link).fragments[0]));
        }
        pieces.merge(comm, &mut axes, u8::max);
        Self { axes, span: paths.span().to_vec() }
    }

    /// Whether a piece wraps at all.
    pub(super) fn wraps(&self, piece: usize) -> bool {
        self.axes[piece] != 0
    }

    #[inline]
    pub(super) fn wraps_along(&self, piece: usize, axis: Axis) -> bool {
        self.axes[piece] >> axis.index() & 1 == 1
    }

    /// Whether any piece on any rank does.
    pub(crate) fn any_wraps_along(&self, axis: Axis) -> bool {
        self.span.iter().any(|periods| periods[axis.index()] != 0)
    }

    /// The number of independent directions that conduct.
    pub(crate) fn dimension(&self) -> usize {
        self.span.len()
    }
}
