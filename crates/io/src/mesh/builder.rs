//! Collects the nodes, cells and groups of a file, and checks them as a mesh.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use rayon::prelude::*;
use wirebasket_mesh::{ElementId, MeshError, NodeId, Point, Rejection, TetMesh};

use super::cell::{self, CellType, Corners, Shape};
use super::cell_numbers::CellNumbers;
use super::file::MeshFile;
use super::groups::Groups;
use super::materials::FileMaterials;
use super::repeats;
use super::sides::{self, NamedPart, Quadrilateral};
use super::split::Splitter;
use crate::cell_values::{CellValues, ValueTable};
use crate::error::{IoError, Result};
use crate::frame::{self, difference, dot};
use crate::{ErrorKind, Note, memory};

#[derive(Default)]
pub(super) struct MeshBuilder {
    pub points: Vec<Point>,
    pub regions: Groups<ElementId>,
    pub surfaces: Groups<[NodeId; 3]>,
    pub boundary_parts: Vec<NamedPart>,
    pub values: Option<ValueTable>,
    /// In place of `values`, where a file's numbers do not tell its cells apart.
    pub cell_values: Option<CellValues>,
    pub materials: Option<FileMaterials>,
    pub notes: Vec<Note>,
    pub ghost_count: usize,
    pub hidden_count: usize,
    tetrahedra: Vec<[NodeId; 4]>,
    numbers: CellNumbers,
    splitter: Splitter,
    quadrilaterals: Vec<Quadrilateral>,
    higher_order_count: usize,
    /// Reported last, since the volume cells that such faces belong to are the better clue.
    first_tagged_polygon: Option<i64>,
}

impl MeshBuilder {
    pub fn reserve_points(&mut self, count: usize) -> Result<()> {
        check_limit(self.points.len(), count, "nodes")?;
        memory::reserve(&mut self.points, count)
    }

    /// Makes room for `count` cells. It must precede [`Self::add_cell`].
    pub fn reserve_cells(&mut self, count: usize) -> Result<()> {
        check_limit(self.tetrahedra.len(), count, "elements")?;
        memory::reserve(&mut self.tetrahedra, count)
    }

    /// Adds the cell that the file calls `number` to the groups with these tags, and gives the
    /// tetrahedra that it became. Its corners must be among the points already.
    #[inline]
    pub fn add_cell(
        &mut self,
        number: i64,
        cell: CellType,
        corners: Corners,
        tags: &[i64],
    ) -> Range<usize> {
        let first = self.tetrahedra.len();
        let [a, b, c, d, ..] = corners;
        match cell.shape {
            Shape::Tetrahedron => self.tetrahedra.push([a, b, c, d]),
            shape if shape.is_solid() => {
                self.splitter.split(shape, corners, &mut self.points, &mut self.tetrahedra);
            }
            _ => {}
        }
        let added = first..self.tetrahedra.len();
        added.clone().for_each(|_| self.numbers.push(number, 1));
        self.higher_order_count +=
            usize::from(!added.is_empty() && cell.nodes > cell.shape.kept_nodes());
        tags.iter().for_each(|&tag| self.add_to_group(tag, number, cell.shape, corners, &added));
        added
    }

    /// Puts a cell that became these tetrahedra in a region, or a face in a surface.
    #[inline]
    pub fn add_to_group(
        &mut self,
        tag: i64,
        number: i64,
        shape: Shape,
        [a, b, c, d, ..]: Corners,
        tetrahedra: &Range<usize>,
    ) {
        match shape {
            Shape::PointOrLine => {}
            Shape::Triangle => self.surfaces.add(tag, [[a, b, c]]),
            Shape::Quadrilateral => {
                self.surfaces.add(tag, []);
                self.quadrilaterals.push(Quadrilateral { number, nodes: [a, b, c, d], tag });
            }
            Shape::Polygon => drop(self.first_tagged_polygon.get_or_insert(number)),
            _ => self.add_to_region(tag, tetrahedra.clone()),
        }
    }

    pub fn add_to_region(&mut self, tag: i64, tetrahedra: Range<usize>) {
        self.regions.add(tag, tetrahedra.map(ElementId::new));
    }

    /// Adds `count` tetrahedra of four nodes on all threads, numbered on from `first_number`.
    ///
    /// If `nodes_of` fails for one, none is added: the caller then goes cell by cell, and so learns
    /// what is wrong.
    pub fn try_add_tetrahedra(
        &mut self,
        first_number: i64,
        count: usize,
        nodes_of: impl Fn(usize) -> Option<[NodeId; 4]> + Sync,
    ) -> Option<Range<usize>> {
        let first = self.tetrahedra.len();
        let has_failed = AtomicBool::new(false);
        self.tetrahedra.par_extend((0..count).into_par_iter().with_min_len(4096).map(|index| {
            nodes_of(index).unwrap_or_else(|| {
                has_failed.store(true, Ordering::Relaxed);
                [NodeId::NONE; 4]
            })
        }));
        if has_failed.into_inner() {
            self.tetrahedra.truncate(first);
            return None;
        }
        self.numbers.push(first_number, count);
        Some(first..first + count)
    }

    pub fn tetrahedron_count(&self) -> usize {
        self.tetrahedra.len()
    }

    /// Takes the cells added so far out of their groups.
    pub fn forget_groups(&mut self) {
        self.regions.members.clear();
        self.surfaces.members.clear();
        self.quadrilaterals.clear();
        self.first_tagged_polygon = None;
    }

