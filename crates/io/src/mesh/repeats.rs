//! Finds cells that are listed more than once, with their nodes in any order.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wirebasket_mesh::NodeId;

/// A cell with the same nodes as an earlier one.
pub(super) struct Repeat {
    index: usize,
    original: usize,
}

/// The repeats, in order.
///
/// Most meshes have none, and a map of all cells would take longer than reading them. So a bit for
/// each hash value first rules out the cells whose hash is unique.
pub(super) fn find<const CORNERS: usize>(cells: &[[NodeId; CORNERS]]) -> Vec<Repeat> {
    let bits = (16 * cells.len()).next_power_of_two().max(64);
    let hashes: Vec<_> = cells.iter().map(|cell| unordered_hash(cell) % bits).collect();
    let (mut seen, mut shared) = (vec![0_u64; bits / 64], vec![0_u64; bits / 64]);
    for hash in &hashes {
        let (word, bit) = (hash / 64, 1 << (hash % 64));
        shared[word] |= seen[word] & bit;
        seen[word] |= bit;
    }
    let is_suspect = |&index: &usize| shared[hashes[index] / 64] >> (hashes[index] % 64) & 1 == 1;

    let mut first_with_nodes = FxHashMap::default();
    let mut repeats = Vec::new();
    for index in (0..cells.len()).filter(is_suspect) {
        let mut nodes = cells[index];
        nodes.sort_unstable();
        match first_with_nodes.entry(nodes) {
            Entry::Occupied(first) => repeats.push(Repeat { index, original: *first.get() }),
            Entry::Vacant(slot) => drop(slot.insert(index)),
        }
    }
    repeats
}

fn unordered_hash(nodes: &[NodeId]) -> usize {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let scramble = |node: &NodeId| {
        let spread = (node.index() as u64 + 1).wrapping_mul(ODD);
        (spread ^ spread >> 32).wrapping_mul(ODD) >> 24
    };
    nodes.iter().map(scramble).sum::<u64>() as usize
}

/// Where each of `count` cells, or its original, is once the repeats are dropped.
pub(super) fn new_indices(count: usize, repeats: &[Repeat]) -> Vec<usize> {
    let mut indices = Vec::with_capacity(count);
    let mut dropped = 0;
    for index in 0..count {
        match repeats.get(dropped).filter(|repeat| repeat.index == index) {
            Some(repeat) => {
                indices.push(indices[repeat.original]);
                dropped += 1;
            }
            None => indices.push(index - dropped),
        }
    }
    indices
}

/// Drops the items that belong to repeats.
pub(super) fn drop_from<T>(items: &mut Vec<T>, repeats: &[Repeat]) {
    let mut repeats = repeats.iter().peekable();
    let mut indices = 0..;
    items.retain(|_| {
        let index = indices.next();
        repeats.next_if(|repeat| Some(repeat.index) == index).is_none()
    });
}

/// Keeps only the first of equal cells.
pub(super) fn remove<const CORNERS: usize>(cells: &mut Vec<[NodeId; CORNERS]>) {
    let repeats = find(cells);
    drop_from(cells, &repeats);
}
