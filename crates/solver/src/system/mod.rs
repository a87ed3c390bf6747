//! One rank's part of the linear system, and the way from its solution back to the problem.

mod assembly;
pub(crate) mod balance;
mod boundary;
mod cell_problem;
mod density;
pub(crate) mod fields;
mod fluxes;
mod nodal_loads;
mod offsets;
mod reaction;
pub(crate) mod readings;
pub(crate) mod right_hand_side;
mod sample;
pub(crate) mod seam;
mod start;
mod winding;

use std::sync::Arc;

use boundary::{Boundary, Tie};
pub(crate) use cell_problem::CellProblem;
use reaction::Reaction;
use sample::Sample;
use wirebasket_linalg::Operator;
use wirebasket_schwarz::Ownership;

use crate::discretisation::{RemoteNodes, Rows, Stored};
use crate::geometry::Geometry;
use crate::network::{NullSpace, Pieces};
use crate::problem::Kind;
use crate::{Axis, Comm, NodeId, UnknownId};

/// The operator on the free nodes of the pieces that are solved.
pub(crate) struct System {
    pub(crate) comm: Comm,
    pub(crate) geometry: Arc<dyn Geometry>,
    pub(crate) numbering: Rows,
    pub(crate) network: Stored,
    pub(crate) ownership: Ownership,
    boundary: Boundary,
    reaction: Option<Reaction>,
    pub(crate) cell_problem: Option<CellProblem>,
    probes: Vec<Sample>,
    remote_nodes: RemoteNodes,
    pieces: Arc<Pieces>,
    /// If any rank has a floating piece.
    null_space: Option<NullSpace>,
    /// This rank's nodes in pieces that have no ground and no load.
    pub(crate) left_out: Vec<NodeId>,
}

impl System {
    /// The part of each unknown's ground that no element accounts for: that of Robin sides, of the
    /// reaction and of anchors. None if this rank has no such part.
    pub(crate) fn ground_beyond_elements(&self) -> Option<Vec<f64>> {
        let points = self.boundary.unfixed_points().iter();
        let robin = points
            .filter(|point| matches!(point.kind, Kind::Robin { .. }))
            .filter_map(|point| Some((self.numbering.unknown_at(point.node())?, point.weight)));
        let anchors = self
            .null_space
            .iter()
            .flat_map(NullSpace::anchors)
            .map(|anchor| (anchor.unknown, anchor.weight));
        let mut ground = self.reaction.as_ref().map(|reaction| reaction.weights.clone());
        for (unknown, weight) in robin.chain(anchors) {
            ground.get_or_insert_with(|| vec![0.0; self.network.size()])[unknown.index()] += weight;
        }
        ground
    }

    /// Whether a piece hangs on so weak a ground that factors in `f32` would lose its level, as a
    /// conductor behind a thin insulator or a weak Robin side does.
    pub(crate) fn needs_double_precision(&self) -> bool {
        /// The span of pivots at which a single factor gives up `f32`.
        const SPAN: f64 = 1e9;
        self.pieces.have_faint_ground(&self.comm, self.network.general(), &self.ownership, SPAN)
    }

    /// An unknown's name on all ranks.
    pub(crate) fn key(&self, unknown: UnknownId) -> u64 {
        self.geometry.key(self.numbering.node_of(unknown))
    }

    /// Holes included.
    fn owned(&self) -> impl Iterator<Item = UnknownId> {
        UnknownId::range(self.network.size()).filter(|&unknown| self.ownership.owns(unknown))
    }

    fn owned_ties(&self) -> impl Iterator<Item = &Tie> {
        self.boundary.ties.iter().filter(|tie| self.ownership.owns(tie.unknown))
    }

    /// The sum of `term` over the unknowns of all ranks.
    fn total(&self, term: impl Fn(usize) -> f64 + Sync) -> f64 {
        self.ownership.inner_product().sum(|unknowns| unknowns.map(&term).sum())
    }

    /// A drop along an axis leaves out the pieces that do not wrap along it.
    #[inline]
    fn takes_part(&self, unknown: UnknownId, drop_along: Option<Axis>) -> bool {
        let drop = self.cell_problem.as_ref().zip(drop_along);
        drop.is_none_or(|(cell, axis)| cell.winding.wraps_along(self.pieces.of(unknown), axis))
    }
}
