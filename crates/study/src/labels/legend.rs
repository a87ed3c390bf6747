//! A value for each of some ranges of labels.

use std::collections::BTreeMap;

use super::label::{Label, Selection};

/// Each entry holds from its label up to the next entry's. Where ranges overlap, the later wins.
#[derive(Clone)]
pub struct Legend<T>(BTreeMap<Label, Option<T>>);

impl<T: Copy> Legend<T> {
    pub fn get(&self, label: Label) -> Option<T> {
        *self.0.range(..=label).next_back()?.1
    }

    fn set(&mut self, labels: Selection, value: T) {
        if let Some(beyond) = labels.end().next() {
            self.0.insert(beyond, self.get(beyond));
        }
        self.0.range_mut(labels.clone()).for_each(|(_, entry)| *entry = Some(value));
        self.0.insert(*labels.start(), Some(value));
    }
}

impl<T: Copy> FromIterator<(Selection, T)> for Legend<T> {
    fn from_iter<I: IntoIterator<Item = (Selection, T)>>(entries: I) -> Self {
        let mut legend = Self(BTreeMap::new());
        entries.into_iter().for_each(|(labels, value)| legend.set(labels, value));
        legend
    }
}

#[test]
fn the_later_of_two_ranges_wins_where_they_overlap() {
    let entries = [(2, 6, 'a'), (4, 4, 'b'), (1, 2, 'c'), (6, i64::MAX, 'd')];
    let legend = Legend::from_iter(entries.map(|(a, b, name)| (Label(a)..=Label(b), name)));
    let names: String = (0..8).map(|label| legend.get(Label(label)).unwrap_or('-')).collect();
    assert_eq!(names, "-ccabadd");
}