    pub fn finish(mut self) -> Result<MeshFile> {
        if let Some(number) = self.first_tagged_polygon.filter(|_| !self.tetrahedra.is_empty()) {
            return Err(sides::not_a_face(number));
        }
        if self.tetrahedra.is_empty() && is_plane(&self.points) {
            let cause = "the mesh is two-dimensional: it has no tetrahedra, and lies in one plane";
            let remedy = format!("{}; if it is one face of a body, mesh the volume", cell::EXTRUDE);
            return Err(IoError::new(ErrorKind::InvalidMesh, cause, remedy));
        }
        self.merge_repeated_tetrahedra();
        self.note_changes_to_cells();
        let total = self.tetrahedra.len();
        let explain = |rejection| in_the_files_terms(rejection, &self.numbers, total);
        let mesh = TetMesh::inspect(self.points, self.tetrahedra).map_err(explain)?;

        let (mut surfaces, mut notes) = (self.surfaces, self.notes);
        sides::add_quadrilaterals(&self.quadrilaterals, &mesh, &mut surfaces)?;
        notes.extend(sides::add_boundary_parts(self.boundary_parts, &mesh, &mut surfaces));
        surfaces.members.values_mut().for_each(repeats::remove);
        notes.extend(self.regions.hidden_tags("region").chain(surfaces.hidden_tags("surface")));
        notes.extend(note_on_cracks(&mesh));
        let mesh = (mesh.with_regions(self.regions.finish()))
            .and_then(|mesh| mesh.with_surfaces(surfaces.finish()))
            .map_err(|error| explain(error.into()))?;
        let cell_values = self.values.map(|table| table.gather(self.numbers.iter())).transpose()?;
        let cell_values = cell_values.or(self.cell_values);
        Ok(MeshFile { mesh, cell_values, materials: self.materials, notes })
    }

    fn note_changes_to_cells(&mut self) {
        let Splitter { cell_count, tetrahedron_count, tangled_count, .. } = self.splitter;
        let higher_order_count = self.higher_order_count.min(self.tetrahedra.len());
        let counted = [
            (higher_order_count, Note::CornersOnly(higher_order_count)),
            (cell_count, Note::SplitCells { cells: cell_count, tetrahedra: tetrahedron_count }),
            (tangled_count, Note::TangledCells(tangled_count)),
            (self.ghost_count, Note::GhostCells(self.ghost_count)),
            (self.hidden_count, Note::HiddenCells(self.hidden_count)),
        ];
        self.notes
            .extend(counted.into_iter().filter(|(count, _)| *count > 0).map(|(_, note)| note));
    }

    fn merge_repeated_tetrahedra(&mut self) {
        let repeats = repeats::find(&self.tetrahedra);
        if repeats.is_empty() {
            return;
        }
        let new_index = repeats::new_indices(self.tetrahedra.len(), &repeats);
        let parts = self.boundary_parts.iter_mut().filter_map(|named| match &mut named.part {
            sides::BoundaryPart::Of(members) => Some(members),
            sides::BoundaryPart::Between(_) => None,
        });
        for members in self.regions.members.values_mut().chain(parts) {
            members.iter_mut().for_each(|old| *old = ElementId::new(new_index[old.index()]));
            members.sort_unstable();
            members.dedup();
        }
        let mut numbers = self.numbers.iter().collect();
        repeats::drop_from(&mut numbers, &repeats);
        self.numbers = numbers.into_iter().collect();
        repeats::drop_from(&mut self.tetrahedra, &repeats);
        if let Some(values) = &mut self.cell_values {
            values.keep_only(&repeats::kept(new_index.len(), &repeats));
        }
        self.materials.iter_mut().for_each(|it| repeats::drop_from(&mut it.section_of, &repeats));
        self.notes.push(Note::RepeatedTetrahedra(repeats.len()));
    }
}

/// Whether the points span a plane, and no more.
fn is_plane(points: &[Point]) -> bool {
    let arms = || points.iter().map(|&point| difference(point, points[0]));
    let by_length = |a: &Point, b: &Point| dot(*a, *a).total_cmp(&dot(*b, *b));
    let Some(longest) = arms().max_by(by_length) else { return false };
    let normal =
        arms().map(|arm| frame::cross(longest, arm)).max_by(by_length).and_then(frame::unit);
    let tolerance = 1e-6 * dot(longest, longest).sqrt();
    normal.is_some_and(|normal| arms().all(|arm| dot(arm, normal).abs() <= tolerance))
}

fn note_on_cracks(mesh: &TetMesh) -> Option<Note> {
    let faces = mesh.unmatched_faces();
    let near = format!("{:?}", mesh.triangle(*faces.first()?).centroid().map(|x| x as f32));
    Some(Note::UnmatchedFaces { count: faces.len(), near })
}

fn check_limit(present: usize, more: usize, items: &str) -> Result<()> {
    let (total, limit) = (present.saturating_add(more), NodeId::LIMIT - 1);
    if total > limit {
        return Err(IoError::too_large(format!(
            "{total} {items} are more than the limit of {limit}"
        )));
    }
    Ok(())
}

fn in_the_files_terms(rejection: Rejection, numbers: &CellNumbers, total: usize) -> IoError {
    let invalid = |cause, remedy| IoError::new(ErrorKind::InvalidMesh, cause, remedy);
    match rejection.error() {
        MeshError::FlatTetrahedron { element, centroid } => invalid(
            format!(
                "element {}, a tetrahedron near {centroid:?}, is flat: {} of {total} have no volume",
                numbers.get(element.index()),
                rejection.flat_count(),
            ),
            "mesh the volume again, since a mesh without them would be cracked; \
             for points on a grid, use hexahedra or an image in place of a Delaunay mesh",
        ),
        MeshError::Empty => invalid(
            "the mesh has no tetrahedra".to_owned(),
            "mesh the volume, not only its surface; in Gmsh, put it in a physical group",
        ),
        error => invalid(error.to_string(), "correct the file, or export it again"),
    }
}
