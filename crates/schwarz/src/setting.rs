//! A problem and its interface, as a coarse space sees them.

use std::sync::Arc;

use wirebasket_fem::{ElementMatrices, ElementNetwork, Tetrahedra};
use wirebasket_graph::{ElementId, SubdomainId, UnknownId};
use wirebasket_interface::{Component, Interface, LocalIndex, Topology};
use wirebasket_linalg::{Network, SmallNetwork};

use crate::{FunctionId, Placement, SchwarzError};

pub(crate) type Lookup<'a, T> = &'a (dyn Fn(UnknownId) -> T + Sync);

#[derive(Clone, Copy)]
struct Elements<'a> {
    matrices: &'a dyn ElementMatrices,
    topology: &'a Topology<'a>,
}

/// One rank's network, split into subdomains, and the elements that it is the sum of.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub(crate) network: &'a Arc<Network>,
    pub(crate) interface: &'a Interface,
    pub(crate) placement: &'a Placement,
    pub(crate) lattice_place: Option<Lookup<'a, [usize; 3]>>,
    elements: Option<Elements<'a>>,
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
            tetrahedra: None,
            key: None,
        }
    }

    /// Says that the subdomains are boxes of a seven-point lattice, and where each unknown is in it.
    /// They are then factored in batches.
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

    /// The matrix.
    pub fn network(&self) -> &'a Network {
        self.network
    }

    /// The shared unknowns.
    pub fn interface(&self) -> &'a Interface {
        self.interface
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
        FunctionId::of_subdomain(self.placement.global_id(subdomain))
    }

    pub(crate) fn key(&self, unknown: UnknownId) -> u64 {
        self.key.map_or(unknown.index() as u64, |key| key(unknown))
    }

    /// A_ξξ: the matrix's block on a component.
    pub fn block(&self, component: Component<'_>) -> SmallNetwork {
        crate::local::Block::new(self.network, component.unknowns(), None).matrix
    }

    /// a_ξ: the sum over elements of the least energy that each can have, given its values on the
    /// component. It annihilates constants.
    pub fn least_energy(&self, component: Component<'_>) -> SmallNetwork {
        let (index, mut form) =
            (LocalIndex::new(component.unknowns()), SmallNetwork::new(component.unknowns().len()));
        let Some(elements) = self.elements else {
            self.for_each_link_within(component.unknowns(), &index, |[a, b], weight| {
                form.add_link(a, b, weight)
            });
            return form;
        };
        let (mut element, mut least) = (ElementNetwork::default(), ElementNetwork::default());
        let (mut members, mut order) = (Vec::new(), Vec::new());
        for &unknown in component.unknowns() {
            for &id in elements.topology.elements_at(elements.topology.numbering().node_of(unknown))
            {
                // Each element is taken at the first of its members, if it has another.
                let (mut has_earlier, mut has_later) = (false, false);
                for node in elements.topology.nodes_of(id) {
                    let other = elements.topology.numbering().unknowns()[node.index()];
                    let is_member = index.contains(other);
                    has_earlier |= is_member & (other < unknown);
                    has_later |= is_member & (other > unknown);
                }
                if has_earlier || !has_later {
                    continue;
                }
                elements.find_members(id, &index, &mut members);
                elements.matrices.matrix(id, &mut element);
                order.clear();
                order.extend(members.iter().map(|member| member.row));
                let mut taken = members.iter().map(|member| member.row).peekable();
                order.extend((0..element.size()).filter(|row| taken.next_if_eq(row).is_none()));
                least.set_least_energy(&element, &order, members.len());
                for (a, member) in members.iter().enumerate() {
                    (0..a).for_each(|b| {
                        form.add_link(member.place, members[b].place, least.weight(a, b))
                    });
                }
            }
        }
        form
    }

    /// One subdomain's share of the links among its shared unknowns, and of their ground.
    pub(crate) fn own_share(
        &self,
        subdomain: SubdomainId,
        shared: &[UnknownId],
        index: &LocalIndex,
    ) -> SmallNetwork {
        let mut share = SmallNetwork::new(shared.len());
        let Some(elements) = self.elements else {
            let sharing: Vec<_> =
                shared.iter().map(|&unknown| self.interface.sharing(unknown)).collect();
            self.for_each_link_within(shared, index, |[a, b], weight| {
                let sharers =
                    sharing[a].iter().filter(|subdomain| sharing[b].contains(subdomain)).count();
                share.add_link(a, b, weight / sharers as f64);
            });
            for (place, unknown) in shared.iter().enumerate() {
                share.add_ground(
                    place,
                    self.network.ground()[unknown.index()] / sharing[place].len() as f64,
                );
            }
            return share;
        };
        let (mut element, mut members) = (ElementNetwork::default(), Vec::new());
        for &id in elements.topology.elements_in(subdomain) {
            elements.find_members(id, index, &mut members);
            if members.is_empty() {
                continue;
            }
            elements.matrices.matrix(id, &mut element);
            for (count, a) in members.iter().enumerate() {
                share.add_ground(a.place, element.ground(a.row));
                members[..count]
                    .iter()
                    .for_each(|b| share.add_link(a.place, b.place, element.weight(a.row, b.row)));
            }
            for (row, &node) in elements.topology.nodes_of(id).iter().enumerate() {
                if elements.topology.numbering().unknown_at(node).is_none() {
                    members.iter().for_each(|member| {
                        share.add_ground(member.place, element.weight(member.row, row))
                    });
                }
            }
        }
        share
    }

    fn for_each_link_within(
        &self,
        unknowns: &[UnknownId],
        index: &LocalIndex,
        mut visit: impl FnMut([usize; 2], f64),
    ) {
        self.network.prefetch_rows(unknowns);
        for (place, &unknown) in unknowns.iter().enumerate() {
            self.network.for_each_link(unknown, |other, weight| {
                if other > unknown
                    && let Some(other) = index.get(other)
                {
                    visit([place, other], weight);
                }
            });
        }
    }
}

/// A node of an element that is in some list of unknowns.
struct Member {
    row: usize,
    place: usize,
}

impl Elements<'_> {
    #[inline]
    fn find_members(&self, element: ElementId, index: &LocalIndex, members: &mut Vec<Member>) {
        members.clear();
        for (row, node) in self.topology.nodes_of(element).iter().enumerate() {
            if let Some(place) = index.get(self.topology.numbering().unknowns()[node.index()]) {
                members.push(Member { row, place });
            }
        }
    }
}
