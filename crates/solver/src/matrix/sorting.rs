//! Puts one row's links in the order of their other ends.
//!
//! A sort by comparisons would mispredict a branch for nearly every link of a mesh.

use crate::UnknownId;

const MOST_COUNTED: usize = 32;

#[derive(Default)]
pub(super) struct RowSorter {
    others: Vec<UnknownId>,
    weights: Vec<f64>,
}

impl RowSorter {
    /// Takes the other ends and weights that are marked as links. No two of those ends are the same.
    #[inline(always)]
    pub(super) fn set(&mut self, entries: impl ExactSizeIterator<Item = (bool, UnknownId, f64)>) {
        let room = entries.len().max(MOST_COUNTED);
        if self.others.len() < room {
            self.others.resize(room, UnknownId::NONE);
            self.weights.resize(room, 0.0);
        }
        let (others, weights, mut count) = (&mut self.others[..room], &mut self.weights[..room], 0);
        for (is_link, other, weight) in entries {
            (others[count], weights[count]) = (other, weight);
            count += usize::from(is_link);
        }
    }

    /// The slices have one place for each link.
    #[inline(always)]
    pub(super) fn write(&self, others: &mut [u32], weights: &mut [f64]) {
        match others.len() {
            ..=8 => self.write_by_counting::<8>(others, weights),
            9..=16 => self.write_by_counting::<16>(others, weights),
            17..=MOST_COUNTED => self.write_by_counting::<MOST_COUNTED>(others, weights),
            count => {
                let mut order: Vec<usize> = (0..count).collect();
                order.sort_unstable_by_key(|&link| self.others[link]);
                order.into_iter().enumerate().for_each(|(place, link)| {
                    (others[place], weights[place]) = self.link(link);
                });
            }
        }
    }

    /// A link's place is the number of ends below its own, which SIMD lanes count for N at once.
    #[inline(always)]
    fn write_by_counting<const N: usize>(&self, others: &mut [u32], weights: &mut [f64]) {
        let (given, mut ends, mut places) = (&self.others[..N], [0_u32; N], [0_u32; N]);
        (0..N).for_each(|link| ends[link] = given[link].index() as u32);
        for &end in &ends[..others.len()] {
            (0..N).for_each(|link| places[link] += u32::from(ends[link] > end));
        }
        for (link, &place) in places[..others.len()].iter().enumerate() {
            (others[place as usize], weights[place as usize]) = self.link(link);
        }
    }

    #[inline(always)]
    fn link(&self, link: usize) -> (u32, f64) {
        (self.others[link].index() as u32, self.weights[link])
    }
}
