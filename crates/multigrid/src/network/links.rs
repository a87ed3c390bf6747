//! The links within one tile.

use bytemuck::{Pod, Zeroable};

/// An unknown of a tile, counted from the tile's first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Row(u16);

impl Row {
    /// The most rows of a tile.
    pub(crate) const LIMIT: usize = u16::MAX as usize;
    pub(crate) const NONE: Self = Self(u16::MAX);

    #[inline(always)]
    pub(crate) fn new(index: usize) -> Self {
        debug_assert!(index <= Self::LIMIT);
        Self(index as u16)
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0)
    }

    #[inline(always)]
    pub(crate) fn some(self) -> Option<Self> {
        (self != Self::NONE).then_some(self)
    }
}

/// A link's weight as the upper half of an `f64`: six digits like an `f32`, but with the whole range of exponents.
///
/// Weights are rounded up. Each rounding thus adds a positive link, so a network stays definite and
/// a coarse network is never softer than the one it stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(transparent)]
pub(crate) struct Weight(u32);

impl Weight {
    #[inline(always)]
    pub(crate) fn at_least(value: f64) -> Self {
        let carry = if value.is_sign_positive() { u64::from(u32::MAX) } else { 0 };
        Self(((value.to_bits() + carry) >> 32) as u32)
    }

    #[inline(always)]
    pub(crate) fn get(self) -> f64 {
        f64::from_bits(u64::from(self.0) << 32)
    }

    #[inline(always)]
    pub(crate) fn plus(self, other: Self) -> Self {
        Self::at_least(self.get() + other.get())
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub(crate) low: Row,
    pub(crate) high: Row,
    pub(crate) weight: Weight,
}

/// Each link once, in the order of its lower end.
pub(crate) struct Links {
    list: Vec<Link>,
    starts: Vec<u32>,
}

impl Links {
    pub(crate) fn new(rows: usize, list: Vec<Link>) -> Self {
        let mut starts = vec![0; rows + 1];
        list.iter().zip(1..).for_each(|(link, end)| starts[link.low.index() + 1] = end);
        starts.iter_mut().fold(0, |end, start| {
            *start = end.max(*start);
            *start
        });
        Self { list, starts }
    }

    pub(crate) fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub(crate) fn all(&self) -> &[Link] {
        &self.list
    }

    /// The links from a row to later ones.
    #[inline(always)]
    pub(crate) fn after(&self, row: Row) -> &[Link] {
        &self.list[self.starts[row.index()] as usize..self.starts[row.index() + 1] as usize]
    }

    /// The summed links between `count` groups of rows. A row may be in none.
    ///
    /// The loops run over links and do not branch: a row's few links would be mispredicted.
    pub(crate) fn between(&self, group_of: &[Row], count: usize) -> Self {
        let regrouped = |link: &Link| {
            let (a, b) = (group_of[link.low.index()], group_of[link.high.index()]);
            let (low, high) = (a.min(b), a.max(b));
            // What joins no two groups goes to a last bucket, which is cut off.
            let bucket = if (a == b) | (high == Row::NONE) { count } else { low.index() };
            Link { low: Row::new(bucket), high, weight: link.weight }
        };
        Self::summed(count, self.list.iter().map(regrouped).collect())
    }

    /// From links in any order, of which several may have the same ends. Those whose lower end is
    /// `count` are left out.
    pub(crate) fn summed(count: usize, unsorted: Vec<Link>) -> Self {
        let mut next = vec![0_u32; count + 1];
        unsorted.iter().for_each(|link| next[link.low.index()] += 1);
        next.iter_mut().fold(0, |start, next| start + std::mem::replace(next, start));
        let (kept, mut list) = (next[count] as usize, vec![Link::default(); unsorted.len()]);
        for link in unsorted {
            let next = &mut next[link.low.index()];
            list[*next as usize] = link;
            *next += 1;
        }
        list.truncate(kept);
        sum_repeats(&mut list, count);
        Self::new(count, list)
    }
}

/// Makes one link of those with the same ends, in a list that is sorted by lower end.
fn sum_repeats(list: &mut Vec<Link>, rows: usize) {
    /// The last link to a row.
    #[derive(Clone, Copy)]
    struct Seen {
        from: Row,
        place: u32,
    }
    let (mut seen, mut length) = (vec![Seen { from: Row::NONE, place: 0 }; rows], 0);
    for read in 0..list.len() {
        let (link, seen) = (list[read], &mut seen[list[read].high.index()]);
        let is_new = seen.from != link.low;
        let place = std::hint::select_unpredictable(is_new, length, seen.place);
        let sum = link.weight.plus(list[place as usize].weight);
        let weight = std::hint::select_unpredictable(is_new, link.weight, sum);
        list[place as usize] = Link { weight, ..link };
        *seen = Seen { from: link.low, place };
        length += u32::from(is_new);
    }
    list.truncate(length as usize);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_goes_up_by_at_most_a_millionth_at_any_scale() {
        for value in [0.0, 1.0, 0.1, -0.1, 1e-160 / 3.0, -1e160 / 7.0, 2.0 - f64::EPSILON] {
            let excess = Weight::at_least(value).get() - value;
            assert!((0.0..=1e-6 * value.abs()).contains(&excess), "{value}");
        }
    }

    #[test]
    fn links_between_groups_add_up_and_the_rest_vanish() {
        let link = |(low, high, weight)| Link {
            low: Row::new(low),
            high: Row::new(high),
            weight: Weight::at_least(weight),
        };
        let list = [(0, 1, 1.0), (0, 2, 2.0), (1, 2, 4.0), (1, 3, 8.0), (2, 3, 16.0)];
        let groups = [Row::new(0), Row::new(1), Row::new(0), Row::NONE];
        let coarse = Links::new(4, list.map(link).into()).between(&groups, 2);
        let found: Vec<_> = coarse.all().iter().map(|link| link.weight.get()).collect();
        assert_eq!(found, [5.0]);
        assert!(coarse.after(Row::new(1)).is_empty());
    }
}
