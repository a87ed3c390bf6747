//! Which files of a folder are its slices, and in which order.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{IoError, Result};
use crate::{Format, Note};

/// Files that are named alike are a series in their own right, and no mere previews, if there are
/// several and they are at least this share of the longest series.
const RIVAL: f64 = 0.25;

pub(super) struct Slices {
    /// At least one, in the order of z.
    pub files: Vec<PathBuf>,
    pub notes: Vec<Note>,
}

/// An image in a folder.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    /// Its name without the extension. They sort `slice2` before `Slice10`.
    parts: Vec<NamePart>,
    path: PathBuf,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum NamePart {
    Number(u128),
    Letters(Vec<u8>),
}

/// The format of a folder's slices. TIFF files win unless they are mere previews of the others.
pub(crate) fn format_of_slices(folder: &Path) -> Result<Format> {
    Ok(main_format(&images_in(folder)?))
}

/// The slices of a folder, or a file as the only one.
pub(super) fn slices_in(path: &Path) -> Result<Slices> {
    if !path.is_dir() {
        return Ok(Slices { files: vec![path.to_owned()], notes: Vec::new() });
    }
    let images = images_in(path)?;
    let format = main_format(&images);
    let candidates: Vec<_> = images.iter().filter(|image| image.format() == Some(format)).collect();
    if candidates.is_empty() {
        let cause = "the folder has no .tif, .tiff, .png or .bmp files";
        return Err(IoError::unsupported(cause, "give a file, or a folder of slices"));
    }
    let slices = without_strays(candidates)?;
    let left_out = images.iter().filter(|image| slices.binary_search(image).is_err());
    let left_out: Vec<_> = left_out.map(Entry::name).collect();
    let mut notes = Vec::from_iter((!left_out.is_empty()).then_some(Note::FilesLeftOut(left_out)));
    notes.extend(check_numbering(&slices));
    Ok(Slices { files: slices.iter().map(|slice| slice.path.clone()).collect(), notes })
}

/// In natural order. Hidden files do not count.
fn images_in(folder: &Path) -> Result<Vec<Entry>> {
    let mut images = Vec::new();
    for entry in fs::read_dir(folder).map_err(IoError::reading)? {
        let image = Entry::new(entry.map_err(IoError::reading)?.path());
        let is_image = matches!(image.format(), Some(Format::Tiff | Format::Png | Format::Bmp));
        images.extend((is_image && !image.name().starts_with('.')).then_some(image));
    }
    images.sort();
    Ok(images)
}

fn main_format(images: &[Entry]) -> Format {
    let count = |format| images.iter().filter(|image| image.format() == Some(format)).count();
    let other = if count(Format::Bmp) > count(Format::Png) { Format::Bmp } else { Format::Png };
    let tiff_count = count(Format::Tiff);
    if tiff_count >= count(other) || is_rival(tiff_count, count(other)) {
        Format::Tiff
    } else {
        other
    }
}

fn is_rival(count: usize, longest: usize) -> bool {
    count > 1 && count as f64 >= RIVAL * longest as f64
}

/// The one series among the images, or all if their names form none.
fn without_strays(images: Vec<&Entry>) -> Result<Vec<&Entry>> {
    let by_letters = grouped(&images, |image| image.pattern(|_| true));
    let longest = &by_letters[0];
    if let Some(other) = by_letters.get(1).filter(|other| is_rival(other.len(), longest.len())) {
        let [first, second] =
            [longest, other].map(|all| format!("{} like {}", all.len(), all[0].name()));
        let cause = format!("the folder holds several series of slices: {first}, and {second}");
        return Err(IoError::unsupported(cause, "keep one series in a folder"));
    }
    if 2 * longest.len() <= images.len() && longest.len() < 3 {
        return Ok(images);
    }
    // A stray may also differ in a number that the slices share, as scan2_0 does from scan1_N.
    let columns = columns_of(longest);
    let distinct = |column: &[u128]| BTreeSet::from_iter(column).len();
    let counter =
        columns.iter().max_by_key(|(_, column)| distinct(column)).map(|(&place, _)| place);
    let by_numbers = grouped(longest, |image| image.pattern(|place| Some(place) == counter));
    let rest = longest.len() - by_numbers[0].len();
    let has_strays = rest < by_numbers[0].len()
        && !is_rival(rest, by_numbers[0].len())
        && columns.values().all(|column| distinct(column) < longest.len());
    Ok(if has_strays { by_numbers[0].clone() } else { longest.clone() })
}

