//! Sends tiles to other ranks, and joins neighbouring ones once coarsening has made them small.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use wirebasket_comm::{Route, Slot};
use wirebasket_graph::Lists;

use super::{Crossing, Halo, Link, Links, Row, Tile, TiledNetwork, Weight, distinct, number_slots};

/// Carries a level's load to the ranks and places where its rows have gone, and its solution back.
pub struct Redistribution {
    /// From the rows there to those here.
    pub(crate) route: Route,
    /// The length of this rank's vectors there.
    pub(crate) length: usize,
}

/// A link between two rows, by their keys. From a row to itself it is the ground.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Triplet {
    pub(crate) from: u64,
    pub(crate) to: u64,
    pub(crate) weight: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Listing {
    name: u64,
    rank: usize,
    rows: usize,
}

/// What every rank knows of all tiles of a level. A tile's *place* is its number in the order of
/// their names, and keys ascend with the places and then with the rows.
pub(crate) struct Directory<'a> {
    network: &'a TiledNetwork,
    all: Vec<Listing>,
    /// The key of each slot of the halo.
    slot_keys: Vec<u64>,
}

impl<'a> Directory<'a> {
    pub(crate) fn new(network: &'a TiledNetwork) -> Self {
        let rank = network.comm.rank();
        let listing = |tile: &Tile| Listing { name: tile.name, rank, rows: tile.rows() };
        let mut all = network.comm.gather(&network.tiles.iter().map(listing).collect::<Vec<_>>());
        all.sort_unstable();
        assert!(all.is_sorted_by(|a, b| a.name < b.name), "each tile needs a name of its own");
        let mut directory = Self { network, all, slot_keys: Vec::new() };
        let mut keys = Vec::new();
        for tile in &network.tiles {
            let place = directory.place_of(tile);
            keys.extend(tile.halo.iter().map(|&row| Self::key(place, row)));
        }
        directory.slot_keys = network.halo.with_foreign(keys);
        directory
    }

    /// The rank of the tile at each place.
    pub(crate) fn ranks(&self) -> impl ExactSizeIterator<Item = usize> {
        self.all.iter().map(|tile| tile.rank)
    }

    pub(crate) fn place_of(&self, tile: &Tile) -> usize {
        self.all.partition_point(|other| other.name < tile.name)
    }

    fn key(place: usize, row: Row) -> u64 {
        (place * (Row::LIMIT + 1) + row.index()) as u64
    }

    /// The tile's place and the row that a key names.
    pub(crate) fn locate(key: u64) -> (usize, Row) {
        (key as usize / (Row::LIMIT + 1), Row::new(key as usize % (Row::LIMIT + 1)))
    }

    /// The key of each of this rank's rows, with its index in the level's vectors.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Slot> {
        self.network.tiles.iter().flat_map(|tile| {
            let (place, indices) = (self.place_of(tile), tile.runs.iter().cloned().flatten());
            indices.enumerate().map(move |(row, at)| Slot::new(Self::key(place, Row::new(row)), at))
        })
    }

    /// This rank, and those whose tiles are linked to this one.
    pub(crate) fn ranks_around(&self, tile: &Tile) -> Vec<usize> {
        let far_ends = tile.crossings.iter().map(|link| self.slot_keys[link.slot as usize]);
        let ranks = far_ends.map(|key| self.all[Self::locate(key).0].rank);
        distinct(ranks.chain([self.network.comm.rank()]).collect())
    }

    /// Sends each tile to its `takers`, and returns the triplets that came here by their tiles'
    /// places. A link within a tile is listed from its lower end only.
    pub(crate) fn send(&self, takers: impl Fn(&Tile) -> Vec<usize>) -> Vec<Vec<Triplet>> {
        let TiledNetwork { comm, tiles, .. } = self.network;
        let lists: Vec<_> = tiles.par_iter().map(|tile| self.triplets_of(tile)).collect();
        let mut outgoing = vec![Vec::new(); comm.size()];
        let mut by_place = vec![Vec::new(); self.all.len()];
        for (tile, triplets) in tiles.iter().zip(lists) {
            let takers = takers(tile);
            for &rank in takers.iter().filter(|&&rank| rank != comm.rank()) {
                outgoing[rank].extend_from_slice(&triplets);
            }
            if takers.contains(&comm.rank()) {
                by_place[self.place_of(tile)] = triplets;
            }
        }
        let place_of = |triplet: &Triplet| Self::locate(triplet.from).0;
        for received in comm.deliver(outgoing) {
            for triplets in received.chunk_by(|a, b| place_of(a) == place_of(b)) {
                by_place[place_of(&triplets[0])] = triplets.to_vec();
            }
        }
        by_place
    }

    fn triplets_of(&self, tile: &Tile) -> Vec<Triplet> {
        let (place, links) = (self.place_of(tile), tile.links.all());
        let key = |row: Row| Self::key(place, row);
        let triplet = |row: Row, to: u64, weight: f64| Triplet { from: key(row), to, weight };
        let mut triplets = Vec::with_capacity(tile.rows() + links.len() + tile.crossings.len());
        let grounds = tile.ground.iter().enumerate().map(|(row, &weight)| (Row::new(row), weight));
        triplets.extend(grounds.map(|(row, weight)| triplet(row, key(row), weight)));
        triplets
            .extend(links.iter().map(|link| triplet(link.low, key(link.high), link.weight.get())));
        let far_end = |link: &Crossing| self.slot_keys[link.slot as usize];
        triplets.extend(tile.crossings.iter().map(|c| triplet(c.row, far_end(c), c.weight.get())));
        triplets
    }
}

