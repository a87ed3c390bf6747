//! A grid as a lattice: of seven points for a scalar or diagonal α, and of fifteen for a full tensor.
//! The multigrid takes the first in octets.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wirebasket_interface::Interface;
use wirebasket_linalg::{Network, Operator};
use wirebasket_mesh::Numbering;
use wirebasket_octets::{Octet, Octets};
use wirebasket_schwarz::Placement;

use super::octet_numbering::OctetNumbering;
use super::{Discretisation, RemoteNodes, Rows, Stored};
use crate::error::require;
use crate::geometry::grid::GridPart;
use crate::geometry::{Geometry, Image};
use crate::layout::{Boxes, Layout};
use crate::{
    Comm, Error, InstructionSet, NodeId, Options, Partition, Scheme, Setting, SubdomainId,
    UnknownId, VoxelGrid, Window, check_memory,
};

/// About the memory that assembly takes, for refusing early: for each point, and for each that
/// conducts or each octet. How many of those become unknowns is known only afterwards.
const BYTES_PER_POINT: usize = 5;
const BYTES_PER_CONDUCTOR: usize = 70;
const BYTES_PER_OCTET: usize = 240;

/// Whether so many unknowns fill these octets well enough. In thin pores most lanes would be holes, and a
/// general network is then smaller and quicker.
pub(crate) fn suits_octets(unknowns: usize, octets: usize) -> bool {
    4 * unknowns >= 15 * octets
}

#[derive(Clone, Copy)]
enum Form {
    SevenPoints,
    FifteenPoints,
    Octets { most_in_a_tile: usize, instruction_set: InstructionSet },
}

pub(crate) struct Lattice {
    part: Arc<GridPart>,
    placement: Placement,
    form: Form,
    tile_names: OnceLock<Vec<Option<u64>>>,
}

impl Lattice {
    pub(crate) fn new(part: GridPart, is_diagonal: bool, options: &Options, comm: &Comm) -> Self {
        let form = match options.multigrid.octets_in_a_tile().filter(|_| part.layout.is_tiled()) {
            _ if !is_diagonal => Form::FifteenPoints,
            Some(most_in_a_tile) => {
                Form::Octets { most_in_a_tile, instruction_set: options.instruction_set }
            }
            None => Form::SevenPoints,
        };
        let placement = part.layout.placement(comm, &part.cells);
        Self { placement, part: Arc::new(part), form, tile_names: OnceLock::new() }
    }

    /// None unless that is its form, and the octets would be full enough. All ranks must ask.
    fn in_octets(&self, active: &[bool]) -> Result<Option<(Rows, Stored)>, Error> {
        let (Form::Octets { most_in_a_tile, instruction_set }, Layout::Boxes(boxes)) =
            (self.form, &self.part.layout)
        else {
            return Ok(None);
        };
        let (numbering, tiles) =
            OctetNumbering::new(self.part.points(), active, boxes, most_in_a_tile);
        let named = |own| (self.placement.global_id(own), self.placement.tile_name(own));
        let names: FxHashMap<SubdomainId, u64> = self.placement.own().map(named).collect();
        let own = tiles.iter().filter(|tile| names.contains_key(&tile.subdomain));
        let (own, comm) = (own.flat_map(|tile| tile.octets.clone()), self.placement.comm());
        let unknowns = own.clone().map(|octet| numbering.lanes(octet).len()).sum();
        if !suits_octets(comm.total(unknowns), comm.total(own.count())) {
            return Ok(None);
        }
        require(8 * numbering.count() < UnknownId::LIMIT, || {
            "one process cannot number so many unknowns\n  spread the grid over more MPI ranks"
                .into()
        })?;
        check_memory(BYTES_PER_OCTET * numbering.count())?;
        _ = self
            .tile_names
            .set(tiles.iter().map(|tile| names.get(&tile.subdomain).copied()).collect());
        let (ranges, voxels) =
            (Vec::from_iter(tiles.into_iter().map(|tile| tile.octets)), self.part.voxels());
        let octets = Octets::new(&ranges, instruction_set, |octet| {
            let (first, neighbours) = numbering.surroundings(octet);
            Octet::new(numbering.lanes(octet), neighbours, voxels.block_weights(first))
        });
        Ok(Some((Rows::InOctets(Arc::new(numbering)), Stored::Octets(Arc::new(octets)))))
    }

    fn closures_in_order(&self, numbering: &Numbering) -> Vec<Vec<UnknownId>> {
        match &self.part.layout {
            Layout::Boxes(boxes) => {
                self.closures_of_boxes(boxes, |node| numbering.unknown_at(node))
            }
            Layout::Labels(labels) => self.closures_of_cells(&labels.partition, numbering),
        }
    }

    fn closures_of_boxes(
        &self,
        boxes: &Boxes,
        unknown_at: impl Fn(NodeId) -> Option<UnknownId> + Sync,
    ) -> Vec<Vec<UnknownId>> {
        let points = self.part.points();
        let add_unknowns_in = |own: Window, closure: &mut Vec<UnknownId>| {
            for first in own.first_of_lines().map(|first| points.index_of(first)) {
                closure.extend(
                    (first..first + own.shape()[0]).map(NodeId::new).filter_map(&unknown_at),
                );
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

    fn assemble(&self) -> Result<(Rows, Stored), Error> {
        let voxels = self.part.voxels();
        self.placement.comm().agree(check_memory(2 * voxels.points().len()))?;
        let mut active = voxels.active_points();
        Image::mark_originals(self.part.images(), &mut active);
        if let Some(assembled) = self.in_octets(&active)? {
            return Ok(assembled);
        }
        let conducting = active.par_iter().filter(|&&is_active| is_active).count();
        check_memory(BYTES_PER_POINT * active.len() + BYTES_PER_CONDUCTOR * conducting)?;
        let active = Numbering::new(&active);
        let network = match self.form {
            Form::FifteenPoints => voxels.tensor_lattice(&active),
            _ => voxels.lattice(&active),
        };
        Ok((Rows::InOrder(active), Stored::General(Arc::new(network))))
    }

    fn closures(&self, rows: &Rows) -> Vec<Vec<UnknownId>> {
        match (rows, &self.part.layout) {
            (Rows::InOctets(octets), Layout::Boxes(boxes)) => {
                self.closures_of_boxes(boxes, |node| octets.row_at(node))
            }
            _ => self.closures_in_order(rows.plain()),
        }
    }

    fn tile_names(&self) -> &[Option<u64>] {
        self.tile_names.get().map_or(&[], Vec::as_slice)
    }

    fn lend_setting(
        &self,
        numbering: &Numbering,
        network: &Arc<Network>,
        _: Option<&[f64]>,
        work: &mut dyn FnMut(&Setting<'_>),
    ) {
        let interface = Interface::new(
            network.size(),
            self.closures_in_order(numbering),
            |unknown, neighbours| {
                network.for_each_link(unknown, |other, _| neighbours.push(other));
            },
        );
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
