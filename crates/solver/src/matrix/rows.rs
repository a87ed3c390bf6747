//! A rank's rows of the caller's matrix, whatever its index types.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use sprs::SpIndex;
use wirebasket_comm::Address;
use wirebasket_graph::Lists;
use wirebasket_linalg::large_vector;
use xxhash_rust::xxh3::xxh3_64;

use super::agreement::agree;
use super::compressed::Compressed;
use super::error::MatrixFault;
use crate::error::require;
use crate::network::Halo;
use crate::{Comm, Error, UnknownId};

/// The least number of rows that is worth handing to another thread.
pub(super) const ROWS_PER_TASK: usize = 4096;
/// A hub has more entries than this, and so many times as many as the average row.
const LONGEST_ROW: usize = 500;
const HUB_FACTOR: usize = 10;

/// Which consecutive rows each rank has.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Ranges {
    firsts: Vec<usize>,
}

impl Ranges {
    pub(super) fn new(comm: &Comm, own: usize) -> Self {
        let mut firsts = vec![0];
        comm.gather(&[own]).iter().for_each(|count| firsts.push(firsts[firsts.len() - 1] + count));
        Self { firsts }
    }

    pub(super) fn of(&self, rank: usize) -> Range<usize> {
        self.firsts[rank]..self.firsts[rank + 1]
    }

    pub(super) fn total(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    fn address(&self, row: usize) -> Address {
        let rank = self.firsts.partition_point(|&first| first <= row) - 1;
        Address::new(rank, row - self.firsts[rank])
    }
}

/// What the caller calls a rank's rows and ghosts.
#[derive(Clone)]
pub(super) struct Names {
    /// Those of the first rows.
    run: Range<usize>,
    rest: Arc<[u64]>,
}

impl Names {
    pub(super) fn of(&self, row: usize) -> usize {
        match row.checked_sub(self.run.len()) {
            Some(later) => self.rest[later] as usize,
            None => self.run.start + row,
        }
    }
}

/// An entry on its way to another rank.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Mirror {
    row: u32,
    column: u32,
    value: f64,
}

/// Rows and columns are numbered as the halo's entries. Entries may be zero.
pub(super) struct Rows<'a> {
    pub(super) halo: Halo,
    pub(super) names: Names,
    own: Block<'a>,
    /// Of a ghost, only the diagonal and the entries in this rank's columns are known.
    ghosts: Block<'a>,
}

#[derive(Default)]
struct Block<'a> {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Cow<'a, [f64]>,
}

impl<'a> Rows<'a> {
    /// The ghosts have no entries until they are [mirrored](Self::mirror).
    pub(super) fn new<I: SpIndex>(
        comm: &Comm,
        ranges: &Ranges,
        given: Compressed<'a, I>,
    ) -> Result<Self, MatrixFault> {
        let run = ranges.of(comm.rank());
        let Numbered { columns, ghosts } = agree(comm, number_columns(&given, &run, ranges))?;
        let addresses = ghosts.iter().map(|&row| ranges.address(row as usize)).collect();
        Ok(Self {
            halo: Halo::new(comm, run.len(), addresses),
            own: Block { starts: given.starts, columns, values: given.values },
            ghosts: Block { starts: vec![0; ghosts.len() + 1], ..Block::default() },
            names: Names { run, rest: ghosts.into() },
        })
    }

    /// Gives the own rows other names.
    pub(super) fn rename(&mut self, mut names: Vec<u64>) {
        names.extend(self.halo.fetch(|row| names[row]));
        self.names = Names { run: 0..0, rest: names.into() };
    }

    /// Fetches the ghosts' entries.
    pub(super) fn mirror(&mut self) {
        let (halo, comm) = (&self.halo, self.comm());
        let mut outgoing = vec![Vec::new(); comm.size()];
        for (rank, rows) in halo.readers() {
            for &row in rows {
                outgoing[rank].extend(self.entries(row).filter_map(|(column, value)| {
                    let there = halo.address(column);
                    let index = if column == row { u32::MAX } else { there.index() as u32 };
                    let mirror = Mirror { row: row as u32, column: index, value };
                    (column == row || there.rank() == rank).then_some(mirror)
                }));
            }
        }
        let incoming = comm.deliver(outgoing);
        let by_ghost = incoming.iter().enumerate().flat_map(|(rank, mirrors)| {
            mirrors.chunk_by(|a, b| a.row == b.row).flat_map(move |row| {
                let address = Address::new(rank, row[0].row as usize);
                let ghost = halo.ghosts().partition_point(|&other| other < address);
                let diagonal = (halo.own() + ghost) as u32;
                row.iter().map(move |&Mirror { column, value, .. }| {
                    (ghost, (if column == u32::MAX { diagonal } else { column }, value))
                })
            })
        });
        let lists = Lists::grouped(halo.ghosts().len(), by_ghost);
        let starts = [0].into_iter().chain((0..lists.len()).map(|ghost| lists.span(ghost).end));
        let (columns, values): (_, Vec<f64>) = lists.items().iter().copied().unzip();
        self.ghosts = Block { starts: starts.collect(), columns, values: values.into() };
    }

