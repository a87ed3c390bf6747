//! A window of a voxel grid.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_fem::{BoundaryShare, LabelContacts, Voxels};

use super::{
    Density, Facet, Geometry, Image, MARGIN, NodalFunction, Period, Potential, SeamLink,
    zero_if_unknown,
};
use crate::contacts::ContactSums;
use crate::layout::Layout;
use crate::problem::{CavityMap, Filling, check_window};
use crate::{
    CellField, Comm, ElementId, Error, NodeId, Point, Problem, Scheme, SubdomainId, VoxelGrid,
    Window,
};

/// One rank's cells of a grid, and the margin around them.
pub(crate) struct GridPart {
    pub(crate) grid: VoxelGrid,
    pub(crate) scheme: Scheme,
    pub(crate) period: Period,
    pub(crate) layout: Layout,
    /// A margin that wraps round makes this span the axis. Cells out of reach then have α = 0.
    pub(crate) cells: Window,
    pub(crate) alpha: Arc<CellField>,
    cavities: CavityMap,
    labels: Arc<Vec<u8>>,
    contacts: Option<Arc<LabelContacts>>,
    images: Vec<Image>,
    /// The cells without the margin.
    own_cells: Window,
}

impl GridPart {
    pub(crate) fn new(
        problem: &Problem<'_>,
        grid: VoxelGrid,
        layout: Layout,
    ) -> Result<Self, Error> {
        let (scheme, period) = (problem.scheme, Period::new(grid.shape(), problem.periodic));
        let own_cells = layout.own_cells(&problem.comm, grid);
        let (cells, parts) = period.grown(&own_cells, MARGIN);
        let Filling { alpha, cavities, labels } = if parts == [cells] {
            problem.filling_of(&cells)?
        } else {
            check_window(&cells, size_of::<f64>())?;
            let read = |part: Window| Ok((part, problem.filling_of(&part)?));
            Filling::of_parts(
                &cells,
                &parts.into_iter().map(read).collect::<Result<Vec<_>, Error>>()?,
            )
        };
        let images = period.images_in(&scheme.points(&cells));
        let contacts = problem.label_contacts.clone();
        Ok(Self {
            grid,
            scheme,
            period,
            layout,
            cells,
            alpha,
            cavities,
            labels,
            contacts,
            images,
            own_cells,
        })
    }

