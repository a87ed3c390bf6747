//! One level's network, tile by tile.
//!
//! A tile's unknowns are its *rows*. The *halo* is a vector with a *slot* for each row that another
//! tile reads. A *key* names a row on all ranks.

mod cut;
mod galerkin;
mod links;
mod redistribution;

use std::ops::Range;

pub(crate) use galerkin::summed_crossings;
pub(crate) use links::{Link, Links, Row, Weight};
pub use redistribution::Redistribution;
pub(crate) use redistribution::{Directory, Triplet};
use wirebasket_comm::{Comm, Route, Slot};
pub(crate) use wirebasket_graph::distinct;

use crate::LevelSize;

pub(crate) struct TiledNetwork {
    pub(crate) comm: Comm,
    pub(crate) tiles: Vec<Tile>,
    pub(crate) halo: Halo,
}

impl TiledNetwork {
    /// Its rows on this rank.
    pub(crate) fn rows(&self) -> usize {
        self.tiles.iter().map(Tile::rows).sum()
    }

    /// On all ranks.
    pub(crate) fn size(&self) -> LevelSize {
        let ends = self.tiles.iter().map(|tile| 2 * tile.links.all().len() + tile.crossings.len());
        LevelSize::new(self.comm.total(self.rows()), self.comm.total(ends.sum()) / 2)
    }
}

/// A link to another tile. Both tiles list it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Crossing {
    pub(crate) row: Row,
    /// The other end's place in the halo.
    pub(crate) slot: u32,
    pub(crate) weight: Weight,
}

pub(crate) struct Tile {
    /// The same on any number of ranks.
    pub(crate) name: u64,
    /// Where its rows are in the level's vectors.
    pub(crate) runs: Vec<Range<usize>>,
    pub(crate) links: Links,
    pub(crate) ground: Vec<f64>,
    /// In the order of their rows.
    pub(crate) crossings: Vec<Crossing>,
    /// The rows that other tiles read, in ascending order.
    pub(crate) halo: Vec<Row>,
    pub(crate) first_slot: usize,
}

impl Tile {
    pub(crate) fn rows(&self) -> usize {
        self.ground.len()
    }

    /// Its part of the halo.
    pub(crate) fn slots(&self) -> Range<usize> {
        self.first_slot..self.first_slot + self.halo.len()
    }

    pub(crate) fn diagonal(&self) -> Vec<f64> {
        let mut diagonal = self.ground.clone();
        for link in self.links.all() {
            diagonal[link.low.index()] += link.weight.get();
            diagonal[link.high.index()] += link.weight.get();
        }
        for crossing in &self.crossings {
            diagonal[crossing.row.index()] += crossing.weight.get();
        }
        diagonal
    }
}

/// The layout of the halo. It has a slot for each such row of this rank's tiles, and then
/// one for each row of other ranks that they are linked to.
pub(crate) struct Halo {
    /// The key of each slot's row.
    keys: Vec<u64>,
    own_slots: usize,
    route: Route,
}

impl Halo {
    pub(crate) fn new(comm: &Comm, mut keys: Vec<u64>, foreign_keys: &[u64]) -> Self {
        let own_slots = keys.len();
        keys.extend(foreign_keys);
        let slots = |range: Range<usize>| range.map(|slot| Slot::new(keys[slot], slot));
        let offered = if comm.size() > 1 { 0..own_slots } else { 0..0 };
        let route = Route::new(comm, slots(offered), slots(own_slots..keys.len()));
        Self { keys, own_slots, route }
    }

    pub(crate) fn slots(&self) -> usize {
        self.keys.len()
    }

    /// Fetches the other ranks' values.
    pub(crate) fn refresh(&self, values: &mut [f64]) {
        self.route.refresh(values);
    }

    /// Completes a list that has a number for each of this rank's slots.
    fn with_foreign(&self, mut numbers: Vec<u64>) -> Vec<u64> {
        numbers.resize(self.slots(), 0);
        // A route only copies, so any bits arrive as they were sent.
        self.route.refresh(bytemuck::cast_slice_mut(&mut numbers));
        numbers
    }
}

/// Gives each tile its part of the halo, and returns their total length.
pub(crate) fn number_slots(tiles: &mut [Tile]) -> usize {
    tiles.iter_mut().fold(0, |first, tile| {
        tile.first_slot = first;
        tile.slots().end
    })
}

/// Where each of these lengths starts, if they are laid end to end.
pub(crate) fn starts(lengths: impl Iterator<Item = usize>) -> Vec<usize> {
    lengths.scan(0, |end, length| Some(std::mem::replace(end, *end + length))).collect()
}
