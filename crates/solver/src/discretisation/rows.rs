//! Which node each row of a system stands for.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_linalg::large_vector;
use wirebasket_mesh::Numbering;
use wirebasket_octets::{Lane, Lanes};

use super::octet_numbering::OctetNumbering;
use crate::{NodeId, UnknownId};

pub(crate) enum Rows {
    /// In the order of the nodes.
    InOrder(Numbering),
    /// In a grid's octets. Some rows are *holes*, which stand for no node and have no links.
    InOctets(Arc<OctetNumbering>),
}

/// The rows that stay when others are dropped.
pub(crate) struct Kept {
    pub(crate) marks: Vec<bool>,
    /// Those, and the ones beside them in an octet, which become holes.
    pub(crate) rows: Numbering,
    pub(crate) drops_any: bool,
}

impl Kept {
    /// A row's new number, if it stays.
    pub(crate) fn row(&self, old: UnknownId) -> Option<UnknownId> {
        self.marks[old.index()].then(|| self.rows.unknowns()[old.index()])
    }

    /// The values of the new rows, with zero in the holes.
    pub(crate) fn select(&self, values: &[f64]) -> Vec<f64> {
        let value = |old: &NodeId| if self.marks[old.index()] { values[old.index()] } else { 0.0 };
        self.rows.nodes().par_iter().map(value).collect()
    }
}

impl Rows {
    /// Holes included.
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::InOrder(numbering) => numbering.nodes().len(),
            Self::InOctets(octets) => 8 * octets.count(),
        }
    }

    /// For the Schwarz method and the general tiles, which never get octets.
    pub(crate) fn plain(&self) -> &Numbering {
        match self {
            Self::InOrder(numbering) => numbering,
            Self::InOctets(_) => unreachable!("only the multigrid's own tiles take octets"),
        }
    }

    #[inline]
    pub(crate) fn unknown_at(&self, node: NodeId) -> Option<UnknownId> {
        match self {
            Self::InOrder(numbering) => numbering.unknown_at(node),
            Self::InOctets(octets) => octets.row_at(node),
        }
    }

    /// For a row that is no hole.
    #[inline]
    pub(crate) fn node_of(&self, row: UnknownId) -> NodeId {
        match self {
            Self::InOrder(numbering) => numbering.node_of(row),
            Self::InOctets(octets) => octets.node_of(row),
        }
    }

    #[inline]
    pub(crate) fn is_hole(&self, row: UnknownId) -> bool {
        matches!(self, Self::InOctets(octets) if octets.is_hole(row))
    }

    /// Whether each row stands for a node.
    pub(crate) fn occupied(&self) -> Vec<bool> {
        let Self::InOctets(octets) = self else { return vec![true; self.len()] };
        by_lane(octets, |octet| octets.lanes(octet))
    }

    /// The `value` of each row's node, and zero in the holes.
    pub(crate) fn values(&self, value: impl Fn(NodeId) -> f64 + Sync) -> Vec<f64> {
        let mut values = large_vector(self.len());
        values.par_iter_mut().enumerate().for_each(|(row, own)| {
            let row = UnknownId::new(row);
            *own = if self.is_hole(row) { 0.0 } else { value(self.node_of(row)) };
        });
        values
    }

    /// The `value` of each node's row, if it has one.
    pub(crate) fn at_nodes(&self, value: impl Fn(Option<UnknownId>) -> f64 + Sync) -> Vec<f64> {
        let count = match self {
            Self::InOrder(numbering) => numbering.unknowns().len(),
            Self::InOctets(octets) => octets.node_count(),
        };
        (0..count).into_par_iter().map(|node| value(self.unknown_at(NodeId::new(node)))).collect()
    }

    /// The rows in the order of their nodes, unless they are in it.
    pub(crate) fn by_node(&self) -> Option<Vec<UnknownId>> {
        if let Self::InOctets(octets) = self { Some(octets.by_node()) } else { None }
    }

    /// Keeps the rows that are marked. No hole is.
    pub(crate) fn narrow(&mut self, marks: Vec<bool>) -> Kept {
        match self {
            Self::InOrder(numbering) => {
                let rows = Numbering::new(&marks);
                let drops_any = rows.nodes().len() < marks.len();
                if drops_any {
                    numbering.narrow(&rows);
                }
                Kept { marks, rows, drops_any }
            }
            Self::InOctets(octets) => {
                let kept = |octet| Lanes::marked(&marks, octet);
                let whole = |octet| Lanes::passing(|_| !kept(octet).is_empty());
                let rows = Numbering::new(&by_lane(octets, whole));
                let drops_any = (0..octets.count()).any(|octet| kept(octet) != octets.lanes(octet));
                if drops_any {
                    *octets = Arc::new(octets.narrowed(&marks));
                }
                Kept { marks, rows, drops_any }
            }
        }
    }
}

/// Whether each row is among its octet's `lanes`.
fn by_lane(octets: &OctetNumbering, lanes: impl Fn(usize) -> Lanes + Sync) -> Vec<bool> {
    let mut marks: Vec<bool> = large_vector(8 * octets.count());
    marks.as_chunks_mut::<4>().0.par_iter_mut().enumerate().for_each(|(group, marks)| {
        let (octet, first) = Lane::of_row(4 * group, octets.count());
        let lanes = lanes(octet);
        *marks = [0, 1, 2, 3].map(|place| lanes.contains(Lane::new(first.colour(), place)));
    });
    marks
}
