//! Sums element matrices into one sparse network.

use std::ops::Range;

use rayon::prelude::*;
use sprs::CsMatI;
use wirebasket_graph::CountingSort;
use wirebasket_linalg::{Network, large_vector};
use wirebasket_mesh::{Connectivity, ElementId, Lists};

use crate::{ElementMatrices, ElementNetwork};

/// The rows of one task. With nodes numbered for locality, few elements fall in two tasks.
const ROWS: usize = 2048;

/// A link, or one element's part of it. Its row is its lower end, and its column the higher.
#[derive(Clone, Copy, Default)]
struct Link {
    row: u32,
    column: u32,
    weight: f64,
}

/// What a thread keeps from task to task.
struct Workspace {
    terms: Vec<Link>,
    /// For each column, the sum so far in the current row, and whether it has a term.
    sums: Vec<f64>,
    has_term: Vec<bool>,
}

/// The sum of all element matrices, with a row for each node. [`Network::to_matrix`] gives it as an
/// ordinary `sprs` matrix.
///
/// Each entry is summed in the order of the elements, on any number of threads.
pub fn assemble(elements: &impl ElementMatrices) -> Network {
    let size = elements.node_count();
    let shares = by_share_and_task(elements);
    let mut ground = vec![0.0; size];
    let workspace =
        || Workspace { terms: Vec::new(), sums: vec![0.0; size], has_term: vec![false; size] };
    let links: Vec<Vec<Link>> = (ground.par_chunks_mut(ROWS).enumerate())
        .map_init(workspace, |workspace, (task, ground)| {
            let rows = task * ROWS..task * ROWS + ground.len();
            for by_task in &shares {
                workspace.add_terms(elements, &by_task[task], &rows, ground);
            }
            workspace.sum_terms(&rows)
        })
        .collect();
    drop(shares);
    Network::general(mirrored(links, size), ground)
}

/// For each thread's share of the elements, those that touch each task's rows.
fn by_share_and_task(elements: &impl Connectivity) -> Vec<Vec<Vec<ElementId>>> {
    let (count, shares) = (elements.element_count(), rayon::current_num_threads());
    let by_task = |share: usize| {
        let mut by_task = vec![Vec::new(); elements.node_count().div_ceil(ROWS)];
        for element in (count * share / shares..count * (share + 1) / shares).map(ElementId::new) {
            for node in elements.nodes_of(element) {
                let list = &mut by_task[node.index() / ROWS];
                if list.last() != Some(&element) {
                    list.push(element);
                }
            }
        }
        by_task
    };
    (0..shares).into_par_iter().map(by_task).collect()
}

impl Workspace {
    /// Notes what the elements in `touching` add to the links of `rows`, and adds to their `ground`.
    fn add_terms(
        &mut self,
        elements: &impl ElementMatrices,
        touching: &[ElementId],
        rows: &Range<usize>,
        ground: &mut [f64],
    ) {
        let mut matrix = ElementNetwork::default();
        for &element in touching {
            elements.matrix(element, &mut matrix);
            let nodes = elements.nodes_of(element);
            for (a, node) in nodes.iter().map(|node| node.index()).enumerate() {
                if rows.contains(&node) {
                    ground[node - rows.start] += matrix.ground(a);
                }
                for (b, other) in nodes[..a].iter().map(|node| node.index()).enumerate() {
                    let (row, column) = (node.min(other), node.max(other));
                    if rows.contains(&row) && row != column {
                        let weight = matrix.weight(a, b);
                        self.terms.push(Link { row: row as u32, column: column as u32, weight });
                    }
                }
            }
        }
    }

    /// The links that the terms add up to, in ascending order. It leaves the workspace empty.
    fn sum_terms(&mut self, rows: &Range<usize>) -> Vec<Link> {
        let terms = self.terms.iter().map(|term| (term.row as usize - rows.start, *term));
        let (mut links, mut columns) = (Vec::new(), Vec::new());
        for (terms, row) in Lists::grouped(rows.len(), terms).iter().zip(rows.start as u32..) {
            columns.resize(columns.len().max(terms.len()), 0);
            // No branch: whether a column is new cannot be predicted.
            let mut count = 0;
            for &Link { column, weight, .. } in terms {
                self.sums[column as usize] += weight;
                columns[count] = column;
                count += usize::from(!std::mem::replace(&mut self.has_term[column as usize], true));
            }
            columns[..count].sort_unstable();
            for &column in &columns[..count] {
                self.has_term[column as usize] = false;
                let weight = std::mem::take(&mut self.sums[column as usize]);
                links.extend((weight != 0.0).then_some(Link { row, column, weight }));
            }
        }
        self.terms.clear();
        links.shrink_to_fit();
        links
    }
}

/// The symmetric matrix of links that are given once each, in ascending order.
fn mirrored(links: Vec<Vec<Link>>, size: usize) -> CsMatI<f64, u32, usize> {
    let ends = links.iter().flatten().flat_map(|link| [link.row as usize, link.column as usize]);
    let mut sort = CountingSort::new(size, ends);
    let count = sort.item_count();
    let (mut columns, mut weights) = (large_vector(count), large_vector(count));
    for Link { row, column, weight } in links.into_iter().flatten() {
        for [row, column] in [[row, column], [column, row]] {
            let place = sort.next_place(row as usize);
            (columns[place], weights[place]) = (column, weight);
        }
    }
    CsMatI::new((size, size), sort.into_starts(), columns, weights)
}
