//! The forward and backward substitution kernels.
#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::Zeroable;

use super::lanes::Lanes;
use super::panels::{Panel, Panels, ROWS_AT_ONCE, WIDEST, triangle};
use crate::prefetch::prefetch_beyond;

/// Calls a kernel with a panel's width as a constant.
macro_rules! by_width {
    ($panel:expr, $kernel:ident::<$($generic:ty),*>($($argument:expr),*)) => {
        match $panel.width {
            1 => $kernel::<$($generic,)* 1>($($argument),*),
            2 => $kernel::<$($generic,)* 2>($($argument),*),
            3 => $kernel::<$($generic,)* 3>($($argument),*),
            _ => $kernel::<$($generic,)* WIDEST>($($argument),*),
        }
    };
}

/// One panel's part of a factor, to be used on a vector with a place for each of its rows.
struct Part<'a, T> {
    panel: Panel,
    rows: &'a [u16],
    values: &'a [T],
}

/// How many vectors [`forward`] needs: x, and for a single matrix its partial sums.
pub(super) fn room_for<L: Lanes>(panels: &Panels) -> usize {
    panels.size() * if L::IS_SINGLE { 1 + WIDEST } else { 1 }
}

/// Replaces x, the start of `room`, by D⁻¹L⁻¹x. `read` gives the factor's entry in each lane.
#[inline(always)]
pub(super) fn forward<L: Lanes, T>(
    lanes: L,
    panels: &Panels,
    mut values: &[T],
    read: impl Fn(&T) -> L::Vector + Copy,
    room: &mut [L::Vector],
) {
    let (x, partial) = room[..room_for::<L>(panels)].split_at_mut(panels.size());
    partial.fill(L::Vector::zeroed());
    let (mut rows, partial) = (panels.rows(), partial.as_chunks_mut().0);
    for &panel in panels.panels() {
        let part =
            Part { panel, rows: &rows[..panel.height.into()], values: &values[..panel.entries()] };
        (rows, values) = (&rows[part.rows.len()..], &values[part.values.len()..]);
        by_width!(panel, forward_panel::<L, T>(lanes, &part, read, x, partial));
    }
}

/// Replaces x by L⁻ᵀx.
#[inline(always)]
pub(super) fn backward<L: Lanes>(
    lanes: L,
    panels: &Panels,
    values: &[L::Vector],
    x: &mut [L::Vector],
) {
    assert!(x.len() >= panels.size());
    let (mut rows, mut values) = (panels.rows(), &values[..panels.entries()]);
    for &panel in panels.panels().iter().rev() {
        let (own_rows, own_values);
        (rows, own_rows) = rows.split_at(rows.len() - usize::from(panel.height));
        (values, own_values) = values.split_at(values.len() - panel.entries());
        by_width!(
            panel,
            backward_panel::<L>(lanes, &Part { panel, rows: own_rows, values: own_values }, x)
        );
    }
}

