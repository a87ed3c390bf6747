//! The Galerkin product of octets: the network of their aggregates.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wirebasket_octets::{Colour, Lane, OctetTile, Octets};

use super::OctetTiles;
use super::aggregation::{ByLane, TileAggregates};
use crate::network::{
    Crossing, Halo, Link, Links, Row, Tile, TiledNetwork, Weight, distinct, number_slots, starts,
    summed_crossings,
};

/// The aggregates that one rank's rows are linked to. They are numbered tile by tile, and those of
/// other ranks come last.
struct Numbers<'a> {
    octets: &'a Octets,
    tiles: &'a [TileAggregates],
    firsts: Vec<usize>,
    own_count: usize,
    /// The key of this rank's first aggregate.
    first_key: u64,
    /// That of each row that is another rank's, and the key of each such aggregate.
    of_ghost: FxHashMap<usize, u32>,
    foreign_keys: Vec<u64>,
}

impl<'a> Numbers<'a> {
    fn new(given: &'a OctetTiles, tiles: &'a [TileAggregates]) -> Self {
        let (octets, comm) = (&*given.octets, &given.comm);
        let own_count = tiles.iter().map(|tile| tile.count).sum();
        let first_key = comm.gather(&[own_count])[..comm.rank()].iter().sum::<usize>() as u64;
        let firsts = starts(tiles.iter().map(|tile| tile.count));
        let (of_ghost, foreign_keys) = Default::default();
        let own = Self { octets, tiles, firsts, own_count, first_key, of_ghost, foreign_keys };

        let mut heard = Vec::new();
        for route in &given.ghosts {
            route.pull_records(
                |row| Vec::from_iter(own.of_row(row).map(|number| first_key + u64::from(number))),
                |row, keys| heard.extend(keys.iter().map(|&key| (row, key))),
            );
        }
        let foreign_keys = distinct(heard.iter().map(|&(_, key)| key).collect());
        let number = |key| (own_count + foreign_keys.partition_point(|&other| other < key)) as u32;
        let of_ghost = heard.into_iter().map(|(row, key)| (row, number(key))).collect();
        Self { of_ghost, foreign_keys, ..own }
    }

    fn of_row(&self, row: usize) -> Option<u32> {
        let (octet, lane) = Lane::of_row(row, self.octets.count());
        self.of_octet(octet)(lane)
    }

    /// The aggregate of each of its lanes.
    #[inline(always)]
    fn of_octet(&self, octet: usize) -> impl Fn(Lane) -> Option<u32> {
        let tile = self.octets.tile_of(octet);
        let own = self.tiles[tile].of_lane.get(octet - self.octets.tiles()[tile].first());
        move |lane| match own {
            Some(own) => Some((self.firsts[tile] + own[lane.index()].some()?.index()) as u32),
            None => self.of_ghost.get(&lane.row(octet, self.octets.count())).copied(),
        }
    }

    fn key(&self, number: usize) -> u64 {
        let foreign = number.checked_sub(self.own_count);
        foreign.map_or(self.first_key + number as u64, |foreign| self.foreign_keys[foreign])
    }
}

/// The links between the aggregates add up, and so do their grounds.
pub(super) fn network_of(given: &OctetTiles, aggregates: &[TileAggregates]) -> TiledNetwork {
    let numbers = Numbers::new(given, aggregates);
    let named = given.names.par_iter().enumerate().with_max_len(1);
    let mut tiles: Vec<Tile> =
        named.filter_map(|(place, &name)| Some(sum_tile(&numbers, place, name?))).collect();

    // So far a crossing names its far end's number.
    let mut slots = vec![0; numbers.own_count + numbers.foreign_keys.len()];
    let mut keys = Vec::with_capacity(number_slots(&mut tiles));
    let own = tiles.iter().flat_map(|it| it.halo.iter().map(|row| it.runs[0].start + row.index()));
    for number in own {
        slots[number] = keys.len() as u32;
        keys.push(numbers.key(number));
    }
    let far_ends =
        tiles.par_iter().flat_map_iter(|tile| &tile.crossings).map(|it| it.slot as usize);
    let foreign = distinct(far_ends.filter(|&number| number >= numbers.own_count).collect());
    foreign.iter().zip(keys.len()..).for_each(|(&number, slot)| slots[number] = slot as u32);
    let crossings = tiles.par_iter_mut().flat_map_iter(|tile| &mut tile.crossings);
    crossings.for_each(|crossing| crossing.slot = slots[crossing.slot as usize]);

    let foreign: Vec<u64> = foreign.into_iter().map(|number| numbers.key(number)).collect();
    TiledNetwork { comm: given.comm.clone(), tiles, halo: Halo::new(&given.comm, keys, &foreign) }
}

fn sum_tile(numbers: &Numbers<'_>, place: usize, name: u64) -> Tile {
    let (tile, aggregates) = (&numbers.octets.tiles()[place], &numbers.tiles[place]);
    let (first, count) = (numbers.firsts[place], aggregates.count);
    let mut sums = Sums {
        numbers,
        tile,
        of_lane: &aggregates.of_lane,
        links: Vec::with_capacity(4 * count),
        ground: vec![0.0; count],
        crossings: Vec::new(),
    };
    for octet in 0..aggregates.of_lane.len() {
        sums.add_octet(octet);
    }
    sums.add_seam();
    let (Sums { links, ground, crossings, .. }, runs) = (sums, first..first + count);
    let (links, crossings) = (Links::summed(count, links), summed_crossings(crossings));
    let halo = crossings.chunk_by(|a, b| a.row == b.row).map(|alike| alike[0].row).collect();
    Tile { name, runs: vec![runs], links, ground, crossings, halo, first_slot: 0 }
}

