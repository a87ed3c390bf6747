//! What pieces and null spaces ask of a network, however it is stored.

use rayon::prelude::*;
use wirebasket_schwarz::Ownership;

use super::components::local_pieces;
use crate::{Network, Operator, UnknownId};

pub(crate) trait Linked {
    /// The number of components of this rank's `free` rows, and that of each row. The other rows are
    /// in components apart.
    fn components(&self, free: &[bool], ownership: &Ownership) -> (usize, Vec<u32>);

    /// The sum of all weights at each row. It is NaN for a row that stands for no unknown.
    fn diagonals(&self) -> Vec<f64>;

    /// Adds to some rows' weights to the ground.
    fn add_grounds(&mut self, grounds: impl Iterator<Item = (UnknownId, f64)>);
}

impl Linked for Network {
    fn components(&self, free: &[bool], ownership: &Ownership) -> (usize, Vec<u32>) {
        local_pieces(self, free, ownership)
    }

    fn diagonals(&self) -> Vec<f64> {
        (0..self.size()).into_par_iter().map(|row| self.diagonal(UnknownId::new(row))).collect()
    }

    fn add_grounds(&mut self, grounds: impl Iterator<Item = (UnknownId, f64)>) {
        grounds.for_each(|(row, weight)| self.add_ground(row, weight));
    }
}
