//! The numbers in one window of an image.

use std::array::from_fn;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;

use super::label::Label;

/// Threads count so many parts of a block.
const PARTS: usize = 16;
/// Grey values as floating-point numbers may all differ. A part counts so many one by one.
const MOST_FLOATS: usize = 256;

pub type Counts = BTreeMap<Label, u64>;

/// With x fastest.
#[derive(Clone)]
pub enum Block {
    Bytes(Arc<Vec<u8>>),
    Integers(Vec<i64>),
    /// Integers as wide as their file has them.
    Stored(wirebasket_io::Labels),
    /// Labels, or α with a voxel's components side by side.
    Floats(Vec<f64>),
}

/// A small number for each voxel, as `table[code]`. Labels of one byte are their own codes.
pub struct Classes<'a> {
    pub codes: Cow<'a, [u8]>,
    pub table: [u8; 256],
}

impl From<Vec<u8>> for Block {
    fn from(labels: Vec<u8>) -> Self {
        Self::Bytes(Arc::new(labels))
    }
}

impl Block {
    /// The class of each voxel's label.
    pub fn classes(&self, class_of: impl Fn(Label) -> u8 + Sync) -> Classes<'_> {
        match self {
            Self::Bytes(labels) => Classes {
                codes: labels.as_slice().into(),
                table: from_fn(|label| class_of(Label(label as i64))),
            },
            _ => Classes { codes: self.map(class_of).into(), table: from_fn(|code| code as u8) },
        }
    }

    /// The value of each voxel's label.
    pub fn map<T: Copy + Send + Sync>(&self, value_of: impl Fn(Label) -> T + Sync) -> Vec<T> {
        match self {
            Self::Bytes(labels) => {
                let values: [T; 256] = from_fn(|label| value_of(Label(label as i64)));
                labels.par_iter().map(|&label| values[usize::from(label)]).collect()
            }
            Self::Integers(labels) => map_runs(labels, Label, value_of),
            Self::Stored(labels) => labels.map(|label| value_of(Label(label))),
            Self::Floats(values) => map_runs(values, Label::of_float, value_of),
        }
    }

    /// How many voxels have each label. Among very many floating-point numbers, one label counts
    /// for others too, but never across one of the `starts` of ranges.
    pub(super) fn counts(&self, starts: &BTreeSet<Label>) -> Counts {
        match self {
            Self::Bytes(labels) => in_parts(labels, count_bytes),
            Self::Integers(labels) => in_parts(labels, count_integers),
            Self::Stored(labels) => {
                labels.counts().into_iter().map(|(label, count)| (Label(label), count)).collect()
            }
            Self::Floats(values) => in_parts(values, |part| count_floats(part, starts)),
        }
    }
}

/// Asks `value_of` only where the label changes.
fn map_runs<N: Copy + Sync, T: Copy + Send>(
    numbers: &[N],
    label_of: impl Fn(N) -> Label + Sync,
    value_of: impl Fn(Label) -> T + Sync,
) -> Vec<T> {
    let value = |last: &mut Option<(Label, T)>, &number: &N| match (*last, label_of(number)) {
        (Some((known, value)), label) if known == label => value,
        (_, label) => last.insert((label, value_of(label))).1,
    };
    numbers.par_iter().map_init(|| None, value).collect()
}

pub fn merge(mut sum: Counts, more: impl IntoIterator<Item = (Label, u64)>) -> Counts {
    more.into_iter().for_each(|(label, count)| *sum.entry(label).or_default() += count);
    sum
}

fn in_parts<N: Sync>(numbers: &[N], count: impl Fn(&[N]) -> Counts + Send + Sync) -> Counts {
    numbers.par_chunks(numbers.len() / PARTS + 1).map(count).reduce(Counts::new, merge)
}

fn count_bytes(labels: &[u8]) -> Counts {
    // Neighbours mostly have the same label, and would wait for each other's sum in one table.
    let mut tables = [[0_u64; 4]; 256];
    let (fours, rest) = labels.as_chunks::<4>();
    for four in fours {
        (0..4).for_each(|lane| tables[usize::from(four[lane])][lane] += 1);
    }
    rest.iter().for_each(|&label| tables[usize::from(label)][0] += 1);
    let counts = (0..).zip(tables).map(|(label, lanes)| (Label(label), lanes.iter().sum()));
    counts.filter(|&(_, count)| count > 0).collect()
}

fn count_integers(labels: &[i64]) -> Counts {
    merge(Counts::new(), labels.chunk_by(i64::eq).map(|run| (Label(run[0]), run.len() as u64)))
}

fn count_floats(values: &[f64], starts: &BTreeSet<Label>) -> Counts {
    let (mut counts, mut by_range) = (Counts::new(), BTreeMap::new());
    for run in values.chunk_by(f64::eq) {
        let label = Label::of_float(run[0]);
        let count = if counts.len() < MOST_FLOATS {
            counts.entry(label).or_default()
        } else {
            &mut by_range.entry(starts.range(..=label).next_back()).or_insert((label, 0)).1
        };
        *count += run.len() as u64;
    }
    merge(counts, by_range.into_values())
}
