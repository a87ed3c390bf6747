//! The network of a matrix's free rows.

use std::ops::Range;

use rayon::prelude::*;
use sprs::CsMatI;
use wirebasket_linalg::{large_vector, prefetch_entry, shared};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::agreement::agree;
use super::error::MatrixFault;
use super::reduction::Reduction;
use super::rows::Rows;
use super::sorting::RowSorter;
use super::survey::{Role, Survey};
use crate::{Network, UnknownId};

/// Most links stay within so many consecutive unknowns.
const UNKNOWNS_PER_TASK: usize = 1 << 15;
/// A row sum below this share of its terms' sizes is rounding. Left in the ground, it would drain a
/// conductor at high contrast.
const ROUNDING_OF_A_SUM: f64 = 4.0 * f64::EPSILON;
/// The asymmetry that is put down to rounding, as a share of the smaller diagonal entry.
const ASYMMETRY: f64 = 1e-10;
const ASYMMETRY_IN_SINGLE_PRECISION: f64 = 8.0 * f32::EPSILON as f64;

/// A matrix's free rows times the survey's factor. A ghost has only its links to this rank.
pub(super) struct FreeRows {
    pub(super) network: Network,
    pub(super) diagonal: Vec<f64>,
    /// A hash of which unknowns are linked.
    pub(super) pattern: u64,
}

impl FreeRows {
    pub(super) fn new(
        rows: &Rows<'_>,
        survey: &Survey,
        reduction: &Reduction,
    ) -> Result<Self, MatrixFault> {
        let (source, ordering) = (Source { rows, survey, reduction }, &reduction.ordering);
        let mut diagonal: Vec<f64> = large_vector(ordering.len());
        diagonal.par_iter_mut().enumerate().with_min_len(UNKNOWNS_PER_TASK).for_each(
            |(unknown, entry)| *entry = survey.factor * survey.diagonal[ordering.row_of(unknown)],
        );
        let (mut links, ground) = source.links_and_ground();
        let asymmetry =
            if survey.is_single_precision { ASYMMETRY_IN_SINGLE_PRECISION } else { ASYMMETRY };
        let symmetric = links.symmetrise(&diagonal, asymmetry);
        agree(rows.comm(), symmetric.map_err(|misfit| source.explain(misfit)))?;
        let Links { starts, others, weights } = links;
        let pattern = xxh3_64_with_seed(
            bytemuck::cast_slice(&others),
            xxh3_64(bytemuck::cast_slice(&starts)),
        );
        let weights = CsMatI::new((ground.len(), ground.len()), starts, others, weights);
        Ok(Self { network: Network::general(weights, ground), diagonal, pattern })
    }
}

struct Source<'a> {
    rows: &'a Rows<'a>,
    survey: &'a Survey,
    reduction: &'a Reduction,
}

