//! The values of one array of a legacy VTK file.

use crate::cursor::Cursor;
use crate::data_type::ByteOrder;
use crate::error::Result;
use crate::numbers::Numbers;
use crate::{DataType, text};

pub(crate) fn read_type_name(cursor: &mut Cursor<'_>) -> Result<String> {
    cursor.keyword().ok_or_else(|| cursor.ends_before("a data type"))
}

/// How many values an array has.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    pub tuples: usize,
    pub components: usize,
}

impl Size {
    pub fn list(tuples: usize) -> Self {
        Self { tuples, components: 1 }
    }

    fn count(self) -> usize {
        self.tuples.saturating_mul(self.components)
    }
}

/// Reads the name of a type, and then numbers of it.
pub(crate) fn read_typed<'a>(cursor: &mut Cursor<'a>, size: Size) -> Result<Numbers<'a>> {
    let type_name = read_type_name(cursor)?;
    read_numbers(cursor, &type_name, size)
}

pub(crate) fn read_numbers<'a>(
    cursor: &mut Cursor<'a>,
    type_name: &str,
    size: Size,
) -> Result<Numbers<'a>> {
    let numbers = read_values(cursor, type_name, size)?;
    read_metadata(cursor, size.components);
    Ok(numbers)
}

/// Stops before the array's metadata.
pub(super) fn read_values<'a>(
    cursor: &mut Cursor<'a>,
    type_name: &str,
    size: Size,
) -> Result<Numbers<'a>> {
    let count = size.count();
    let data_type = data_type(type_name).ok_or_else(|| {
        cursor
            .malformed(format!("the data type {} is unknown", text::excerpt(type_name.as_bytes())))
    })?;
    cursor.skip_line_end();
    Ok(if !cursor.is_binary {
        Numbers::from_text(cursor, data_type, count)?
    } else if type_name == "bit" {
        Numbers::from_bits(cursor.take(count.div_ceil(8), "the rest of an array")?, count)?
    } else {
        cursor.check_room(count, data_type.size(), "numbers")?;
        Numbers::new(cursor.take(count * data_type.size(), "an array")?.into(), 0, data_type)
    })
}

pub(crate) fn skip_strings(cursor: &mut Cursor<'_>, type_name: &str, size: Size) -> Result<()> {
    cursor.skip_line_end();
    cursor.check_room(size.count(), 1, "strings")?;
    for _ in 0..size.count() {
        // Variants are lines of text even in a binary file.
        if cursor.is_binary && type_name != "variant" {
            // The top two bits say how many bytes the length takes.
            let [first] = cursor.take_array("a string's length")?;
            let more = cursor.take([7, 3, 1, 0][usize::from(first >> 6)], "a string's length")?;
            let append = |length: usize, &byte: &u8| length << 8 | usize::from(byte);
            cursor.take(more.iter().fold(usize::from(first & 0x3f), append), "a string")?;
        } else {
            cursor.line();
        }
    }
    read_metadata(cursor, size.components);
    Ok(())
}

/// Gives the names of the components, if any.
///
/// Metadata lasts until an empty line, but a component with no name has an empty line too.
pub(super) fn read_metadata(cursor: &mut Cursor<'_>, components: usize) -> Vec<String> {
    let mut names = Vec::new();
    if !cursor.accept("METADATA") {
        return names;
    }
    let has_names = cursor.accept("COMPONENT_NAMES");
    cursor.line();
    for _ in 0..if has_names { components.min(cursor.rest().len()) } else { 0 } {
        names.push(text::unquoted(cursor.line()));
    }
    while !cursor.line().trim_ascii().is_empty() {}
    names
}

pub(super) fn data_type(name: &str) -> Option<DataType> {
    let name = match name {
        "bit" | "unsigned_char" => "u8",
        "char" | "signed_char" => "i8",
        "unsigned_short" => "u16",
        "short" => "i16",
        "unsigned_int" => "u32",
        "int" | "vtkidtype" => "i32",
        "unsigned_long" | "unsigned_long_long" => "u64",
        "long" | "long_long" => "i64",
        "float" => "f32",
        "double" => "f64",
        sized => sized.trim_start_matches("vtktype"),
    };
    DataType::named(name, ByteOrder::Big)
}
