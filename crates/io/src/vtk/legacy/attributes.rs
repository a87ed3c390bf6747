//! The named arrays of a legacy VTK file.

use super::array::{Size, data_type, read_metadata, read_type_name, read_values, skip_strings};
use crate::cursor::Cursor;
use crate::error::Result;
use crate::numbers::Numbers;
use crate::vtk::components::check_order;
use crate::{DataType, Note, text};

pub(crate) struct NamedArray<'a> {
    pub name: String,
    pub components: usize,
    pub numbers: Numbers<'a>,
    /// Whether VTK takes it for the data set's scalars.
    pub is_scalars: bool,
    /// What a user who reads this array should be warned of.
    pub doubts: Vec<Note>,
}

/// What an array's first line says.
struct Heading {
    name: String,
    type_name: String,
    size: Size,
    kind: String,
}

/// Reads the arrays of numbers that follow `POINT_DATA` or `CELL_DATA`.
pub(crate) fn read_all<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<NamedArray<'a>>> {
    let tuples = cursor.count("the number of points or cells")?;
    let mut arrays = Vec::new();
    loop {
        let before = cursor.clone();
        match cursor.keyword().as_deref() {
            None | Some("point_data" | "cell_data") => {
                *cursor = before;
                return Ok(arrays);
            }
            Some("field") => arrays.extend(read_field(cursor)?),
            Some(kind) => arrays.extend(read_heading(cursor, kind, tuples)?.read_values(cursor)?),
        }
    }
}

/// Reads the arrays of numbers that follow `FIELD`.
pub(crate) fn read_field<'a>(cursor: &mut Cursor<'a>) -> Result<Vec<NamedArray<'a>>> {
    read_name(cursor)?;
    let mut arrays = Vec::new();
    for _ in 0..cursor.count("the number of arrays")? {
        let name = read_name(cursor)?;
        if name != "NULL_ARRAY" {
            let components = cursor.count("the number of components")?;
            let tuples = cursor.count("the number of tuples")?;
            let size = Size { tuples, components };
            let heading =
                Heading { name, type_name: read_type_name(cursor)?, size, kind: String::new() };
            arrays.extend(heading.read_values(cursor)?);
        }
    }
    Ok(arrays)
}

/// Reads up to the values of a section's first array, if they are binary numbers of whole bytes.
pub(crate) fn first_binary_heading(cursor: &mut Cursor<'_>) -> Option<(String, Size, DataType)> {
    let tuples = cursor.count("the number of points or cells").ok()?;
    let kind = cursor.keyword().filter(|kind| cursor.is_binary && kind != "lookup_table")?;
    let Heading { name, type_name, size, .. } = read_heading(cursor, &kind, tuples).ok()?;
    cursor.skip_line_end();
    Some((name, size, data_type(&type_name).filter(|_| type_name != "bit")?))
}

fn read_heading(cursor: &mut Cursor<'_>, kind: &str, tuples: usize) -> Result<Heading> {
    let mut components = match kind {
        "scalars" | "color_scalars" | "texture_coordinates" => 1,
        "global_ids" | "pedigree_ids" | "edge_flags" => 1,
        "vectors" | "normals" => 3,
        "lookup_table" => 4,
        "tensors6" => 6,
        "tensors" => 9,
        _ => return Err(cursor.unexpected("a keyword after as many numbers as were declared")),
    };
    let name = read_name(cursor)?;
    if matches!(kind, "color_scalars" | "texture_coordinates") {
        components = cursor.count("the number of components")?;
    }
    let tuples = if kind == "lookup_table" { cursor.count("the table's size")? } else { tuples };
    let type_name = match kind {
        "color_scalars" | "lookup_table" if cursor.is_binary => "unsigned_char".to_owned(),
        "color_scalars" | "lookup_table" => "float".to_owned(),
        _ => read_type_name(cursor)?,
    };
    if kind == "scalars" {
        if !cursor.clone().line().trim_ascii().is_empty() {
            components = cursor.count("the number of components")?;
        }
        if cursor.accept("LOOKUP_TABLE") {
            read_name(cursor)?;
        }
    }
    Ok(Heading { name, type_name, size: Size { tuples, components }, kind: kind.to_owned() })
}

impl Heading {
    fn read_values<'a>(self, cursor: &mut Cursor<'a>) -> Result<Option<NamedArray<'a>>> {
        let Self { name, type_name, size, kind } = self;
        if type_name.ends_with("string") || type_name == "variant" {
            return skip_strings(cursor, &type_name, size).map(|()| None);
        }
        let mut numbers = read_values(cursor, &type_name, size)?;
        let doubts = Vec::from_iter(check_order(&name, &read_metadata(cursor, size.components)));
        if kind == "color_scalars" && !cursor.is_binary {
            // VTK writes an array of bytes as text by dividing each by 255.
            numbers =
                numbers.floats()?.iter().map(|share| (255.0 * share).round() as i64).collect();
        }
        let is_scalars = kind.ends_with("scalars");
        let array = NamedArray { name, components: size.components, numbers, is_scalars, doubts };
        Ok((kind != "lookup_table").then_some(array))
    }
}

/// Reads a name in which `%20` stands for a space, and likewise for other bytes.
fn read_name(cursor: &mut Cursor<'_>) -> Result<String> {
    let mut rest = cursor.parse("a name", Some)?;
    let mut name = Vec::new();
    while let [first, after @ ..] = rest {
        let digits = after.get(..2).filter(|_| *first == b'%');
        let escaped = digits.and_then(|digits| u8::from_str_radix(&text::decode(digits), 16).ok());
        name.push(escaped.unwrap_or(*first));
        rest = if escaped.is_some() { &after[2..] } else { after };
    }
    Ok(text::decode(&name).into_owned())
}
