//! The `$ElementData` sections, which hold named values for each element.

use super::source::Source;
use crate::cell_values::{ValueTable, unknown_array, unused_alpha};
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::mesh::builder::MeshBuilder;
use crate::text;

/// The array that is asked for, as far as it has been read. A split mesh has it in several parts.
pub(super) struct ElementData<'a> {
    wanted: Option<&'a str>,
    found: Option<(i64, ValueTable)>,
    other_names: Vec<String>,
}

impl<'a> ElementData<'a> {
    pub fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, found: None, other_names: Vec::new() }
    }

    /// Reads a section's values, if it has the wanted name, and stops before its end.
    pub fn read(&mut self, source: &mut Source<'_>) -> Result<()> {
        // The tags are text even in binary files.
        let cursor = &mut source.cursor;
        let name = read_name(cursor)
            .or_else(|error| self.wanted.map_or(Ok(String::new()), |_| Err(error)))?;
        if Some(&*name) != self.wanted {
            self.other_names.push(name);
            return Ok(());
        }
        for _ in 0..cursor.count("the number of real tags")? {
            cursor.float("a real tag")?;
        }
        let tag_count = cursor.count("the number of integer tags")?;
        let step = cursor.integer("the time step")?;
        let components = cursor.count("the number of components")?;
        let count = cursor.count("the number of elements")?;
        for _ in 3..tag_count {
            cursor.integer("an integer tag")?;
        }
        cursor.skip_line_end();

        let empty = ValueTable::new(&name, components).map_err(|error| cursor.locate(error))?;
        let (first_step, table) = self.found.get_or_insert((step, empty));
        if (*first_step, table.components) != (step, components) {
            let cause = format!("the array {name:?} has several time steps");
            return Err(cursor.locate(IoError::unsupported(cause, "save only one")));
        }
        source.check_room(count, 1 + components, "values")?;
        for _ in 0..count {
            let number = source.int("an element's tag")?;
            table.rows.get_or_insert_default().insert(number, table.values.len() / components);
            for _ in 0..components {
                table.values.push(source.float("a value")?);
            }
        }
        if source.cursor.peek_word().is_some_and(|word| !word.starts_with(b"$")) {
            source.cursor.expect("$EndElementData")?;
        }
        Ok(())
    }

    pub fn finish(self, mesh: &mut MeshBuilder) -> Result<()> {
        match (self.wanted, self.found) {
            (_, Some((_, table))) => mesh.values = Some(table),
            (Some(wanted), None) => return Err(unknown_array(wanted, &self.other_names)),
            (None, None) => {
                mesh.notes.extend(unused_alpha(self.other_names.iter().map(|it| &**it)))
            }
        }
        Ok(())
    }
}

/// Reads the string tags that a section of data starts with, and gives the first.
pub(super) fn read_name(cursor: &mut Cursor<'_>) -> Result<String> {
    let mut name = None;
    for _ in 0..cursor.count("the number of string tags")? {
        if cursor.is_at_end() {
            return Err(cursor.ends_before("a string tag"));
        }
        name.get_or_insert(text::unquoted(cursor.line()));
    }
    Ok(name.unwrap_or_default())
}
