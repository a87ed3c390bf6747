//! The order of a stack's slices, where the file states one.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::description::Description;
use super::page::Page;
use crate::Note;

/// The place among `pages` of each slice, unless that is its own.
pub(super) fn of_pages(
    pages: &[Page],
    description: &Description,
    notes: &mut Vec<Note>,
) -> Option<Vec<usize>> {
    let mut order = BTreeMap::new();
    for source in &description.sources {
        let first = pages.partition_point(|page| page.index < source.first_page);
        let places = (first..pages.len()).take(source.count.unwrap_or(usize::MAX));
        order.extend((source.first_plane..usize::MAX).zip(places));
    }
    if description.sources.is_empty() || description.images[0] != pages.len() {
        let numbers: Option<Vec<_>> = pages.iter().map(|page| page.number).collect();
        let what = "the order in the pages' PageNumber";
        let is_shuffled = numbers.is_some_and(|numbers| !numbers.is_sorted());
        notes.extend(is_shuffled.then(|| Note::ignored(what, "they are stacked as stored")));
        return None;
    }
    let order = permutation(order, pages.len());
    let what = "OME's TiffData, which does not give each slice one page,";
    notes.extend(order.is_none().then(|| Note::ignored(what, "the pages are stacked as stored")));
    order.filter(|order| !order.is_sorted())
}

/// The place among `files` of each slice, if the description names them all.
pub(super) fn of_files(files: &[PathBuf], description: &Description) -> Option<Vec<usize>> {
    let names = files.iter().filter_map(|file| file.file_name()?.to_str());
    let places: BTreeMap<_, _> = names.zip(0..).collect();
    let sources = description.sources.iter();
    let order = sources.map(|it| Some((it.first_plane, *places.get(it.file.as_deref()?)?)));
    permutation(order.collect::<Option<_>>()?, files.len())
}

/// The values of `order`, if both they and its keys are the numbers below `count`.
fn permutation(order: BTreeMap<usize, usize>, count: usize) -> Option<Vec<usize>> {
    let mut places: Vec<_> = order.values().copied().collect();
    places.sort_unstable();
    let is_whole = order.keys().copied().eq(0..count) && places.into_iter().eq(0..count);
    is_whole.then(|| order.into_values().collect())
}
