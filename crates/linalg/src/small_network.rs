//! A symmetric matrix small enough to list its links.

use wirebasket_graph::UnknownId;

use crate::{Network, Operator};

/// A weight between two rows. It stands for the entry −weight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    ends: [u32; 2],
    weight: f64,
}

impl Link {
    /// The two rows.
    #[inline]
    pub fn ends(&self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }

    /// The weight.
    #[inline]
    pub fn weight(&self) -> f64 {
        self.weight
    }
}

/// The network of one subdomain, component or element. Links may repeat, and then add up.
#[derive(Clone, Debug, Default)]
pub struct SmallNetwork {
    links: Vec<Link>,
    ground: Vec<f64>,
}

impl SmallNetwork {
    /// The zero matrix with `size` rows.
    pub fn new(size: usize) -> Self {
        Self { links: Vec::with_capacity(3 * size), ground: vec![0.0; size] }
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.ground.len()
    }

    /// Adds a link between two different rows.
    #[inline]
    pub fn add_link(&mut self, a: usize, b: usize, weight: f64) {
        debug_assert!(a != b && a.max(b) < self.size());
        self.links.push(Link { ends: [a as u32, b as u32], weight });
    }

    /// Adds to a row's weight to the ground.
    #[inline]
    pub fn add_ground(&mut self, row: usize, weight: f64) {
        self.ground[row] += weight;
    }

    /// The links, as they were added.
    pub fn links(&self) -> &[Link] {
        &self.links
    }

    /// Each row's weight to the ground.
    pub fn ground(&self) -> &[f64] {
        &self.ground
    }

    /// The sum of all weights at each row.
    pub fn diagonal(&self) -> Vec<f64> {
        self.row_sums(|weight| weight)
    }

    /// The same without signs, which sets how far rounding can move the diagonal.
    pub(crate) fn magnitudes(&self) -> Vec<f64> {
        self.row_sums(f64::abs)
    }

    fn row_sums(&self, term: impl Fn(f64) -> f64) -> Vec<f64> {
        let mut sums: Vec<f64> = self.ground.iter().map(|&weight| term(weight)).collect();
        for link in &self.links {
            link.ends().into_iter().for_each(|end| sums[end] += term(link.weight));
        }
        sums
    }
}

impl From<&Network> for SmallNetwork {
    fn from(network: &Network) -> Self {
        let mut matrix = Self { links: Vec::new(), ground: network.ground().to_vec() };
        for row in UnknownId::range(network.size()) {
            network.for_each_link(row, |other, weight| {
                if other > row {
                    matrix.add_link(row.index(), other.index(), weight);
                }
            });
        }
        matrix
    }
}
