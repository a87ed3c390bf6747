//! The named fields of a header.

use std::collections::BTreeMap;
use std::path::Path;

use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::{Place, disk, text};

/// Enough for a list of tens of thousands of files.
const LONGEST_HEADER: u64 = 1 << 20;

/// The start of a file, as UTF-8.
pub(super) struct HeaderText {
    bytes: Vec<u8>,
    /// The bytes of a byte-order mark, which the file has before them.
    dropped: usize,
}

impl HeaderText {
    pub fn read(path: &Path) -> Result<Self> {
        let stored = disk::read_start(path, LONGEST_HEADER)?;
        let length = stored.len();
        let bytes = text::without_unicode_wrapping(stored);
        Ok(Self { dropped: length.saturating_sub(bytes.len()), bytes })
    }

    pub fn lines(&self) -> Lines<'_> {
        Lines { cursor: Cursor::new(&self.bytes), dropped: self.dropped, number: 0 }
    }
}

pub(super) struct Lines<'a> {
    cursor: Cursor<'a>,
    dropped: usize,
    number: usize,
}

impl Lines<'_> {
    /// Where the next line starts in the file.
    pub fn offset(&self) -> u64 {
        (self.dropped + self.cursor.position()) as u64
    }

    /// Where it starts in the file's text.
    pub fn position(&self) -> usize {
        self.cursor.position()
    }

    /// An error about the line just read.
    pub fn unexpected(&self, what: &str, line: &str) -> IoError {
        let cause = format!("expected {what}, but found {}", text::excerpt(line.as_bytes()));
        IoError::malformed(cause).at(Place::Line(self.number))
    }
}

impl Iterator for Lines<'_> {
    type Item = String;

    fn next(&mut self) -> Option<String> {
        self.number += 1;
        let is_blank = |letter: char| letter.is_whitespace() || letter == '\x1a';
        let line = (!self.cursor.rest().is_empty()).then(|| self.cursor.line())?;
        Some(text::decode(line).trim_matches(is_blank).to_owned())
    }
}

/// Case and blanks do not matter in the fields' names.
#[derive(Default)]
pub(super) struct Fields(BTreeMap<String, Field>);

pub(super) struct Field {
    pub name: String,
    pub value: String,
    line: usize,
}

pub(super) fn key_of(name: &str) -> String {
    name.replace(char::is_whitespace, "").to_ascii_lowercase()
}

impl Fields {
    /// Adds the field on the line just read.
    pub fn insert(&mut self, name: &str, value: &str, lines: &Lines<'_>) -> Result<()> {
        let (name, value) = (name.trim().to_owned(), value.trim().to_owned());
        let key = key_of(&name);
        let field = Field { name, value, line: lines.number };
        if self.0.get(&key).is_some_and(|earlier| earlier.value != field.value) {
            return Err(field.unexpected("given only once"));
        }
        self.0.insert(key, field);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<&Field> {
        self.0.get(&key_of(name))
    }

    /// The first that is there of several names for one thing.
    pub fn any_of(&self, names: &[&str]) -> Option<&Field> {
        names.iter().find_map(|name| self.get(name))
    }

    pub fn iter(&self) -> impl Iterator<Item = &Field> {
        self.0.values()
    }

    pub fn required(&self, name: &str) -> Result<&Field> {
        self.get(name).ok_or_else(|| IoError::malformed(format!("the header has no {name:?}")))
    }
}

impl Field {
    pub fn unexpected(&self, what: &str) -> IoError {
        let value = text::excerpt(self.value.as_bytes());
        self.locate(IoError::malformed(format!("{:?} should be {what}, but is {value}", self.name)))
    }

    pub fn locate(&self, error: IoError) -> IoError {
        error.at(Place::Line(self.line))
    }

    fn list<T>(&self, count: usize, what: &str, parse: fn(&[u8]) -> Option<T>) -> Result<Vec<T>> {
        let words = self.value.split_whitespace();
        let list: Option<Vec<_>> = words.map(|word| parse(word.as_bytes())).collect();
        list.filter(|list| list.len() == count)
            .ok_or_else(|| self.unexpected(&format!("{count} {what}")))
    }

    pub fn floats(&self, count: usize) -> Result<Vec<f64>> {
        self.list(count, "numbers", text::parse_float)
    }

    pub fn counts(&self, count: usize) -> Result<Vec<usize>> {
        self.list(count, "whole numbers", |word| text::parse_integer(word)?.try_into().ok())
    }

    pub fn count(&self) -> Result<usize> {
        let count = text::parse_integer(self.value.as_bytes()).and_then(|n| n.try_into().ok());
        count.ok_or_else(|| self.unexpected("a whole number"))
    }

    /// The meaning of its value, which must be one of `choices` in any case.
    pub fn choose<T: Copy>(&self, what: &str, choices: &[(&[&str], T)]) -> Result<T> {
        let value = key_of(&self.value);
        let found = choices.iter().find(|(names, _)| names.contains(&value.as_str()));
        found.map(|&(_, meaning)| meaning).ok_or_else(|| self.unexpected(what))
    }
}
