//! An order of the free rows in which each run that the preconditioner takes as a tile is compact.
//!
//! A lattice's own order makes thin slabs, and a mesh generator's is nearly random.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_comm::Address;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::rows::Rows;
use super::survey::Survey;
use crate::UnknownId;
use crate::network::{Halo, unknowns_per_tile};

/// So many rows tell well enough what kind of order they are in.
const SAMPLES: usize = 2000;
/// An order is kept while the number of stored entries that are not zero changes by at most this share.
const MOST_CHANGE: f64 = 0.1;

/// The free rows as unknowns, and after them the free ghosts.
pub(super) struct Ordering {
    pub(super) halo: Arc<Halo>,
    rows: Vec<u32>,
    unknowns: Vec<UnknownId>,
    made_for: Outline,
}

/// What an order depends on.
#[derive(Clone, Copy)]
struct Outline {
    /// A hash of the stored entries' places and of the rows' roles.
    pattern: u64,
    nonzeros: usize,
}

impl Ordering {
    /// It is the `previous` one if that suits this matrix too.
    pub(super) fn new(
        matrix: &Rows<'_>,
        survey: &Survey,
        previous: Option<&Arc<Self>>,
    ) -> Arc<Self> {
        let outline = Outline {
            pattern: xxh3_64_with_seed(bytemuck::cast_slice(&survey.roles), matrix.pattern()),
            nonzeros: survey.degrees.iter().map(|&degree| degree as usize).sum(),
        };
        let suits = |old: &&Arc<Self>| {
            let Outline { pattern, nonzeros } = old.made_for;
            let change = nonzeros.abs_diff(outline.nonzeros) as f64;
            !matrix.comm().any(pattern != outline.pattern || change > MOST_CHANGE * nonzeros as f64)
        };
        previous
            .filter(suits)
            .cloned()
            .unwrap_or_else(|| Arc::new(Self::of(matrix, survey, outline)))
    }

    fn of(matrix: &Rows<'_>, survey: &Survey, made_for: Outline) -> Self {
        let mut free: Vec<u32> =
            (0..matrix.len() as u32).filter(|&row| survey.is_free(row as usize)).collect();
        let (own, is_hub) = (free.len(), matrix.hub_test());
        // No tile may grow through a hub.
        let hubs: Vec<u32> = free.extract_if(.., |row| is_hub(*row as usize)).collect();
        let tile = unknowns_per_tile(own);
        let mut rows = Growth::new(matrix, &free).tiles(&free, tile);
        // Pairing along a lattice's lines makes cubes, which nothing else would.
        if runs_along_lines(matrix, &free) {
            rows.par_chunks_mut(tile).for_each(<[u32]>::sort_unstable);
        }
        rows.extend(hubs);
        let ghosts = (matrix.len()..matrix.halo.len()).filter(|&ghost| survey.is_free(ghost));
        rows.extend(ghosts.clone().map(|ghost| ghost as u32));
        let mut unknowns = vec![UnknownId::NONE; matrix.halo.len()];
        for (unknown, &row) in rows.iter().enumerate() {
            unknowns[row as usize] = UnknownId::new(unknown);
        }
        let there = matrix.halo.fetch(|row| unknowns[row].some().map_or(0, |it| it.index() as u64));
        let address = |ghost: usize| {
            Address::new(matrix.halo.address(ghost).rank(), there[ghost - matrix.len()] as usize)
        };
        let halo = Arc::new(Halo::new(matrix.comm(), own, ghosts.map(address).collect()));
        Self { halo, rows, unknowns, made_for }
    }

    /// The number of unknowns, with the ghosts.
    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The row of each own unknown.
    pub(super) fn own_rows(&self) -> &[u32] {
        &self.rows[..self.halo.own()]
    }

    /// The unknown of each row and ghost, if it is free.
    pub(super) fn unknowns(&self) -> &[UnknownId] {
        &self.unknowns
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
        let mut is_open = vec![false; matrix.halo.len()];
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
