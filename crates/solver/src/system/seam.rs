//! A periodic network, as the links that cross the seam and all the others.
//!
//! In the cell problem u drops by one over a period. Only the seam's links see that drop, so they
//! alone have a load, and every term of the energy is still the square of a small difference.

use std::array::from_fn;

use wirebasket_linalg::Operator;
use wirebasket_schwarz::Ownership;

use crate::discretisation::{Kept, Rows, Stored};
use crate::geometry::{Geometry, Image, SeamLink};
use crate::{Axis, Comm, NodeId, UnknownId};

pub(super) struct Seam {
    /// The network without the links below.
    pub(super) open: Stored,
    pub(super) links: Vec<SeamLink<UnknownId>>,
}

/// An iterate of the cell problem.
#[derive(Clone, Copy)]
pub(crate) struct CellIterate<'a> {
    pub(crate) x: &'a [f64],
    pub(crate) drop_along: Option<Axis>,
}

impl Seam {
    /// Takes the images out of a network and its `rows`. Their links go to their originals.
    pub(super) fn cut(geometry: &dyn Geometry, rows: &mut Rows, network: Stored) -> Self {
        let (images, mut links) = (geometry.images(), geometry.links_without_images());
        let mut is_original = rows.occupied();
        for image in images {
            let Some(row) = rows.unknown_at(image.node) else { continue };
            is_original[row.index()] = false;
            network.for_each_link(row, |other, weight| {
                let node = rows.node_of(other);
                let (original, shift) = match Image::at(images, node) {
                    Some(_) if node > image.node => return,
                    Some(other) => (other.original, other.shift),
                    None => (node, [0; 3]),
                };
                let shift = from_fn(|axis| image.shift[axis] - shift[axis]);
                links.push(SeamLink { ends: [original, image.original], shift, weight });
            });
        }
        let mut open = network;
        if !images.is_empty() {
            open.restrict(&rows.narrow(is_original));
        }
        let between_rows = |SeamLink { ends, shift, weight }: SeamLink<NodeId>| SeamLink {
            ends: ends.map(|node| rows.unknown_at(node).expect("a link's ends have rows")),
            shift,
            weight,
        };
        Self { open, links: links.into_iter().map(between_rows).collect() }
    }

    /// The whole network.
    pub(super) fn closed(&self) -> Stored {
        self.open.with_links(self.links.iter().map(|link| (link.ends, link.weight)))
    }

    pub(super) fn narrow(&mut self, kept: &Kept) {
        self.open.restrict(kept);
        self.links.retain_mut(|link| {
            link.ends = link.ends.map(|row| kept.row(row).unwrap_or(UnknownId::NONE));
            !link.ends.contains(&UnknownId::NONE)
        });
    }

    /// Adds the flows that the drop along an axis drives at x = 0.
    pub(super) fn add_loads(&self, axis: Axis, b: &mut [f64]) {
        for link in self.links.iter().filter(|link| link.ends[0] != link.ends[1]) {
            let flow = link.weight * link.drop([0.0; 2], Some(axis));
            b[link.ends[0].index()] -= flow;
            b[link.ends[1].index()] += flow;
        }
    }

    /// The net flow into each unknown. In b − A x the flow of a conductor's seam link would be a
    /// difference of large numbers, whose rounding is a load on the conductor.
    pub(super) fn residual(&self, u: CellIterate<'_>, residual: &mut [f64]) {
        self.open.apply(u.x, residual);
        residual.iter_mut().for_each(|outflow| *outflow = -*outflow);
        for link in self.links.iter().filter(|link| link.ends[0] != link.ends[1]) {
            let flow = link.weight * link.drop(link.ends.map(|end| u.x[end.index()]), u.drop_along);
            residual[link.ends[0].index()] -= flow;
            residual[link.ends[1].index()] += flow;
        }
    }

    /// a(u, v), on all ranks.
    pub(super) fn product(
        &self,
        comm: &Comm,
        ownership: &Ownership,
        [u, v]: [CellIterate<'_>; 2],
    ) -> f64 {
        let inside =
            ownership.inner_product().sum(|rows| self.open.link_sums(rows, u.x, v.x).product);
        let across = self.links.iter().filter(|link| ownership.owns(link.ends[0])).map(|link| {
            let drop =
                |u: CellIterate| link.drop(link.ends.map(|end| u.x[end.index()]), u.drop_along);
            link.weight * drop(u) * drop(v)
        });
        inside + comm.sum(across.sum())
    }
}
