//! The left-looking LDLᵀ kernel.
//!
//! It eliminates nodes from a network. A pivot is the sum of the weights that are left at its node,
//! not a difference of large numbers, so it is exact at any contrast (Grassmann, Taksar and Heyman).
//! The factor holds each weight over its pivot, which is −L, and the inverse pivots.

use std::array::from_fn;

use bytemuck::Zeroable;

use super::lanes::Lanes;
use super::panels::{Directory, Placed, WIDEST, triangle};

const NO_PANEL: usize = usize::MAX;

/// Turns the weights in `values` into the factor. `ground` becomes the pivots.
#[inline(always)]
pub(super) fn factorise<L: Lanes>(
    lanes: L,
    directory: &Directory,
    values: &mut [L::Vector],
    ground: &mut [L::Vector],
) {
    let count = directory.placed.len();
    // Each finished panel waits in the list of the next panel that it updates.
    let (mut first_waiting, mut next_waiting) = (vec![NO_PANEL; count], vec![NO_PANEL; count]);
    let mut rows_done = vec![0; count];
    let mut row_starts = vec![0; ground.len()];
    for (index, target) in directory.placed.iter().enumerate() {
        let (finished, rest) = values.split_at_mut(target.start);
        let panel = &mut rest[..target.panel.entries()];
        for (place, &row) in target.rows.iter().enumerate() {
            row_starts[usize::from(row)] = (target.row_start(place) - target.start) as u32;
        }
        let mut source = first_waiting[index];
        let mut wait = |panel: usize, rows_done: usize, next_waiting: &mut [usize]| {
            if let Some(&row) = directory.placed[panel].rows.get(rows_done) {
                let later = usize::from(directory.panel_of_column[usize::from(row)]);
                next_waiting[panel] = std::mem::replace(&mut first_waiting[later], panel);
            }
        };
        while source != NO_PANEL {
            let placed = &directory.placed[source];
            let update = Update {
                rows: &placed.rows[rows_done[source]..],
                values: &finished[placed.row_start(rows_done[source])..],
                pivots: &ground[placed.panel.columns()],
                target,
                row_starts: &row_starts,
            };
            rows_done[source] += match placed.panel.width {
                1 => update.apply::<L, 1>(lanes, panel),
                2 => update.apply::<L, 2>(lanes, panel),
                3 => update.apply::<L, 3>(lanes, panel),
                _ => update.apply::<L, WIDEST>(lanes, panel),
            };
            let next = next_waiting[source];
            wait(source, rows_done[source], &mut next_waiting);
            source = next;
        }
        match target.panel.width {
            1 => eliminate::<L, 1>(lanes, target, panel, ground),
            2 => eliminate::<L, 2>(lanes, target, panel, ground),
            3 => eliminate::<L, 3>(lanes, target, panel, ground),
            _ => eliminate::<L, WIDEST>(lanes, target, panel, ground),
        }
        wait(index, 0, &mut next_waiting);
    }
}

/// What a finished panel adds to a later one: its rows from the target's first column on.
struct Update<'a, V> {
    rows: &'a [u16],
    values: &'a [V],
    pivots: &'a [V],
    target: &'a Placed<'a>,
    row_starts: &'a [u32],
}

