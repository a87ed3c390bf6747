//! A grid as a lattice: of seven points for a scalar or diagonal α, and of fifteen for a full tensor.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_interface::Interface;
use wirebasket_linalg::{Network, Operator};
use wirebasket_mesh::Numbering;
use wirebasket_schwarz::Placement;

use super::{Discretisation, RemoteNodes};
use crate::geometry::grid::GridPart;
use crate::geometry::{Geometry, Image};
use crate::layout::{Boxes, Layout};
use crate::{
    Comm, ElementId, Error, Partition, Scheme, Setting, SubdomainId, UnknownId, VoxelGrid, Window,
    check_memory,
};

/// About the memory that assembly takes, for refusing early: for each point, and for each that
/// conducts. How many of those become unknowns is known only afterwards.
const BYTES_PER_POINT: usize = 6;
const BYTES_PER_CONDUCTOR: usize = 70;

pub(crate) struct Lattice {
    part: Arc<GridPart>,
    placement: Placement,
    is_diagonal: bool,
}

impl Lattice {
    pub(crate) fn new(part: GridPart, is_diagonal: bool, comm: &Comm) -> Result<Self, Error> {
        let cells = (0..part.cells.len()).into_par_iter().map(ElementId::new);
        let conducting = cells.filter(|&cell| part.alpha.conducts(cell)).count();
        check_memory(BYTES_PER_POINT * part.cells.len() + BYTES_PER_CONDUCTOR * conducting)?;
        Ok(Self {
            placement: part.layout.placement(comm, &part.cells),
            part: Arc::new(part),
            is_diagonal,
        })
    }

    fn closures_of_boxes(&self, boxes: &Boxes, numbering: &Numbering) -> Vec<Vec<UnknownId>> {
        let points = self.part.points();
        let add_unknowns_in = |own: Window, closure: &mut Vec<UnknownId>| {
            let [x, y, z] = own.start();
            let line_starts = Window::new([x, y, z], [x + 1, own.end()[1], own.end()[2]]);
            for start in line_starts.places().filter(|_| !own.is_empty()) {
                let line = &numbering.unknowns()[points.index_of(start)..][..own.shape()[0]];
                closure.extend(line.iter().filter_map(|unknown| unknown.some()));
            }
        };
        let closure = |subdomain| {
            let own =
                boxes.cuts.points_of_box(self.placement.global_id(SubdomainId::new(subdomain)));
            let (mut closure, parts) =
                (Vec::with_capacity(own.len()), self.part.period.wrap_window(own));
            parts.iter().for_each(|part| add_unknowns_in(part.intersection(&points), &mut closure));
            if parts.len() > 1 {
                // This sort merges the runs that are in order already.
                closure.sort();
                closure.dedup();
            }
            closure.shrink_to_fit();
            closure
        };
        (0..self.placement.known_count()).into_par_iter().map(closure).collect()
    }

    fn closures_of_cells(
        &self,
        partition: &Partition,
        numbering: &Numbering,
    ) -> Vec<Vec<UnknownId>> {
        let part = &*self.part;
        let unknown_at = |point| numbering.unknown_at(part.node_at(point)?);
        // A cell-centred link belongs to the subdomain of its first cell.
        let corners: &[usize] =
            if part.scheme == Scheme::P1 { &[0, 1, 2, 3, 4, 5, 6, 7] } else { &[0, 1, 2, 4] };
        let by_subdomain = partition.elements_by_subdomain();
        let closure = |subdomain: usize| {
            let cells = by_subdomain[subdomain].iter().filter(|&&cell| part.alpha.conducts(cell));
            let around = cells.flat_map(|cell| {
                let cell = part.cells.place_of(cell.index());
                corners.iter().map(move |&corner| VoxelGrid::corner_of(cell, corner))
            });
            let mut closure: Vec<_> = around.filter_map(unknown_at).collect();
            closure.sort_unstable();
            closure.dedup();
            closure
        };
        (0..by_subdomain.len()).into_par_iter().map(closure).collect()
    }
}

impl Discretisation for Lattice {
    fn geometry(&self) -> Arc<dyn Geometry> {
        self.part.clone()
    }

    fn placement(&self) -> &Placement {
        &self.placement
    }

    fn assemble(&self) -> (Numbering, Network) {
        let mut active = self.part.voxels().active_points();
        Image::mark_originals(self.part.images(), &mut active);
        let active = Numbering::new(&active);
        let voxels = self.part.voxels();
        let network =
            if self.is_diagonal { voxels.lattice(&active) } else { voxels.tensor_lattice(&active) };
        (active, network)
    }

    fn closures(&self, numbering: &Numbering) -> Vec<Vec<UnknownId>> {
        match &self.part.layout {
            Layout::Boxes(boxes) => self.closures_of_boxes(boxes, numbering),
            Layout::Labels(labels) => self.closures_of_cells(&labels.partition, numbering),
        }
    }

    fn lend_setting(
        &self,
        numbering: &Numbering,
        network: &Arc<Network>,
        _: Option<&[f64]>,
        work: &mut dyn FnMut(&Setting<'_>),
    ) {
        let interface =
            Interface::new(network.size(), self.closures(numbering), |unknown, neighbours| {
                network.for_each_link(unknown, |other, _| neighbours.push(other));
            });
        let points = self.part.points();
        let key = |unknown| self.part.key(numbering.node_of(unknown));
        let place = |unknown| points.place_of(numbering.node_of(unknown).index());
        let setting = Setting::new(network, &interface, &self.placement).with_keys(&key);
        match self.part.layout {
            Layout::Boxes(_) if !self.part.period.has_seam() => work(&setting.on_lattice(&place)),
            _ => work(&setting),
        }
    }

    fn remote_nodes(&self) -> RemoteNodes {
        match self.part.layout {
            Layout::Boxes(_) => RemoteNodes::None,
            Layout::Labels(_) => RemoteNodes::Any,
        }
    }
}
