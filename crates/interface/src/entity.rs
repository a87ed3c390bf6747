//! The paper's faces, edges and vertices, on any partition of a tetrahedral mesh.

use wirebasket_graph::{ElementId, NodeId, SubdomainId};

use crate::{Component, Topology};

/// The free nodes of an open face or edge, and the triangles or segments that touch them.
///
/// The other nodes of those cells are its rim: fixed nodes, or nodes of the wire basket. A patch
/// may be in several pieces, branch, or have no rim at all.
#[derive(Clone, Debug)]
pub struct Patch<const N: usize> {
    nodes: Vec<NodeId>,
    cells: Vec<[NodeId; N]>,
}

/// The nodes that exactly two subdomains share, and the triangles between those two.
pub type Face = Patch<3>;
/// Nodes that three or more subdomains share, and the segments to nodes that all of those have.
pub type Edge = Patch<2>;

/// A part of the interface.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Entity {
    /// An open face.
    Face(Face),
    /// An open edge. The free nodes of its rim are vertices.
    Edge(Edge),
    /// A node where an edge ends, or a node of the wire basket with no segment.
    Vertex(NodeId),
}

impl<const N: usize> Patch<N> {
    fn new(nodes: Vec<NodeId>, mut cells: Vec<[NodeId; N]>) -> Self {
        cells.iter_mut().for_each(|cell| cell.sort_unstable());
        cells.sort_unstable();
        cells.dedup();
        Self { nodes, cells }
    }

    /// Its nodes without the rim, in ascending order.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Its triangles or segments.
    pub fn cells(&self) -> &[[NodeId; N]] {
        &self.cells
    }

    /// The place of `node` in [`Self::nodes`], unless it is on the rim.
    pub fn place_of(&self, node: NodeId) -> Option<usize> {
        self.nodes.binary_search(&node).ok()
    }
}

fn includes(larger: &[SubdomainId], smaller: &[SubdomainId]) -> bool {
    smaller.iter().all(|subdomain| larger.contains(subdomain))
}

impl Topology<'_> {
    /// A component as one face, or as vertices and at most one edge. An element's first four nodes
    /// must be the corners of a tetrahedron.
    pub fn entities(&self, component: Component<'_>) -> Vec<Entity> {
        let nodes = component.unknowns().iter().map(|&unknown| self.numbering().node_of(unknown));
        let sharers = component.subdomains();
        if sharers.len() == 2 {
            let triangles = nodes.clone().flat_map(|node| self.triangles_between_subdomains(node));
            return vec![Entity::Face(Patch::new(nodes.collect(), triangles.collect()))];
        }
        let (mut entities, mut inner, mut segments) = (Vec::new(), Vec::new(), Vec::new());
        for node in nodes {
            let (mut ends_an_edge, mut own_segments) = (false, Vec::new());
            for other in self.neighbours(node) {
                let theirs = self.subdomains_around([other]);
                if includes(&theirs, sharers) {
                    own_segments.push([node, other]);
                } else if theirs.len() > 2 && includes(sharers, &theirs) {
                    ends_an_edge |= self.numbering().unknown_at(other).is_some();
                }
            }
            if ends_an_edge || own_segments.is_empty() {
                entities.push(Entity::Vertex(node));
            } else {
                inner.push(node);
                segments.append(&mut own_segments);
            }
        }
        entities.extend((!inner.is_empty()).then(|| Entity::Edge(Patch::new(inner, segments))));
        entities
    }

    /// The elements that have a node as a corner, with all their corners.
    fn tetrahedra_at(&self, node: NodeId) -> impl Iterator<Item = (ElementId, &[NodeId])> {
        let all = self.elements_at(node).iter().map(|&element| (element, self.nodes_of(element)));
        all.map(|(element, nodes)| (element, &nodes[..nodes.len().min(4)]))
            .filter(move |(_, corners)| corners.contains(&node))
    }

    fn neighbours(&self, node: NodeId) -> Vec<NodeId> {
        let around = self.tetrahedra_at(node).flat_map(|(_, corners)| corners);
        let mut neighbours: Vec<_> = around.copied().filter(|&other| other != node).collect();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    fn triangles_between_subdomains(&self, node: NodeId) -> Vec<[NodeId; 3]> {
        let mut sides = Vec::new();
        for (element, corners) in self.tetrahedra_at(node) {
            let others = corners.iter().filter(|&&other| other != node);
            let pairs = others
                .clone()
                .flat_map(|&a| others.clone().filter(move |&&b| a < b).map(move |&b| [node, a, b]));
            sides.extend(pairs.map(|triangle| (triangle, self.subdomain_of(element))));
        }
        sides.sort_unstable();
        sides
            .windows(2)
            .filter(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
            .map(|pair| pair[0].0)
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use wirebasket_mesh::{Numbering, Partition, VoxelGrid};

    use super::*;

    /// The nodes and cells of each entity, sorted. A vertex has no cells.
    fn census(
        subdomain_of_cell: impl Fn([usize; 3]) -> usize,
        fixed_boundary: bool,
    ) -> Vec<[usize; 2]> {
        let grid = VoxelGrid::unit_cube(8);
        let labels =
            grid.cells().places().flat_map(|cell| [SubdomainId::new(subdomain_of_cell(cell)); 6]);
        let free: Vec<_> = grid
            .nodes()
            .places()
            .map(|node| !fixed_boundary || node.iter().all(|x| x % 8 > 0))
            .collect();
        let (mesh, partition, numbering) =
            (grid.tetrahedra().unwrap(), Partition::new(labels.collect()), Numbering::new(&free));
        let topology = Topology::new(&mesh, &partition, &numbering);
        let size = |entity| match entity {
            Entity::Face(face) => [face.nodes().len(), face.cells().len()],
            Entity::Edge(edge) => [edge.nodes().len(), edge.cells().len()],
            Entity::Vertex(_) => [1, 0],
        };
        let mut sizes: Vec<_> = topology
            .interface()
            .components()
            .flat_map(|component| topology.entities(component))
            .map(size)
            .collect();
        sizes.sort_unstable();
        sizes
    }

    #[test]
    fn eight_boxes_have_one_vertex_six_edges_and_twelve_faces() {
        let sizes = census(|[x, y, z]| x / 4 + 2 * (y / 4) + 4 * (z / 4), true);
        assert_eq!(sizes, [vec![[1, 0]], vec![[3, 4]; 6], vec![[9, 30]; 12]].concat());
    }

    #[test]
    fn a_box_inside_two_halves_makes_a_closed_edge_without_a_vertex() {
        let sizes = census(
            |cell| if cell.iter().all(|x| (2..6).contains(x)) { 2 } else { cell[2] / 4 },
            false,
        );
        assert_eq!(sizes.iter().map(|size| size[0]).collect::<Vec<_>>(), [16, 41, 41, 56]);
    }
}