    pub(crate) fn voxels(&self) -> Voxels<'_> {
        let voxels = Voxels::new(self.grid, self.scheme, self.cells, &self.alpha);
        self.contacts.as_ref().map_or(voxels, |table| voxels.with_contacts(table, &self.labels))
    }

    /// The places that hold u.
    pub(crate) fn points(&self) -> Window {
        self.scheme.points(&self.cells)
    }

    /// The corners on the surface of this rank's own cells.
    pub(crate) fn rim(&self) -> Vec<NodeId> {
        let own = self.own_cells;
        let is_on_rim = |point: &[usize; 3]| {
            (0..3).any(|axis| [own.start()[axis], own.end()[axis]].contains(&point[axis]))
        };
        let rim = own.corners().places().filter(is_on_rim);
        rim.filter_map(|point| self.node_at(point)).collect()
    }

    /// The node at a point of the grid or at the point that it repeats, if this rank holds that.
    #[inline]
    pub(crate) fn node_at(&self, point: [usize; 3]) -> Option<NodeId> {
        let (point, held) = (self.period.wrap(point), self.points());
        held.contains(point).then(|| NodeId::new(held.index_of(point)))
    }

    fn point_of(&self, node: NodeId) -> [usize; 3] {
        self.points().place_of(node.index())
    }

    /// A share of an image falls to the node that it repeats.
    fn facet(&self, share: BoundaryShare, condition: usize, face: usize) -> Facet {
        let node = Image::original_of(&self.images, share.node());
        Facet { share: share.moved_to(node), condition, voxel_face: Some(face) }
    }

    /// The facets between the conducting cells with one z and the cavities that have a condition.
    fn cavity_facets(&self, z: usize, conditions: &[Option<usize>]) -> Vec<Facet> {
        let (voxels, mut facets) = (self.voxels(), Vec::new());
        let conducts =
            |&cell: &[usize; 3]| self.conducts(ElementId::new(self.cells.index_of(cell)));
        for cell in self.cells.layer(z).places().filter(conducts) {
            for face in 0..6 {
                let beyond =
                    Some(self.period.beyond(cell, face)).filter(|&cell| self.cells.contains(cell));
                let cavity = beyond.and_then(|cell| self.cavities.at(self.cells.index_of(cell)));
                if let Some(condition) = cavity.and_then(|cavity| conditions[cavity]) {
                    facets.extend(
                        voxels.face(cell, face).map(|share| self.facet(share, condition, face)),
                    );
                }
            }
        }
        if self.scheme == Scheme::Cell {
            return facets;
        }
        // A pore wall has millions of shares, several to a node.
        let key = |facet: &Facet| (facet.share.node(), facet.condition);
        facets.sort_by_key(key);
        let joined = |same: &[Facet]| {
            let share = same[1..].iter().fold(same[0].share, |sum, facet| sum.joined(&facet.share));
            Facet { share, voxel_face: None, ..same[0] }
        };
        facets.chunk_by(|a, b| key(a) == key(b)).map(joined).collect()
    }

    /// ∫ f φ for the function φ of one node, which goes on at its images.
    #[inline]
    fn load_at(&self, node: NodeId, f: impl Fn([usize; 3]) -> f64) -> f64 {
        let (voxels, point) = (self.voxels(), self.point_of(node));
        if self.images.is_empty() || !point.contains(&0) {
            return voxels.load_at(point, f);
        }
        self.period.repeats_of(point).map(|point| voxels.load_at(point, &f)).sum()
    }

    /// Under the cell scheme, visits those faces of some cells that are on the boundary or the seam,
    /// with the cell, the axis that the face lies across, and the flux along that.
    fn for_each_outer_face(
        &self,
        cells: &Window,
        u: Potential<'_>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
        mut visit: impl FnMut([usize; 3], usize, f64),
    ) {
        let mut visit = |node: NodeId, axis: usize, flux: f64| {
            let cell = self.point_of(node);
            if cells.contains(cell) && !flux.is_nan() {
                visit(cell, axis, flux);
            }
        };
        for (facet, inflow) in inflows {
            if let Some(face) = facet.voxel_face {
                visit(facet.share.node(), face / 2, if face % 2 == 0 { inflow } else { -inflow });
            }
        }
        for link in self.links_without_images() {
            let flow = link.weight * link.drop(link.ends.map(u.at), u.drop_along);
            for axis in (0..3).filter(|&axis| link.shift[axis] != 0) {
                let flux = flow / self.voxels().face_area(axis);
                link.ends.into_iter().for_each(|node| visit(node, axis, flux));
            }
        }
    }

    /// u at the points that the links of some cells reach, other than across the seam.
    fn u_around(&self, cells: &Window, u: Potential<'_>) -> impl Fn([usize; 3]) -> f64 + use<> {
        let points = match self.scheme {
            Scheme::Cell => cells.grown(1, &self.cells),
            _ => cells.corners(),
        };
        let values = self.nodal_field(&points, u);
        move |point| values[points.index_of(point)]
    }
}

/// A value for each place, with x fastest.
fn by_place<T: Clone + Default + Send>(
    window: &Window,
    value: impl Fn([usize; 3]) -> T + Sync,
) -> Vec<T> {
    let (mut values, length) = (vec![T::default(); window.len()], window.shape()[0].max(1));
    values.par_chunks_mut(length).enumerate().for_each(|(line, values)| {
        let [first, y, z] = window.place_of(line * length);
        values.iter_mut().zip(first..).for_each(|(slot, x)| *slot = value([x, y, z]));
    });
    values
}

impl Geometry for GridPart {
    fn position(&self, node: NodeId) -> Point {
        self.scheme.position(&self.grid, self.point_of(node))
    }

    fn key(&self, node: NodeId) -> u64 {
        self.scheme.points(&self.grid.cells()).index_of(self.point_of(node)) as u64
    }

    fn node_for(&self, original: usize) -> Option<NodeId> {
        self.node_at(self.scheme.points(&self.grid.cells()).place_of(original))
    }

    fn images(&self) -> &[Image] {
        &self.images
    }

    fn links_without_images(&self) -> Vec<SeamLink<NodeId>> {
        let mut links = Vec::new();
        for axis in (0..3).filter(|_| self.scheme == Scheme::Cell) {
            for last in self.period.last_layer(&self.cells, axis).places() {
                let first = self.period.beyond(last, 2 * axis + 1);
                let weight = self.voxels().weight_between(last, first, axis);
                if weight > 0.0 {
                    let ends = [last, first].map(|cell| NodeId::new(self.cells.index_of(cell)));
                    links.push(SeamLink {
                        ends,
                        shift: from_fn(|along| i8::from(along == axis)),
                        weight,
                    });
                }
            }
        }
        links
    }

