//! Many short lists in one allocation.

use std::ops::{Index, IndexMut, Range};

/// A list of lists, stored back to back.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    /// Appends one list.
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len());
    }

    /// Appends all the lists of `other`.
    pub fn append(&mut self, mut other: Self) {
        let offset = self.items.len();
        self.starts.extend(other.starts[1..].iter().map(|start| start + offset));
        self.items.append(&mut other.items);
    }

    /// The number of lists.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Whether there is no list.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Where one list lies in [`Self::items`].
    #[inline]
    pub fn span(&self, list: usize) -> Range<usize> {
        self.starts[list]..self.starts[list + 1]
    }

    /// The items of all lists, back to back.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The same, owned.
    pub fn into_items(self) -> Vec<T> {
        self.items
    }

    /// The lists in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> + ExactSizeIterator + Clone {
        self.starts.windows(2).map(|ends| &self.items[ends[0]..ends[1]])
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts items into `count` lists, keeping their order. Each comes with its list's number.
    pub fn grouped(count: usize, items: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        let mut sort = CountingSort::new(count, items.clone().map(|(list, _)| list));
        let mut sorted = vec![T::default(); sort.item_count()];
        items.for_each(|(list, item)| sorted[sort.next_place(list)] = item);
        Self { starts: sort.into_starts(), items: sorted }
    }

    /// Joins the first lists of all `parts`, then the second, and so on. Each part has `count`.
    pub fn interleaved(count: usize, parts: &[Self]) -> Self {
        let mut items = Vec::with_capacity(parts.iter().map(|part| part.items.len()).sum());
        let ends = (0..count).map(|list| {
            parts.iter().for_each(|part| items.extend_from_slice(&part[list]));
            items.len()
        });
        Self { starts: std::iter::once(0).chain(ends).collect(), items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.span(list)]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline]
    fn index_mut(&mut self, list: usize) -> &mut [T] {
        let span = self.span(list);
        &mut self.items[span]
    }
}

impl<T, L: IntoIterator<Item = T>> FromIterator<L> for Lists<T> {
    fn from_iter<I: IntoIterator<Item = L>>(lists: I) -> Self {
        let mut all = Self::default();
        lists.into_iter().for_each(|list| all.push(list));
        all
    }
}

/// The places of items in lists that lie back to back, for a caller who stores the items itself.
#[derive(Clone, Debug)]
pub struct CountingSort {
    /// A list's start is kept one place later, where filling the list turns it into its end.
    starts: Vec<usize>,
    item_count: usize,
}

impl CountingSort {
    /// For `count` lists, from the number of each item's list.
    pub fn new(count: usize, lists: impl Iterator<Item = usize>) -> Self {
        let mut starts = vec![0; count + 2];
        lists.for_each(|list| starts[list + 2] += 1);
        (2..count + 2).for_each(|list| starts[list] += starts[list - 1]);
        Self { item_count: starts.pop().unwrap_or_default(), starts }
    }

    /// The length of all lists together.
    pub fn item_count(&self) -> usize {
        self.item_count
    }

    /// Takes the first free place in a list.
    #[inline]
    pub fn next_place(&mut self, list: usize) -> usize {
        let place = self.starts[list + 1];
        self.starts[list + 1] = place + 1;
        place
    }

    /// Once every item has its place: where each list starts, and where the last ends.
    pub fn into_starts(self) -> Vec<usize> {
        self.starts
    }
}

/// The items in ascending order, each once.
#[doc(hidden)]
pub fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn grouping_keeps_order_and_empty_lists() {
        let lists = Lists::grouped(4, [(2, 'a'), (0, 'b'), (2, 'c')].into_iter());
        assert_eq!(lists.iter().collect::<Vec<_>>(), [&['b'][..], &[], &['a', 'c'], &[]]);
    }
}
