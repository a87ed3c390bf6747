//! The way from a matrix's vectors to those of its network, and back.

use rayon::prelude::*;
use wirebasket_linalg::large_vector;

use super::accuracy::largest;
use super::error::MatrixFault;
use super::ordering::Ordering;
use super::rows::{ROWS_PER_TASK, Rows};
use super::survey::{Role, Survey};
use crate::network::{NetLoad, NullSpace};

/// The net load on a singular piece that is put down to rounding, as a share of its gross load.
/// Loads in single precision need so much.
const IMBALANCE: f64 = 1e-6;
/// The same as a share of the largest load anywhere, for a piece whose loads are all rounding.
const NOISE: f64 = 1e-13;

/// An entry of the matrix in a fixed row or column.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    column: usize,
    value: f64,
}

pub(super) struct Reduction {
    pub(super) ordering: Ordering,
    pub(super) empty_rows: Vec<usize>,
    pub(super) null_space: Option<NullSpace>,
    /// See [`Survey::factor`].
    factor: f64,
    /// The diagonal entries of the fixed rows.
    fixed: Vec<Entry>,
    /// The free rows' entries in fixed columns, each divided by its column's diagonal entry.
    in_fixed_columns: Vec<Entry>,
    /// The penalised rows' other entries, each divided by its row's diagonal entry.
    in_fixed_rows: Vec<Entry>,
}

impl Reduction {
    /// It has no null space yet.
    pub(super) fn new(
        rows: &Rows<'_>,
        survey: &Survey,
        ordering: Ordering,
    ) -> Result<Self, MatrixFault> {
        let Survey { roles, diagonal, factor, .. } = survey;
        let with_role = |role| (0..rows.len()).filter(move |&row| roles[row] == role);
        let entries =
            |row| rows.off_diagonal(row).map(move |(column, value)| Entry { row, column, value });
        let mut in_fixed_columns: Vec<Entry> = Vec::new();
        if ordering.len() < rows.len() {
            let free = (0..rows.len()).into_par_iter().filter(|&row| survey.is_free(row));
            let outside = |row| entries(row).filter(|entry| !survey.is_free(entry.column));
            in_fixed_columns = free.flat_map_iter(outside).collect();
        }
        for Entry { row, column, value } in &mut in_fixed_columns {
            if roles[*column] == Role::Empty {
                let (row, column, value) = (*row, *column, *value);
                return Err(MatrixFault::NotSymmetric { row, column, value, mirrored: 0.0 });
            }
            *value /= diagonal[*column];
        }
        let on_diagonal = |row| Entry { row, column: row, value: diagonal[row] };
        let relative = |entry: Entry| Entry { value: entry.value / diagonal[entry.row], ..entry };
        Ok(Self {
            ordering,
            empty_rows: with_role(Role::Empty).collect(),
            null_space: None,
            factor: *factor,
            fixed: with_role(Role::Fixed).map(on_diagonal).collect(),
            in_fixed_columns,
            in_fixed_rows: with_role(Role::Fixed).flat_map(entries).map(relative).collect(),
        })
    }

    pub(super) fn fixed_rows(&self) -> usize {
        self.fixed.len()
    }

    /// The free rows' values times `factor`.
    pub(super) fn gather(&self, vector: &[f64], factor: f64) -> Vec<f64> {
        let mut values = large_vector(self.ordering.len());
        let all = values.par_iter_mut().enumerate().with_min_len(ROWS_PER_TASK);
        all.for_each(|(unknown, value)| *value = factor * vector[self.ordering.row_of(unknown)]);
        values
    }

    /// The network's right-hand side, with what the fixed values add to it.
    pub(super) fn load(&self, b: &[f64]) -> Vec<f64> {
        let mut load = self.gather(b, self.factor);
        for &Entry { row, column, value } in &self.in_fixed_columns {
            if let Some(unknown) = self.ordering.unknown_of(row) {
                load[unknown] -= self.factor * (value * b[column]);
            }
        }
        load
    }

