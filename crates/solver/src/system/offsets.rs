//! The constant that is taken off u in each piece, so that it costs the iteration no digits.

use super::System;
use crate::network::{NO_VALUES, widen};
use crate::{Stop, UnknownId};

/// The mean of a piece's values becomes its offset if that leaves this many times less energy.
const GAIN: f64 = 100.0;
const ROUNDING_OF_A_MEAN: f64 = 1e-10;

/// A link from a piece to a value.
struct Pull {
    piece: usize,
    weight: f64,
    value: f64,
}

impl System {
    /// Each piece is linked to fixed and ambient values, and a reaction c with the load f links it to
    /// f / c. The offset is the value nearest to zero in their range, with zero for the reaction.
    ///
    /// Where they lie close together far from that, as temperatures in kelvin do, it is their mean. A
    /// test on the residual keeps the first, because the offset changes what that test means.
    pub(super) fn offsets(&self, boundary_values: &[f64], loads: &[f64], stop: Stop) -> Vec<f64> {
        let mut ranges = vec![NO_VALUES; self.pieces.count()];
        let reacting = self.reaction.iter().flat_map(|reaction| &reaction.in_piece);
        ranges
            .iter_mut()
            .zip(reacting)
            .filter(|(_, reacts)| **reacts)
            .for_each(|(range, _)| *range = [0.0; 2]);
        for tie in &self.boundary.ties {
            let range = &mut ranges[self.pieces.of(tie.unknown)];
            *range = widen(*range, [boundary_values[tie.point]; 2]);
        }
        self.pieces.merge(&self.comm, &mut ranges, widen);
        let nearest =
            |&[low, high]: &[f64; 2]| if low <= high { 0.0_f64.clamp(low, high) } else { 0.0 };
        let mut offsets: Vec<f64> = ranges.iter().map(nearest).collect();
        if stop == Stop::Residual {
            return offsets;
        }

        // The second time takes off the rounding of the first, so that equal values leave no load.
        for _ in 0..2 {
            if !self.comm.any(self.move_to_means(&mut offsets, boundary_values, loads)) {
                break;
            }
        }
        offsets
    }

    /// Returns whether any offset has moved.
    fn move_to_means(&self, offsets: &mut [f64], boundary_values: &[f64], loads: &[f64]) -> bool {
        let mut moments = vec![[0.0; 3]; offsets.len()];
        for Pull { piece, weight, value } in self.pulls(boundary_values, loads) {
            let ([total, first, second], distance) = (&mut moments[piece], value - offsets[piece]);
            *total += weight;
            *first += weight * distance;
            *second += weight * distance * distance;
        }
        self.pieces.merge(&self.comm, &mut moments, |a, b| std::array::from_fn(|at| a[at] + b[at]));
        let mut has_moved = false;
        for (offset, [total, first, second]) in offsets.iter_mut().zip(moments) {
            let shift = first / total;
            if GAIN * (second - shift * first) < second
                || shift.abs() < ROUNDING_OF_A_MEAN * offset.abs()
            {
                *offset += shift;
                has_moved = true;
            }
        }
        has_moved
    }

    fn pulls(&self, boundary_values: &[f64], loads: &[f64]) -> impl Iterator<Item = Pull> {
        let pull = |row: UnknownId, weight: f64, value: f64| Pull {
            piece: self.pieces.of(row),
            weight,
            value,
        };
        let ties = self
            .owned_ties()
            .map(move |tie| pull(tie.unknown, tie.weight.abs(), boundary_values[tie.point]));
        let reactions = self.reaction.iter().flat_map(move |reaction| {
            let weight = |row: UnknownId| reaction.weights[row.index()];
            let reacting = self.owned().filter(move |&row| weight(row) > 0.0);
            reacting.map(move |row| pull(row, weight(row), loads[row.index()] / weight(row)))
        });
        ties.chain(reactions)
    }
}