/// The terms of one tile's aggregates. A lane in no aggregate stands for zero, so its links lead to
/// the ground.
struct Sums<'a> {
    numbers: &'a Numbers<'a>,
    tile: &'a OctetTile,
    of_lane: &'a [ByLane],
    links: Vec<Link>,
    ground: Vec<f64>,
    crossings: Vec<Crossing>,
}

impl Sums<'_> {
    #[inline(always)]
    fn add_octet(&mut self, octet: usize) {
        let (tile, own) = (self.tile, self.of_lane[octet]);
        if tile.has_ground(octet) {
            for lane in Lane::IN_ORDER {
                self.add_ground(own[lane.index()], tile.ground(octet, lane));
            }
        }
        for (axis, weights) in tile.inner(octet).into_iter().enumerate() {
            for (place, weight) in weights.into_iter().enumerate() {
                let red = Lane::new(Colour::Red, place);
                let ends = [own[red.index()], own[red.partner(axis).index()]];
                if (ends[0] != ends[1]) & (weight > 0.0) {
                    self.add_link(ends, weight);
                }
            }
        }
        self.add_faces(octet, 0);
        self.add_faces(octet, 1);
        self.add_faces(octet, 2);
    }

    /// A face within the tile is taken from the octet before it.
    #[inline(always)]
    fn add_faces(&mut self, octet: usize, axis: usize) {
        let (tile, own) = (self.tile, self.of_lane[octet]);
        if !tile.octets().contains(&tile.beyond(octet, axis, 0)) {
            self.add_crossings(octet, axis, 0);
        }
        let beyond = tile.beyond(octet, axis, 1).wrapping_sub(tile.first());
        let Some(far) = self.of_lane.get(beyond) else { return self.add_crossings(octet, axis, 1) };
        let links = tile.face(octet, axis, 1);
        let links = links.map(|it| ([own[it.ends[0].index()], far[it.ends[1].index()]], it.weight));
        // Mostly all four join the same two aggregates, or have no weight.
        let ends = links.iter().fold([Row::NONE; 2], |last, &(ends, weight)| {
            std::hint::select_unpredictable(weight > 0.0, ends, last)
        });
        if links.iter().fold(true, |all, link| all & ((link.0 == ends) | (link.1 == 0.0))) {
            return self.add_link(ends, links.iter().map(|link| link.1).sum());
        }
        for (ends, weight) in links.into_iter().filter(|link| link.1 > 0.0) {
            self.add_link(ends, weight);
        }
    }

    /// Both tiles add a face's links in the same order, and get the same bits.
    fn add_crossings(&mut self, octet: usize, axis: usize, end: usize) {
        let far = self.numbers.of_octet(self.tile.beyond(octet, axis, end));
        let mut run: Option<((Row, Option<u32>), f64)> = None;
        for link in self.tile.face(octet, axis, end).into_iter().filter(|link| link.weight > 0.0) {
            let ends = (self.of_lane[octet][link.ends[0].index()], far(link.ends[1]));
            match &mut run {
                Some((last, sum)) if *last == ends => *sum += link.weight,
                _ => {
                    if let Some(((row, far), sum)) = run.replace((ends, link.weight)) {
                        self.add_crossing(row, far, sum);
                    }
                }
            }
        }
        if let Some(((row, far), sum)) = run {
            self.add_crossing(row, far, sum);
        }
    }

    fn add_seam(&mut self) {
        let (octets, tile, of_lane) = (self.numbers.octets, self.tile, self.of_lane);
        let aggregate = |row: usize| {
            let (octet, lane) = Lane::of_row(row, octets.count());
            Some(of_lane.get(octet.wrapping_sub(tile.first()))?[lane.index()])
        };
        for link in Colour::BOTH.iter().flat_map(|&c| octets.seam_links(octets.rows_of(tile, c))) {
            let own = aggregate(link.row.index()).unwrap_or(Row::NONE);
            match aggregate(link.other.index()) {
                Some(far) if link.row < link.other => self.add_link([own, far], link.weight),
                Some(_) => {}
                None => {
                    self.add_crossing(own, self.numbers.of_row(link.other.index()), link.weight)
                }
            }
        }
    }

    #[inline(always)]
    fn add_link(&mut self, [a, b]: [Row; 2], weight: f64) {
        let (low, high) = (a.min(b), a.max(b));
        if high == Row::NONE {
            self.add_ground(low, weight);
        } else if low != high {
            self.links.push(Link { low, high, weight: Weight::at_least(weight) });
        }
    }

    fn add_crossing(&mut self, row: Row, far: Option<u32>, weight: f64) {
        match far.filter(|_| row != Row::NONE) {
            Some(slot) => {
                self.crossings.push(Crossing { row, slot, weight: Weight::at_least(weight) })
            }
            None => self.add_ground(row, weight),
        }
    }

    #[inline(always)]
    fn add_ground(&mut self, aggregate: Row, weight: f64) {
        if let Some(ground) = self.ground.get_mut(aggregate.index()) {
            *ground += weight;
        }
    }
}
