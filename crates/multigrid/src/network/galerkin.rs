//! The Galerkin product: the network of a level's aggregates.

use rayon::prelude::*;

use super::{
    Crossing, Halo, Links, Row, Tile, TiledNetwork, Weight, distinct, number_slots, starts,
};
use crate::aggregation::Aggregates;

/// The key of a row that is in no aggregate.
const NO_KEY: u64 = u64::MAX;

impl TiledNetwork {
    /// The network of each tile's aggregates: the links between them add up, and so do their grounds.
    pub(crate) fn coarsened(&self, aggregates: Vec<Aggregates>) -> Self {
        let firsts = starts(aggregates.iter().map(Aggregates::count));
        let (mut tiles, of_rows): (Vec<Tile>, Vec<Vec<Row>>) = (self.tiles.par_iter())
            .zip(aggregates)
            .zip(firsts)
            .map(|((tile, Aggregates { of_row, links }), first)| {
                (sum_inside(tile, &of_row, links, first), of_row)
            })
            .unzip();
        let mut keys = vec![NO_KEY; number_slots(&mut tiles)];

        // An aggregate takes the key of its first row in the halo.
        let slots_of = |((fine, tile), of_row): ((&Tile, &Tile), &Vec<Row>)| {
            let mut slots = vec![None; tile.rows()];
            let numbered = tile.halo.iter().zip(tile.slots());
            numbered.for_each(|(aggregate, slot)| slots[aggregate.index()] = Some(slot as u32));
            let slot = |row: &Row| *slots.get(of_row[row.index()].index())?;
            fine.halo.iter().map(slot).collect::<Vec<_>>()
        };
        let mut slots: Vec<Option<u32>> =
            self.tiles.par_iter().zip(&tiles).zip(&of_rows).flat_map_iter(slots_of).collect();
        for (coarse_slot, &key) in slots.iter().zip(&self.halo.keys).rev() {
            if let Some(coarse_slot) = coarse_slot {
                keys[*coarse_slot as usize] = key;
            }
        }
        let key_of = |slot: &Option<u32>| slot.map_or(NO_KEY, |slot| keys[slot as usize]);
        let heard = self.halo.with_foreign(slots.iter().map(key_of).collect());
        let heard = &heard[self.halo.own_slots..];
        let foreign = distinct(heard.iter().copied().filter(|&key| key != NO_KEY).collect());
        slots.extend(
            heard.iter().map(|key| Some((keys.len() + foreign.binary_search(key).ok()?) as u32)),
        );

        (tiles.par_iter_mut().zip(&self.tiles).zip(&of_rows))
            .for_each(|((tile, fine), of_row)| sum_crossings(tile, fine, of_row, &slots));
        Self { comm: self.comm.clone(), tiles, halo: Halo::new(&self.comm, keys, &foreign) }
    }
}

/// A row in no aggregate stands for zero, so its links lead to the ground.
fn sum_inside(fine: &Tile, of_row: &[Row], links: Links, first: usize) -> Tile {
    let mut ground = vec![0.0; links.rows()];
    let mut add_ground = |aggregate: Row, weight: f64| {
        if let Some(ground) = ground.get_mut(aggregate.index()) {
            *ground += weight;
        }
    };
    of_row.iter().zip(&fine.ground).for_each(|(&aggregate, &weight)| add_ground(aggregate, weight));
    if of_row.contains(&Row::NONE) {
        for link in fine.links.all() {
            let (a, b) = (of_row[link.low.index()], of_row[link.high.index()]);
            if a.max(b) == Row::NONE {
                add_ground(a.min(b), link.weight.get());
            }
        }
    }
    let halo = distinct(fine.halo.iter().filter_map(|row| of_row[row.index()].some()).collect());
    let runs = std::iter::once(first..first + links.rows()).collect();
    Tile { name: fine.name, runs, links, ground, crossings: Vec::new(), halo, first_slot: 0 }
}

/// `slots` has the slot of the aggregate of each slot of the finer level.
fn sum_crossings(tile: &mut Tile, fine: &Tile, of_row: &[Row], slots: &[Option<u32>]) {
    let mut crossings = Vec::with_capacity(fine.crossings.len());
    for &Crossing { row, slot, weight } in &fine.crossings {
        match (of_row[row.index()].some(), slots[slot as usize]) {
            (Some(row), Some(slot)) => crossings.push(Crossing { row, slot, weight }),
            (Some(row), None) => tile.ground[row.index()] += weight.get(),
            (None, _) => {}
        }
    }
    tile.crossings = summed_crossings(crossings);
}

/// Makes one crossing of those with the same ends, and sorts them by row.
pub(crate) fn summed_crossings(mut crossings: Vec<Crossing>) -> Vec<Crossing> {
    crossings.sort_unstable_by_key(|crossing| {
        (crossing.row.index() as u64) << 32 | u64::from(crossing.slot)
    });
    let sum = |parts: &mut [Crossing]| {
        // Both tiles then add in the same order, and get the same bits.
        parts.sort_unstable_by_key(|part| part.weight);
        let weight = Weight::at_least(parts.iter().map(|part| part.weight.get()).sum());
        Crossing { weight, ..parts[0] }
    };
    crossings.chunk_by_mut(|a, b| (a.row, a.slot) == (b.row, b.slot)).map(sum).collect()
}
