//! A mesh in the solver's own order.

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;
use wirebasket_fem::{BoundaryShare, Tetrahedra};

use super::{Density, Facet, Geometry, NodalFunction, Potential, zero_if_unknown};
use crate::contacts::SplitMesh;
use crate::layout::Labels;
use crate::{
    CellField, ElementId, NodeId, Partition, Point, Problem, SubdomainId, TetMesh, Window,
};

/// A mesh's conducting tetrahedra, sorted by subdomain, with nodes numbered to match. Meshers
/// number theirs with little locality.
pub(crate) struct SortedMesh {
    pub(crate) mesh: Arc<TetMesh>,
    pub(crate) alpha: Arc<CellField>,
    pub(crate) split: Option<Arc<SplitMesh>>,
    subdomain_sizes: Vec<usize>,
    original_partition: Arc<Partition>,
    original_elements: Vec<ElementId>,
    original_nodes: Vec<NodeId>,
    original_node_count: usize,
    renumbered: OnceLock<Vec<NodeId>>,
}

impl SortedMesh {
    pub(crate) fn new(problem: &Problem<'_>, whole: &TetMesh, labels: &Labels) -> Self {
        let whole = problem.split_mesh().map_or(whole, |split| split);
        let (partition, by_subdomain) = (&labels.partition, labels.elements_by_part());
        let conducts = |element: &ElementId| problem.known_alpha.conducts(*element);
        let all = (0..whole.tetrahedra().len()).into_par_iter().map(ElementId::new);
        let by_subdomain = if all.all(|element| conducts(&element)) {
            by_subdomain
        } else {
            by_subdomain.iter().map(|elements| elements.iter().copied().filter(conducts)).collect()
        };
        let part_sizes: Vec<usize> = by_subdomain.iter().map(<[_]>::len).collect();
        let each = part_sizes.len().div_ceil(partition.subdomain_count().max(1)).max(1);
        let subdomain_sizes = part_sizes.chunks(each).map(|parts| parts.iter().sum()).collect();
        let original_elements = by_subdomain.into_items();
        let (alpha, count) = (&problem.known_alpha, original_elements.len());
        let ((mesh, original_nodes), alpha) = rayon::join(
            || whole.extract(&original_elements),
            || alpha.select(count, |element| original_elements[element.index()]),
        );
        Self {
            mesh: Arc::new(mesh),
            alpha: Arc::new(alpha),
            split: problem.split.clone(),
            subdomain_sizes,
            original_partition: Arc::clone(partition),
            original_elements,
            original_nodes,
            original_node_count: whole.points().len(),
            renumbered: OnceLock::new(),
        }
    }

    /// The subdomain of each tetrahedron.
    pub(crate) fn labels(&self) -> Vec<SubdomainId> {
        let mut labels = Vec::with_capacity(self.original_elements.len());
        for (subdomain, &size) in self.subdomain_sizes.iter().enumerate() {
            labels.resize(labels.len() + size, SubdomainId::new(subdomain));
        }
        labels
    }

    /// Where each original node went, or none if it touches no conductor.
    pub(crate) fn renumbered(&self) -> &[NodeId] {
        self.renumbered.get_or_init(|| {
            let mut renumbered = vec![NodeId::NONE; self.original_node_count];
            for (node, original) in self.original_nodes.iter().enumerate() {
                renumbered[original.index()] = NodeId::new(node);
            }
            renumbered
        })
    }

    fn at_all_nodes(&self, u: Potential<'_>) -> Vec<f64> {
        (0..self.original_nodes.len()).into_par_iter().map(NodeId::new).map(u.at).collect()
    }

    /// Where each original tetrahedron went, or none if it does not conduct.
    fn places(&self) -> Vec<ElementId> {
        let mut places = vec![ElementId::NONE; self.field_cells().len()];
        for (place, original) in self.original_elements.iter().enumerate() {
            places[original.index()] = ElementId::new(place);
        }
        places
    }
}

impl Geometry for SortedMesh {
    fn position(&self, node: NodeId) -> Point {
        self.mesh.points()[node.index()]
    }

    fn key(&self, node: NodeId) -> u64 {
        node.index() as u64
    }

