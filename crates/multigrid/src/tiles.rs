//! Which unknowns may be aggregated with which.

use std::ops::Range;

use wirebasket_comm::Comm;
use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Network, Operator};

use crate::network::Row;

/// The unknowns of one tile.
#[derive(Clone)]
pub struct TileUnknowns {
    pub(crate) name: u64,
    pub(crate) runs: Vec<Range<usize>>,
    pub(crate) count: usize,
}

impl TileUnknowns {
    /// The lowest bits of a name are left for the parts of a tile that is split.
    pub(crate) const SPARE_BITS: u32 = 24;

    /// From ascending unknowns. The name is below 2⁴⁰ and no other tile has it, on any rank. Tiles
    /// whose names begin with the same bits are joined first, so they should be near each other.
    ///
    /// # Panics
    ///
    /// If the name is too large. A multigrid's set-up panics on two tiles of one name.
    pub fn new(name: u64, unknowns: impl Iterator<Item = UnknownId>) -> Self {
        assert!(
            name.leading_zeros() >= Self::SPARE_BITS,
            "a tile's name must be below 2⁴⁰, not {name}"
        );
        let mut tile = Self { name: name << Self::SPARE_BITS, runs: Vec::new(), count: 0 };
        unknowns.for_each(|unknown| tile.add(unknown.index()));
        tile
    }

    /// Whether it has no unknown.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    #[inline]
    fn add(&mut self, unknown: usize) {
        self.count += 1;
        match self.runs.last_mut() {
            Some(last) if last.end == unknown => last.end += 1,
            _ => self.runs.push(unknown..unknown + 1),
        }
    }

    pub(crate) fn unknowns(&self) -> impl Iterator<Item = UnknownId> {
        self.runs.iter().cloned().flatten().map(UnknownId::new)
    }

    fn split(&self, most: usize) -> Vec<Self> {
        if (1..=most).contains(&self.count) {
            return vec![self.clone()];
        }
        let empty = |part| Self { name: self.name + part as u64, runs: Vec::new(), count: 0 };
        let mut parts: Vec<Self> = (0..self.count.div_ceil(most)).map(empty).collect();
        self.unknowns()
            .enumerate()
            .for_each(|(row, unknown)| parts[row / most].add(unknown.index()));
        parts
    }
}

/// One rank's network, split into *tiles*: compact sets of unknowns that one thread coarsens and
/// smooths alone. If the tiles do not depend on the ranks, nor do the aggregates and the iterations.
pub struct Tiles<'a> {
    pub(crate) network: &'a Network,
    pub(crate) comm: Comm,
    pub(crate) list: Vec<TileUnknowns>,
    key: Option<&'a (dyn Fn(UnknownId) -> u64 + Sync)>,
}

impl<'a> Tiles<'a> {
    /// The unknowns of a tile whose vectors stay in a core's cache.
    pub const BEST_SIZE: usize = 1 << 15;

    /// This rank's tiles. Each unknown is in one tile of one rank, whose network has its whole row.
    /// The cycle reads and writes no other entries of a rank's vectors.
    pub fn new(network: &'a Network, comm: &Comm, tiles: Vec<TileUnknowns>) -> Self {
        Self { network, comm: comm.clone(), list: tiles, key: None }
    }

    /// Runs of `length` consecutive unknowns, in a single process. Linked unknowns should have close
    /// numbers.
    pub fn in_order(network: &'a Network, length: usize) -> Self {
        let (size, length) = (network.size(), length.clamp(1, Row::LIMIT));
        let tile = |tile: usize| {
            let run = tile * length..size.min((tile + 1) * length);
            let name = (tile as u64) << TileUnknowns::SPARE_BITS;
            TileUnknowns { name, count: run.len(), runs: vec![run] }
        };
        Self::new(network, &Comm::default(), (0..size.div_ceil(length)).map(tile).collect())
    }

    /// Gives each unknown's name on all ranks, ascending with the unknowns.
    pub fn with_keys(self, key: &'a (dyn Fn(UnknownId) -> u64 + Sync)) -> Self {
        Self { key: Some(key), ..self }
    }

    /// The network.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// An unknown's name on all ranks.
    pub fn key(&self, unknown: UnknownId) -> u64 {
        self.key.map_or(unknown.index() as u64, |key| key(unknown))
    }

    /// The number of tiles that have an unknown, on all ranks.
    pub fn count(&self) -> usize {
        self.comm.total(self.list.iter().filter(|tile| !tile.is_empty()).count())
    }

    /// The same in tiles of 1 to `most` unknowns.
    pub(crate) fn split(&self, most: usize) -> Self {
        let list = self.list.iter().flat_map(|tile| tile.split(most)).collect();
        Self { list, comm: self.comm.clone(), ..*self }
    }
}
