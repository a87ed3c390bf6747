//! Moves rows to other ranks, where the caller's partition cuts too many links.
//!
//! That is so if the rows are in a mesh generator's order. Aggregates stay within a rank, so hardly
//! any could form.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use wirebasket_comm::{Address, Route};

use super::agreement::agree;
use super::compressed::Compressed;
use super::error::MatrixFault;
use super::partitioning::better_ranks;
use super::rows::{Ranges, Rows};
use crate::check_memory;
use crate::stopwatch::Stopwatch;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SentRow {
    name: u64,
    /// Its number on the rank that it came from.
    index: usize,
    length: usize,
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SentEntry {
    column: u64,
    value: f64,
}

pub(super) struct Migration {
    /// Where each of the caller's rows goes, and the [pattern](Rows::pattern) that decided it.
    ranks: Arc<[u32]>,
    pattern: u64,
    /// From the caller's rows to those that have come here.
    route: Route,
    arrivals: usize,
}

impl Migration {
    /// The rows that this rank works on, and the way to them unless they are the caller's.
    pub(super) fn improve<'a>(
        rows: Rows<'a>,
        previous: Option<&Self>,
        stopwatch: &Stopwatch<'_>,
    ) -> Result<(Rows<'a>, Option<Self>), MatrixFault> {
        let ranks = match previous.filter(|old| !rows.comm().any(old.pattern != rows.pattern())) {
            Some(old) => Some(Arc::clone(&old.ranks)),
            None => better_ranks(&rows).map(Arc::from),
        };
        let Some(ranks) = ranks else { return Ok((rows, None)) };
        stopwatch.begin("moving rows");
        Self::carry_out(rows, ranks).map(|(rows, migration)| (rows, Some(migration)))
    }

    fn carry_out<'a>(rows: Rows<'_>, ranks: Arc<[u32]>) -> Result<(Rows<'a>, Self), MatrixFault> {
        let (comm, pattern) = (rows.comm().clone(), rows.pattern());
        agree(&comm, check_memory(3 * size_of::<SentEntry>() * rows.values().len()))?;
        let (ranges, numbers) = renumber(&rows, &ranks);
        let (mut heads, mut entries) =
            (vec![Vec::new(); comm.size()], vec![Vec::new(); comm.size()]);
        for (index, &rank) in ranks.iter().enumerate() {
            let ((columns, values), name) = (rows.stored(index), rows.names.of(index) as u64);
            heads[rank as usize].push(SentRow { name, index, length: columns.len() });
            let entry = |(&column, &value)| SentEntry { column: numbers[column as usize], value };
            entries[rank as usize].extend(columns.iter().zip(values).map(entry));
        }
        drop((rows, numbers));
        let (heads, entries) = (comm.deliver(heads), comm.deliver(entries));
        let (columns, values): (Vec<u64>, Vec<f64>) =
            entries.into_iter().flatten().map(|entry| (entry.column, entry.value)).unzip();
        let (mut starts, mut names, mut origins) = (vec![0], Vec::new(), Vec::new());
        for (rank, heads) in heads.into_iter().enumerate() {
            for SentRow { name, index, length } in heads {
                starts.push(starts[starts.len() - 1] + length);
                names.push(name);
                origins.push(Address::new(rank, index));
            }
        }
        let arrived =
            Compressed { starts, columns: columns.into(), values: values.into(), first_index: 0 };
        let mut rows = Rows::new(&comm, &ranges, arrived)?;
        rows.rename(names);
        let route = Route::addressed(&comm, origins.into_iter().zip(0..));
        let arrivals = rows.len();
        Ok((rows, Self { ranks, pattern, route, arrivals }))
    }

    pub(super) fn send(&self, vector: &[f64]) -> Vec<f64> {
        let mut moved = vec![0.0; self.arrivals];
        self.route.pull(vector, &mut moved);
        moved
    }

    pub(super) fn bring_back(&self, moved: &[f64], vector: &mut [f64]) {
        vector.fill(0.0);
        self.route.push_and_add(moved, vector);
    }
}

/// The ranks' new ranges, and the new number of each row and ghost. The rows that come to one rank
/// keep their order.
fn renumber(rows: &Rows<'_>, ranks: &[u32]) -> (Ranges, Vec<u64>) {
    let comm = rows.comm();
    let mut counts = vec![vec![0_usize]; comm.size()];
    ranks.iter().for_each(|&rank| counts[rank as usize][0] += 1);
    let coming = comm.deliver(counts).concat();
    let ranges = Ranges::new(comm, coming.iter().sum());
    let mut end = ranges.of(comm.rank()).start;
    let first_of = |count: &usize| {
        end += count;
        vec![(end - count) as u64]
    };
    let mut next = comm.deliver(coming.iter().map(first_of).collect()).concat();
    let number = |&rank: &u32| {
        next[rank as usize] += 1;
        next[rank as usize] - 1
    };
    let mut numbers: Vec<u64> = ranks.iter().map(number).collect();
    numbers.extend(rows.halo.fetch(|row| numbers[row]));
    (ranges, numbers)
}
