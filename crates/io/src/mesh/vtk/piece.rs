//! Turns VTK's arrays of points and cells into a mesh.

use std::ops::Range;

use rustc_hash::FxHashMap;
use wirebasket_mesh::{NodeId, Point};

use super::cell_arrays::CellArrays;
use super::cell_type::{TETRAHEDRON, cell_type, in_usual_order, shape_of};
use crate::Note;
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::mesh::builder::MeshBuilder;
use crate::mesh::cell::Shape;
use crate::numbers::Numbers;
use crate::vtk::HIDDEN_CELL;

/// The bit of `vtkGhostType` for a copy of another piece's cell.
const DUPLICATE_CELL: i64 = 1;

/// A piece of an unstructured grid, not yet checked.
#[derive(Default)]
pub(super) struct Piece<'a> {
    /// Where an error about its cells points.
    pub start: Cursor<'a>,
    pub coordinates: Vec<f64>,
    pub connectivity: Numbers<'a>,
    /// Where each cell's points end in `connectivity`.
    pub ends: Numbers<'a>,
    pub types: Numbers<'a>,
    pub arrays: CellArrays<'a>,
}

/// Adds the pieces to `mesh`. Points that equal those of an earlier piece become the same nodes.
pub(super) fn join(pieces: &[Piece<'_>], mesh: &mut MeshBuilder) -> Result<()> {
    // Adding zero turns −0 into 0.
    let key = |point: &Point| point.map(|coordinate| (coordinate + 0.0).to_bits());
    let mut earlier_nodes = FxHashMap::default();
    let mut first_number = 0;
    for (index, piece) in pieces.iter().enumerate() {
        let points = piece.coordinates.as_chunks().0;
        mesh.reserve_points(points.len())?;
        let node_of = |point: &Point| {
            earlier_nodes.get(&key(point)).copied().unwrap_or_else(|| {
                mesh.points.push(*point);
                NodeId::new(mesh.points.len() - 1)
            })
        };
        let nodes: Vec<_> = points.iter().map(node_of).collect();
        let minus_one_is_a_group = piece.minus_one_is_a_group();
        let cells = Cells { piece, nodes: &nodes, first_number, minus_one_is_a_group };
        cells.add_to(mesh).map_err(|error| piece.start.locate(error))?;
        first_number += piece.types.len();
        if index + 1 < pieces.len() {
            earlier_nodes.extend(points.iter().map(key).zip(nodes));
        }
    }
    if pieces.len() > 1 {
        mesh.notes.push(Note::JoinedPieces(pieces.len()));
    } else if mesh.ghost_count > 0 {
        mesh.notes.push(Note::PartOfASplitMesh);
    }
    Ok(())
}

impl Piece<'_> {
    fn check_lengths(&self, components: usize) -> Result<()> {
        let count = self.ends.len();
        let CellArrays { tags, values, ghosts, .. } = &self.arrays;
        for (found, items) in [
            (Some(self.types.len()), "cell types"),
            (tags.as_ref().map(Numbers::len), "region tags"),
            (values.as_ref().map(|values| values.len() / components), "values"),
            (ghosts.as_ref().map(Numbers::len), "ghost marks"),
        ] {
            if let Some(found) = found.filter(|&found| found != count) {
                return Err(IoError::malformed(format!("{count} cells have {found} {items}")));
            }
        }
        Ok(())
    }

    /// Gmsh writes −1 both for no group and for a face of group 1 that is turned over. A file with
    /// cells in no group has points or lines among them, since Gmsh then saved everything.
    fn minus_one_is_a_group(&self) -> bool {
        let Some(tags) = self.arrays.tags.as_ref().filter(|_| self.arrays.are_tags_signed) else {
            return false;
        };
        let is_face = |code| matches!(shape_of(code), Some(Shape::Triangle | Shape::Quadrilateral));
        let cells = || tags.integers().zip(self.types.integers());
        cells().any(|(tag, code)| tag == 1 && is_face(code))
            && cells().all(|(tag, code)| tag != -1 || is_face(code))
    }
}

/// A piece whose points have become nodes.
struct Cells<'a> {
    piece: &'a Piece<'a>,
    nodes: &'a [NodeId],
    first_number: usize,
    minus_one_is_a_group: bool,
}

