//! A window of a voxel grid.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_fem::{BoundaryShare, Voxels};

use super::{
    Density, Facet, Geometry, Image, MARGIN, NodalFunction, Period, SeamLink, zero_if_unknown,
};
use crate::layout::Layout;
use crate::problem::{CavityMap, Filling, check_window};
use crate::{
    Axis, CellField, ElementId, Error, NodeId, Point, Problem, Scheme, SubdomainId, VoxelGrid,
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
        let Filling { alpha, cavities } = if parts == [cells] {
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
        Ok(Self { grid, scheme, period, layout, cells, alpha, cavities, images, own_cells })
    }

    pub(crate) fn voxels(&self) -> Voxels<'_> {
        Voxels::new(self.grid, self.scheme, self.cells, &self.alpha)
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

    /// Adds the flux through a face to the mean over a cell's two opposite faces, if it is in `fluxes`.
    fn add_face_flux(&self, fluxes: &mut [Point], node: NodeId, axis: usize, flux: f64) {
        let cell = self.point_of(node);
        if self.own_cells.contains(cell) && !flux.is_nan() {
            fluxes[self.own_cells.index_of(cell)][axis] += 0.5 * flux;
        }
    }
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

    fn nodal_field(&self, values: &[f64]) -> Option<Vec<f64>> {
        let (own, held) = (self.scheme.points(&self.own_cells), self.points());
        (own != held).then(|| own.places().map(|point| values[held.index_of(point)]).collect())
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
        u: &[f64],
        drop_along: Option<Axis>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<Point> {
        let (own, spacing) = (self.own_cells, self.grid.spacing());
        let flux_in = |cell| zero_if_unknown(self.voxels().flux(own.place_of(cell), u));
        let mut fluxes: Vec<Point> = (0..own.len()).into_par_iter().map(flux_in).collect();
        // A cell-centred flux is a mean over opposite faces, which may be on the boundary or the seam.
        for (facet, inflow) in inflows {
            if let Some(face) = facet.voxel_face {
                let flux = if face % 2 == 0 { inflow } else { -inflow };
                self.add_face_flux(&mut fluxes, facet.share.node(), face / 2, flux);
            }
        }
        for link in self.links_without_images() {
            let flow = link.weight * link.drop(link.ends.map(|node| u[node.index()]), drop_along);
            for axis in (0..3).filter(|&axis| link.shift[axis] != 0) {
                let flux = flow / (spacing[(axis + 1) % 3] * spacing[(axis + 2) % 3]);
                link.ends
                    .into_iter()
                    .for_each(|node| self.add_face_flux(&mut fluxes, node, axis, flux));
            }
        }
        fluxes
    }

    fn alpha_field(&self) -> CellField {
        self.alpha.select(self.own_cells.len(), |cell| {
            ElementId::new(self.cells.index_of(self.own_cells.place_of(cell.index())))
        })
    }

    fn subdomain_field(&self) -> Vec<SubdomainId> {
        let cells = (0..self.own_cells.len()).into_par_iter();
        cells
            .map(|cell| self.layout.subdomain_of(self.grid.cells(), self.own_cells.place_of(cell)))
            .collect()
    }
}
