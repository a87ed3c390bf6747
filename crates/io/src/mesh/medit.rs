//! Medit's text format.

use std::iter;

use wirebasket_mesh::NodeId;

use super::builder::MeshBuilder;
use super::cell::{self, CellType, Shape};
use crate::Note;
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::text;

/// How the keywords of sections start that say nothing about the volume or its faces.
const IGNORED: [&str; 10] = [
    "edges",
    "corners",
    "ridges",
    "required",
    "normal",
    "tangent",
    "solat",
    "boundingbox",
    "subdomainfrom",
    "vertexon",
];

/// How the keywords of other volume cells start, and what those cells are called.
const REFUSED: [(&str, &str); 6] = [
    ("hexa", "hexahedra of third order or higher, or with their own node order"),
    ("prism", "prisms of third order or higher, or with their own node order"),
    ("penta", "prisms of third order or higher, or with their own node order"),
    ("pyramid", "pyramids of third order or higher, or with their own node order"),
    ("polyhedra", "polyhedra"),
    ("tetra", "tetrahedra of third order or higher, or with their own node order"),
];

pub(super) fn parse(bytes: &[u8]) -> Result<MeshBuilder> {
    let mut cursor = Cursor::new(bytes);
    cursor.comment_mark = Some(b'#');
    cursor.expect("MeshVersionFormatted")?;
    cursor.integer("the format's version")?;
    let mut mesh = MeshBuilder::default();
    let mut vertices = 0;
    // Sections may come in any order, but cells need their vertices.
    let mut postponed = Vec::new();
    while let Some(keyword) = cursor.keyword() {
        match keyword.as_str() {
            "end" => break,
            "dimension" => check_dimension(&mut cursor)?,
            "vertices" => vertices = read_vertices(&mut cursor, &mut mesh)?,
            "identifier" | "geometry" => skip_text(&mut cursor),
            _ => match cell_type(&keyword) {
                Some(cell) if mesh.points.is_empty() => {
                    postponed.push((cursor.clone(), cell));
                    skip_numbers(&mut cursor);
                }
                Some(cell) => read_cells(&mut cursor, cell, vertices, &mut mesh)?,
                None => skip_section(&mut cursor, keyword, &mut mesh)?,
            },
        }
    }
    for (mut cursor, cell) in postponed {
        read_cells(&mut cursor, cell, vertices, &mut mesh)?;
        if cursor.word().and_then(text::parse_float).is_some() {
            return Err(cursor.unexpected("a keyword after as many entries as were declared"));
        }
    }
    mesh.notes.extend(cursor.ends_in_a_number().then_some(Note::EndsInANumber));
    match cursor.word() {
        Some(_) => Err(cursor.unexpected("nothing after End")),
        None => Ok(mesh),
    }
}

fn cell_type(keyword: &str) -> Option<CellType> {
    let (shape, nodes) = match keyword {
        "triangles" => (Shape::Triangle, 3),
        "trianglesp2" => (Shape::Triangle, 6),
        "quadrilaterals" => (Shape::Quadrilateral, 4),
        "quadrilateralsq2" => (Shape::Quadrilateral, 9),
        "hexahedra" | "hexaedra" => (Shape::Hexahedron, 8),
        "hexahedraq2" => (Shape::Hexahedron, 27),
        "prisms" | "pentahedra" => (Shape::Prism, 6),
        "prismsp2" => (Shape::Prism, 18),
        "pyramids" => (Shape::Pyramid, 5),
        "pyramidsp2" => (Shape::Pyramid, 14),
        "tetrahedra" | "tetrahedras" | "tetraedra" => (Shape::Tetrahedron, 4),
        "tetrahedrap2" => (Shape::Tetrahedron, 10),
        _ => return None,
    };
    Some(CellType { shape, nodes })
}

fn check_dimension(cursor: &mut Cursor<'_>) -> Result<()> {
    match cursor.integer("the dimension")? {
        3 => Ok(()),
        2 => Err(cursor.locate(IoError::unsupported(
            "the mesh is two-dimensional: it has dimension 2",
            cell::EXTRUDE,
        ))),
        dimension => Err(cursor.locate(IoError::unsupported(
            format!("the mesh has dimension {dimension}"),
            "give a mesh in three dimensions",
        ))),
    }
}