    fn held_cells(&self) -> Window {
        self.cells
    }

    fn cell_count(&self) -> usize {
        self.cells.len()
    }

    fn cell_centre(&self, cell: ElementId) -> Point {
        self.grid.cell_centre(self.cells.place_of(cell.index()))
    }

    fn original_cell(&self, cell: ElementId) -> usize {
        self.grid.cells().index_of(self.cells.place_of(cell.index()))
    }

    fn conducts(&self, cell: ElementId) -> bool {
        self.alpha.conducts(cell)
    }

    fn for_each_facet(&self, problem: &Problem<'_>, visit: &mut dyn FnMut(Facet)) {
        for (face, condition) in problem.sides.of_a_grid.into_iter().enumerate() {
            let Some(condition) = condition else { continue };
            for share in self.voxels().side(face) {
                visit(self.facet(share, condition, face));
            }
        }
        let conditions = &problem.sides.of_cavities;
        if conditions.iter().any(Option::is_some) {
            let layers =
                self.cells.range(2).into_par_iter().map(|z| self.cavity_facets(z, conditions));
            layers.collect::<Vec<_>>().into_iter().flatten().for_each(visit);
        }
    }

    fn integrate(&self, f: Density) -> NodalFunction<'_> {
        match f {
            Density::Uniform(0.0) => Box::new(|_| 0.0),
            Density::Uniform(f) => Box::new(move |node| self.load_at(node, |_| f)),
            Density::ByCell(f) => {
                Box::new(move |node| self.load_at(node, |cell| f[self.cells.index_of(cell)]))
            }
        }
    }

    fn field_cells(&self) -> Window {
        self.own_cells
    }

    fn field_points(&self) -> Window {
        self.scheme.points(&self.own_cells)
    }

    fn nodal_field(&self, points: &Window, u: Potential<'_>) -> Vec<f64> {
        let held = self.points();
        by_place(points, |point| (u.at)(NodeId::new(held.index_of(point))))
    }

    fn read_field<'a>(&'a self, field: &'a [f64]) -> Option<NodalFunction<'a>> {
        let windows = [self.own_cells, self.grid.cells()].map(|cells| self.scheme.points(&cells));
        let window = windows.into_iter().find(|window| window.len() == field.len())?;
        Some(Box::new(move |node| {
            let mut points = self.period.repeats_of(self.point_of(node));
            points
                .find(|&point| window.contains(point))
                .map_or(f64::NAN, |point| field[window.index_of(point)])
        }))
    }

    fn flux_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<Point> {
        let (voxels, around) = (self.voxels(), self.u_around(cells, u));
        let mut fluxes = by_place(cells, |cell| zero_if_unknown(voxels.flux_from(cell, &around)));
        // A cell-centred flux is a mean over opposite faces.
        self.for_each_outer_face(cells, u, inflows, |cell, axis, flux| {
            fluxes[cells.index_of(cell)][axis] += 0.5 * flux;
        });
        fluxes
    }

    fn energy_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<f64> {
        let (voxels, around) = (self.voxels(), self.u_around(cells, u));
        // `max` passes over NaN.
        let mut energies = by_place(cells, |cell| voxels.energy(cell, &around).max(0.0));
        self.for_each_outer_face(cells, u, inflows, |cell, axis, flux| {
            let flow = flux * voxels.face_area(axis);
            energies[cells.index_of(cell)] += voxels.energy_of_half(cell, axis, flow);
        });
        energies
    }

    fn label_contact_sums(&self, comm: &Comm, u: Potential<'_>) -> Vec<ContactSums> {
        self.contacts
            .as_ref()
            .map_or(Vec::new(), |table| self.sum_contacts(comm, table.resistances().len(), u))
    }

    fn alpha_field(&self, cells: &Window) -> CellField {
        let held = by_place(cells, |cell| self.cells.index_of(cell) as u32);
        self.alpha.select(cells.len(), |cell| ElementId::new(held[cell.index()] as usize))
    }

    fn subdomain_field(&self, cells: &Window) -> Vec<SubdomainId> {
        let number = |cell| self.layout.subdomain_of(self.grid.cells(), cell).index() as u32;
        by_place(cells, number).into_iter().map(|id| SubdomainId::new(id as usize)).collect()
    }
}