    /// Multiplies each row and ghost by its factor.
    pub(super) fn scale(&mut self, factors: &[f64]) {
        let (own, ghosts) = factors.split_at(self.len());
        for (block, factors) in [(&mut self.own, own), (&mut self.ghosts, ghosts)] {
            let values = block.values.to_mut();
            for (ends, factor) in block.starts.windows(2).zip(factors) {
                values[ends[0]..ends[1]].iter_mut().for_each(|value| *value *= factor);
            }
        }
    }

    pub(super) fn comm(&self) -> &Comm {
        self.halo.comm()
    }

    /// The number of own rows.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.halo.own()
    }

    /// Those of the own rows.
    pub(super) fn values(&self) -> &[f64] {
        &self.own.values
    }

    /// A hash of where the own rows have stored entries.
    pub(super) fn pattern(&self) -> u64 {
        let Block { starts, columns, .. } = &self.own;
        let parts: [&[u8]; 3] = [
            bytemuck::cast_slice(starts),
            bytemuck::cast_slice(columns),
            bytemuck::cast_slice(self.halo.ghosts()),
        ];
        xxh3_64(bytemuck::cast_slice(&parts.map(xxh3_64)))
    }

    /// Whether an own row is a hub, such as a well or an electrode. It is linked to rows that are
    /// far apart.
    pub(super) fn hub_test(&self) -> impl Fn(usize) -> bool + Sync {
        let longest = LONGEST_ROW.max(HUB_FACTOR * self.values().len() / self.len().max(1));
        move |row| self.own.starts[row + 1] - self.own.starts[row] > longest
    }

    /// The columns and values that are stored for a row or ghost.
    #[inline(always)]
    pub(super) fn stored(&self, row: usize) -> (&[u32], &[f64]) {
        let (block, row) = match row.checked_sub(self.len()) {
            Some(ghost) => (&self.ghosts, ghost),
            None => (&self.own, row),
        };
        let span = block.starts[row]..block.starts[row + 1];
        (&block.columns[span.clone()], &block.values[span])
    }

    /// The column and value of each entry of `row` that is not zero.
    #[inline(always)]
    pub(super) fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let (columns, values) = self.stored(row);
        let entries = columns.iter().zip(values);
        entries.map(|(&column, &value)| (column as usize, value)).filter(|&(_, value)| value != 0.0)
    }

    /// The same without the diagonal.
    #[inline(always)]
    pub(super) fn off_diagonal(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        self.entries(row).filter(move |&(column, _)| column != row)
    }

    pub(super) fn get(&self, row: usize, column: usize) -> f64 {
        self.entries(row).find(|entry| entry.0 == column).map_or(0.0, |(_, value)| value)
    }
}

struct Numbered {
    columns: Vec<u32>,
    /// Their rows in the whole matrix, in ascending order.
    ghosts: Vec<u64>,
}

/// Counts the columns from the first of the rows in `run`, and the others on from its last.
fn number_columns<I: SpIndex>(
    given: &Compressed<'_, I>,
    run: &Range<usize>,
    ranges: &Ranges,
) -> Result<Numbered, Error> {
    const GHOST: u32 = u32::MAX;
    let counted_from = |first: usize, index: &I| {
        index.try_index().map_or(usize::MAX, |index| index.wrapping_sub(first + given.first_index))
    };
    let mut columns: Vec<u32> = large_vector(given.columns.len());
    let chunks = columns.par_chunks_mut(ROWS_PER_TASK).zip(given.columns.par_chunks(ROWS_PER_TASK));
    let places: Vec<usize> = (chunks.enumerate())
        .flat_map_iter(|(chunk, (columns, indices))| {
            let mut has_ghost = false;
            for (column, index) in columns.iter_mut().zip(indices) {
                let own = counted_from(run.start, index);
                *column = if own < run.len() { own as u32 } else { GHOST };
                has_ghost |= own >= run.len();
            }
            let searched = &columns[..if has_ghost { columns.len() } else { 0 }];
            let places = (chunk * ROWS_PER_TASK..).zip(searched);
            places.filter_map(|(place, &column)| (column == GHOST).then_some(place))
        })
        .collect();
    let global = |place: usize| counted_from(0, &given.columns[place]);
    if let Some(&place) = places.iter().find(|&&place| global(place) >= ranges.total()) {
        let row = run.start + given.starts.partition_point(|&start| start <= place) - 1;
        return Err(Error::Invalid(format!(
            "row {} has an entry in column {:?}, but the matrix has {} rows\n  give a square \
             matrix, whose columns count from {} over all ranks",
            row + given.first_index,
            given.columns[place],
            ranges.total(),
            given.first_index
        )));
    }
    let mut ghosts: Vec<u64> = places.iter().map(|&place| global(place) as u64).collect();
    ghosts.par_sort_unstable();
    ghosts.dedup();
    let length = run.len() + ghosts.len();
    require(length < UnknownId::LIMIT, || {
        format!("one process has {length} rows\n  give each fewer than {}", UnknownId::LIMIT)
    })?;
    for place in places {
        let ghost = ghosts.partition_point(|&other| other < global(place) as u64);
        columns[place] = (run.len() + ghost) as u32;
    }
    Ok(Numbered { columns, ghosts })
}