    fn node_for(&self, original: usize) -> Option<NodeId> {
        self.renumbered()[original].some()
    }

    fn held_cells(&self) -> Window {
        self.field_cells()
    }

    fn cell_count(&self) -> usize {
        self.original_elements.len()
    }

    fn cell_centre(&self, cell: ElementId) -> Point {
        self.mesh.tetrahedron(cell).centroid()
    }

    fn original_cell(&self, cell: ElementId) -> usize {
        self.original_elements[cell.index()].index()
    }

    fn conducts(&self, cell: ElementId) -> bool {
        self.alpha.conducts(cell)
    }

    fn for_each_facet(&self, problem: &Problem<'_>, visit: &mut dyn FnMut(Facet)) {
        let renumbered = self.renumbered();
        for &(triangle, condition) in &problem.sides.of_a_mesh {
            let nodes = triangle.map(|node| renumbered[node.index()]);
            let shape = self.mesh.triangle(nodes);
            for node in nodes {
                let share = BoundaryShare::new(node, shape.area() / 3.0, shape.centroid());
                visit(Facet { share, condition, voxel_face: None });
            }
        }
    }

    fn integrate(&self, f: Density) -> NodalFunction<'_> {
        if let Density::Uniform(0.0) = f {
            return Box::new(|_| 0.0);
        }
        // Threads find the volumes, but one adds them up, so that the order is fixed.
        const BLOCK: usize = 1 << 17;
        let quarter = |element: usize| {
            let element = ElementId::new(element);
            f.at(element) * self.mesh.tetrahedron(element).volume() / 4.0
        };
        let (mut integrals, mut quarters) = (vec![0.0; self.mesh.points().len()], Vec::new());
        for (block, first) in self.mesh.tetrahedra().chunks(BLOCK).zip((0..).step_by(BLOCK)) {
            (first..first + block.len())
                .into_par_iter()
                .map(quarter)
                .collect_into_vec(&mut quarters);
            for (nodes, quarter) in block.iter().zip(&quarters) {
                nodes.iter().for_each(|node| integrals[node.index()] += quarter);
            }
        }
        Box::new(move |node| integrals[node.index()])
    }

    fn field_cells(&self) -> Window {
        Window::whole([self.original_partition.labels().len(), 1, 1])
    }

    fn field_points(&self) -> Window {
        Window::whole([self.original_node_count, 1, 1])
    }

    fn nodal_field(&self, points: &Window, u: Potential<'_>) -> Vec<f64> {
        let nodes = self.renumbered()[points.range(0)].par_iter();
        nodes.map(|node| node.some().map_or(f64::NAN, u.at)).collect()
    }

    fn read_field<'a>(&'a self, field: &'a [f64]) -> Option<NodalFunction<'a>> {
        let value = |node: NodeId| field[self.original_nodes[node.index()].index()];
        (field.len() == self.original_node_count).then(|| Box::new(value) as NodalFunction<'a>)
    }

    fn flux_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        _: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<Point> {
        let (tetrahedra, u) = (Tetrahedra::new(&self.mesh, &self.alpha), self.at_all_nodes(u));
        let flux_in = |element| zero_if_unknown(tetrahedra.flux(element, &u));
        let places = &self.places()[cells.range(0)];
        places.par_iter().map(|place| place.some().map_or([0.0; 3], flux_in)).collect()
    }

    fn energy_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        _: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<f64> {
        let (tetrahedra, u) = (Tetrahedra::new(&self.mesh, &self.alpha), self.at_all_nodes(u));
        // `max` passes over NaN.
        let energy_in = |element| tetrahedra.energy(element, &u).max(0.0);
        let places = &self.places()[cells.range(0)];
        places.par_iter().map(|place| place.some().map_or(0.0, energy_in)).collect()
    }

    fn alpha_field(&self, cells: &Window) -> CellField {
        let places = &self.places()[cells.range(0)];
        CellField::from_fn(places.len(), |cell| {
            places[cell.index()].some().map(|element| self.alpha.get(element)).unwrap_or_default()
        })
    }

    fn subdomain_field(&self, cells: &Window) -> Vec<SubdomainId> {
        self.original_partition.labels()[cells.range(0)].to_vec()
    }
}