impl TiledNetwork {
    /// Joins tiles up to `most_rows`, unless that would hardly change them. A conductor that crosses
    /// tiles can only become one aggregate after that. A joined tile goes to the rank of its middle
    /// member.
    pub(crate) fn join_tiles(&mut self, most_rows: usize) -> Option<Redistribution> {
        let (directory, mut groups) = (Directory::new(self), Vec::new());
        let all = &directory.all;
        find_groups(all, 0..all.len(), most_rows, &mut groups);
        if 2 * groups.len() > all.len() {
            return None;
        }
        let group_of = |place: usize| &groups[groups.partition_point(|group| group.end <= place)];
        let rank_of = |group: &Range<usize>| all[group.start.midpoint(group.end)].rank;
        let by_place = directory.send(|tile| vec![rank_of(group_of(directory.place_of(tile)))]);
        let own = groups.par_iter().filter(|group| rank_of(group) == self.comm.rank());
        let drafts = own.map(|group| Draft::new(all, group.clone(), &by_place)).collect();
        let (joined, keys) = finish(self, drafts);
        let there = keys.iter().enumerate().map(|(index, &key)| Slot::new(key, index));
        let route = Route::new(&self.comm, there, directory.rows());
        *self = joined;
        Some(Redistribution { route, length: keys.len() })
    }
}

/// The largest sets of tiles whose names begin alike, and that have at most `most_rows`.
fn find_groups(
    all: &[Listing],
    places: Range<usize>,
    most_rows: usize,
    groups: &mut Vec<Range<usize>>,
) {
    match &all[places.clone()] {
        tiles @ [first, .., last] if tiles.iter().map(|t| t.rows).sum::<usize>() > most_rows => {
            let bit = 1 << (first.name ^ last.name).ilog2();
            let middle = places.start + tiles.partition_point(|tile| tile.name & bit == 0);
            find_groups(all, places.start..middle, most_rows, groups);
            find_groups(all, middle..places.end, most_rows, groups);
        }
        [] => {}
        _ => groups.push(places),
    }
}

/// A joined tile whose crossings have no slots yet.
struct Draft {
    tile: Tile,
    /// The key of each row, and of the far end of each crossing.
    keys: Vec<u64>,
    far_ends: Vec<u64>,
}

impl Draft {
    fn new(all: &[Listing], members: Range<usize>, by_place: &[Vec<Triplet>]) -> Self {
        let (mut keys, mut firsts) = (Vec::new(), Vec::new());
        for place in members.clone() {
            firsts.push(keys.len());
            keys.extend((0..all[place].rows).map(|row| Directory::key(place, Row::new(row))));
        }
        let row_of = |key: u64| {
            let (place, row) = Directory::locate(key);
            members.contains(&place).then(|| Row::new(firsts[place - members.start] + row.index()))
        };
        let (mut ground, mut links, mut outside) = (vec![0.0; keys.len()], Vec::new(), Vec::new());
        for triplet in by_place[members.clone()].iter().flatten() {
            let weight = Weight::at_least(triplet.weight);
            match (row_of(triplet.from), row_of(triplet.to)) {
                (Some(low), Some(high)) if low < high => links.push(Link { low, high, weight }),
                (Some(row), Some(other)) if row == other => ground[row.index()] = triplet.weight,
                (Some(row), None) => outside.push((Crossing { row, slot: 0, weight }, triplet.to)),
                _ => {}
            }
        }
        // Crossings came in the order of their slots, which depends on the ranks.
        let mut by_row = Lists::grouped(keys.len(), links.iter().map(|l| (l.low.index(), *l)));
        (0..keys.len()).for_each(|row| by_row[row].sort_unstable_by_key(|link| link.high));
        let (crossings, far_ends): (Vec<Crossing>, _) = outside.into_iter().unzip();
        let tile = Tile {
            name: all[members.start].name,
            runs: Vec::new(),
            links: Links::new(keys.len(), by_row.into_items()),
            ground,
            halo: distinct(crossings.iter().map(|crossing| crossing.row).collect()),
            crossings,
            first_slot: 0,
        };
        Self { tile, keys, far_ends }
    }
}

/// The network of the drafts, and the key of each of its rows.
fn finish(old: &TiledNetwork, mut drafts: Vec<Draft>) -> (TiledNetwork, Vec<u64>) {
    let (mut keys, mut own) = (Vec::new(), Vec::new());
    for Draft { tile, keys: rows, .. } in &mut drafts {
        tile.runs.push(keys.len()..keys.len() + rows.len());
        own.extend(tile.halo.iter().map(|row| rows[row.index()]));
        keys.append(rows);
    }
    let far_ends = drafts.iter().flat_map(|draft| &draft.far_ends).copied();
    let foreign = distinct(far_ends.filter(|key| own.binary_search(key).is_err()).collect());
    let with_slots = |Draft { mut tile, far_ends, .. }: Draft| {
        for (crossing, key) in tile.crossings.iter_mut().zip(far_ends) {
            let among_foreign = |_| own.len() + foreign.partition_point(|&other| other < key);
            crossing.slot = own.binary_search(&key).unwrap_or_else(among_foreign) as u32;
        }
        tile
    };
    let mut tiles: Vec<Tile> = drafts.into_par_iter().map(with_slots).collect();
    number_slots(&mut tiles);
    let halo = Halo::new(&old.comm, own, &foreign);
    (TiledNetwork { comm: old.comm.clone(), tiles, halo }, keys)
}
