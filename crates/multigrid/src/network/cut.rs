//! Cuts the finest network into its tiles.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Network, Operator, prefetch_entry};

use super::{
    Crossing, Halo, Link, Links, Row, Tile, TiledNetwork, Weight, distinct, number_slots, starts,
};
use crate::tiles::{TileUnknowns, Tiles};

impl TiledNetwork {
    pub(crate) fn cut(given: &Tiles<'_>) -> Self {
        let (network, key) = (given.network, &|unknown| given.key(unknown));
        // First one more than each unknown's place in the order of the tiles, and then than its
        // slot. Zero is another rank's.
        let numbers: Vec<AtomicU32> =
            (0..network.size()).into_par_iter().map(|_| AtomicU32::new(0)).collect();
        let firsts = starts(given.list.iter().map(|tile| tile.count));
        given.list.par_iter().zip(&firsts).for_each(|(tile, &first)| {
            let numbered = tile.unknowns().zip(first as u32 + 1..);
            numbered.for_each(|(unknown, number)| numbers[unknown.index()].store(number, Relaxed));
        });
        let (mut tiles, halos): (Vec<Tile>, Vec<Vec<UnknownId>>) = (given.list.par_iter())
            .zip(&firsts)
            .with_max_len(1)
            .map(|(unknowns, &first)| cut_tile(network, unknowns, &numbers, first as u32 + 1))
            .unzip();
        number_slots(&mut tiles);
        tiles.par_iter().zip(&halos).for_each(|(tile, halo)| {
            for (unknown, slot) in halo.iter().zip(tile.slots()) {
                numbers[unknown.index()].store(slot as u32 + 1, Relaxed);
            }
        });

        let own_slot = |unknown: u32| numbers[unknown as usize].load(Relaxed).checked_sub(1);
        let others = tiles.par_iter().flat_map_iter(|tile| &tile.crossings);
        let foreign = distinct(others.map(|c| c.slot).filter(|&c| own_slot(c).is_none()).collect());
        let keys: Vec<u64> = halos.concat().into_par_iter().map(key).collect();
        tiles.par_iter_mut().flat_map_iter(|tile| &mut tile.crossings).for_each(|crossing| {
            let other = crossing.slot;
            crossing.slot = own_slot(other)
                .unwrap_or_else(|| (keys.len() + foreign.partition_point(|&f| f < other)) as u32);
        });
        let foreign: Vec<u64> =
            foreign.into_iter().map(|unknown| key(UnknownId::new(unknown as usize))).collect();
        Self { comm: given.comm.clone(), tiles, halo: Halo::new(&given.comm, keys, &foreign) }
    }
}

/// The tile and the unknowns on its halo. Its crossings hold unknowns in place of slots.
fn cut_tile(
    network: &Network,
    unknowns: &TileUnknowns,
    numbers: &[AtomicU32],
    first: u32,
) -> (Tile, Vec<UnknownId>) {
    /// How many rows ahead a grid's short runs are fetched.
    const LEAD: usize = 64;
    let (mut links, mut crossings) = (Vec::with_capacity(4 * unknowns.count), Vec::new());
    let (mut halo, mut halo_unknowns) = (Vec::new(), Vec::new());
    let mut later = unknowns.unknowns().skip(LEAD);
    for (row, unknown) in unknowns.unknowns().enumerate() {
        if let Some(later) = later.next() {
            network.prefetch_row(later);
            prefetch_entry(numbers, later.index());
        }
        let (row, crossings_before) = (Row::new(row), crossings.len());
        network.for_each_link(
            unknown,
            #[inline(always)]
            |other, weight| {
                let place = numbers[other.index()].load(Relaxed).wrapping_sub(first) as usize;
                let weight = Weight::at_least(weight);
                if place >= unknowns.count {
                    crossings.push(Crossing { row, slot: other.index() as u32, weight });
                } else if other > unknown {
                    links.push(Link { low: row, high: Row::new(place), weight });
                }
            },
        );
        if crossings.len() > crossings_before {
            halo.push(row);
            halo_unknowns.push(unknown);
        }
    }
    let mut ground = Vec::with_capacity(unknowns.count);
    unknowns.runs.iter().for_each(|run| ground.extend_from_slice(&network.ground()[run.clone()]));
    let (name, runs) = (unknowns.name, unknowns.runs.clone());
    let links = Links::new(unknowns.count, links);
    (Tile { name, runs, links, ground, crossings, halo, first_slot: 0 }, halo_unknowns)
}
