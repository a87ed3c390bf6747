//! An order of the free rows in which each run that the preconditioner takes as a tile is compact.
//!
//! A lattice's own order makes thin slabs, and a mesh generator's is nearly random.

use std::collections::VecDeque;

use rayon::prelude::*;

use super::rows::Rows;
use super::survey::Survey;
use crate::UnknownId;
use crate::network::unknowns_per_tile;

/// So many rows tell well enough what kind of order they are in.
const SAMPLES: usize = 2000;
/// A hub has more entries than this, and so many times as many as the average row.
const LONGEST_ROW: usize = 500;
const HUB_FACTOR: usize = 10;

/// The free rows as unknowns.
pub(super) struct Ordering {
    rows: Vec<u32>,
    unknowns: Vec<UnknownId>,
}

impl Ordering {
    pub(super) fn new(matrix: &Rows<'_>, survey: &Survey) -> Self {
        let free: Vec<u32> =
            (0..matrix.len() as u32).filter(|&row| survey.is_free(row as usize)).collect();
        let tile = unknowns_per_tile(free.len());
        let (hubs, free) = split_off_hubs(matrix, free);
        let mut rows = Growth::new(matrix, &free).tiles(&free, tile);
        // Pairing along a lattice's lines makes cubes, which nothing else would.
        if runs_along_lines(matrix, &free) {
            rows.par_chunks_mut(tile).for_each(<[u32]>::sort_unstable);
        }
        rows.extend(hubs);
        let mut unknowns = vec![UnknownId::NONE; matrix.len()];
        for (unknown, &row) in rows.iter().enumerate() {
            unknowns[row as usize] = UnknownId::new(unknown);
        }
        Self { rows, unknowns }
    }

    /// The number of unknowns.
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline]
    pub(super) fn row_of(&self, unknown: usize) -> usize {
        self.rows[unknown] as usize
    }

    #[inline]
    pub(super) fn unknown_of(&self, row: usize) -> Option<usize> {
        self.unknowns[row].some().map(UnknownId::index)
    }
}

/// The hubs, and the other rows. A hub, such as a well or an electrode, is linked to rows that are
/// far apart, so no tile may grow through it.
fn split_off_hubs(matrix: &Rows<'_>, mut free: Vec<u32>) -> (Vec<u32>, Vec<u32>) {
    let longest = LONGEST_ROW.max(HUB_FACTOR * matrix.values().len() / matrix.len().max(1));
    let hubs = free.extract_if(.., |row| matrix.length(*row as usize) > longest).collect();
    (hubs, free)
}

/// Whether most rows are linked to the next.
fn runs_along_lines(matrix: &Rows<'_>, free: &[u32]) -> bool {
    let pairs = free.windows(2).step_by(free.len() / SAMPLES + 1);
    let linked = pairs.clone().filter(|pair| matrix.get(pair[0] as usize, pair[1] as usize) != 0.0);
    2 * linked.count() > pairs.len()
}

/// Grows one tile after another, breadth first, each from the oldest rim of those before it.
struct Growth<'a> {
    matrix: &'a Rows<'a>,
    is_open: Vec<bool>,
    /// Rows of finished tiles that may have open neighbours.
    rim: VecDeque<u32>,
}

impl<'a> Growth<'a> {
    fn new(matrix: &'a Rows<'a>, free: &[u32]) -> Self {
        let mut is_open = vec![false; matrix.len()];
        free.iter().for_each(|&row| is_open[row as usize] = true);
        Self { matrix, is_open, rim: VecDeque::new() }
    }

    fn tiles(mut self, free: &[u32], tile: usize) -> Vec<u32> {
        let (mut order, mut untried) = (Vec::with_capacity(free.len()), free.iter());
        while let Some(seed) = self
            .seed_on_the_rim()
            .or_else(|| untried.find(|&&row| self.is_open[row as usize]).map(|&row| row as usize))
        {
            let end = (order.len() + 1).next_multiple_of(tile);
            self.grow(seed, &mut order, end);
        }
        order
    }

    fn seed_on_the_rim(&mut self) -> Option<usize> {
        loop {
            let mut neighbours = self.matrix.entries(*self.rim.front()? as usize);
            match neighbours.find(|&(column, _)| self.is_open[column]) {
                Some((column, _)) => return Some(column),
                None => self.rim.pop_front(),
            };
        }
    }

    /// Appends rows to `order` until it has `end` of them, or the seed's piece has no more.
    fn grow(&mut self, seed: usize, order: &mut Vec<u32>, end: usize) {
        let mut next = order.len();
        self.is_open[seed] = false;
        order.push(seed as u32);
        while let Some(&row) = order.get(next) {
            for (column, _) in self.matrix.entries(row as usize) {
                if self.is_open[column] {
                    if order.len() == end {
                        return self.rim.extend(&order[next..]);
                    }
                    self.is_open[column] = false;
                    order.push(column as u32);
                }
            }
            next += 1;
        }
    }
}