impl Source<'_> {
    fn links_and_ground(&self) -> (Links, Vec<f64>) {
        let ordering = &*self.reduction.ordering;
        let (mut links, mut ground) = (Links::zeros(self.starts()), large_vector(ordering.len()));
        let (own, sums) = (ordering.halo.own(), shared(&mut ground));
        links.fill(
            #[inline(always)]
            |unknown, links| {
                /// How many rows ahead the matrix is fetched.
                const LEAD: usize = 8;
                if let Some(&later) = ordering.own_rows().get(unknown + LEAD) {
                    let (columns, values) = self.rows.stored(later as usize);
                    prefetch_entry(columns, 0);
                    (0..values.len()).step_by(8).take(4).for_each(|at| prefetch_entry(values, at));
                }
                let sum = self.list(ordering.row_of(unknown), links);
                sums[unknown].set(if unknown < own { self.survey.factor * sum } else { 0.0 });
            },
        );
        (links, ground)
    }

    fn starts(&self) -> Vec<usize> {
        let Self { rows, survey, reduction } = *self;
        let ordering = &reduction.ordering;
        let mut starts: Vec<usize> = large_vector(ordering.len() + 1);
        for (unknown, count) in starts[1..].iter_mut().enumerate() {
            let row = ordering.row_of(unknown);
            *count = survey.degrees.get(row).map_or_else(
                || rows.off_diagonal(row).filter(|&(column, _)| survey.is_free(column)).count(),
                |&degree| degree as usize,
            );
        }
        reduction.beside_fixed_rows().for_each(|unknown| starts[unknown + 1] -= 1);
        (0..ordering.len()).for_each(|unknown| starts[unknown + 1] += starts[unknown]);
        starts
    }

    /// Gives `links` those of a row, and returns the sum of its entries outside the fixed columns.
    #[inline(always)]
    fn list(&self, row: usize, links: &mut RowSorter) -> f64 {
        let ((columns, values), unknowns) =
            (self.rows.stored(row), self.reduction.ordering.unknowns());
        let (mut sum, mut size, mut is_beside_fixed) = (0.0, 0.0, false);
        links.set(columns.iter().zip(values).map(|(&column, &value)| {
            let other = unknowns[column as usize];
            (sum, size) = (sum + value, size + value.abs());
            is_beside_fixed |= other == UnknownId::NONE;
            let is_link = (value != 0.0) & (other != UnknownId::NONE) & (column as usize != row);
            (is_link, other, -self.survey.factor * value)
        }));
        if is_beside_fixed { self.sum_beside_fixed(row) } else { without_rounding(sum, 0.0, size) }
    }

    fn sum_beside_fixed(&self, row: usize) -> f64 {
        let (mut free, mut fixed, mut size) = (0.0, 0.0, 0.0);
        for (column, value) in self.rows.entries(row) {
            if self.survey.roles[column] == Role::Fixed {
                fixed += value;
            } else {
                free += value;
                size += value.abs();
            }
        }
        without_rounding(free, fixed, size)
    }

    fn explain(&self, misfit: Misfit) -> MatrixFault {
        let [row, column] = misfit.ends.map(|unknown| self.reduction.ordering.row_of(unknown));
        let (value, mirrored) = (self.rows.get(row, column), self.rows.get(column, row));
        let [row, column] = [row, column].map(|end| self.rows.names.of(end));
        if misfit.is_symmetric {
            MatrixFault::OversizedEntry { row, column, value }
        } else {
            MatrixFault::NotSymmetric { row, column, value, mirrored }
        }
    }
}

/// The sum of a row's `free` entries, which may be meant to cancel each other or the `fixed` ones.
#[inline(always)]
fn without_rounding(free: f64, fixed: f64, size: f64) -> f64 {
    let is_rounding = |sum: f64| sum.abs() <= ROUNDING_OF_A_SUM * size;
    [-fixed, 0.0].into_iter().find(|exact| is_rounding(free - exact)).unwrap_or(free)
}

/// A link that no symmetric definite matrix has.
#[derive(Clone, Copy)]
struct Misfit {
    ends: [usize; 2],
    is_symmetric: bool,
}

/// Sparse rows of weights, whose other ends ascend.
struct Links {
    starts: Vec<usize>,
    others: Vec<u32>,
    weights: Vec<f64>,
}

impl Links {
    fn zeros(starts: Vec<usize>) -> Self {
        let count = starts[starts.len() - 1];
        Self { starts, others: large_vector(count), weights: large_vector(count) }
    }

    /// Has `list` give each unknown's links, in any order.
    fn fill(&mut self, list: impl Fn(usize, &mut RowSorter) + Sync) {
        let (starts, mut others, mut weights) =
            (&self.starts, &mut self.others[..], &mut self.weights[..]);
        let blocks = tasks(starts.len() - 1).filter_map(|unknowns| {
            let count = starts[unknowns.end] - starts[unknowns.start];
            Some((unknowns, others.split_off_mut(..count)?, weights.split_off_mut(..count)?))
        });
        blocks.collect::<Vec<_>>().into_par_iter().for_each(|(unknowns, others, weights)| {
            let (first, mut links) = (starts[unknowns.start], RowSorter::default());
            for unknown in unknowns {
                list(unknown, &mut links);
                let places = starts[unknown] - first..starts[unknown + 1] - first;
                links.write(&mut others[places.clone()], &mut weights[places]);
            }
        });
    }

