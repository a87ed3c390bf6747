//! Which files of a folder are its slices, and in which order.

mod name;
mod numbering;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use self::name::{Entry, Numerals};
use self::numbering::{Counter, columns_of};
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

/// The slices that one way of reading the names finds.
struct Series {
    slices: Slices,
    /// That of its counter, if it has one.
    unevenness: Option<f64>,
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
    let whole = Series::among(&images, Numerals::Whole);
    let mut likelier: Option<Series> = None;
    for numerals in [Numerals::Decimal, Numerals::Signed] {
        let best = likelier.as_ref().or(whole.as_ref().ok());
        if let Ok(other) = Series::among(&images, numerals)
            && other.unevenness.is_some()
            && best.is_none_or(|best| other.merit() > best.merit())
        {
            likelier = Some(other);
        }
    }
    let Some(Series { mut slices, .. }) = likelier else { return Ok(whole?.slices) };
    slices.notes.extend(whole.ok().and_then(|whole| whole.rivalry_with(&slices.files)));
    Ok(slices)
}

impl Series {
    fn among(images: &[Entry], numerals: Numerals) -> Result<Self> {
        let mut images: Vec<_> = images.iter().map(|it| Entry::new(&it.path, numerals)).collect();
        images.sort();
        let format = main_format(&images);
        let candidates: Vec<_> = images.iter().filter(|it| it.format() == Some(format)).collect();
        if candidates.is_empty() {
            let cause = "the folder has no .tif, .tiff, .png or .bmp files";
            return Err(IoError::unsupported(cause, "give a file, or a folder of slices"));
        }
        let slices = without_strays(candidates)?;
        let left_out = images.iter().filter(|image| slices.binary_search(image).is_err());
        let left_out: Vec<_> = left_out.map(Entry::name).collect();
        let mut notes =
            Vec::from_iter((!left_out.is_empty()).then_some(Note::FilesLeftOut(left_out)));
        let counter = Counter::of(&slices);
        match (&counter, &slices[..]) {
            (Some(counter), _) => notes.extend(counter.notes()),
            (None, [first, .., last]) => {
                notes.push(Note::UnrelatedNames { first: first.name(), last: last.name() });
            }
            (None, _) => {}
        }
        let files = slices.iter().map(|slice| slice.path.clone()).collect();
        let unevenness = counter.as_ref().map(Counter::unevenness);
        Ok(Self { slices: Slices { files, notes }, unevenness })
    }

    /// A warning if this reading counts the same files too, in another order. Decimals are written
    /// to one length or with no zero at the end, so `1.10` beside `1.6` is likely a counter.
    fn rivalry_with(&self, files: &[PathBuf]) -> Option<Note> {
        let own = &self.slices.files;
        let fractions = || {
            files.iter().filter_map(|file| Some(file.file_stem()?.to_str()?.rsplit_once('.')?.1))
        };
        let shortest = fractions().map(str::len).min()?;
        let is_counted = fractions().any(|digits| digits.len() > shortest && digits.ends_with('0'));
        let name =
            |file: &PathBuf| file.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let is_reordered = self.unevenness.is_some() && own.len() == files.len() && own != files;
        let (first, last) = (name(files.first()?), name(files.last()?));
        (is_counted && is_reordered).then_some(Note::Ignored(format!(
            "the slices' names could be whole numbers too, but are taken as decimals: \
             they are stacked from {first} to {last}"
        )))
    }

    /// It is greater for the likelier way to read the names.
    fn merit(&self) -> impl PartialOrd + use<> {
        let is_sound = !self.slices.notes.iter().any(Note::is_warning);
        let evenness = self.unevenness.map(f64::recip);
        (evenness.is_some(), self.slices.files.len(), is_sound, evenness)
    }
}

/// Hidden files do not count.
fn images_in(folder: &Path) -> Result<Vec<Entry>> {
    let mut images = Vec::new();
    for entry in fs::read_dir(folder).map_err(IoError::reading)? {
        let image = Entry::new(&entry.map_err(IoError::reading)?.path(), Numerals::Whole);
        let is_image = matches!(image.format(), Some(Format::Tiff | Format::Png | Format::Bmp));
        images.extend((is_image && !image.name().starts_with('.')).then_some(image));
    }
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
    let distinct = |column: &[i128]| BTreeSet::from_iter(column).len();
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