impl Cells<'_> {
    fn add_to(&self, mesh: &mut MeshBuilder) -> Result<()> {
        let Piece { types, connectivity, arrays, .. } = self.piece;
        self.piece.check_lengths(mesh.values.as_ref().map_or(1, |table| table.components))?;
        if let Some((table, values)) = mesh.values.as_mut().zip(arrays.values.as_ref()) {
            table.values.extend(values);
        }
        mesh.reserve_cells(types.len())?;
        for (code, mut run) in runs_of(0..types.len(), |index| types.integer(index)) {
            if code != TETRAHEDRON || self.try_add_tetrahedra(run.clone(), mesh).is_none() {
                run.try_for_each(|index| self.add_cell(index, code, mesh))?;
            }
        }
        match connectivity.len() as i64 - self.start_of(types.len()) {
            0 => Ok(()),
            left => Err(IoError::malformed(format!("{left} point numbers belong to no cell"))),
        }
    }

    #[inline]
    fn start_of(&self, index: usize) -> i64 {
        index.checked_sub(1).map_or(0, |before| self.piece.ends.integer(before))
    }

    /// Where a cell's points are in the connectivity.
    #[inline]
    fn span_of(&self, index: usize) -> Option<Range<usize>> {
        let start = usize::try_from(self.start_of(index)).ok()?;
        let end = usize::try_from(self.piece.ends.integer(index)).ok()?;
        (start <= end && end <= self.piece.connectivity.len()).then_some(start..end)
    }

    #[inline(always)]
    fn node_at(&self, place: usize) -> Option<NodeId> {
        self.nodes.get(usize::try_from(self.piece.connectivity.integer(place)).ok()?).copied()
    }

    #[inline]
    fn tag_of(&self, index: usize) -> Option<i64> {
        match self.piece.arrays.tags.as_ref()?.integer(index) {
            tag if !self.piece.arrays.are_tags_signed => Some(tag),
            -1 => self.minus_one_is_a_group.then_some(1),
            tag => Some(tag.saturating_abs()),
        }
    }

    #[inline]
    fn has_mark(&self, index: usize, bits: i64) -> bool {
        let ghosts = self.piece.arrays.ghosts.as_ref();
        ghosts.is_some_and(|marks| marks.integer(index) & bits != 0)
    }

    fn try_add_tetrahedra(&self, cells: Range<usize>, mesh: &mut MeshBuilder) -> Option<()> {
        let first_number = (self.first_number + cells.start) as i64;
        let added = mesh.try_add_tetrahedra(first_number, cells.len(), |offset| {
            let index = cells.start + offset;
            let span = self.span_of(index).filter(|span| {
                span.len() == 4 && !self.has_mark(index, DUPLICATE_CELL | HIDDEN_CELL)
            })?;
            let node = |corner| self.node_at(span.start + corner);
            Some([node(0)?, node(1)?, node(2)?, node(3)?])
        })?;
        for (tag, run) in runs_of(added.clone(), |at| self.tag_of(at - added.start + cells.start)) {
            tag.into_iter().for_each(|tag| mesh.add_to_region(tag, run.clone()));
        }
        Some(())
    }

    fn add_cell(&self, index: usize, code: i64, mesh: &mut MeshBuilder) -> Result<()> {
        let number = self.first_number + index;
        let fail = |cause: String| IoError::malformed(format!("element {number} {cause}"));
        let span = self.span_of(index).ok_or_else(|| {
            fail(format!("has the impossible offset {}", self.piece.ends.integer(index)))
        })?;
        let cell = cell_type(number, code, span.len())?;
        let mut corners = [NodeId::NONE; 8];
        for (corner, place) in corners[..cell.shape.kept_nodes()].iter_mut().zip(span) {
            *corner = self.node_at(place).ok_or_else(|| {
                let point = self.piece.connectivity.integer(place);
                fail(format!("uses point {point}, but there are {}", self.nodes.len()))
            })?;
        }
        if self.has_mark(index, DUPLICATE_CELL) {
            mesh.ghost_count += 1;
        } else if self.has_mark(index, HIDDEN_CELL) {
            mesh.hidden_count += 1;
        } else {
            let corners = in_usual_order(code, corners);
            mesh.add_cell(number as i64, cell, corners, self.tag_of(index).as_slice());
        }
        Ok(())
    }
}

/// The stretches of `indices` over which `key` stays the same.
fn runs_of<K: PartialEq>(
    mut indices: Range<usize>,
    key: impl Fn(usize) -> K,
) -> impl Iterator<Item = (K, Range<usize>)> {
    std::iter::from_fn(move || {
        let start = indices.next()?;
        let first = key(start);
        indices.start = indices.clone().find(|&index| key(index) != first).unwrap_or(indices.end);
        Some((first, start..indices.start))
    })
}
