//! Finds an unknown in a list, in one memory access.

use std::cell::RefCell;

use wirebasket_graph::UnknownId;

thread_local! {
    /// Tables of zeros, kept because clearing a few entries is far cheaper than a new table.
    static SPARE_TABLES: RefCell<Vec<Vec<u32>>> = const { RefCell::new(Vec::new()) };
}

/// The place of each unknown in an ascending list.
pub struct LocalIndex<'a> {
    unknowns: &'a [UnknownId],
    first: usize,
    /// From the first unknown on: one more than the place, or zero. The last is always zero.
    table: Vec<u32>,
}

impl<'a> LocalIndex<'a> {
    /// Indexes `unknowns`, which are in ascending order.
    pub fn new(unknowns: &'a [UnknownId]) -> Self {
        let first = unknowns.first().map_or(0, |first| first.index());
        let span = unknowns.last().map_or(0, |last| last.index() + 1 - first);
        let mut table = SPARE_TABLES.with_borrow_mut(Vec::pop).unwrap_or_default();
        if table.len() <= span {
            table = vec![0; span + span / 4 + 1];
        }
        unknowns
            .iter()
            .zip(1..)
            .for_each(|(unknown, place)| table[unknown.index() - first] = place);
        Self { unknowns, first, table }
    }

    /// Whether `unknown` is in the list. It takes no branch, which pays where the answers vary.
    #[inline]
    pub fn contains(&self, unknown: UnknownId) -> bool {
        self.table[unknown.index().wrapping_sub(self.first).min(self.table.len() - 1)] != 0
    }

    /// The place of `unknown` in the list, if it is there.
    #[inline]
    pub fn get(&self, unknown: UnknownId) -> Option<usize> {
        (*self.table.get(unknown.index().wrapping_sub(self.first))? as usize).checked_sub(1)
    }
}

impl Drop for LocalIndex<'_> {
    fn drop(&mut self) {
        self.unknowns.iter().for_each(|unknown| self.table[unknown.index() - self.first] = 0);
        SPARE_TABLES.with_borrow_mut(|spare| spare.push(std::mem::take(&mut self.table)));
    }
}