impl<V: Copy + Zeroable> Update<'_, V> {
    /// Returns how many of the rows were columns of the target.
    #[inline(always)]
    fn apply<L: Lanes<Vector = V>, const WIDTH: usize>(&self, lanes: L, panel: &mut [V]) -> usize {
        let end = self.target.panel.columns().end;
        let hits = self.rows.iter().take(WIDEST).take_while(|&&row| usize::from(row) < end).count();
        match hits {
            1 => self.apply_to_columns::<L, WIDTH, 1>(lanes, panel),
            2 => self.apply_to_columns::<L, WIDTH, 2>(lanes, panel),
            3 => self.apply_to_columns::<L, WIDTH, 3>(lanes, panel),
            _ => self.apply_to_columns::<L, WIDTH, WIDEST>(lanes, panel),
        }
        hits
    }

    #[inline(always)]
    fn apply_to_columns<L: Lanes<Vector = V>, const WIDTH: usize, const HITS: usize>(
        &self,
        lanes: L,
        panel: &mut [V],
    ) {
        let (top, below) = self.values.as_chunks::<WIDTH>().0.split_at(HITS);
        let columns: [usize; HITS] = from_fn(|hit| {
            if HITS == WIDEST { hit } else { usize::from(self.rows[hit] - self.target.panel.first) }
        });
        let mut weights = [[V::zeroed(); HITS]; WIDTH];
        for hit in 0..HITS {
            for k in 0..WIDTH {
                weights[k][hit] = lanes.mul(top[hit][k], self.pivots[k]);
                for earlier in 0..hit {
                    let entry = &mut panel[triangle(columns[hit]) + columns[earlier]];
                    *entry = lanes.mul_add(top[hit][k], weights[k][earlier], *entry);
                }
            }
        }
        for (&row, shares) in self.rows[HITS..].iter().zip(below) {
            let entries =
                &mut panel[self.row_starts[usize::from(row)] as usize..][..=columns[HITS - 1]];
            let mut sums = [V::zeroed(); HITS];
            for hit in 0..HITS {
                sums[hit] = entries[columns[hit]];
            }
            for k in 0..WIDTH {
                for hit in 0..HITS {
                    sums[hit] = lanes.mul_add(shares[k], weights[k][hit], sums[hit]);
                }
            }
            for hit in 0..HITS {
                entries[columns[hit]] = sums[hit];
            }
        }
    }
}

/// Eliminates a panel's own columns, once all earlier panels have been added to it.
#[inline(always)]
fn eliminate<L: Lanes, const WIDTH: usize>(
    lanes: L,
    placed: &Placed,
    panel: &mut [L::Vector],
    ground: &mut [L::Vector],
) {
    let first = usize::from(placed.panel.first);
    let (top, below) = panel.split_at_mut(triangle(WIDTH));
    let below = below.as_chunks_mut::<WIDTH>().0;
    // All that leaves the panel from a column, to the ground or to later rows, changes alike as
    // earlier columns go. So the pivots need its sum only, and each row is then visited once.
    let mut grounds: [L::Vector; WIDTH] = from_fn(|column| ground[first + column]);
    let mut leaving = grounds;
    for row in &*below {
        for column in 0..WIDTH {
            leaving[column] = lanes.add(leaving[column], row[column]);
        }
    }
    for column in 0..WIDTH {
        let mut pivot = leaving[column];
        for row in column + 1..WIDTH {
            pivot = lanes.add(pivot, top[triangle(row) + column]);
        }
        let mut inverse = [pivot];
        bytemuck::cast_slice_mut::<_, f64>(&mut inverse)
            .iter_mut()
            .for_each(|pivot| *pivot = pivot.recip());
        (ground[first + column], top[triangle(column) + column]) = (pivot, inverse[0]);
        for row in (column + 1..WIDTH).rev() {
            let share = lanes.mul(top[triangle(row) + column], inverse[0]);
            for between in column + 1..row {
                let entry = triangle(row) + between;
                top[entry] = lanes.mul_add(share, top[triangle(between) + column], top[entry]);
            }
            top[triangle(row) + column] = share;
            leaving[row] = lanes.mul_add(share, leaving[column], leaving[row]);
            grounds[row] = lanes.mul_add(share, grounds[column], grounds[row]);
        }
    }
    for (&row, entries) in placed.rows.iter().zip(below) {
        let (mut weights, mut to_ground) = (*entries, ground[usize::from(row)]);
        for column in 0..WIDTH {
            for later in column + 1..WIDTH {
                weights[later] =
                    lanes.mul_add(top[triangle(later) + column], weights[column], weights[later]);
            }
            entries[column] = lanes.mul(weights[column], top[triangle(column) + column]);
            to_ground = lanes.mul_add(entries[column], grounds[column], to_ground);
        }
        ground[usize::from(row)] = to_ground;
    }
}