    /// Balances the network's `load` on the singular pieces. Returns the largest net load as a share
    /// of its piece's gross load, unless that is more than rounding. It has been divided by `unit`.
    pub(super) fn balance(
        &self,
        b: &[f64],
        load: &mut [f64],
        unit: f64,
        diagonal: &[f64],
    ) -> Result<f64, MatrixFault> {
        if let Some(&row) = self.empty_rows.iter().find(|&&row| b[row] != 0.0) {
            return Err(MatrixFault::Unbalanced { row, size: 1, net: b[row] });
        }
        let Some(null_space) = &self.null_space else { return Ok(0.0) };
        let steps = load.iter().zip(diagonal).map(|(load, diagonal)| load.abs() / diagonal);
        let (largest_load, largest_step) = (largest(load), steps.fold(0.0, f64::max));
        let (pieces, mut worst) = (null_space.pieces(), 0.0_f64);
        let mut stiffness = vec![0.0; pieces.count()];
        for anchor in null_space.anchors() {
            stiffness[pieces.of(anchor.unknown)] = anchor.weight;
        }
        for NetLoad { piece, net, gross } in null_space.balance(load) {
            // A penalty's huge load is no measure for a piece of ordinary stiffness.
            if net.abs() <= NOISE * largest_load.min(largest_step * stiffness[piece]) {
                continue;
            }
            if net.abs() > IMBALANCE * gross {
                let members = pieces.by_row().filter(|&(_, other)| other == piece);
                let rows = members.map(|(unknown, _)| self.ordering.row_of(unknown.index()));
                let (row, size) = (rows.clone().min().unwrap_or_default(), rows.count());
                return Err(MatrixFault::Unbalanced { row, size, net: net * unit / self.factor });
            }
            worst = worst.max(net.abs() / gross);
        }
        Ok(worst)
    }

    /// Sets `values` to what `precondition` makes of `load` on the complement of the null space. It
    /// takes a constant on a singular piece for as soft as that piece's smoothest errors, so that the
    /// whole is definite and an eigensolver finds the constant too.
    pub(super) fn around_null_space(
        &self,
        load: &mut [f64],
        diagonal: &[f64],
        values: &mut [f64],
        precondition: impl FnOnce(&[f64], &mut [f64]),
    ) {
        let Some(null_space) = &self.null_space else { return precondition(load, values) };
        let rows = null_space.pieces().by_row().map(|(row, piece)| (row.index(), piece));
        let (mut nets, mut sizes) =
            (vec![0.0; null_space.pieces().count()], vec![0.0; null_space.pieces().count()]);
        null_space.balance(load).into_iter().for_each(|load| nets[load.piece] = load.net);
        precondition(load, values);
        null_space.centre(values);
        let mut softness = vec![0.0; nets.len()];
        for (row, piece) in rows.clone() {
            softness[piece] += diagonal[row].recip();
            sizes[piece] += 1.0;
        }
        rows.for_each(|(row, piece)| values[row] += softness[piece] * nets[piece] / sizes[piece]);
    }

    /// Makes a correction definite on the empty rows too.
    pub(super) fn fill_empty_rows(&self, residual: &[f64], correction: &mut [f64]) {
        self.empty_rows.iter().for_each(|&row| correction[row] = self.factor * residual[row]);
    }

    /// Gives each floating piece the mean zero.
    pub(super) fn centre(&self, values: &mut [f64]) {
        if let Some(null_space) = &self.null_space {
            null_space.centre(values);
        }
    }

    /// Sets `x` to the solution for `b` whose free rows are `values` times `factor`.
    pub(super) fn scatter(&self, b: &[f64], values: &[f64], factor: f64, x: &mut [f64]) {
        x.par_iter_mut().enumerate().with_min_len(ROWS_PER_TASK).for_each(|(row, x)| {
            *x = self.ordering.unknown_of(row).map_or(0.0, |unknown| factor * values[unknown]);
        });
        self.fixed.iter().for_each(|&Entry { row, value, .. }| x[row] = b[row] / value);
        // This is tiny, but it is all of a value that a penalty holds at zero.
        self.in_fixed_rows.iter().for_each(|entry| x[entry.row] -= entry.value * x[entry.column]);
    }
}
