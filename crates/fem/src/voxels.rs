//! The two schemes on a voxel grid: where their values sit, and their loads.

use std::array::from_fn;

use rayon::prelude::*;
use wirebasket_mesh::{ElementId, NodeId, Numbering, Point, VoxelGrid, Window};

use crate::{CellField, ContactCrossing, LabelContacts};

/// How a voxel grid is discretised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scheme {
    /// Linear elements on six tetrahedra to a cell, with u at the nodes. It bounds the effective
    /// conductivity from above.
    #[default]
    P1,
    /// Finite volumes with harmonic means, with u at the cells' centres. It bounds the effective
    /// conductivity from below, and needs a scalar or diagonal α.
    Cell,
}

impl Scheme {
    /// The places that hold u for a window of cells: their corners, or the cells themselves.
    pub fn points(self, cells: &Window) -> Window {
        match self {
            Self::P1 => cells.corners(),
            Self::Cell => *cells,
        }
    }

    /// Where one of those places is.
    pub fn position(self, grid: &VoxelGrid, point: [usize; 3]) -> Point {
        match self {
            Self::P1 => grid.node_position(point),
            Self::Cell => grid.cell_centre(point),
        }
    }
}

/// The part of a piece of the boundary that falls to one point.
#[derive(Clone, Copy, Debug)]
pub struct BoundaryShare {
    node: NodeId,
    area: f64,
    centre: Point,
    conductance: Option<f64>,
}

impl BoundaryShare {
    /// A share of a facet with this `centre`, for a node on the facet.
    pub fn new(node: NodeId, area: f64, centre: Point) -> Self {
        Self { node, area, centre, conductance: None }
    }

    /// The point that it falls to.
    pub fn node(&self) -> NodeId {
        self.node
    }

    /// Its area.
    pub fn area(&self) -> f64 {
        self.area
    }

    /// The centre of its facet.
    pub fn centre(&self) -> Point {
        self.centre
    }

    /// The weight between the point and the facet, if the point is not on it.
    pub fn conductance(&self) -> Option<f64> {
        self.conductance
    }

    /// The same share for another point.
    pub fn moved_to(self, node: NodeId) -> Self {
        Self { node, ..self }
    }

    /// One share for two of a point that is on both facets. A linear function keeps its integral.
    pub fn joined(self, other: &Self) -> Self {
        let area = self.area + other.area;
        let toward = |axis: usize| (other.centre[axis] - self.centre[axis]) * (other.area / area);
        Self { area, centre: from_fn(|axis| self.centre[axis] + toward(axis)), ..self }
    }
}

/// A scheme on a window of a grid. Cells and points are numbered within the window.
///
/// Where the window ends inside the grid, its outermost points lack what lies beyond.
#[derive(Clone, Copy, Debug)]
pub struct Voxels<'a> {
    pub(crate) grid: VoxelGrid,
    pub(crate) scheme: Scheme,
    pub(crate) cells: Window,
    pub(crate) alpha: &'a CellField,
    /// With each cell's label.
    contacts: Option<(&'a LabelContacts, &'a [u8])>,
}

/// The cells that have one node as a corner.
#[derive(Clone, Copy)]
pub(crate) struct CellsAround {
    /// The number of the one whose first corner it is, were that in the window.
    last: usize,
    strides: [usize; 3],
    /// A bit for each corner that the node is of a cell in the window.
    corners: u8,
}

impl CellsAround {
    /// The cell that has the node as this corner.
    #[inline(always)]
    pub(crate) fn with_corner(&self, corner: usize) -> Option<ElementId> {
        let back = |axis: usize| (corner >> axis & 1) * self.strides[axis];
        (self.corners >> corner & 1 == 1)
            .then(|| ElementId::new(self.last - back(0) - back(1) - back(2)))
    }
}

impl<'a> Voxels<'a> {
    /// `alpha` has a value for each of `cells`.
    pub fn new(grid: VoxelGrid, scheme: Scheme, cells: Window, alpha: &'a CellField) -> Self {
        Self { grid, scheme, cells, alpha, contacts: None }
    }

    /// Puts contacts between the cells, which have these `labels`. Only [`Scheme::Cell`] takes them.
    #[must_use]
    pub fn with_contacts(self, contacts: &'a LabelContacts, labels: &'a [u8]) -> Self {
        Self { contacts: Some((contacts, labels)), ..self }
    }

    /// Whether a link's weight depends on more than α.
    pub fn has_contacts(&self) -> bool {
        self.contacts.is_some()
    }

    /// The contact on the way from one of the window's cells to another.
    #[inline]
    pub fn crossing(&self, from: [usize; 3], to: [usize; 3]) -> Option<ContactCrossing> {
        let (contacts, labels) = self.contacts?;
        contacts.crossing(labels[self.cells.index_of(from)], labels[self.cells.index_of(to)])
    }

