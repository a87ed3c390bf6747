//! Sums over a vector that give the same bits on any number of threads.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_comm::Comm;
use wirebasket_graph::Lists;

use crate::prefetch::prefetch_beyond;

/// Vectors are split into chunks of this length, whatever the number of threads.
pub(crate) const CHUNK: usize = 8192;

/// The dot product of vectors that are spread over ranks. A rank also holds copies of its
/// neighbours' entries, and counts only those that it owns.
#[derive(Clone, Debug)]
pub struct InnerProduct {
    comm: Comm,
    owned_by_chunk: Lists<Range<usize>>,
}

impl InnerProduct {
    /// For a single process, which owns all `size` entries.
    pub fn whole(size: usize) -> Self {
        let chunks =
            (0..size).step_by(CHUNK).map(|start| std::iter::once(start..size.min(start + CHUNK)));
        Self { comm: Comm::default(), owned_by_chunk: chunks.collect() }
    }

    /// For a rank that owns the entries marked in `owned`.
    pub fn new(comm: &Comm, owned: &[bool]) -> Self {
        let runs = owned.chunks(CHUNK).enumerate().map(|(chunk, flags)| {
            let mut end = chunk * CHUNK;
            flags.chunk_by(|a, b| a == b).filter_map(move |run| {
                end += run.len();
                run[0].then_some(end - run.len()..end)
            })
        });
        Self { comm: comm.clone(), owned_by_chunk: runs.collect() }
    }

    /// The ranks.
    pub fn comm(&self) -> &Comm {
        &self.comm
    }

    /// The sum of `term` over the runs of owned entries, on all ranks.
    pub fn sum(&self, term: impl Fn(Range<usize>) -> f64 + Sync) -> f64 {
        let of_chunk = |chunk| self.owned_by_chunk[chunk].iter().cloned().map(&term).sum::<f64>();
        self.comm.sum(tree_sum(0..self.owned_by_chunk.len(), &of_chunk))
    }

    /// Several such sums from one pass.
    pub fn sums<const N: usize>(
        &self,
        terms: impl Fn(Range<usize>) -> [f64; N] + Sync,
    ) -> [f64; N] {
        let by_chunk = self.fold_chunks([0.0; N], |sums, run| {
            let terms = terms(run);
            std::array::from_fn(|index| sums[index] + terms[index])
        });
        let mut sums = std::array::from_fn(|index| by_chunk.iter().map(|sums| sums[index]).sum());
        self.comm.sum_each(&mut sums);
        sums
    }

    /// The least and the greatest `value` of the owned entries, on all ranks. With no entry they are
    /// infinity and its negative.
    pub fn extremes(&self, value: impl Fn(usize) -> f64 + Sync) -> [f64; 2] {
        let none = [f64::INFINITY, f64::NEG_INFINITY];
        let widen = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        let by_chunk =
            self.fold_chunks(none, |range, run| run.map(|row| [value(row); 2]).fold(range, widen));
        self.comm.gather(&[by_chunk.into_iter().fold(none, widen)]).into_iter().fold(none, widen)
    }

    fn fold_chunks<T: Copy + Send + Sync>(
        &self,
        start: T,
        step: impl Fn(T, Range<usize>) -> T + Sync,
    ) -> Vec<T> {
        let of_chunk = |chunk| self.owned_by_chunk[chunk].iter().cloned().fold(start, &step);
        (0..self.owned_by_chunk.len()).into_par_iter().map(of_chunk).collect()
    }

    /// Updates `target` as [`update`] does, and returns its new norm from the same pass.
    pub(crate) fn norm_after(
        &self,
        target: &mut [f64],
        source: &[f64],
        update: impl Fn(&mut f64, f64) + Sync,
    ) -> f64 {
        let chunks = target.par_chunks_mut(CHUNK).zip(source.par_chunks(CHUNK)).enumerate();
        let squares: Vec<f64> = chunks
            .map(|(chunk, (target, source))| {
                update_chunk(target, source, &update);
                let owned = |run: &Range<usize>| &target[run.start - chunk * CHUNK..][..run.len()];
                self.owned_by_chunk[chunk].iter().map(owned).map(|run| dot(run, run)).sum()
            })
            .collect();
        self.comm.sum(tree_sum(0..squares.len(), &|chunk| squares[chunk])).sqrt()
    }

    /// aᵀb.
    pub fn dot(&self, a: &[f64], b: &[f64]) -> f64 {
        self.sum(|run| dot(&a[run.clone()], &b[run]))
    }

    /// ‖a‖₂.
    pub fn norm(&self, a: &[f64]) -> f64 {
        self.dot(a, a).sqrt()
    }
}

fn tree_sum(chunks: Range<usize>, term: &(impl Fn(usize) -> f64 + Sync)) -> f64 {
    if chunks.len() <= 2 {
        return chunks.map(term).fold(0.0, |sum, x| sum + x);
    }
    let middle = chunks.start + chunks.len() / 2;
    let (left, right) =
        rayon::join(|| tree_sum(chunks.start..middle, term), || tree_sum(middle..chunks.end, term));
    left + right
}

/// Eight running sums let the compiler use SIMD without changing the order of additions.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        prefetch_beyond(a);
        prefetch_beyond(b);
        (0..8).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Calls `update` on each entry of `target` with the same entry of `source`, in parallel.
pub(crate) fn update(target: &mut [f64], source: &[f64], update: impl Fn(&mut f64, f64) + Sync) {
    (target.par_chunks_mut(CHUNK).zip(source.par_chunks(CHUNK)))
        .for_each(|(target, source)| update_chunk(target, source, &update));
}

#[inline]
fn update_chunk(target: &mut [f64], source: &[f64], update: impl Fn(&mut f64, f64)) {
    let ((lines, rest), (source_lines, source_rest)) =
        (target.as_chunks_mut::<8>(), source.as_chunks::<8>());
    for (line, source) in lines.iter_mut().zip(source_lines) {
        prefetch_beyond(line);
        prefetch_beyond(source);
        line.iter_mut().zip(source).for_each(|(target, &source)| update(target, source));
    }
    rest.iter_mut().zip(source_rest).for_each(|(target, &source)| update(target, source));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_owned_entries_count() {
        let owned: Vec<bool> = (0..3 * CHUNK).map(|index| index % 3 != 1).collect();
        let ones = vec![1.0; owned.len()];
        assert_eq!(
            InnerProduct::new(&Comm::default(), &owned).dot(&ones, &ones),
            2.0 * CHUNK as f64
        );
    }
}
