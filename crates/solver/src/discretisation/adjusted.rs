//! Tetrahedra as the coarse spaces must see them: their matrices add up to the system's.

use wirebasket_fem::{ElementMatrices, ElementNetwork, Tetrahedra};
use wirebasket_interface::Topology;
use wirebasket_mesh::{Connectivity, Lists};

use super::joined::Joined;
use crate::geometry::Image;
use crate::{ElementId, NodeId, TetMesh};

/// The node that each node repeats, or else itself.
#[derive(Clone, Default)]
pub(super) struct Originals(pub(super) Vec<NodeId>);

/// The tetrahedra of a periodic grid, with originals in the place of images. Where the period is one
/// voxel, a tetrahedron has fewer than four.
pub(super) struct Folded {
    originals: Originals,
    nodes: Lists<NodeId>,
}

/// Elements whose nodes are not just their corners.
pub(super) enum Rewired {
    Folded(Folded),
    Joined(Joined),
}

impl Rewired {
    pub(super) fn connectivity(&self) -> &dyn Connectivity {
        match self {
            Self::Folded(folded) => folded,
            Self::Joined(joined) => joined,
        }
    }
}

/// Tetrahedra that may be rewired, and that may have a share of their nodes' ground.
pub(super) struct Adjusted<'a> {
    tetrahedra: Tetrahedra<'a>,
    rewired: Option<&'a Rewired>,
    /// What each element at a node gets. Empty if there is none.
    ground_shares: Vec<f64>,
}

impl Originals {
    pub(super) fn new(node_count: usize, images: &[Image]) -> Self {
        let mut originals: Vec<_> =
            NodeId::range(if images.is_empty() { 0 } else { node_count }).collect();
        images.iter().for_each(|image| originals[image.node.index()] = image.original);
        Self(originals)
    }

    #[inline]
    pub(super) fn of(&self, node: NodeId) -> NodeId {
        self.0.get(node.index()).copied().unwrap_or(node)
    }
}

impl Folded {
    /// None if no node is an image.
    pub(super) fn new(mesh: &TetMesh, originals: &Originals) -> Option<Self> {
        let distinct = |corners: &[NodeId; 4]| {
            let nodes = corners.map(|node| originals.of(node));
            (0..4)
                .filter(move |&row| !nodes[..row].contains(&nodes[row]))
                .map(move |row| nodes[row])
        };
        (!originals.0.is_empty()).then(|| Self {
            originals: originals.clone(),
            nodes: mesh.tetrahedra().iter().map(distinct).collect(),
        })
    }

    /// Adds up the rows of the corners that are one node.
    fn join_rows(&self, element: ElementId, corners: &[NodeId], network: &mut ElementNetwork) {
        let nodes = self.nodes_of(element);
        if nodes.len() == corners.len() {
            return;
        }
        let whole = std::mem::take(network);
        network.reset(nodes.len());
        let row_of = |corner: usize| {
            nodes.iter().take_while(|&&node| node != self.originals.of(corners[corner])).count()
        };
        for (a, b) in (0..corners.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let [row, column] = [a, b].map(row_of);
            if row != column {
                network.set_weight(row, column, network.weight(row, column) + whole.weight(a, b));
            }
        }
    }
}

impl Connectivity for Folded {
    fn node_count(&self) -> usize {
        self.originals.0.len()
    }

    fn element_count(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        &self.nodes[element.index()]
    }
}

impl<'a> Adjusted<'a> {
    pub(super) fn without_ground(tetrahedra: Tetrahedra<'a>, rewired: &'a Rewired) -> Self {
        Self { tetrahedra, rewired: Some(rewired), ground_shares: Vec::new() }
    }

    /// `ground` has a weight for each unknown, which its elements share equally. None if the
    /// tetrahedra are right as they are.
    pub(super) fn new(
        tetrahedra: Tetrahedra<'a>,
        rewired: Option<&'a Rewired>,
        topology: &Topology<'_>,
        ground: Option<&[f64]>,
    ) -> Option<Self> {
        let mut ground_shares = vec![0.0; ground.map_or(0, |_| tetrahedra.node_count())];
        for (&node, weight) in topology.numbering().nodes().iter().zip(ground.unwrap_or_default()) {
            ground_shares[node.index()] = weight / topology.elements_at(node).len() as f64;
        }
        (rewired.is_some() || ground.is_some()).then_some(Self {
            tetrahedra,
            rewired,
            ground_shares,
        })
    }
}

impl Connectivity for Adjusted<'_> {
    fn node_count(&self) -> usize {
        self.tetrahedra.node_count()
    }

    fn element_count(&self) -> usize {
        self.tetrahedra.element_count()
    }

    #[inline]
    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        match self.rewired {
            Some(rewired) => rewired.connectivity().nodes_of(element),
            None => self.tetrahedra.nodes_of(element),
        }
    }
}

impl ElementMatrices for Adjusted<'_> {
    fn matrix(&self, element: ElementId, network: &mut ElementNetwork) {
        self.tetrahedra.matrix(element, network);
        match self.rewired {
            Some(Rewired::Folded(folded)) => {
                folded.join_rows(element, self.tetrahedra.nodes_of(element), network);
            }
            Some(Rewired::Joined(joined)) => joined.add_links(element, network),
            None => {}
        }
        if !self.ground_shares.is_empty() {
            for (row, node) in self.nodes_of(element).iter().enumerate() {
                network.set_ground(row, self.ground_shares[node.index()]);
            }
        }
    }
}
