//! The forward and backward substitution kernels.
#![allow(unsafe_code)]

use bytemuck::Zeroable;

use super::lanes::Lanes;
use super::panels::{Panel, Panels, WIDEST, triangle};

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

/// Replaces x by D⁻¹L⁻¹x. `read` gives the factor's entry in each lane.
#[inline(always)]
pub(super) fn forward<L: Lanes, T>(
    lanes: L,
    panels: &Panels,
    mut values: &[T],
    read: impl Fn(&T) -> L::Vector + Copy,
    x: &mut [L::Vector],
) {
    assert!(x.len() >= panels.size());
    let mut rows = panels.rows();
    for &panel in panels.panels() {
        let part =
            Part { panel, rows: &rows[..panel.height.into()], values: &values[..panel.entries()] };
        (rows, values) = (&rows[part.rows.len()..], &values[part.values.len()..]);
        by_width!(panel, forward_panel::<L, T>(lanes, &part, read, x));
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

#[inline(always)]
fn forward_panel<L: Lanes, T, const WIDTH: usize>(
    lanes: L,
    part: &Part<T>,
    read: impl Fn(&T) -> L::Vector,
    x: &mut [L::Vector],
) {
    let (top, below) = part.values.split_at(triangle(WIDTH));
    let places = &mut x[part.panel.first.into()..][..WIDTH];
    let mut own = [L::Vector::zeroed(); WIDTH];
    for row in 0..WIDTH {
        own[row] = places[row];
        for column in 0..row {
            own[row] = lanes.mul_add(read(&top[triangle(row) + column]), own[column], own[row]);
        }
        places[row] = lanes.mul(own[row], read(&top[triangle(row) + row]));
    }
    for (&row, shares) in part.rows.iter().zip(below.as_chunks::<WIDTH>().0) {
        // SAFETY: `Panels` keeps its rows below its size, and `forward` checked x against that.
        let place = unsafe { x.get_unchecked_mut(usize::from(row)) };
        let mut sum = *place;
        for column in 0..WIDTH {
            sum = lanes.mul_add(read(&shares[column]), own[column], sum);
        }
        *place = sum;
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
    for (&row, shares) in part.rows.iter().zip(below.as_chunks::<WIDTH>().0).rev() {
        // SAFETY: `Panels` keeps its rows below its size, and `backward` checked x against that.
        let known = unsafe { *x.get_unchecked(usize::from(row)) };
        for column in 0..WIDTH {
            own[column] = lanes.mul_add(shares[column], known, own[column]);
        }
    }
    for row in (1..WIDTH).rev() {
        for column in 0..row {
            own[column] = lanes.mul_add(top[triangle(row) + column], own[row], own[column]);
        }
    }
    x[first..][..WIDTH].copy_from_slice(&own);
}
