//! A slice's name, as letters and numbers.

use std::path::{Path, PathBuf};

use crate::Format;

/// Numbers are held in these parts of 1, so that they compare exactly.
pub(super) const ONE: i128 = 1_000_000_000;

/// What counts as one number. A dot or a hyphen may also just part two.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Numerals {
    Whole,
    Decimal,
    Signed,
}

/// An image in a folder.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    /// Its name without the extension. They sort `slice2` before `Slice10`.
    pub parts: Vec<NamePart>,
    pub path: PathBuf,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NamePart {
    Number(i128),
    Letters(Vec<u8>),
}

impl Entry {
    pub fn new(path: &Path, numerals: Numerals) -> Self {
        let mut rest = path.file_stem().unwrap_or_default().as_encoded_bytes();
        let mut parts = Vec::new();
        while let [letter, after @ ..] = rest {
            if let Some(number) = numerals.take(&mut rest) {
                parts.push(NamePart::Number(number));
                continue;
            }
            match parts.last_mut() {
                Some(NamePart::Letters(letters)) => letters.push(letter.to_ascii_lowercase()),
                _ => parts.push(NamePart::Letters(vec![letter.to_ascii_lowercase()])),
            }
            rest = after;
        }
        Self { parts, path: path.to_owned() }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn format(&self) -> Option<Format> {
        Format::by_extension(&self.path)
    }

    /// Its name without the numbers at some places.
    pub fn pattern(&self, is_blanked: impl Fn(usize) -> bool) -> Vec<Option<NamePart>> {
        let keep = |(place, part): (usize, &NamePart)| {
            (matches!(part, NamePart::Letters(_)) || !is_blanked(place)).then(|| part.clone())
        };
        self.parts.iter().enumerate().map(keep).collect()
    }
}

impl Numerals {
    /// Takes the number that `text` starts with, if any.
    fn take(self, text: &mut &[u8]) -> Option<i128> {
        /// Differences of numbers up to this cannot overflow.
        const LARGEST: i128 = i128::MAX / ONE / 100;
        let (sign, mut rest) = match **text {
            [b'-', ref rest @ ..] if self == Self::Signed => (-1, rest),
            [b'+', ref rest @ ..] if self == Self::Signed => (1, rest),
            _ => (1, *text),
        };
        let whole = take_digits(&mut rest)?.fold(0, |sum, digit| LARGEST.min(10 * sum + digit));
        let mut number = whole * ONE;
        if let [b'.' | b',', after @ ..] = rest
            && let mut after = after
            && let Some(digits) = take_digits(&mut after).filter(|_| self != Self::Whole)
        {
            let values = std::iter::successors(Some(ONE / 10), |value| Some(value / 10));
            number += digits.zip(values).map(|(digit, value)| digit * value).sum::<i128>();
            rest = after;
        }
        *text = rest;
        Some(sign * number)
    }
}

fn take_digits<'a>(text: &mut &'a [u8]) -> Option<impl Iterator<Item = i128> + use<'a>> {
    let count = text.iter().take_while(|letter| letter.is_ascii_digit()).count();
    let digits = text.split_off(..count).filter(|_| count > 0)?;
    Some(digits.iter().map(|digit| i128::from(digit - b'0')))
}