    /// Gives each link the mean of its two weights. The ground stays as it is, so this disturbs
    /// only differences between neighbours.
    fn symmetrise(&mut self, diagonal: &[f64], asymmetry: f64) -> Result<(), Misfit> {
        let Self { starts, others, weights } = self;
        let (pattern, weights) = (Pattern { starts, others }, shared(weights));
        let check = |ends: [usize; 2], weight: f64, mirrored: f64| {
            let [first, second] = ends.map(|end| diagonal[end]);
            let is_symmetric = (weight - mirrored).abs() <= asymmetry * first.min(second);
            let fits = weight * weight <= (1.0 + asymmetry) * first * second;
            if is_symmetric && fits { Ok(()) } else { Err(Misfit { ends, is_symmetric }) }
        };
        // Each pair of weights is the business of its lower end.
        let average = |unknowns: Range<usize>| {
            let (mut pairs, mut mirrors) = (0, Mirrors::new(pattern, unknowns.clone()));
            for unknown in unknowns {
                for (place, other) in pattern.of(unknown).rev().take_while(|link| link.1 > unknown)
                {
                    let Some(mirror) = mirrors.find(other, unknown) else { continue };
                    let (weight, mirrored) = (weights[place].get(), weights[mirror].get());
                    check([unknown, other], weight, mirrored)?;
                    if weight != mirrored {
                        let mean = weight.midpoint(mirrored);
                        weights[place].set(mean);
                        weights[mirror].set(mean);
                    }
                    pairs += 1;
                }
            }
            Ok(pairs)
        };
        let tasks: Vec<_> = tasks(diagonal.len()).collect();
        let pairs: Vec<Result<usize, Misfit>> = tasks.into_par_iter().map(average).collect();
        if 2 * pairs.into_iter().sum::<Result<usize, _>>()? == weights.len() {
            return Ok(());
        }

        // What cancels exactly in one triangle can leave a trace of rounding in the other.
        let is_one_way = |unknown, other| pattern.find(other, unknown).is_none();
        let count_the_rest = |unknown| {
            pattern.of(unknown).try_fold(0, |count, (place, other)| {
                match is_one_way(unknown, other) {
                    true => check([unknown, other], weights[place].get(), 0.0).map(|()| count),
                    false => Ok(count + 1),
                }
            })
        };
        let counts: Vec<_> = (0..diagonal.len()).into_par_iter().map(count_the_rest).collect();
        let mut starts = vec![0];
        for count in counts {
            starts.push(starts[starts.len() - 1] + count?);
        }
        let mut both_ways = Self::zeros(starts);
        both_ways.fill(|unknown, links| {
            links.set(pattern.of(unknown).map(|(place, other)| {
                (!is_one_way(unknown, other), UnknownId::new(other), weights[place].get())
            }));
        });
        *self = both_ways;
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Pattern<'a> {
    starts: &'a [usize],
    others: &'a [u32],
}

impl Pattern<'_> {
    /// The place and the other end of each of an unknown's links.
    #[inline]
    fn of(
        &self,
        unknown: usize,
    ) -> impl DoubleEndedIterator<Item = (usize, usize)> + ExactSizeIterator {
        let places = self.starts[unknown]..self.starts[unknown + 1];
        places.clone().zip(self.others[places].iter().map(|&other| other as usize))
    }

    #[inline]
    fn find(&self, unknown: usize, other: usize) -> Option<usize> {
        let places = self.starts[unknown]..self.starts[unknown + 1];
        Some(places.start + self.others[places].binary_search(&(other as u32)).ok()?)
    }
}

/// Finds links from their higher ends without a search, if they are asked for by ascending lower ends.
struct Mirrors<'a> {
    pattern: Pattern<'a>,
    first: usize,
    /// For each unknown from the first on, the place of its first link that has not been passed.
    next: Vec<usize>,
}

impl<'a> Mirrors<'a> {
    fn new(pattern: Pattern<'a>, unknowns: Range<usize>) -> Self {
        Self { pattern, first: unknowns.start, next: pattern.starts[unknowns].to_vec() }
    }

    #[inline(always)]
    fn find(&mut self, high: usize, low: usize) -> Option<usize> {
        let (Pattern { starts, others }, next) =
            (self.pattern, self.next.get_mut(high - self.first));
        let Some(next) = next else { return self.pattern.find(high, low) };
        if *next == starts[high + 1] || others[*next] as usize != low {
            *next = self.pattern.find(high, low)?;
        }
        *next += 1;
        Some(*next - 1)
    }
}

fn tasks(size: usize) -> impl Iterator<Item = Range<usize>> {
    let firsts = (0..size).step_by(UNKNOWNS_PER_TASK);
    firsts.map(move |first| first..size.min(first + UNKNOWNS_PER_TASK))
}
