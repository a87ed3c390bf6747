//! A partition of the rows that cuts few links, found without gathering the matrix.
//!
//! *Patches* of rows grow breadth first from random seeds, across the ranks. Their graph is small, and
//! METIS splits it on the first rank.

use rayon::prelude::*;
use wirebasket_graph::{Lists, partition};
use xxhash_rust::xxh3::xxh3_64;

use super::rows::Rows;
use crate::Comm;

/// Up to this share of entries in other ranks' columns, the multigrid hardly suffers.
const HARMLESS_CUT: f64 = 0.1;
/// A new partition must cut at most this share of what the caller's does.
const GAIN: f64 = 0.6;
/// It may give a rank so many times the mean number of rows.
const MOST_IMBALANCE: f64 = 1.5;
/// So many patches even out the differences in their sizes.
const PATCHES_PER_RANK: usize = 256;
const SMALLEST_PATCH: usize = 16;
/// Only chains have rows that are further from a seed. Those stay where they are.
const MOST_ROUNDS: usize = 100;
const NO_PATCH: u32 = u32::MAX;

/// The rank for each own row, if the caller's partition is poor and this one is much better.
pub(super) fn better_ranks(rows: &Rows<'_>) -> Option<Vec<u32>> {
    let comm = rows.comm();
    if comm.size() <= 1 {
        return None;
    }
    let entries = comm.total(rows.values().len()) as f64;
    let cut = cut_entries(rows, |_, column| column >= rows.len());
    if cut <= HARMLESS_CUT * entries {
        return None;
    }

    let (count, patches) = grow_patches(rows);
    let of_patch = ranks_of_patches(comm, count, links_between(rows, &patches));
    let rank_of = |row: usize| {
        of_patch.get(patches[row] as usize).copied().unwrap_or(rows.halo.address(row).rank() as u32)
    };
    let mut ranks: Vec<u32> = (0..rows.halo.len()).map(rank_of).collect();
    let new_cut = cut_entries(rows, |row, column| ranks[row] != ranks[column]);
    ranks.truncate(rows.len());
    let mut sizes = vec![0.0; comm.size()];
    ranks.iter().for_each(|&rank| sizes[rank as usize] += 1.0);
    comm.sum_each(&mut sizes);
    let most = MOST_IMBALANCE * sizes.iter().sum::<f64>() / comm.size() as f64;
    (new_cut <= GAIN * cut && sizes.iter().all(|&size| size <= most)).then_some(ranks)
}

fn cut_entries(rows: &Rows<'_>, is_cut: impl Fn(usize, usize) -> bool + Sync) -> f64 {
    let of_row = |row: usize| {
        rows.stored(row).0.iter().filter(|&&column| is_cut(row, column as usize)).count()
    };
    rows.comm().total((0..rows.len()).into_par_iter().map(of_row).sum()) as f64
}

/// The number of patches on all ranks, and the patch of each row and ghost. A hub is in none, since
/// its patch would take all its neighbours.
fn grow_patches(rows: &Rows<'_>) -> (usize, Vec<u32>) {
    let (comm, is_hub) = (rows.comm(), rows.hub_test());
    let size = (comm.total(rows.len()) / (PATCHES_PER_RANK * comm.size())).max(SMALLEST_PATCH);
    let is_seed = |&row: &usize| {
        xxh3_64(&(rows.names.of(row) as u64).to_le_bytes()).is_multiple_of(size as u64)
    };
    let (seeds, mut open): (Vec<usize>, Vec<usize>) =
        (0..rows.len()).filter(|&row| !is_hub(row)).partition(is_seed);
    let counts = comm.gather(&[seeds.len()]);
    let (first, mut patches) =
        (counts[..comm.rank()].iter().sum::<usize>() as u32, vec![NO_PATCH; rows.halo.len()]);
    seeds.into_iter().zip(first..).for_each(|(seed, patch)| patches[seed] = patch);
    for round in 1.. {
        let fetched = rows.halo.fetch(|row| patches[row].into());
        patches[rows.len()..].iter_mut().zip(fetched).for_each(|(to, patch)| *to = patch as u32);
        let joined = |&row: &usize| {
            let mut around = rows.stored(row).0.iter().map(|&column| patches[column as usize]);
            Some((row, around.find(|&patch| patch != NO_PATCH)?))
        };
        let reached: Vec<(usize, u32)> = open.par_iter().filter_map(joined).collect();
        if round > MOST_ROUNDS || !comm.any(!reached.is_empty()) {
            break;
        }
        reached.into_iter().for_each(|(row, patch)| patches[row] = patch);
        open.retain(|&row| patches[row] == NO_PATCH);
    }
    (counts.iter().sum(), patches)
}

/// Each pair of patches that an entry of this rank joins, the lower first.
fn links_between(rows: &Rows<'_>, patches: &[u32]) -> Vec<[u32; 2]> {
    let mut links = rustc_hash::FxHashSet::default();
    for (row, &own) in patches[..rows.len()].iter().enumerate() {
        let others = rows.stored(row).0.iter().map(|&column| patches[column as usize]);
        links.extend(others.filter(|&other| own < other && other != NO_PATCH).map(|to| [own, to]));
    }
    links.into_iter().collect()
}

/// Empty if the patches cannot be split.
fn ranks_of_patches(comm: &Comm, count: usize, links: Vec<[u32; 2]>) -> Vec<u32> {
    let mut outgoing = vec![Vec::new(); comm.size()];
    outgoing[0] = links;
    let mut links = comm.deliver(outgoing).concat();
    links.sort_unstable();
    links.dedup();
    let both_ways = links.iter().flat_map(|&[a, b]| [(a as usize, b), (b as usize, a)]);
    let is_splitting = comm.rank() == 0 && count >= comm.size();
    let parts =
        is_splitting.then(|| partition(&Lists::grouped(count, both_ways), comm.size()).ok());
    let ranks = parts.flatten().into_iter().flatten().map(|part| part.index() as u32);
    comm.gather(&ranks.collect::<Vec<_>>())
}
