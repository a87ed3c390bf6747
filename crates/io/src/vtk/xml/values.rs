//! Fetches the numbers of an XML array from wherever the file keeps them.

use std::borrow::Cow;

use super::base64_text;
use super::outline::{DataArray, Outline, Storage};
use crate::cursor::Cursor;
use crate::error::Result;
use crate::numbers::Numbers;
use crate::text;

pub(crate) struct Values<'a> {
    outline: &'a Outline,
    xml: &'a [u8],
    /// What follows the underscore that starts the appended data.
    appended: &'a [u8],
}

impl<'a> Values<'a> {
    pub fn new(outline: &'a Outline, xml: &'a [u8], after_xml: &'a [u8]) -> Self {
        let appended = after_xml.trim_ascii_start().strip_prefix(b"_").unwrap_or_default();
        Self { outline, xml, appended }
    }

    pub fn cursor_at(&self, position: usize) -> Cursor<'a> {
        Cursor::at(self.xml, position)
    }

    /// The numbers of an array that must have exactly `count`.
    pub fn read(&self, array: &DataArray, count: usize) -> Result<Numbers<'a>> {
        self.decode(array, count).map_err(|error| self.cursor_at(array.position).locate(error))
    }

    fn decode(&self, array: &DataArray, count: usize) -> Result<Numbers<'a>> {
        let packing = &self.outline.packing;
        let data_type = array.data_type(packing)?;
        let unpack = |stored: Cow<'a, [u8]>| match array.is_of_bits() {
            true => Numbers::from_bits(
                packing.unpack(stored, data_type, count.div_ceil(8))?.bytes(),
                count,
            ),
            false => packing.unpack(stored, data_type, count),
        };
        match array.storage {
            Storage::Ascii => {
                let mut cursor = Cursor::at(&self.xml[..array.content.end], array.content.start);
                let numbers = Numbers::from_text(&mut cursor, data_type, count)?;
                match cursor.word() {
                    Some(_) => Err(cursor.unexpected(&format!("only {count} numbers"))),
                    None => Ok(numbers),
                }
            }
            Storage::Base64 => {
                unpack(base64_text::decode(&self.xml[array.content.clone()])?.into())
            }
            Storage::Appended { offset } if self.outline.appends_base64 => {
                unpack(base64_text::decode(self.appended_text(offset))?.into())
            }
            Storage::Appended { offset } => {
                unpack(self.appended.get(offset..).unwrap_or_default().into())
            }
        }
    }

    /// The appended text from `offset` up to the next array, or to the end tag.
    fn appended_text(&self, offset: usize) -> &'a [u8] {
        let next = self.outline.appended_offsets.iter().filter(|&&other| other > offset).min();
        let rest = self.appended.get(offset..).unwrap_or_default();
        let length = next.map(|next| next - offset).or_else(|| text::find(rest, b"<"));
        length.and_then(|length| rest.get(..length)).unwrap_or(rest)
    }
}
