//! The way from a matrix's vectors to those of its network, and back.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_comm::Route;
use wirebasket_linalg::large_vector;

use super::agreement::refuse;
use super::error::MatrixFault;
use super::ordering::Ordering;
use super::rows::{Names, ROWS_PER_TASK, Rows};
use super::survey::{Role, Survey};
use crate::Comm;

/// An entry of the matrix in a fixed row or column.
#[derive(Clone, Copy)]
struct Entry {
    row: usize,
    column: usize,
    value: f64,
}

/// Some entries of the own rows, whose columns may be any rank's.
struct Couplings {
    entries: Vec<Entry>,
    /// Brings the value in each one's column.
    route: Route,
}

impl Couplings {
    fn new(rows: &Rows<'_>, entries: Vec<Entry>) -> Self {
        let addresses = entries.iter().map(|entry| rows.halo.address(entry.column));
        Self { route: Route::addressed(rows.comm(), addresses.zip(0..)), entries }
    }

    /// Each entry's row, and its term in the product with `x`.
    fn times<'a>(&'a self, x: &[f64]) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let mut values = vec![0.0; self.entries.len()];
        self.route.pull(x, &mut values);
        self.entries.iter().zip(values).map(|(entry, x)| (entry.row, entry.value * x))
    }
}

pub(super) struct Reduction {
    pub(super) ordering: Arc<Ordering>,
    names: Names,
    pub(super) empty_rows: Vec<usize>,
    /// See [`Survey::factor`].
    pub(super) factor: f64,
    /// The diagonal entries of the fixed rows.
    fixed: Vec<Entry>,
    /// The free rows' entries in fixed columns, each divided by its column's diagonal entry.
    in_fixed_columns: Couplings,
    /// The penalised rows' other entries, each divided by its row's diagonal entry.
    in_fixed_rows: Couplings,
}

impl Reduction {
    pub(super) fn new(
        rows: &Rows<'_>,
        survey: &Survey,
        ordering: Arc<Ordering>,
    ) -> Result<Self, MatrixFault> {
        let Survey { roles, diagonal, factor, .. } = survey;
        let with_role = |role| (0..rows.len()).filter(move |&row| roles[row] == role);
        let entries =
            |row| rows.off_diagonal(row).map(move |(column, value)| Entry { row, column, value });
        let mut in_fixed_columns: Vec<Entry> = Vec::new();
        if ordering.len() < roles.len() {
            let is_beside_fixed = |&row: &usize| {
                let columns = rows.stored(row).0.iter();
                !columns.fold(true, |all, &column| all & survey.is_free(column as usize))
            };
            let free = (0..rows.len()).into_par_iter().filter(|&row| survey.is_free(row));
            let outside = |row| entries(row).filter(|entry| !survey.is_free(entry.column));
            in_fixed_columns = free.filter(is_beside_fixed).flat_map_iter(outside).collect();
        }
        let one_way = |&Entry { row, column, value }: &Entry| {
            let [row, column] = [row, column].map(|end| rows.names.of(end));
            MatrixFault::NotSymmetric { row, column, value, mirrored: 0.0 }
        };
        let in_empty = in_fixed_columns.iter().find(|entry| roles[entry.column] == Role::Empty);
        refuse(rows.comm(), in_empty.map(one_way))?;
        in_fixed_columns.iter_mut().for_each(|entry| entry.value /= diagonal[entry.column]);
        let on_diagonal = |row| Entry { row, column: row, value: diagonal[row] };
        let relative = |entry: Entry| Entry { value: entry.value / diagonal[entry.row], ..entry };
        let in_fixed_rows = with_role(Role::Fixed).flat_map(entries).map(relative).collect();
        Ok(Self {
            ordering,
            names: rows.names.clone(),
            empty_rows: with_role(Role::Empty).collect(),
            factor: *factor,
            fixed: with_role(Role::Fixed).map(on_diagonal).collect(),
            in_fixed_columns: Couplings::new(rows, in_fixed_columns),
            in_fixed_rows: Couplings::new(rows, in_fixed_rows),
        })
    }

    pub(super) fn comm(&self) -> &Comm {
        self.ordering.halo.comm()
    }

    /// The caller's number of an unknown's row.
    pub(super) fn name_of(&self, unknown: usize) -> usize {
        self.names.of(self.ordering.row_of(unknown))
    }

    /// Those on this rank.
    pub(super) fn fixed_rows(&self) -> usize {
        self.fixed.len()
    }

    /// Each unknown, once for each of its row's entries in a fixed column.
    pub(super) fn beside_fixed_rows(&self) -> impl Iterator<Item = usize> {
        self.in_fixed_columns.entries.iter().filter_map(|entry| self.ordering.unknown_of(entry.row))
    }

    /// The free rows' values times `factor`, with their ghosts.
    pub(super) fn gather(&self, vector: &[f64], factor: f64) -> Vec<f64> {
        let mut values = large_vector(self.ordering.len());
        self.gather_own(vector, factor, &mut values);
        self.ordering.halo.refresh(&mut values);
        values
    }

    fn gather_own(&self, vector: &[f64], factor: f64, values: &mut [f64]) {
        let rows = self.ordering.own_rows().par_chunks(ROWS_PER_TASK);
        values.par_chunks_mut(ROWS_PER_TASK).zip(rows).for_each(|(values, rows)| {
            let pairs = values.iter_mut().zip(rows);
            pairs.for_each(|(value, &row)| *value = factor * vector[row as usize]);
        });
    }

    /// Sets the network's right-hand side, with what the fixed values add to it.
    pub(super) fn load(&self, b: &[f64], load: &mut [f64]) {
        self.gather_own(b, self.factor, load);
        load[self.ordering.halo.own()..].fill(0.0);
        for (row, term) in self.in_fixed_columns.times(b) {
            if let Some(unknown) = self.ordering.unknown_of(row) {
                load[unknown] -= self.factor * term;
            }
        }
    }

    pub(super) fn refuse_loads_on_empty_rows(&self, b: &[f64]) -> Result<(), MatrixFault> {
        let fault = |&row: &usize| MatrixFault::Unbalanced {
            row: self.names.of(row),
            size: 1,
            net: b[row],
        };
        refuse(self.comm(), self.empty_rows.iter().find(|&&row| b[row] != 0.0).map(fault))
    }

    /// Makes a correction definite on the empty rows too.
    pub(super) fn fill_empty_rows(&self, residual: &[f64], correction: &mut [f64]) {
        self.empty_rows.iter().for_each(|&row| correction[row] = self.factor * residual[row]);
    }

    /// Sets `x` to the solution for `b` whose free rows are `values` times `factor`.
    pub(super) fn scatter(&self, b: &[f64], values: &[f64], factor: f64, x: &mut [f64]) {
        let unknowns = self.ordering.unknowns().par_chunks(ROWS_PER_TASK);
        x.par_chunks_mut(ROWS_PER_TASK).zip(unknowns).for_each(|(x, unknowns)| {
            for (x, unknown) in x.iter_mut().zip(unknowns) {
                *x = unknown.some().map_or(0.0, |unknown| factor * values[unknown.index()]);
            }
        });
        self.fixed.iter().for_each(|&Entry { row, value, .. }| x[row] = b[row] / value);
        // This is tiny, but it is all of a value that a penalty holds at zero.
        self.in_fixed_rows.times(x).for_each(|(row, term)| x[row] -= term);
    }
}
