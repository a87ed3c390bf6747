//! Finds cells that are listed more than once, with their nodes in any order.

use std::collections::hash_map::Entry;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use wirebasket_mesh::NodeId;

/// A cell with the same nodes as an earlier one.
pub(super) struct Repeat {
    index: usize,
    original: usize,
}

/// A bit for each value of a hash's low bits.
struct Marks(Vec<u64>);

impl Marks {
    fn for_about(count: usize) -> Self {
        Self(vec![0; (count / 8).next_power_of_two()])
    }

    #[inline]
    fn place(&self, hash: u32) -> (usize, u64) {
        ((hash as usize / 64) & (self.0.len() - 1), 1 << (hash % 64))
    }

    #[inline]
    fn has(&self, hash: u32) -> bool {
        let (word, bit) = self.place(hash);
        self.0[word] & bit != 0
    }

    /// Tells whether the bit was set already.
    #[inline]
    fn set(&mut self, hash: u32) -> bool {
        let (word, bit) = self.place(hash);
        let before = self.0[word];
        self.0[word] = before | bit;
        before & bit != 0
    }
}

/// The repeats, in order.
///
/// Most meshes have none, and a map of all cells would take longer than reading them. So a bit for
/// each hash value first rules out the cells whose hash is unique.
pub(super) fn find<const CORNERS: usize>(cells: &[[NodeId; CORNERS]]) -> Vec<Repeat> {
    let mut hashes: Vec<_> = cells.par_iter().map(|cell| unordered_hash(cell)).collect();
    let shared = shared_hashes(&mut hashes);
    let is_suspect = |(index, cell): (usize, &[NodeId; CORNERS])| {
        shared.has(unordered_hash(cell)).then_some(index)
    };
    let suspects: Vec<_> = cells.par_iter().enumerate().filter_map(is_suspect).collect();

    let mut first_with_nodes = FxHashMap::with_capacity_and_hasher(suspects.len(), FxBuildHasher);
    let mut repeats = Vec::new();
    for index in suspects {
        let mut nodes = cells[index];
        nodes.sort_unstable();
        match first_with_nodes.entry(nodes) {
            Entry::Occupied(first) => repeats.push(Repeat { index, original: *first.get() }),
            Entry::Vacant(slot) => drop(slot.insert(index)),
        }
    }
    repeats
}

/// Marks every hash that occurs twice, and a few others. It overwrites `hashes`.
fn shared_hashes(hashes: &mut [u32]) -> Marks {
    let mut seen = Marks::for_about(hashes.len());
    let mut count = 0;
    // With no branch in it, the loop waits for many of its scattered words at once.
    for index in 0..hashes.len() {
        hashes[count] = hashes[index];
        count += usize::from(seen.set(hashes[index]));
    }
    let mut shared = Marks::for_about(4 * count);
    hashes[..count].iter().for_each(|&hash| _ = shared.set(hash));
    shared
}

#[inline]
fn unordered_hash(nodes: &[NodeId]) -> u32 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let scramble = |node: &NodeId| {
        let spread = (node.index() as u64 + 1).wrapping_mul(ODD);
        (spread ^ spread >> 32).wrapping_mul(ODD) >> 24
    };
    nodes.iter().map(scramble).sum::<u64>() as u32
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

/// Those of `count` cells that are no repeats.
pub(super) fn kept(count: usize, repeats: &[Repeat]) -> Vec<usize> {
    let mut indices = (0..count).collect();
    drop_from(&mut indices, repeats);
    indices
}

/// Keeps only the first of equal cells.
pub(super) fn remove<const CORNERS: usize>(cells: &mut Vec<[NodeId; CORNERS]>) {
    let repeats = find(cells);
    drop_from(cells, &repeats);
}
