//! Which subdomain each element belongs to.

use rayon::prelude::*;
use wirebasket_graph::Lists;

use crate::shares::share_of;
use crate::{Connectivity, ElementId, MeshError, NodeId, SubdomainId, TetMesh, bisect};

/// A subdomain for each element. Subdomains may be empty or disconnected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    labels: Vec<SubdomainId>,
    count: usize,
}

impl Partition {
    /// The caller's own partition: the subdomain of each element.
    pub fn new(labels: Vec<SubdomainId>) -> Self {
        let count = labels.iter().max().map_or(0, |last| last.index() + 1);
        Self { labels, count }
    }

    /// Cuts the bounding box into equal boxes, `counts` along x, y and z. A tetrahedron goes with
    /// its centroid.
    pub fn boxes(mesh: &TetMesh, counts: [usize; 3]) -> Self {
        let (bounds, counts) = (mesh.bounds(), counts.map(|count| count.max(1)));
        let labels = centroids(mesh).map(|centroid| {
            let slice = |axis: usize| {
                let share = (centroid[axis] - bounds.min()[axis]) / bounds.size()[axis];
                ((share * counts[axis] as f64) as usize).min(counts[axis] - 1)
            };
            SubdomainId::new(slice(0) + counts[0] * (slice(1) + counts[1] * slice(2)))
        });
        Self { labels: labels.collect(), count: counts.iter().product() }
    }

    /// Recursive coordinate bisection of the tetrahedra's centroids.
    pub fn bisection(mesh: &TetMesh, parts: usize) -> Self {
        Self { labels: bisect(&centroids(mesh).collect::<Vec<_>>(), parts), count: parts.max(1) }
    }

    /// METIS's k-way partition of the graph of nodes that share an element. It needs no
    /// coordinates.
    pub fn metis(elements: &(impl Connectivity + ?Sized), parts: usize) -> Result<Self, MeshError> {
        let by_node = wirebasket_graph::partition(&node_graph(elements), parts)?;
        Ok(Self::from_nodes(elements, &by_node, parts.max(1)))
    }

    /// Gives each element the lowest subdomain among its nodes, which makes the interface one node
    /// thick. `by_node` has a subdomain below `count` for each node.
    pub fn from_nodes(
        elements: &(impl Connectivity + ?Sized),
        by_node: &[SubdomainId],
        count: usize,
    ) -> Self {
        let lowest = |element| {
            let nodes = elements.nodes_of(ElementId::new(element)).iter();
            nodes.map(|node| by_node[node.index()]).min().unwrap_or_default()
        };
        Self { labels: (0..elements.element_count()).into_par_iter().map(lowest).collect(), count }
    }

    /// Adds empty subdomains until there are `count`.
    pub fn pad_to(&mut self, count: usize) {
        self.count = self.count.max(count);
    }

    /// The number of subdomains, empty ones included.
    pub fn subdomain_count(&self) -> usize {
        self.count
    }

    /// The subdomain of each element.
    pub fn labels(&self) -> &[SubdomainId] {
        &self.labels
    }

    /// The subdomain of one element.
    #[inline]
    pub fn subdomain_of(&self, element: ElementId) -> SubdomainId {
        self.labels[element.index()]
    }

    /// The elements of each subdomain, in ascending order.
    pub fn elements_by_subdomain(&self) -> Lists<ElementId> {
        let length = share_of(self.labels.len());
        let group = |(share, labels): (usize, &[SubdomainId])| {
            let elements = (share * length..).map(ElementId::new);
            Lists::grouped(self.count, labels.iter().map(|label| label.index()).zip(elements))
        };
        let shares: Vec<_> = self.labels.par_chunks(length).enumerate().map(group).collect();
        Lists::interleaved(self.count, &shares)
    }
}

fn centroids(mesh: &TetMesh) -> impl IndexedParallelIterator<Item = crate::Point> {
    (0..mesh.element_count())
        .into_par_iter()
        .map(|element| mesh.tetrahedron(ElementId::new(element)).centroid())
}

fn node_graph(elements: &(impl Connectivity + ?Sized)) -> Lists<u32> {
    let by_node = elements.elements_by_node();
    let mut last_seen_from = vec![NodeId::NONE; elements.node_count()];
    let mut graph = Lists::default();
    for node in NodeId::range(elements.node_count()) {
        last_seen_from[node.index()] = node;
        let around = by_node[node.index()].iter().flat_map(|&element| elements.nodes_of(element));
        let fresh = around
            .filter(|other| std::mem::replace(&mut last_seen_from[other.index()], node) != node);
        graph.push(fresh.map(|other| other.index() as u32));
    }
    graph
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::VoxelGrid;

    #[test]
    fn every_partitioner_balances_a_cube() {
        let mesh = VoxelGrid::unit_cube(16).tetrahedra().unwrap();
        let partitions = [
            Partition::boxes(&mesh, [2; 3]),
            Partition::bisection(&mesh, 8),
            Partition::metis(&mesh, 8).unwrap(),
        ];
        for partition in partitions {
            let shares = partition.elements_by_subdomain();
            assert_eq!(shares.len(), 8);
            assert!(shares.iter().all(|share| (2000..4400).contains(&share.len())));
        }
    }
}
