//! VTK's XML format for unstructured grids.

use super::cell_arrays::{Candidate, Choice};
use super::piece::{self, Piece};
use crate::error::Result;
use crate::mesh::builder::MeshBuilder;
use crate::numbers::Numbers;
use crate::vtk::xml::{DataArray, Outline, PieceOutline, Section, Values, xml_length};
use crate::{ReadOptions, text};

pub(in crate::mesh) fn parse(bytes: &[u8], options: &ReadOptions) -> Result<MeshBuilder> {
    let (xml, after_xml) = bytes.split_at(xml_length(bytes).unwrap_or(bytes.len()));
    let xml = text::decode(xml);
    let outline = Outline::parse(&xml, &["UnstructuredGrid"])?;
    let values = Values::new(&outline, xml.as_bytes(), after_xml);

    let mut mesh = MeshBuilder::default();
    let pieces = outline.pieces.iter().map(|outline| CountedPiece::new(outline, &values));
    let mut pieces = pieces.collect::<Result<Vec<_>>>()?;
    pieces.retain(|piece| piece.cell_count > 0);
    let Some(first) = pieces.first() else { return Ok(mesh) };
    let candidates: Vec<_> = first.outline.arrays_in(Section::CellData).map(candidate).collect();
    let is_whole = |place: usize| {
        let read = |piece: &CountedPiece<'_>| {
            piece.cell_array(&candidates[place])?.into_integers("").map(drop)
        };
        pieces.iter().all(|piece| read(piece).is_ok())
    };
    let choice = Choice::new(&candidates, options, is_whole, &mut mesh)?;
    let on_points = first.outline.arrays_in(Section::PointData).map(|array| &*array.name);
    mesh.notes.extend(choice.check_point_arrays(on_points));

    let mut read = Vec::new();
    for piece in &pieces {
        let geometry = piece.geometry()?;
        let arrays = choice.read(|place| piece.cell_array(&candidates[place]))?;
        read.push(Piece { arrays, ..geometry });
    }
    piece::join(&read, &mut mesh)?;
    Ok(mesh)
}

fn candidate(array: &DataArray) -> Candidate<'_> {
    let is_integer = array.type_name.to_ascii_lowercase().contains("int") || array.is_of_bits();
    Candidate {
        name: &array.name,
        is_integer,
        components: array.components,
        doubts: array.doubts(),
    }
}

struct CountedPiece<'a> {
    outline: &'a PieceOutline,
    values: &'a Values<'a>,
    point_count: usize,
    cell_count: usize,
}

impl<'a> CountedPiece<'a> {
    fn new(outline: &'a PieceOutline, values: &'a Values<'a>) -> Result<Self> {
        let locate = |error| values.cursor_at(outline.element.position).locate(error);
        let point_count = outline.element.count("NumberOfPoints").map_err(locate)?;
        let cell_count = outline.element.count("NumberOfCells").map_err(locate)?;
        Ok(Self { outline, values, point_count, cell_count })
    }

    fn read(&self, section: Section, name: &str, count: usize) -> Result<Numbers<'a>> {
        let is_wanted = |array: &&DataArray| section == Section::Points || array.name == name;
        let array = self.outline.arrays_in(section).find(is_wanted).ok_or_else(|| {
            let start = self.values.cursor_at(self.outline.element.position);
            start.malformed(format!("the piece has no array {name:?}"))
        })?;
        self.values.read(array, count)
    }

    fn cell_array(&self, array: &Candidate<'_>) -> Result<Numbers<'a>> {
        self.read(Section::CellData, array.name, self.cell_count.saturating_mul(array.components))
    }

    fn geometry(&self) -> Result<Piece<'a>> {
        let integers = |name, count| self.read(Section::Cells, name, count)?.into_integers(name);
        let ends = integers("offsets", self.cell_count)?;
        let size = usize::try_from(ends.integer(self.cell_count - 1)).unwrap_or(0);
        let points = self.read(Section::Points, "Points", self.point_count.saturating_mul(3))?;
        Ok(Piece {
            start: self.values.cursor_at(self.outline.element.position),
            coordinates: points.floats()?,
            connectivity: integers("connectivity", size)?,
            ends,
            types: integers("types", self.cell_count)?,
            ..Piece::default()
        })
    }
}