/// Reads the vertices, and gives their number.
fn read_vertices(cursor: &mut Cursor<'_>, mesh: &mut MeshBuilder) -> Result<usize> {
    if !mesh.points.is_empty() {
        return Err(cursor.malformed("there is a second Vertices section"));
    }
    let count = cursor.count("the number of vertices")?;
    cursor.check_room(count, 8, "vertices")?;
    mesh.reserve_points(count)?;
    for _ in 0..count {
        let mut coordinate = || cursor.float("a coordinate");
        let point = [coordinate()?, coordinate()?, coordinate()?];
        mesh.points.push(cursor.check_finite(point)?);
        cursor.integer("a vertex's reference")?;
    }
    Ok(count)
}

fn read_cells(
    cursor: &mut Cursor<'_>,
    cell: CellType,
    vertices: usize,
    mesh: &mut MeshBuilder,
) -> Result<()> {
    let count = cursor.count("the number of elements")?;
    let cell = with_listed_nodes(cursor, cell, count);
    cursor.check_room(count, 2 * (cell.nodes + 1), "elements")?;
    mesh.reserve_cells(count)?;
    for number in 1..=count as i64 {
        let mut corners = [NodeId::NONE; 8];
        for place in 0..cell.nodes {
            let vertex = cursor.count("a vertex's number")?;
            if !(1..=vertices).contains(&vertex) {
                return Err(cursor.malformed(format!(
                    "element {number} uses vertex {vertex}, not one of 1 to {vertices}"
                )));
            }
            if let Some(corner) = corners.get_mut(place) {
                *corner = NodeId::new(vertex - 1);
            }
        }
        mesh.add_cell(number, cell, corners, &[cursor.integer("an element's reference")?]);
    }
    Ok(())
}

/// Gmsh lists all the nodes of a cell of second order, but under the keyword of the first order.
fn with_listed_nodes(cursor: &Cursor<'_>, cell: CellType, count: usize) -> CellType {
    let mut ahead = cursor.clone();
    ahead.is_at_end();
    let mut first_row = ahead.clone();
    let words = iter::from_fn(|| (!first_row.is_at_line_end()).then(|| first_row.word())).count();
    let is_second_order = matches!(
        (cell.shape, words.saturating_sub(1)),
        (Shape::Triangle, 6)
            | (Shape::Quadrilateral, 8 | 9)
            | (Shape::Tetrahedron, 10)
            | (Shape::Pyramid, 13 | 14)
            | (Shape::Prism, 15 | 18)
            | (Shape::Hexahedron, 20 | 27)
    );
    match is_second_order && skip_numbers(&mut ahead) == count.saturating_mul(words) {
        true => CellType { nodes: words - 1, ..cell },
        false => cell,
    }
}

/// Passes a word and the rest of its line.
fn skip_text(cursor: &mut Cursor<'_>) {
    cursor.word();
    cursor.line();
}

/// Passes the numbers that come next, and counts them.
fn skip_numbers(cursor: &mut Cursor<'_>) -> usize {
    iter::from_fn(|| cursor.peek_word().and_then(text::parse_float).and_then(|_| cursor.word()))
        .count()
}

fn skip_section(cursor: &mut Cursor<'_>, keyword: String, mesh: &mut MeshBuilder) -> Result<()> {
    if keyword.len() < 3 || !keyword.starts_with(|letter: char| letter.is_ascii_alphabetic()) {
        return Err(cursor.unexpected("a keyword after as many entries as were declared"));
    }
    if let Some((_, cells)) = REFUSED.iter().find(|(start, _)| keyword.starts_with(start)) {
        return match cursor.count("the number of elements")? {
            0 => Ok(()),
            _ => Err(cursor.locate(cell::refuse(cells))),
        };
    }
    cursor.float("the number of entries")?;
    skip_numbers(cursor);
    if !IGNORED.iter().any(|start| keyword.starts_with(start)) {
        mesh.notes.push(Note::SkippedSection(keyword));
    }
    Ok(())
}
