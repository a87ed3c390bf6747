//! Whether the numbers in the slices' names count up evenly.

use std::collections::BTreeMap;

use super::name::{Entry, NamePart, ONE};
use crate::Note;

/// Positions that were rounded for their names make steps differ by up to this factor.
const ROUNDING: f64 = 1.4;

/// The number in the slices' names that counts up.
pub(super) struct Counter(Vec<i128>);

/// The numbers that the names have at each place.
pub(super) fn columns_of(images: &[&Entry]) -> BTreeMap<usize, Vec<i128>> {
    let mut columns = BTreeMap::<_, Vec<_>>::new();
    for (place, part) in images.iter().flat_map(|image| image.parts.iter().enumerate()) {
        if let NamePart::Number(number) = part {
            columns.entry(place).or_default().push(*number);
        }
    }
    columns
}

impl Counter {
    pub fn of(slices: &[&Entry]) -> Option<Self> {
        let counts_up =
            |column: &Vec<_>| column.len() == slices.len() && column.is_sorted_by(|a, b| a < b);
        let counters = columns_of(slices).into_values().filter(counts_up);
        counters.min_by_key(|numbers| numbers[numbers.len() - 1] - numbers[0]).map(Self)
    }

    fn steps(&self) -> impl Iterator<Item = i128> {
        self.0.windows(2).map(|pair| pair[1] - pair[0])
    }

    /// The longest step over the shortest.
    pub fn unevenness(&self) -> f64 {
        self.steps().max().unwrap_or(1) as f64 / self.steps().min().unwrap_or(1) as f64
    }

    pub fn notes(&self) -> Vec<Note> {
        if self.0.iter().all(|number| number % ONE == 0) {
            return self.notes_on_whole_numbers();
        }
        let least = self.steps().min().unwrap_or(1) as f64;
        let gaps = self.0.windows(2).filter(|pair| (pair[1] - pair[0]) as f64 > ROUNDING * least);
        let spelt = |number: i128| number as f64 / ONE as f64;
        let gaps: Vec<_> =
            gaps.map(|pair| format!("between {} and {}", spelt(pair[0]), spelt(pair[1]))).collect();
        Vec::from_iter((!gaps.is_empty()).then_some(Note::MissingSlices(gaps)))
    }

    /// Warns unless they count up one by one.
    fn notes_on_whole_numbers(&self) -> Vec<Note> {
        let is_regular = |&least: &i128| {
            self.steps().all(|step| step % least == 0)
                && self.steps().filter(|&step| step == least).count() > 2
        };
        let step = self.steps().min().filter(is_regular).map_or(1, |step| step / ONE);
        let mut missing = Vec::new();
        for pair in self.0.windows(2).filter(|pair| pair[1] - pair[0] > step * ONE) {
            let (from, to) = (pair[0] / ONE + step, pair[1] / ONE - step);
            match (to - from) / step {
                more @ ..4 => missing.extend((0..=more).map(|at| (from + at * step).to_string())),
                _ => missing.push(format!("{from} to {to}")),
            }
        }
        let stepped = (step > 1).then_some(Note::SteppedSlices(step.unsigned_abs()));
        let missing = (!missing.is_empty()).then_some(Note::MissingSlices(missing));
        stepped.into_iter().chain(missing).collect()
    }
}