/// A single matrix adds a full panel's row to `partial` in one instruction. The sum across that
/// register is then needed once for each column, not for each row.
#[inline(always)]
fn forward_panel<L: Lanes, T, const WIDTH: usize>(
    lanes: L,
    part: &Part<T>,
    read: impl Fn(&T) -> L::Vector,
    x: &mut [L::Vector],
    partial: &mut [[L::Vector; WIDEST]],
) {
    let (top, below) = part.values.split_at(triangle(WIDTH));
    let places = &mut x[part.panel.first.into()..][..WIDTH];
    let mut own = [L::Vector::zeroed(); WIDTH];
    for row in 0..WIDTH {
        own[row] = places[row];
        if L::IS_SINGLE {
            own[row] =
                lanes.add(own[row], total(lanes, partial[usize::from(part.panel.first) + row]));
        }
        for column in 0..row {
            own[row] = lanes.mul_add(read(&top[triangle(row) + column]), own[column], own[row]);
        }
        places[row] = lanes.mul(own[row], read(&top[triangle(row) + row]));
    }
    let (mut rows, mut below) = (part.rows, below.as_chunks::<WIDTH>().0);
    if L::IS_SINGLE && WIDTH == WIDEST {
        for (&row, shares) in rows.iter().zip(below) {
            prefetch_beyond(shares);
            // SAFETY: `Panels` keeps its rows below its size, which is the length of `partial`.
            let sums = unsafe { partial.get_unchecked_mut(usize::from(row)) };
            *sums =
                from_fn(|column| lanes.mul_add(read(&shares[column]), own[column], sums[column]));
        }
        return;
    }
    let mut add_to = |row: u16, shares: &[T; WIDTH]| {
        // SAFETY: `Panels` keeps its rows below its size, and `forward` checked x against that.
        let place = unsafe { x.get_unchecked_mut(usize::from(row)) };
        let mut sum = *place;
        for column in 0..WIDTH {
            sum = lanes.mul_add(read(&shares[column]), own[column], sum);
        }
        *place = sum;
    };
    if WIDTH == 1 {
        let (row_groups, share_groups);
        ((row_groups, rows), (share_groups, below)) =
            (rows.as_chunks::<ROWS_AT_ONCE>(), below.as_chunks::<ROWS_AT_ONCE>());
        for (&rows, shares) in row_groups.iter().zip(share_groups) {
            prefetch_beyond(shares);
            for step in 0..ROWS_AT_ONCE {
                add_to(rows[step], &shares[step]);
            }
        }
    }
    for (&row, shares) in rows.iter().zip(below) {
        prefetch_beyond(shares);
        add_to(row, shares);
    }
}

#[inline(always)]
fn backward_panel<L: Lanes, const WIDTH: usize>(
    lanes: L,
    part: &Part<L::Vector>,
    x: &mut [L::Vector],
) {
    let (top, below) = part.values.split_at(triangle(WIDTH));
    let first = usize::from(part.panel.first);
    let mut own = [L::Vector::zeroed(); WIDTH];
    own.copy_from_slice(&x[first..][..WIDTH]);
    // From the last row up: the rows that were finished last are then needed last.
    let add_row = |sums: &mut [L::Vector; WIDTH], row: u16, shares: &[L::Vector; WIDTH]| {
        // SAFETY: `Panels` keeps its rows below its size, and `backward` checked x against that.
        let known = unsafe { *x.get_unchecked(usize::from(row)) };
        for column in 0..WIDTH {
            sums[column] = lanes.mul_add(shares[column], known, sums[column]);
        }
    };
    let (mut rows, mut below) = (part.rows, below.as_chunks::<WIDTH>().0);
    // With all columns in one register, each sum would wait for the last. So groups have their own.
    if WIDTH == 1 || (L::IS_SINGLE && WIDTH == WIDEST) {
        let mut sums = [[L::Vector::zeroed(); WIDTH]; ROWS_AT_ONCE];
        let (row_groups, share_groups);
        ((rows, row_groups), (below, share_groups)) =
            (rows.as_rchunks::<ROWS_AT_ONCE>(), below.as_rchunks::<ROWS_AT_ONCE>());
        for (rows, shares) in row_groups.iter().zip(share_groups).rev() {
            for step in 0..ROWS_AT_ONCE {
                add_row(&mut sums[step], rows[step], &shares[step]);
            }
        }
        for column in 0..WIDTH {
            own[column] = lanes.add(own[column], total(lanes, from_fn(|step| sums[step][column])));
        }
    }
    for (&row, shares) in rows.iter().zip(below).rev() {
        add_row(&mut own, row, shares);
    }
    for row in (1..WIDTH).rev() {
        for column in 0..row {
            own[column] = lanes.mul_add(top[triangle(row) + column], own[row], own[column]);
        }
    }
    x[first..][..WIDTH].copy_from_slice(&own);
}

#[inline(always)]
fn total<L: Lanes>(lanes: L, [a, b, c, d]: [L::Vector; 4]) -> L::Vector {
    lanes.add(lanes.add(a, c), lanes.add(b, d))
}
