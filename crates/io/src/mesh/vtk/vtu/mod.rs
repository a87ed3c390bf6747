//! VTK's XML format for unstructured grids.

mod binary;
mod element;
mod outline;
mod values;

use self::outline::{DataArray, Outline, PieceOutline, Section};
use self::values::Values;
use super::piece::{self, Piece};
use super::regions::{self, Candidate};
use crate::error::Result;
use crate::mesh::builder::MeshBuilder;
use crate::text;

pub(in crate::mesh) fn parse(bytes: &[u8], region_array: Option<&str>) -> Result<MeshBuilder> {
    // Appended raw data is not XML, so the parser sees only what comes before it.
    let xml_end = text::find(bytes, b"<AppendedData")
        .and_then(|start| Some(start + text::find(&bytes[start..], b">")? + 1))
        .unwrap_or(bytes.len());
    let xml = text::decode(&bytes[..xml_end]);
    let outline = Outline::parse(&xml)?;
    let values = Values::new(&outline, xml.as_bytes(), &bytes[xml_end..]);

    let mut mesh = MeshBuilder::default();
    let pieces: Vec<_> = outline.pieces.iter().filter(|piece| piece.cell_count > 0).collect();
    let Some(first) = pieces.first() else { return Ok(mesh) };
    let candidates: Vec<_> = first.arrays_in(Section::CellData).map(candidate).collect();
    let chosen = regions::choose(&candidates, region_array, &mut mesh.notes)?;
    let region_array = chosen.map(|place| candidates[place].name);

    let read = |piece: &&PieceOutline| read_piece(piece, &values, region_array);
    piece::join(&pieces.iter().map(read).collect::<Result<Vec<_>>>()?, &mut mesh)?;
    Ok(mesh)
}

fn candidate(array: &DataArray) -> Candidate<'_> {
    let is_integer = array.type_name.to_ascii_lowercase().contains("int");
    Candidate { name: &array.name, is_integer, components: array.components }
}

fn read_piece<'a>(
    piece: &PieceOutline,
    values: &Values<'a>,
    regions: Option<&str>,
) -> Result<Piece<'a>> {
    let start = values.cursor_at(piece.position);
    let missing = |name: &str| start.malformed(format!("the piece has no array {name:?}"));
    let integers = |section, name: &str, count| {
        let array = piece.arrays_in(section).find(|array| array.name == name);
        values.read(array.ok_or_else(|| missing(name))?, count)?.into_integers(name)
    };
    let points = piece.arrays_in(Section::Points).next().ok_or_else(|| missing("Points"))?;
    let ends = integers(Section::Cells, "offsets", piece.cell_count)?;
    let size = ends.last().and_then(|&end| usize::try_from(end).ok()).unwrap_or(0);
    Ok(Piece {
        coordinates: values.read(points, piece.point_count.saturating_mul(3))?.into_floats(),
        connectivity: integers(Section::Cells, "connectivity", size)?,
        ends,
        types: integers(Section::Cells, "types", piece.cell_count)?,
        tags: regions
            .map(|name| integers(Section::CellData, name, piece.cell_count))
            .transpose()?,
        start,
    })
}