/// The groups with equal keys, the largest first.
fn grouped<'a, K: Ord>(images: &[&'a Entry], key: impl Fn(&Entry) -> K) -> Vec<Vec<&'a Entry>> {
    let mut groups = BTreeMap::<K, Vec<_>>::new();
    images.iter().for_each(|&image| groups.entry(key(image)).or_default().push(image));
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    groups
}

/// The numbers that the names have at each place.
fn columns_of(images: &[&Entry]) -> BTreeMap<usize, Vec<u128>> {
    let mut columns = BTreeMap::<_, Vec<_>>::new();
    for (place, part) in images.iter().flat_map(|image| image.parts.iter().enumerate()) {
        if let NamePart::Number(number) = part {
            columns.entry(place).or_default().push(*number);
        }
    }
    columns
}

/// Warns unless some number in the names counts up one by one.
fn check_numbering(slices: &[&Entry]) -> Vec<Note> {
    let [first, .., last] = slices else { return Vec::new() };
    let counts_up =
        |column: &Vec<_>| column.len() == slices.len() && column.is_sorted_by(|a, b| a < b);
    let counters = columns_of(slices).into_values().filter(counts_up);
    let Some(numbers) = counters.min_by_key(|numbers| numbers[numbers.len() - 1] - numbers[0])
    else {
        return vec![Note::UnrelatedNames { first: first.name(), last: last.name() }];
    };
    let steps = || numbers.windows(2).map(|pair| pair[1] - pair[0]);
    let is_regular = |&least: &u128| {
        steps().all(|step| step % least == 0) && steps().filter(|&step| step == least).count() > 2
    };
    let step = steps().min().filter(is_regular).unwrap_or(1);
    let gaps = numbers.windows(2).filter(|pair| pair[1] - pair[0] > step);
    let mut missing = Vec::new();
    for pair in gaps {
        let (from, to) = (pair[0] + step, pair[1] - step);
        match (to - from) / step {
            more @ ..4 => missing.extend((0..=more).map(|index| (from + index * step).to_string())),
            _ => missing.push(format!("{from} to {to}")),
        }
    }
    let stepped = (step > 1).then_some(Note::SteppedSlices(step));
    stepped
        .into_iter()
        .chain((!missing.is_empty()).then_some(Note::MissingSlices(missing)))
        .collect()
}

impl Entry {
    fn new(path: PathBuf) -> Self {
        let append = |number: u128, digit: &u8| {
            number.saturating_mul(10).saturating_add((digit - b'0').into())
        };
        let part = |bytes: &[u8]| match bytes[0].is_ascii_digit() {
            true => NamePart::Number(bytes.iter().fold(0, append)),
            false => NamePart::Letters(bytes.to_ascii_lowercase()),
        };
        let name = path.file_stem().unwrap_or_default().as_encoded_bytes();
        let parts = name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(part);
        Self { parts: parts.collect(), path }
    }

    fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    fn format(&self) -> Option<Format> {
        Format::by_extension(&self.path)
    }

    /// Its name without the numbers at some places.
    fn pattern(&self, is_blanked: impl Fn(usize) -> bool) -> Vec<Option<NamePart>> {
        let keep = |(place, part): (usize, &NamePart)| {
            (matches!(part, NamePart::Letters(_)) || !is_blanked(place)).then(|| part.clone())
        };
        self.parts.iter().enumerate().map(keep).collect()
    }
}
