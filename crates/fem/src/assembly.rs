//! Sums element matrices into one sparse network.

use std::ops::Range;

use rayon::prelude::*;
use sprs::CsMatI;
use wirebasket_linalg::{Network, large_vector};
use wirebasket_mesh::{ElementId, Lists};

use crate::element::packed_place;
use crate::{ElementMatrices, ElementNetwork};

/// The rows of one task. With nodes numbered for locality, few elements fall in two tasks.
const ROWS: usize = 1024;

#[derive(Clone, Copy)]
struct Entry {
    column: u32,
    weight: f64,
}

/// One row of one element's matrix.
#[derive(Clone, Copy, Default)]
struct Term {
    element: ElementId,
    row: u32,
    matrix_start: usize,
}

/// The sum of all element matrices, with a row for each node. [`Network::to_matrix`] gives it as an
/// ordinary `sprs` matrix.
///
/// Each entry is summed in the order of the elements, on any number of threads.
pub fn assemble(elements: &impl ElementMatrices) -> Network {
    let size = elements.node_count();
    let mut by_task = vec![Vec::new(); size.div_ceil(ROWS)];
    for element in ElementId::range(elements.element_count()) {
        for node in elements.nodes_of(element) {
            let list = &mut by_task[node.index() / ROWS];
            if list.last() != Some(&element) {
                list.push(element);
            }
        }
    }
    let mut ground = vec![0.0; size];
    let tasks = ground.par_chunks_mut(ROWS).zip(by_task).enumerate();
    let parts: Vec<Lists<Entry>> = tasks
        .map_init(
            || vec![0; size],
            |places, (task, (ground, touching))| {
                assemble_rows(
                    elements,
                    &touching,
                    task * ROWS..task * ROWS + ground.len(),
                    ground,
                    places,
                )
            },
        )
        .collect();
    Network::general(join(parts, size), ground)
}

/// `places` is zero on entry and on return. In between it holds one more than a column's place.
fn assemble_rows(
    elements: &impl ElementMatrices,
    touching: &[ElementId],
    rows: Range<usize>,
    ground: &mut [f64],
    places: &mut [u32],
) -> Lists<Entry> {
    let (mut network, mut matrices, mut terms) =
        (ElementNetwork::default(), Vec::new(), Vec::new());
    for &element in touching {
        elements.matrix(element, &mut network);
        for (node, row) in elements
            .nodes_of(element)
            .iter()
            .zip(0..)
            .filter(|(node, _)| rows.contains(&node.index()))
        {
            terms.push((
                node.index() - rows.start,
                Term { element, row, matrix_start: matrices.len() },
            ));
        }
        matrices.extend_from_slice(network.packed());
    }
    let (mut links, mut entries) = (Lists::default(), Vec::<Entry>::new());
    for (terms, ground) in Lists::grouped(rows.len(), terms.iter().copied()).iter().zip(ground) {
        for term in terms {
            for (column, node) in elements.nodes_of(term.element).iter().enumerate() {
                let weight = matrices[term.matrix_start + packed_place(term.row as usize, column)];
                if column == term.row as usize {
                    *ground += weight;
                } else if let Some(place) = places[node.index()].checked_sub(1) {
                    entries[place as usize].weight += weight;
                } else {
                    entries.push(Entry { column: node.index() as u32, weight });
                    places[node.index()] = entries.len() as u32;
                }
            }
        }
        entries.iter().for_each(|entry| places[entry.column as usize] = 0);
        entries.sort_unstable_by_key(|entry| entry.column);
        links.push(entries.drain(..).filter(|entry| entry.weight != 0.0));
    }
    links
}

fn join(parts: Vec<Lists<Entry>>, size: usize) -> CsMatI<f64, u32, usize> {
    let mut starts = vec![0];
    for row in parts.iter().flat_map(Lists::iter) {
        starts.push(starts[starts.len() - 1] + row.len());
    }
    let (mut columns, mut weights) = (large_vector(starts[size]), large_vector(starts[size]));
    let (mut later_columns, mut later_weights) = (&mut columns[..], &mut weights[..]);
    let mut targets = Vec::new();
    for part in &parts {
        let own = ..part.items().len();
        targets.extend(later_columns.split_off_mut(own).zip(later_weights.split_off_mut(own)));
    }
    parts.into_par_iter().zip(targets).for_each(|(part, (columns, weights))| {
        for ((entry, column), weight) in part.items().iter().zip(columns).zip(weights) {
            (*column, *weight) = (entry.column, entry.weight);
        }
    });
    CsMatI::new((size, size), starts, columns, weights)
}
