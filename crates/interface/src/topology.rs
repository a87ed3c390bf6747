//! Elements, their partition and their free nodes, with the adjacency between them.

use std::sync::OnceLock;

use rayon::prelude::*;
use wirebasket_graph::{ElementId, Lists, NodeId, SubdomainId, UnknownId};
use wirebasket_mesh::{Connectivity, Numbering, Partition};

use crate::Interface;

/// What the interface is found from.
pub struct Topology<'a> {
    elements: &'a dyn Connectivity,
    partition: &'a Partition,
    numbering: &'a Numbering,
    by_node: OnceLock<Lists<ElementId>>,
    by_subdomain: Lists<ElementId>,
}

impl<'a> Topology<'a> {
    /// `partition` has a subdomain for each element, and `numbering` an entry for each node.
    pub fn new(
        elements: &'a dyn Connectivity,
        partition: &'a Partition,
        numbering: &'a Numbering,
    ) -> Self {
        let (by_node, by_subdomain) = (OnceLock::new(), partition.elements_by_subdomain());
        Self { elements, partition, numbering, by_node, by_subdomain }
    }

    #[inline]
    fn by_node(&self) -> &Lists<ElementId> {
        self.by_node.get_or_init(|| self.elements.elements_by_node())
    }

    /// The nodes of one element.
    #[inline]
    pub fn nodes_of(&self, element: ElementId) -> &'a [NodeId] {
        self.elements.nodes_of(element)
    }

    /// The subdomain of one element.
    pub fn subdomain_of(&self, element: ElementId) -> SubdomainId {
        self.partition.subdomain_of(element)
    }

    /// Which nodes are unknowns.
    pub fn numbering(&self) -> &'a Numbering {
        self.numbering
    }

    /// The elements that have a node, in ascending order.
    #[inline]
    pub fn elements_at(&self, node: NodeId) -> &[ElementId] {
        &self.by_node()[node.index()]
    }

    /// The elements of a subdomain, in ascending order.
    pub fn elements_in(&self, subdomain: SubdomainId) -> &[ElementId] {
        &self.by_subdomain[subdomain.index()]
    }

    /// The elements that have all of these nodes.
    pub fn elements_around<const N: usize>(
        &self,
        nodes: [NodeId; N],
    ) -> impl Iterator<Item = ElementId> {
        let has_all = move |&element: &ElementId| {
            nodes.iter().all(|node| self.nodes_of(element).contains(node))
        };
        self.elements_at(nodes[0]).iter().copied().filter(has_all)
    }

    /// The subdomains that have all of these nodes in one element, in ascending order.
    pub fn subdomains_around<const N: usize>(&self, nodes: [NodeId; N]) -> Vec<SubdomainId> {
        let mut subdomains: Vec<_> =
            self.elements_around(nodes).map(|element| self.subdomain_of(element)).collect();
        subdomains.sort_unstable();
        subdomains.dedup();
        subdomains
    }

    /// The unknowns of each closed subdomain, in ascending order.
    pub fn closures(&self) -> Vec<Vec<UnknownId>> {
        let closure = |last_seen_in: &mut Vec<u32>, subdomain: usize| {
            let (mark, mut closure) = (subdomain as u32 + 1, Vec::new());
            for node in
                self.by_subdomain[subdomain].iter().flat_map(|&element| self.nodes_of(element))
            {
                if std::mem::replace(&mut last_seen_in[node.index()], mark) != mark {
                    closure.extend(self.numbering.unknown_at(*node));
                }
            }
            closure.sort_unstable();
            closure
        };
        (0..self.by_subdomain.len())
            .into_par_iter()
            .map_init(|| vec![0; self.elements.node_count()], closure)
            .collect()
    }

    /// The interface. Unknowns are connected if they share an element, whatever their entry is.
    pub fn interface(&self) -> Interface {
        let (_, closures) = rayon::join(|| self.by_node(), || self.closures());
        Interface::new(self.numbering.nodes().len(), closures, |unknown, neighbours| {
            for &element in self.elements_at(self.numbering.node_of(unknown)) {
                neighbours.extend(
                    self.nodes_of(element)
                        .iter()
                        .map(|node| self.numbering.unknowns()[node.index()]),
                );
            }
        })
    }
}
