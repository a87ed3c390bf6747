//! A large symmetric matrix as weighted links, applied to differences.

mod derived;
mod general;
mod lattice;

use std::ops::Range;

pub use lattice::LatticeRow;
use rayon::prelude::*;
use sprs::{CsMat, CsMatI};
use wirebasket_graph::UnknownId;

use crate::inner_product::CHUNK;
use crate::{Operator, prefetch_entry, prefetch_start};

#[derive(Clone, Debug)]
enum Links {
    Lattice(Vec<LatticeRow>),
    General(CsMatI<f64, u32, usize>),
}

/// A symmetric matrix as links between unknowns, and from each unknown to the ground.
#[derive(Clone, Debug)]
pub struct Network {
    links: Links,
    ground: Vec<f64>,
}

impl Network {
    /// A seven-point lattice, with one weight to the ground for each row.
    pub fn lattice(rows: Vec<LatticeRow>, ground: Vec<f64>) -> Self {
        Self { links: Links::Lattice(rows), ground }
    }

    /// Any links: `weights` is symmetric, with an empty diagonal.
    pub fn general(weights: CsMatI<f64, u32, usize>, ground: Vec<f64>) -> Self {
        Self { links: Links::General(weights), ground }
    }

    /// The network of a symmetric matrix: its row sums go to the ground.
    pub fn from_matrix(matrix: &CsMat<f64>) -> Self {
        let mut weights = sprs::TriMatI::<f64, u32>::new(matrix.shape());
        let mut ground = vec![0.0; matrix.rows()];
        for (&value, (row, column)) in matrix {
            ground[row] += value;
            if row != column {
                weights.add_triplet(row, column, -value);
            }
        }
        Self::general(weights.to_csr(), ground)
    }

    /// The assembled matrix. Its diagonal is a rounded sum, so it is less exact than the network.
    pub fn to_matrix(&self) -> CsMat<f64> {
        let (mut starts, mut entries) = (vec![0], Vec::new());
        for row in UnknownId::range(self.size()) {
            entries.push((row.index(), self.diagonal(row)));
            self.for_each_link(row, |other, weight| entries.push((other.index(), -weight)));
            entries[starts[row.index()]..].sort_unstable_by_key(|&(column, _)| column);
            starts.push(entries.len());
        }
        let (columns, values) = entries.into_iter().unzip();
        CsMat::new((self.size(), self.size()), starts, columns, values)
    }

    /// The weight from each unknown to the ground, which is its row's sum.
    pub fn ground(&self) -> &[f64] {
        &self.ground
    }

    /// The weights that a [general](Self::general) network was given.
    pub fn general_weights(&self) -> Option<&CsMatI<f64, u32, usize>> {
        let Links::General(weights) = &self.links else { return None };
        Some(weights)
    }

    /// Adds to one unknown's weight to the ground.
    pub fn add_ground(&mut self, row: UnknownId, weight: f64) {
        self.ground[row.index()] += weight;
    }

    /// The sum of all weights at one unknown.
    pub fn diagonal(&self, row: UnknownId) -> f64 {
        let mut sum = self.ground[row.index()];
        self.for_each_link(row, |_, weight| sum += weight);
        sum
    }

    /// The number of links at one unknown.
    #[inline]
    pub fn degree(&self, row: UnknownId) -> usize {
        let mut count = 0;
        self.for_each_link(row, |_, _| count += 1);
        count
    }

    /// Visits the other end and the weight of each link of `row`, in ascending order of that end.
    #[inline(always)]
    pub fn for_each_link(&self, row: UnknownId, mut visit: impl FnMut(UnknownId, f64)) {
        let index = row.index();
        match &self.links {
            Links::Lattice(rows) => {
                let LatticeRow { weights, before, after } = rows[index];
                let previous = UnknownId::new(index.saturating_sub(1));
                let mut visit = |other, weight| {
                    if other != row && weight != 0.0 {
                        visit(other, weight);
                    }
                };
                visit(before[1], rows[before[1].index()].weights[2]);
                visit(before[0], rows[before[0].index()].weights[1]);
                visit(previous, rows[previous.index()].weights[0]);
                visit(UnknownId::new(index + 1), weights[0]);
                visit(after[0], weights[1]);
                visit(after[1], weights[2]);
            }
            Links::General(weights) => {
                let span = weights.indptr().outer_inds_sz(index);
                for (&other, &weight) in
                    weights.indices()[span.clone()].iter().zip(&weights.data()[span])
                {
                    visit(UnknownId::new(other as usize), weight);
                }
            }
        }
    }

