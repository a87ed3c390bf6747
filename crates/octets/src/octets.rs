//! The whole matrix, and its single rows.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_graph::UnknownId;
use wirebasket_linalg::InstructionSet;

use crate::lane::{Colour, Lane};
use crate::tile::{Octet, OctetTile};

/// A link that is not one of the lattice's, such as one across a periodic side. Both ends list it.
#[derive(Clone, Copy)]
pub struct SeamLink {
    /// The row that lists it.
    pub row: UnknownId,
    /// Its other end.
    pub other: UnknownId,
    /// Its weight.
    pub weight: f64,
}

/// A symmetric matrix as links between a grid's neighbouring points, and from each to the ground.
#[derive(Clone)]
pub struct Octets {
    pub(crate) tiles: Vec<OctetTile>,
    pub(crate) count: usize,
    /// In the order of their rows.
    pub(crate) seam: Vec<SeamLink>,
    pub(crate) instruction_set: InstructionSet,
}

impl Octets {
    /// With no ground. The `tiles` are consecutive ranges of octets, from zero on.
    pub fn new(
        tiles: &[Range<usize>],
        instruction_set: InstructionSet,
        describe: impl Fn(usize) -> Octet + Sync,
    ) -> Self {
        let count = tiles.last().map_or(0, |last| last.end);
        let tile = |octets: &Range<usize>| OctetTile::new(octets.clone(), &describe);
        let tiles = tiles.par_iter().with_max_len(1).map(tile).collect();
        Self { tiles, count, seam: Vec::new(), instruction_set }
    }

    /// The number of octets.
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Its tiles, some of which may be empty.
    pub fn tiles(&self) -> &[OctetTile] {
        &self.tiles
    }

    /// The place among the tiles of the one that has an octet.
    pub fn tile_of(&self, octet: usize) -> usize {
        self.tiles.partition_point(|tile| tile.octets().end <= octet)
    }

    /// The rows of a tile's lanes of one colour.
    pub fn rows_of(&self, tile: &OctetTile, colour: Colour) -> Range<usize> {
        let [start, end] = [tile.octets().start, tile.octets().end]
            .map(|octet| Lane::new(colour, 0).row(octet, self.count));
        start..end
    }

    /// Adds seam links, each given once by its ends and its weight. One from a row to itself does
    /// nothing.
    pub fn add_links(&mut self, links: impl Iterator<Item = ([UnknownId; 2], f64)>) {
        for ([a, b], weight) in links.filter(|([a, b], _)| a != b) {
            self.seam.extend([[a, b], [b, a]].map(|[row, other]| SeamLink { row, other, weight }));
        }
        self.seam.par_sort_by_key(|link| link.row);
    }

    /// The seam links of some rows.
    pub fn seam_links(&self, rows: Range<usize>) -> &[SeamLink] {
        let place = |row: usize| self.seam.partition_point(|link| link.row.index() < row);
        &self.seam[place(rows.start)..place(rows.end)]
    }

    /// Adds to some rows' weights to the ground.
    pub fn add_grounds(&mut self, grounds: impl Iterator<Item = (UnknownId, f64)>) {
        for (row, weight) in grounds.filter(|&(_, weight)| weight != 0.0) {
            let (tile, octet, lane) = self.locate(row);
            self.tiles[tile].ground[lane.colour() as usize].add(octet, lane.place(), weight);
        }
    }

    /// One row's weight to the ground.
    pub fn ground(&self, row: UnknownId) -> f64 {
        let (tile, octet, lane) = self.locate(row);
        self.tiles[tile].ground(octet, lane)
    }

    /// Visits the other end and the weight of each link of a row. A seam link may repeat an end.
    pub fn for_each_link(&self, row: UnknownId, mut visit: impl FnMut(UnknownId, f64)) {
        let (tile, octet, lane) = self.locate(row);
        let tile = &self.tiles[tile];
        for (axis, end) in lane.corner().into_iter().enumerate() {
            let inner = (tile.first() + octet, tile.inner_weight(octet, lane, axis));
            let outer = (tile.beyond(octet, axis, end), tile.outer_weight(octet, lane, axis));
            for (far, weight) in [inner, outer].into_iter().filter(|&(_, weight)| weight != 0.0) {
                visit(UnknownId::new(lane.partner(axis).row(far, self.count)), weight);
            }
        }
        for link in self.seam_links(row.index()..row.index() + 1) {
            visit(link.other, link.weight);
        }
    }

    /// Each tile's part of one colour's half of a vector, in groups of four lanes.
    pub fn split<'a, T>(&self, half: &'a mut [T]) -> Vec<&'a mut [[T; 4]]> {
        let mut groups = half.as_chunks_mut().0;
        self.tiles.iter().filter_map(|tile| groups.split_off_mut(..tile.lanes.len())).collect()
    }

    /// Each tile's red and black part of a whole vector.
    pub(crate) fn split_both<'a, T>(&self, vector: &'a mut [T]) -> Vec<[&'a mut [[T; 4]]; 2]> {
        let (red, black) = vector.split_at_mut(4 * self.count);
        self.split(red).into_iter().zip(self.split(black)).map(Into::into).collect()
    }

    pub(crate) fn is_hole(&self, row: usize) -> bool {
        let (tile, octet, lane) = self.locate(UnknownId::new(row));
        !self.tiles[tile].lanes[octet].contains(lane)
    }

    /// A row's tile, its octet in that, and its lane.
    fn locate(&self, row: UnknownId) -> (usize, usize, Lane) {
        let (octet, lane) = Lane::of_row(row.index(), self.count);
        let tile = self.tile_of(octet);
        (tile, octet - self.tiles[tile].first(), lane)
    }
}
