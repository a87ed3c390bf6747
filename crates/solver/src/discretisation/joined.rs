//! Tetrahedra that carry the links of the contacts at their corners.
//!
//! Each tetrahedron at a joint takes all of that joint's nodes, and an equal share of its links. The
//! nodes are then in the same subdomains, so no tile or subdomain ends between them.

use wirebasket_fem::ElementNetwork;
use wirebasket_mesh::{Connectivity, Lists};

use crate::contacts::Joint;
use crate::{ElementId, NodeId, TetMesh};

/// The joints that have links, by the nodes of the solver's own mesh.
pub(super) struct Bundles {
    /// For each node, one more than the number of its bundle, or zero.
    marks: Vec<u32>,
    all: Vec<Bundle>,
}

struct Bundle {
    nodes: Vec<NodeId>,
    /// With one tetrahedron's share of their weights.
    links: Vec<([NodeId; 2], f64)>,
}

pub(super) struct Joined {
    bundles: Bundles,
    /// A tetrahedron's corners come first.
    nodes: Lists<NodeId>,
}

impl Bundles {
    /// `renumbered` gives each node of the joints its number among `node_count`.
    pub(super) fn new(joints: &[Joint], renumbered: &[NodeId], node_count: usize) -> Self {
        let mut bundles = Self { marks: vec![0; node_count], all: Vec::new() };
        for Joint { sectors, links, .. } in joints {
            let node_of = |sector: usize| renumbered[sectors[sector].node.index()];
            let sharers: usize = sectors.iter().map(|sector| sector.elements.len()).sum();
            let links = links.iter().filter(|link| link.weight > 0.0);
            let links: Vec<_> =
                links.map(|it| (it.sectors.map(node_of), it.weight / sharers as f64)).collect();
            if links.is_empty() {
                continue;
            }
            let mut nodes: Vec<_> = (0..sectors.len()).map(node_of).collect();
            nodes.sort_unstable();
            nodes.dedup();
            nodes
                .iter()
                .for_each(|node| bundles.marks[node.index()] = bundles.all.len() as u32 + 1);
            bundles.all.push(Bundle { nodes, links });
        }
        bundles
    }

    /// For each node, the first of its bundle, or else itself.
    pub(super) fn firsts(&self) -> Vec<NodeId> {
        let first = |node| self.at(node).map_or(node, |bundle| bundle.nodes[0]);
        NodeId::range(self.marks.len()).map(first).collect()
    }

    fn at(&self, node: NodeId) -> Option<&Bundle> {
        Some(&self.all[self.marks[node.index()].checked_sub(1)? as usize])
    }
}

impl Joined {
    pub(super) fn new(mesh: &TetMesh, bundles: Bundles) -> Self {
        let with_copies = |corners: &[NodeId; 4]| {
            let corners = *corners;
            let bundled =
                corners.into_iter().filter_map(|node| bundles.at(node)).flat_map(|it| &it.nodes);
            corners.into_iter().chain(bundled.copied().filter(move |node| !corners.contains(node)))
        };
        Self { nodes: mesh.tetrahedra().iter().map(with_copies).collect(), bundles }
    }

    /// Enlarges the network of a tetrahedron's corners by its share of the links.
    pub(super) fn add_links(&self, element: ElementId, network: &mut ElementNetwork) {
        let nodes = self.nodes_of(element);
        if nodes.len() == network.size() {
            return;
        }
        let mut of_corners = [0.0; 10];
        of_corners.copy_from_slice(network.packed());
        network.reset(nodes.len());
        let places = (0..4).flat_map(|row| (0..=row).map(move |column| (row, column)));
        places
            .zip(of_corners)
            .for_each(|((row, column), weight)| network.set_weight(row, column, weight));
        let bundles = nodes[..4].iter().filter_map(|&corner| self.bundles.at(corner));
        for &(ends, weight) in bundles.flat_map(|bundle| &bundle.links) {
            let [row, column] = ends
                .map(|end| nodes.iter().position(|&node| node == end).expect("it has all copies"));
            network.set_weight(row, column, network.weight(row, column) + weight);
        }
    }

    /// Whether each node belongs to an element.
    pub(super) fn used_nodes(&self) -> Vec<bool> {
        let mut used = vec![false; self.node_count()];
        self.nodes.items().iter().for_each(|node| used[node.index()] = true);
        used
    }
}

impl Connectivity for Joined {
    fn node_count(&self) -> usize {
        self.bundles.marks.len()
    }

    fn element_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        &self.nodes[element.index()]
    }
}
