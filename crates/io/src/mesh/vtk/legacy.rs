//! VTK's legacy format, as text or binary, with the old or the 5.1 layout of cells.

use super::cell_arrays::{Candidate, Choice};
use super::piece::{self, Piece};
use crate::cursor::Cursor;
use crate::error::Result;
use crate::mesh::builder::MeshBuilder;
use crate::vtk::legacy::array::{Size, read_numbers, read_typed};
use crate::vtk::legacy::attributes::{self, NamedArray};
use crate::vtk::legacy::read_header;
use crate::vtk::refuse_data_set;
use crate::{Note, ReadOptions};

pub(in crate::mesh) fn parse(bytes: &[u8], options: &ReadOptions) -> Result<MeshBuilder> {
    let cursor = &mut Cursor::new(bytes);
    let kind = read_header(cursor)?;
    if !kind.eq_ignore_ascii_case(b"UNSTRUCTURED_GRID") {
        return Err(cursor.locate(refuse_data_set(kind)));
    }
    let mut piece = Piece::default();
    let (mut cell_arrays, mut point_arrays) = (Vec::new(), Vec::new());
    let mut seen = Vec::new();
    while let Some(keyword) = cursor.keyword() {
        match keyword.as_str() {
            "points" | "cells" | "cell_types" if seen.contains(&keyword) => {
                return Err(cursor.unexpected("each section only once"));
            }
            "points" => {
                let size = Size { tuples: cursor.count("the number of points")?, components: 3 };
                piece.coordinates = read_typed(cursor, size)?.floats()?;
            }
            "cells" => read_cells(cursor, &mut piece)?,
            "cell_types" => {
                let count = cursor.count("the number of cells")?;
                piece.types =
                    read_numbers(cursor, "int", Size::list(count))?.into_integers("CELL_TYPES")?;
            }
            "field" => drop(attributes::read_field(cursor)?),
            "point_data" => {
                point_arrays.extend(attributes::read_all(cursor)?.into_iter().map(|it| it.name))
            }
            "cell_data" => cell_arrays.extend(attributes::read_all(cursor)?),
            _ => return Err(cursor.unexpected("a keyword after as many numbers as were declared")),
        }
        seen.push(keyword);
    }
    for section in ["POINTS", "CELLS", "CELL_TYPES"] {
        if !seen.contains(&section.to_ascii_lowercase()) {
            return Err(cursor.ends_before(section));
        }
    }

    let mut mesh = MeshBuilder::default();
    let candidates: Vec<_> = cell_arrays.iter().map(candidate).collect();
    let fetch = |place: usize| cell_arrays[place].numbers.clone();
    let is_whole = |place| fetch(place).into_integers("").is_ok();
    let choice = Choice::new(&candidates, options, is_whole, &mut mesh)?;
    mesh.notes.extend(choice.check_point_arrays(point_arrays.iter().map(|name| &**name)));
    piece.arrays = choice.read(|place| Ok(fetch(place)))?;
    mesh.notes.extend(cursor.ends_in_a_number().then_some(Note::EndsInANumber));
    piece::join(&[piece], &mut mesh)?;
    Ok(mesh)
}

fn candidate<'a>(array: &'a NamedArray<'_>) -> Candidate<'a> {
    let is_integer = !array.numbers.data_type().is_float();
    Candidate {
        name: &array.name,
        is_integer,
        components: array.components,
        doubts: array.doubts.clone(),
    }
}

fn read_cells<'a>(cursor: &mut Cursor<'a>, piece: &mut Piece<'a>) -> Result<()> {
    let count = cursor.count("the number of cells")?;
    let size = cursor.count("the size of the list of cells")?;
    piece.start = cursor.clone();
    if cursor.accept("OFFSETS") {
        let offsets = read_typed(cursor, Size::list(count))?.into_integers("OFFSETS")?;
        if count > 0 && offsets.integer(0) != 0 {
            return Err(piece.start.malformed("the first offset is not 0"));
        }
        piece.ends = offsets.integers().skip(1).collect();
        cursor.expect("CONNECTIVITY")?;
        piece.connectivity = read_typed(cursor, Size::list(size))?.into_integers("CONNECTIVITY")?;
        return Ok(());
    }
    let list = read_numbers(cursor, "int", Size::list(size))?.into_integers("CELLS")?;
    let list: Vec<_> = list.integers().collect();
    let (mut connectivity, mut ends) = (Vec::new(), Vec::new());
    let mut rest = list.as_slice();
    while let [length, after_length @ ..] = rest {
        let split = usize::try_from(*length).ok().and_then(|n| after_length.split_at_checked(n));
        let Some((points, after_cell)) = split else { break };
        connectivity.extend_from_slice(points);
        ends.push(connectivity.len() as i64);
        rest = after_cell;
    }
    piece.connectivity = connectivity.into_iter().collect();
    piece.ends = ends.into_iter().collect();
    if !rest.is_empty() || piece.ends.len() != count {
        return Err(piece
            .start
            .malformed(format!("these {size} numbers do not form {count} cells")));
    }
    Ok(())
}
