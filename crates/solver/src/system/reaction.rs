//! The reaction term c u, lumped: it links each node to the value zero.

use wirebasket_schwarz::Ownership;

use super::boundary::Boundary;
use crate::discretisation::Rows;
use crate::geometry::{Density, Geometry};
use crate::network::Pieces;
use crate::{Comm, UnknownId};

pub(super) struct Reaction {
    /// ∫ c φ for each unknown's function φ.
    pub(super) weights: Vec<f64>,
    /// The same for each fixed node that this rank owns, and zero for the others.
    pub(super) fixed_weights: Vec<f64>,
    /// Whether each piece has any.
    pub(super) in_piece: Vec<bool>,
}

impl Reaction {
    pub(super) fn new(
        c: Density,
        geometry: &dyn Geometry,
        rows: &Rows,
        boundary: &Boundary,
    ) -> Self {
        let weight = geometry.integrate(c);
        let fixed = boundary
            .fixed
            .iter()
            .map(|fixed| if fixed.is_owned { weight(fixed.node) } else { 0.0 });
        Self { weights: rows.values(&weight), fixed_weights: fixed.collect(), in_piece: Vec::new() }
    }

    pub(super) fn find_pieces(&mut self, comm: &Comm, pieces: &Pieces, ownership: &Ownership) {
        let reacts = |&row: &UnknownId| self.weights[row.index()] > 0.0 && ownership.owns(row);
        self.in_piece = pieces.holding(comm, UnknownId::range(self.weights.len()).filter(reacts));
    }

    /// The sum over the fixed nodes of their weight times the `term` of their boundary point.
    pub(super) fn on_fixed_nodes(&self, boundary: &Boundary, term: impl Fn(usize) -> f64) -> f64 {
        boundary
            .fixed
            .iter()
            .zip(&self.fixed_weights)
            .map(|(fixed, weight)| weight * term(fixed.point))
            .sum()
    }
}