    /// Starts to fetch some rows into the cache. A loop over their links would wait for each in turn.
    pub fn prefetch_rows(&self, unknowns: &[UnknownId]) {
        for row in unknowns.iter().map(|unknown| unknown.index()) {
            prefetch_entry(&self.ground, row);
            match &self.links {
                Links::Lattice(rows) => (row..row + 2).for_each(|row| prefetch_entry(rows, row)),
                Links::General(weights) => {
                    let span = weights.indptr().outer_inds_sz(row);
                    prefetch_start(&weights.indices()[span.clone()]);
                    prefetch_start(&weights.data()[span]);
                }
            }
        }
        if let Links::Lattice(rows) = &self.links {
            let before = unknowns.iter().flat_map(|unknown| rows[unknown.index()].before);
            before.for_each(|row| prefetch_entry(rows, row.index()));
        }
    }

    /// Starts to fetch where one row begins. Unlike [`Self::prefetch_rows`], it never waits.
    #[doc(hidden)]
    #[inline(always)]
    pub fn prefetch_row(&self, row: UnknownId) {
        prefetch_entry(&self.ground, row.index());
        if let Links::Lattice(rows) = &self.links {
            prefetch_entry(rows, row.index());
        }
    }

    /// Sets each of `residuals` to its b − A x, in one pass over the links.
    pub fn residuals(&self, b: &[&[f64]], x: &[&[f64]], residuals: &mut [&mut [f64]]) {
        for_each_chunk(residuals, |side, first, residual| {
            self.apply_rows(first, x[side], residual);
            residual
                .iter_mut()
                .zip(&b[side][first..])
                .for_each(|(product, b)| *product = b - *product);
        });
    }

    /// Half the energy `w (xᵢ − xⱼ)²` of each link of these rows. The ground is left out.
    pub fn link_energy(&self, rows: Range<usize>, x: &[f64]) -> f64 {
        if let Links::Lattice(all) = &self.links {
            return lattice::link_energy(all, rows, x);
        }
        let mut twice = 0.0;
        for row in rows {
            self.for_each_link(UnknownId::new(row), |other, weight| {
                twice += weight * (x[row] - x[other.index()]).powi(2)
            });
        }
        twice / 2.0
    }

    /// The rows of A x from `first` on.
    fn apply_rows(&self, first: usize, x: &[f64], product: &mut [f64]) {
        match &self.links {
            Links::Lattice(rows) => lattice::product(rows, &self.ground, first, x, product),
            Links::General(links) => general::product(links, &self.ground, first, x, product),
        }
    }
}

impl Operator for Network {
    fn size(&self) -> usize {
        self.ground.len()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.apply_many(&[x], &mut [product]);
    }

    fn apply_many(&self, x: &[&[f64]], products: &mut [&mut [f64]]) {
        for_each_chunk(products, |side, first, product| self.apply_rows(first, x[side], product));
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        bound.par_iter_mut().enumerate().with_min_len(CHUNK).for_each(|(row, bound)| {
            *bound = (self.ground[row] * x[row]).abs();
            self.for_each_link(UnknownId::new(row), |other, weight| {
                *bound += weight.abs() * (x[row].abs() + x[other.index()].abs());
            });
        });
    }
}

/// Visits the same few rows of each vector in turn, while their links are in the cache. `visit`
/// gets the vector's number and the first row.
fn for_each_chunk(vectors: &mut [&mut [f64]], visit: impl Fn(usize, usize, &mut [f64]) + Sync) {
    const ROWS: usize = 2048;
    let count = vectors.len().max(1);
    let mut by_vector: Vec<_> = vectors.iter_mut().map(|vector| vector.chunks_mut(ROWS)).collect();
    let mut chunks: Vec<&mut [f64]> =
        (0..by_vector.len()).cycle().map_while(|side| by_vector[side].next()).collect();
    chunks.par_chunks_mut(count).enumerate().for_each(|(chunk, sides)| {
        sides.iter_mut().enumerate().for_each(|(side, rows)| visit(side, chunk * ROWS, rows));
    });
}