    /// That of a face across an axis.
    #[inline]
    pub fn face_area(&self, axis: usize) -> f64 {
        let spacing = self.grid.spacing();
        spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3]
    }

    /// The places that hold u.
    pub fn points(&self) -> Window {
        self.scheme.points(&self.cells)
    }

    #[inline]
    pub(crate) fn element(&self, cell: [usize; 3]) -> ElementId {
        ElementId::new(self.cells.index_of(cell))
    }

    /// `point` is a corner of the window's cells.
    #[inline(always)]
    pub(crate) fn cells_around(&self, point: [usize; 3]) -> CellsAround {
        const HIGH_CORNERS: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];
        let (start, shape) = (self.cells.start(), self.cells.shape());
        let strides = [1, shape[0], shape[0] * shape[1]];
        let (mut last, mut corners) = (0, u8::MAX);
        for axis in 0..3 {
            let place = point[axis] - start[axis];
            last += place * strides[axis];
            corners &= if place > 0 { u8::MAX } else { !HIGH_CORNERS[axis] };
            corners &= if place < shape[axis] { u8::MAX } else { HIGH_CORNERS[axis] };
        }
        CellsAround { last, strides, corners }
    }

    /// Visits each of `rows` in parallel, with its number and the point that `active` gives it.
    #[inline(always)]
    pub(crate) fn for_each_point<T: Send>(
        &self,
        active: &Numbering,
        rows: &mut [T],
        visit: impl Fn(usize, [usize; 3], &mut T) + Sync,
    ) {
        const CHUNK: usize = 1 << 12;
        let points = self.points();
        rows.par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, rows)| {
            // Finding a point takes divisions, so it is done once for each line.
            let (mut line, mut first) = (0..0, [0; 3]);
            for (row, item) in (chunk * CHUNK..).zip(rows) {
                let node = active.nodes()[row].index();
                if node >= line.end {
                    first = points.place_of(node);
                    line = node..node + points.end()[0] - first[0];
                }
                visit(row, [first[0] + node - line.start, first[1], first[2]], item);
            }
        });
    }

    /// Whether each point touches a cell that conducts.
    pub fn active_points(&self) -> Vec<bool> {
        let (points, [nx, ny, nz]) = (self.points(), self.cells.shape());
        let reach = usize::from(self.scheme == Scheme::P1);
        let mut active = wirebasket_linalg::large_vector(points.len());
        active.par_chunks_mut((nx + reach).max(1)).enumerate().for_each(|(line, active)| {
            let (y, z) = (line % (ny + reach), line / (ny + reach));
            for [_, y, z] in Window::new(
                [0, y.saturating_sub(reach), z.saturating_sub(reach)],
                [1, ny.min(y + 1), nz.min(z + 1)],
            )
            .places()
            {
                self.alpha.mark_conductors(nx * (y + ny * z), &mut active[..nx]);
            }
            if reach > 0 {
                (0..nx).rev().for_each(|x| active[x + 1] |= active[x]);
            }
        });
        active
    }

    /// ∫ f φ for the function φ of one point, where `source` gives f in a cell that conducts.
    #[inline]
    pub fn load_at(&self, point: [usize; 3], source: impl Fn([usize; 3]) -> f64) -> f64 {
        let volume: f64 = self.grid.spacing().iter().product();
        if self.scheme == Scheme::Cell {
            return volume * source(point);
        }
        if !self.points().contains(point) {
            return 0.0;
        }
        let (cells, mut sum) = (self.cells_around(point), 0.0);
        for corner in 0..8 {
            if cells.with_corner(corner).is_some_and(|cell| self.alpha.conducts(cell)) {
                // The ends of the main diagonal are in all six tetrahedra, the other corners in two.
                let share = if matches!(corner, 0 | 7) { 1.0 / 4.0 } else { 1.0 / 12.0 };
                sum += share * source(from_fn(|axis| point[axis] - (corner >> axis & 1)));
            }
        }
        volume * sum
    }

    /// The shares of the conducting cells' faces on one side of the grid, by its place in
    /// [`Side::OF_A_BOX`](wirebasket_mesh::Side::OF_A_BOX).
    pub fn side(&self, place: usize) -> Vec<BoundaryShare> {
        let (axis, mut start, mut end) = (place / 2, [0; 3], self.grid.shape());
        start[axis] = place % 2 * (end[axis] - 1);
        end[axis] = start[axis] + 1;
        let cells = Window::new(start, end).intersection(&self.cells).places();
        cells
            .filter(|&cell| self.alpha.conducts(self.element(cell)))
            .flat_map(|cell| self.face(cell, place))
            .collect()
    }

    /// The shares of the face of one conducting cell that looks toward that side.
    pub fn face(
        &self,
        cell: [usize; 3],
        place: usize,
    ) -> impl Iterator<Item = BoundaryShare> + use<> {
        let (axis, high, spacing) = (place / 2, place % 2, self.grid.spacing());
        let (area, points) = (spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3], self.points());
        let mut centre = self.grid.cell_centre(cell);
        centre[axis] = (cell[axis] + high) as f64 * spacing[axis];
        let share = move |point, area| {
            BoundaryShare::new(NodeId::new(points.index_of(point)), area, centre)
        };
        let at_centre = (self.scheme == Scheme::Cell).then(|| {
            let conductance =
                2.0 * self.alpha.along(self.element(cell), axis) * area / spacing[axis];
            BoundaryShare { conductance: Some(conductance), ..share(cell, area) }
        });
        let corners = 0..if at_centre.is_some() { 0 } else { 8 };
        at_centre.into_iter().chain(corners.filter(move |corner| corner >> axis & 1 == high).map(
            move |corner| {
                share(VoxelGrid::corner_of(cell, corner), area * share_across(corner, axis))
            },
        ))
    }
}

/// How a cell's six tetrahedra divide a cross-section normal to `axis` among its four corners: a
/// third to each end of the diagonal, and a sixth to the other two.
#[inline]
pub(crate) fn share_across(corner: usize, axis: usize) -> f64 {
    let on_diagonal = corner >> ((axis + 1) % 3) & 1 == corner >> ((axis + 2) % 3) & 1;
    if on_diagonal { 1.0 / 3.0 } else { 1.0 / 6.0 }
}
