//! What each row stands for, and the matrix's sign, scale and precision.

use bytemuck::NoUninit;
use rayon::prelude::*;
use wirebasket_linalg::large_vector;

use super::agreement::refuse;
use super::error::MatrixFault;
use super::rows::{ROWS_PER_TASK, Rows};

#[derive(Clone, Copy, PartialEq, Eq, NoUninit)]
#[repr(u8)]
pub(super) enum Role {
    Empty,
    /// Its diagonal entry alone decides its unknown: a Dirichlet row, or one whose penalty is
    /// beyond the reach of rounding. Its column may hold anything.
    Fixed,
    /// An unknown of the network.
    Free,
}

pub(super) struct Survey {
    /// These two are of the rows and the ghosts.
    pub(super) roles: Vec<Role>,
    pub(super) diagonal: Vec<f64>,
    /// The number of each row's entries off the diagonal that are not zero.
    pub(super) degrees: Vec<u32>,
    /// The signed power of two that makes the free rows' diagonal positive and about 1. That keeps
    /// them within the range of single precision, and rounds nothing.
    pub(super) factor: f64,
    /// Whether all entries are single-precision numbers, and so may carry that much rounding.
    pub(super) is_single_precision: bool,
}

impl Survey {
    pub(super) fn of(rows: &Rows<'_>) -> Result<Self, MatrixFault> {
        let (comm, own) = (rows.comm(), rows.len());
        let (mut roles, mut diagonal, mut degrees) =
            (vec![Role::Free; rows.halo.len()], large_vector(rows.halo.len()), large_vector(own));
        let all = (&mut roles[..own], &mut diagonal[..own], &mut degrees[..]).into_par_iter();
        all.enumerate().with_min_len(ROWS_PER_TASK).for_each(|(row, (role, diagonal, degree))| {
            Inspection { role: *role, diagonal: *diagonal, degree: *degree } = inspect(rows, row);
        });
        let not_finite = |row: usize| {
            let entry = rows.entries(row).find(|(_, value)| !value.is_finite());
            let (column, value) = entry.unwrap_or((row, f64::INFINITY));
            MatrixFault::NotFinite { row: rows.names.of(row), column: rows.names.of(column), value }
        };
        refuse(comm, diagonal.iter().position(|value: &f64| !value.is_finite()).map(not_finite))?;
        rows.halo.refresh(&mut diagonal);
        let codes = rows.halo.fetch(|row| roles[row] as u64);
        let all = [Role::Empty, Role::Fixed, Role::Free];
        for (role, code) in roles[own..].iter_mut().zip(codes) {
            *role = all.into_iter().find(|&known| known as u64 == code).unwrap_or(Role::Empty);
        }
        let free = diagonal[..own].iter().copied().enumerate();
        let factor = normalising_factor(rows, free.filter(|&(row, _)| roles[row] == Role::Free))?;
        let is_double = rows.values().par_iter().any(|&a| f64::from(a as f32) != a);
        Ok(Self { roles, diagonal, degrees, factor, is_single_precision: !comm.any(is_double) })
    }

    /// Takes this factor if it is about as good, so that a small change stays small in the network.
    pub(super) fn prefer_factor(&mut self, factor: f64) {
        if (0.5..=2.0).contains(&(factor / self.factor)) {
            self.factor = factor;
        }
    }

    #[inline]
    pub(super) fn is_free(&self, row: usize) -> bool {
        self.roles[row] == Role::Free
    }
}

struct Inspection {
    role: Role,
    /// NaN if the row is not finite.
    diagonal: f64,
    degree: u32,
}

#[inline(always)]
fn inspect(rows: &Rows<'_>, row: usize) -> Inspection {
    let ((columns, values), mut diagonal, mut others, mut degree) = (rows.stored(row), 0, 0.0, 0);
    // It works on the bits, since a branch on the diagonal's place would be mispredicted.
    for (&column, value) in columns.iter().zip(values) {
        let on_diagonal = u64::from(column as usize == row).wrapping_neg();
        let size = value.abs().to_bits() & !on_diagonal;
        diagonal |= value.to_bits() & on_diagonal;
        others += f64::from_bits(size);
        degree += u32::from(size != 0);
    }
    let diagonal = f64::from_bits(diagonal) + 0.0;
    if !others.is_finite() {
        return Inspection { role: Role::Free, diagonal: f64::NAN, degree };
    }
    let negligible = f64::EPSILON * diagonal.abs();
    // A neighbour with a tiny diagonal has huge values, which make up for a tiny entry.
    let is_weak = |(column, value): (usize, f64)| {
        value.abs() * (value / rows.get(column, column)).abs() <= negligible
    };
    let role = if diagonal == 0.0 && others == 0.0 {
        Role::Empty
    } else if others <= negligible && rows.off_diagonal(row).all(is_weak) {
        Role::Fixed
    } else {
        Role::Free
    };
    Inspection { role, diagonal, degree }
}

/// From the free rows and their diagonal entries, which must all have one sign.
fn normalising_factor(
    rows: &Rows<'_>,
    mut diagonal: impl Iterator<Item = (usize, f64)> + Clone,
) -> Result<f64, MatrixFault> {
    let (mut votes, mut least, mut most) = (0_isize, f64::MAX, f64::MIN_POSITIVE);
    for (_, value) in diagonal.clone() {
        votes += if value.is_sign_positive() { 1 } else { -1 };
        (least, most) = (least.min(value.abs()), most.max(value.abs()));
    }
    let merge = |a: [f64; 3], b: [f64; 3]| [a[0] + b[0], a[1].min(b[1]), a[2].max(b[2])];
    let [votes, least, most] = rows.comm().reduce([votes as f64, least, most], merge);
    let sign = 1_f64.copysign(votes);
    let fault = |(row, value)| MatrixFault::BadDiagonal { row: rows.names.of(row), value };
    refuse(rows.comm(), diagonal.find(|(_, value)| sign * value <= 0.0).map(fault))?;
    Ok(sign / power_of_two_near(least.sqrt() * most.sqrt()))
}

/// It has a finite reciprocal, and is 1 for zero.
pub(super) fn power_of_two_near(size: f64) -> f64 {
    if size == 0.0 { 1.0 } else { 2_f64.powi(size.log2().clamp(-1000.0, 1000.0) as i32) }
}
