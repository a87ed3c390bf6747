//! Which unknown each row of a batch stands for.

use wirebasket_graph::UnknownId;
use wirebasket_linalg::{SharedValue, for_each_fetched, prefetch_entry, prefetch_start};

use super::block::Block;

/// Rows are counted by row of a block and then by lane.
pub(super) enum Rows {
    Full(Box<[UnknownId]>),
    /// Padding follows the pores, so a test for it in each row would often be mispredicted.
    Padded {
        used: Box<[UsedRow]>,
        count: usize,
    },
}

pub(super) struct UsedRow {
    row: u32,
    unknown: UnknownId,
}

impl Rows {
    pub(super) fn new(blocks: &[Block], lanes: usize) -> Self {
        let mut unknowns = vec![UnknownId::NONE; blocks[0].unknowns.len() * lanes];
        for (lane, block) in blocks.iter().enumerate() {
            let rows = unknowns.iter_mut().skip(lane).step_by(lanes);
            rows.zip(&block.unknowns).for_each(|(row, &unknown)| *row = unknown);
        }
        let used_count = unknowns.iter().filter(|&&unknown| unknown != UnknownId::NONE).count();
        if used_count == unknowns.len() {
            return Self::Full(unknowns.into());
        }
        let mut used = Vec::with_capacity(used_count);
        let rows = unknowns.iter().zip(0..);
        used.extend(
            rows.filter_map(|(unknown, row)| Some(UsedRow { row, unknown: unknown.some()? })),
        );
        Self::Padded { used: used.into(), count: unknowns.len() }
    }

    pub(super) fn count(&self) -> usize {
        match self {
            Self::Full(unknowns) => unknowns.len(),
            Self::Padded { count, .. } => *count,
        }
    }

    pub(super) fn prefetch(&self) {
        match self {
            Self::Full(unknowns) => prefetch_start(unknowns),
            Self::Padded { used, .. } => prefetch_start(used),
        }
    }

    /// An empty vector counts as zero. The same entries of `target` are fetched for later.
    #[inline(always)]
    pub(super) fn gather<T>(
        &self,
        values: &mut [f64],
        vector: &[T],
        read: impl Fn(&T) -> f64,
        target: &[SharedValue],
    ) {
        let fetch = |unknown: &UnknownId| {
            prefetch_entry(vector, unknown.index());
            prefetch_entry(target, unknown.index());
        };
        match self {
            _ if vector.is_empty() => values.fill(0.0),
            Self::Full(unknowns) => for_each_fetched(unknowns, fetch, |row, unknown| {
                values[row] = read(&vector[unknown.index()])
            }),
            Self::Padded { used, .. } => {
                values.fill(0.0);
                for_each_fetched(
                    used,
                    |used| fetch(&used.unknown),
                    |_, used| values[used.row as usize] = read(&vector[used.unknown.index()]),
                );
            }
        }
    }

    #[inline(always)]
    pub(super) fn scatter(
        &self,
        values: &[f64],
        x: &[SharedValue],
        write: impl Fn(&SharedValue, f64),
    ) {
        match self {
            Self::Full(unknowns) => {
                for (&value, unknown) in values.iter().zip(unknowns) {
                    write(&x[unknown.index()], value);
                }
            }
            Self::Padded { used, .. } => {
                for &UsedRow { row, unknown } in used {
                    write(&x[unknown.index()], values[row as usize]);
                }
            }
        }
    }
}
