//! The connected components of one rank's free rows, found by all threads.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_graph::DisjointSets;
use wirebasket_linalg::{Network, Operator, large_vector};
use wirebasket_schwarz::Ownership;

use crate::UnknownId;

/// The components within one thread's stretch of rows.
struct Stretch {
    count: usize,
    labels: Vec<u32>,
    /// The links to other stretches.
    crossings: Vec<[UnknownId; 2]>,
}

/// The number of components, and that of each row. They are numbered by their first rows, so the
/// number of threads does not matter. All rows that are not free go in one.
pub(super) fn local_pieces(
    network: &Network,
    free: &[bool],
    ownership: &Ownership,
) -> (usize, Vec<u32>) {
    let size = network.size();
    let length = size.div_ceil(rayon::current_num_threads()).max(1);
    let stretch = |stretch: usize| {
        Stretch::new(network, free, ownership, stretch * length..size.min((stretch + 1) * length))
    };
    let stretches: Vec<Stretch> = (0..size.div_ceil(length)).into_par_iter().map(stretch).collect();

    let mut firsts = vec![0];
    stretches
        .iter()
        .enumerate()
        .for_each(|(place, stretch)| firsts.push(firsts[place] + stretch.count));
    let component = |row: UnknownId| {
        let (stretch, place) = (row.index() / length, row.index() % length);
        firsts[stretch] + stretches[stretch].labels[place] as usize
    };
    let mut sets = DisjointSets::new(firsts[stretches.len()]);
    for &[a, b] in stretches.iter().flat_map(|stretch| &stretch.crossings) {
        sets.join(component(a), component(b));
    }
    let ((count, joined), mut labels) = (sets.into_labels(), large_vector(size));
    labels.par_chunks_mut(length).zip(stretches).zip(firsts).for_each(
        |((labels, stretch), first)| {
            for (label, own) in labels.iter_mut().zip(stretch.labels) {
                *label = joined[first + own as usize];
            }
        },
    );
    (count, labels)
}

impl Stretch {
    fn new(network: &Network, free: &[bool], ownership: &Ownership, rows: Range<usize>) -> Self {
        let (mut sets, mut crossings) = (DisjointSets::new(rows.len()), Vec::new());
        let mut last_fixed = free[..rows.start].iter().position(|free| !free).map(UnknownId::new);
        for row in rows.clone().map(UnknownId::new) {
            let mut join = |other: UnknownId| {
                if rows.contains(&other.index()) {
                    sets.join(other.index() - rows.start, row.index() - rows.start);
                } else {
                    crossings.push([other, row]);
                }
            };
            if !free[row.index()] {
                last_fixed.replace(row).into_iter().for_each(join);
            } else if ownership.is_complete(row) {
                network.for_each_link(row, |other, _| {
                    if (other < row || !ownership.is_complete(other)) && free[other.index()] {
                        join(other);
                    }
                });
            }
        }
        let (count, labels) = sets.into_labels();
        Self { count, labels, crossings }
    }
}
