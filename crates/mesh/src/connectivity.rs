//! Which nodes an element has.

use wirebasket_graph::{DisjointSets, Lists};

use crate::{ElementId, NodeId};

/// Elements as sets of nodes. This is all that a partition and its interface need.
pub trait Connectivity: Sync {
    /// The number of nodes, used by an element or not.
    fn node_count(&self) -> usize;

    /// The number of elements.
    fn element_count(&self) -> usize;

    /// The nodes of one element, all different.
    fn nodes_of(&self, element: ElementId) -> &[NodeId];

    /// The elements at each node, in ascending order.
    fn elements_by_node(&self) -> Lists<ElementId> {
        let incidences = ElementId::range(self.element_count()).flat_map(|element| {
            self.nodes_of(element).iter().map(move |node| (node.index(), element))
        });
        Lists::grouped(self.node_count(), incidences)
    }

    /// The number of groups of elements that share no node with each other.
    fn piece_count(&self) -> usize {
        let mut pieces = DisjointSets::new(self.node_count());
        let mut used = vec![false; self.node_count()];
        for nodes in ElementId::range(self.element_count()).map(|element| self.nodes_of(element)) {
            for node in nodes {
                used[node.index()] = true;
                pieces.join(nodes[0].index(), node.index());
            }
        }
        (0..used.len()).filter(|&node| used[node] && pieces.find(node) == node).count()
    }
}
