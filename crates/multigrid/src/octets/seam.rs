//! The rows with seam links, which the kernels on octets leave out.
//!
//! Across an odd period such a link joins two rows of one colour. A half sweep then takes old values
//! along it, with ℓ1 damping as between tiles.

use rayon::prelude::*;
use wirebasket_graph::{Lists, UnknownId};
use wirebasket_octets::{Colour, Lane, OctetTile, Octets, SeamLink};

use crate::network::Row;
use crate::smoothing::l1_excess;

/// Those of one tile and one colour.
#[derive(Default)]
pub(super) struct SeamRows {
    rows: Vec<SeamRow>,
    /// All links of each.
    links: Lists<(UnknownId, f64)>,
}

struct SeamRow {
    row: UnknownId,
    aggregate: Row,
    ground: f64,
    inverse: f64,
}

impl SeamRows {
    /// `take_aggregate` gives that of an octet's lane, which the kernels must then leave alone.
    pub(super) fn new(
        octets: &Octets,
        tile: &OctetTile,
        colour: Colour,
        mut take_aggregate: impl FnMut(usize, Lane) -> Row,
    ) -> Self {
        let lane_of = |row: UnknownId| Lane::of_row(row.index(), octets.count());
        let mut seam = Self::default();
        for own in octets.seam_links(octets.rows_of(tile, colour)).chunk_by(|a, b| a.row == b.row) {
            let (row, mut links) = (own[0].row, Vec::new());
            octets.for_each_link(row, |other, weight| links.push((other, weight)));
            let ((octet, lane), ground) = (lane_of(row), octets.ground(row));
            let diagonal = links.iter().fold(ground, |sum, (_, weight)| sum + weight);
            let is_alike = |link: &&SeamLink| lane_of(link.other).1.colour() == colour;
            let lagging = own.iter().filter(is_alike).map(|link| link.weight).sum();
            let inverse = (diagonal + l1_excess(lagging, diagonal)).recip();
            let aggregate = take_aggregate(octet - tile.first(), lane);
            seam.rows.push(SeamRow { row, aggregate, ground, inverse });
            seam.links.push(links);
        }
        seam
    }

    pub(super) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// The rows of all tiles, and the values that a half sweep gives them.
    pub(super) fn relaxed<'a>(
        tiles: impl ParallelIterator<Item = &'a Self>,
        b: &[f64],
        x: &[f64],
    ) -> Vec<(UnknownId, f64)> {
        let value = |(own, residual): (&SeamRow, f64)| {
            (own.row, x[own.row.index()] + own.inverse * residual)
        };
        tiles.flat_map_iter(|tile| tile.residuals(b, x).map(value)).collect()
    }

    /// Adds each row's residual to its aggregate's load.
    pub(super) fn restrict(&self, b: &[f64], x: &[f64], coarse_load: &mut [f64]) {
        for (own, residual) in self.residuals(b, x) {
            if let Some(load) = coarse_load.get_mut(own.aggregate.index()) {
                *load += residual;
            }
        }
    }

    /// Adds `weight` times its aggregate's correction to each row.
    pub(super) fn prolong(&self, weight: f64, correction: &[f64], x: &mut [f64]) {
        for own in &self.rows {
            x[own.row.index()] += weight * correction.get(own.aggregate.index()).unwrap_or(&0.0);
        }
    }

    fn residuals(&self, b: &[f64], x: &[f64]) -> impl Iterator<Item = (&SeamRow, f64)> {
        self.rows.iter().zip(self.links.iter()).map(|(own, links)| {
            let u = x[own.row.index()];
            let flows = links.iter().map(|(other, weight)| weight * (u - x[other.index()]));
            (own, b[own.row.index()] - (own.ground * u + flows.sum::<f64>()))
        })
    }
}
