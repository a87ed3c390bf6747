//! A problem and its interface, as a coarse space sees them.

use std::sync::Arc;

use wirebasket_fem::{ElementMatrices, Tetrahedra};
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_interface::{Component, Interface, Topology};
use wirebasket_linalg::Network;

use crate::elements::Elements;
use crate::memory::MemoryCheck;
use crate::{FunctionId, Placement, SchwarzError};

pub(crate) type Lookup<'a, T> = &'a (dyn Fn(UnknownId) -> T + Sync);

/// One rank's network, split into subdomains, and the elements that it is the sum of.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub(crate) network: &'a Arc<Network>,
    pub(crate) interface: &'a Interface,
    pub(crate) placement: &'a Placement,
    pub(crate) lattice_place: Option<Lookup<'a, [usize; 3]>>,
    pub(crate) elements: Option<Elements<'a>>,
    pub(crate) memory_check: MemoryCheck,
    tetrahedra: Option<&'a Tetrahedra<'a>>,
    key: Option<Lookup<'a, u64>>,
}

impl<'a> Setting<'a> {
    /// The network's links are the elements, so their weights must be positive. Each link lies in
    /// at least one closed subdomain.
    pub fn new(
        network: &'a Arc<Network>,
        interface: &'a Interface,
        placement: &'a Placement,
    ) -> Self {
        Self {
            network,
            interface,
            placement,
            lattice_place: None,
            elements: None,
            memory_check: MemoryCheck::default(),
            tetrahedra: None,
            key: None,
        }
    }

    /// Says that the network is a seven-point lattice, and where each unknown is in it. Subdomains
    /// that fill most of one common pattern are then factored in batches.
    pub fn on_lattice(self, place: &'a (dyn Fn(UnknownId) -> [usize; 3] + Sync)) -> Self {
        Self { lattice_place: Some(place), ..self }
    }

    /// Gives the elements whose sum is the network. Their nodes that are not unknowns are fixed.
    pub fn with_elements(
        self,
        matrices: &'a dyn ElementMatrices,
        topology: &'a Topology<'a>,
    ) -> Self {
        Self { elements: Some(Elements { matrices, topology }), ..self }
    }

    /// The same for tetrahedra, which the paper's spaces need.
    pub fn with_tetrahedra(
        self,
        tetrahedra: &'a Tetrahedra<'a>,
        topology: &'a Topology<'a>,
    ) -> Self {
        Self { tetrahedra: Some(tetrahedra), ..self.with_elements(tetrahedra, topology) }
    }

    /// Gives each unknown's name on all ranks: below 2⁴⁰, and ascending with the unknowns.
    pub fn with_keys(self, key: &'a (dyn Fn(UnknownId) -> u64 + Sync)) -> Self {
        Self { key: Some(key), ..self }
    }

    pub(crate) fn with_memory_check(self, memory_check: MemoryCheck) -> Self {
        Self { memory_check, ..self }
    }

    /// The matrix.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The shared unknowns.
    pub fn interface(&self) -> &'a Interface {
        self.interface
    }

    /// The number of subdomains that have an unknown, on all ranks.
    pub fn occupied_subdomains(&self) -> usize {
        let own = self.placement.own().filter(|&id| !self.interface.closure(id).is_empty());
        self.placement.comm().total(own.count())
    }

    /// The mesh and its coefficient, if the space [asked](crate::CoarseSpace::needs_tetrahedra).
    pub fn tetrahedra(&self) -> Result<&'a Tetrahedra<'a>, SchwarzError> {
        self.tetrahedra.ok_or(SchwarzError::NeedsTetrahedra)
    }

    /// The elements' adjacency, under the same condition.
    pub fn topology(&self) -> Result<&'a Topology<'a>, SchwarzError> {
        self.elements.map(|elements| elements.topology).ok_or(SchwarzError::NeedsTetrahedra)
    }

    /// Names the function that belongs to an unknown.
    pub fn function_at(&self, unknown: UnknownId) -> FunctionId {
        FunctionId::of_key(self.key(unknown))
    }

    /// Names one of a component's own functions, counted from zero.
    pub fn function_on(&self, component: Component<'_>, mode: usize) -> FunctionId {
        FunctionId::of_mode(self.key(component.unknowns()[0]), mode)
    }

    /// Names the function that belongs to a subdomain.
    pub fn function_of(&self, subdomain: SubdomainId) -> FunctionId {
        self.function_in(subdomain, 0)
    }

    /// Names one of a subdomain's own functions, counted from zero.
    pub fn function_in(&self, subdomain: SubdomainId, mode: usize) -> FunctionId {
        FunctionId::of_subdomain(self.placement.global_id(subdomain), mode)
    }

    pub(crate) fn key(&self, unknown: UnknownId) -> u64 {
        self.key.map_or(unknown.index() as u64, |key| key(unknown))
    }
}
