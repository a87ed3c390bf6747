//! A checked tetrahedral mesh.

use rayon::prelude::*;

use crate::shares::share_of;
use crate::{
    Bounds, Connectivity, ElementId, MeshError, NodeId, Point, Region, Rejection, Surface,
    Tetrahedron, Triangle,
};

/// A conforming mesh of tetrahedra, with tagged regions and surfaces.
///
/// Tetrahedra may have either orientation, and nodes may be unused.
#[derive(Clone, Debug, PartialEq)]
pub struct TetMesh {
    points: Vec<Point>,
    tetrahedra: Vec<[NodeId; 4]>,
    regions: Vec<Region>,
    surfaces: Vec<Surface>,
}

impl TetMesh {
    /// Checks that the points are finite, and that each tetrahedron has its nodes and a volume.
    pub fn new(points: Vec<Point>, tetrahedra: Vec<[NodeId; 4]>) -> Result<Self, MeshError> {
        Self::inspect(points, tetrahedra).map_err(|rejection| rejection.error)
    }

    /// As [`Self::new`], but a refusal also says how many tetrahedra are flat.
    pub fn inspect(points: Vec<Point>, tetrahedra: Vec<[NodeId; 4]>) -> Result<Self, Rejection> {
        if tetrahedra.is_empty() {
            return Err(MeshError::Empty.into());
        }
        if points.len().max(tetrahedra.len()) >= NodeId::LIMIT {
            return Err(
                MeshError::TooLarge { what: "nodes or tetrahedra", limit: NodeId::LIMIT }.into()
            );
        }
        if let Some(node) = points.iter().position(|point| !point.iter().all(|x| x.is_finite())) {
            return Err(MeshError::NonFiniteNode { node: NodeId::new(node) }.into());
        }
        let mesh = Self::unchecked(points, tetrahedra);
        let has_nodes =
            |element| mesh.nodes_of(element).iter().all(|n| n.index() < mesh.points.len());
        let is_faulty = |&element: &_| !has_nodes(element) || mesh.tetrahedron(element).is_flat();
        let faulty: Vec<_> = mesh.doubtful_elements().filter(is_faulty).collect();
        let Some(&element) = faulty.first() else { return Ok(mesh) };
        mesh.check_nodes(mesh.nodes_of(element), || format!("tetrahedron {element}"))?;
        let centroid = mesh.tetrahedron(element).centroid();
        Err(Rejection {
            error: MeshError::FlatTetrahedron { element, centroid },
            flat_count: faulty.into_iter().filter(|&element| has_nodes(element)).count(),
        })
    }

    /// Those in parts of the list that a quick test cannot clear of flat ones and missing nodes.
    fn doubtful_elements(&self) -> impl ParallelIterator<Item = ElementId> {
        const PART: usize = 256;
        let least = Bounds::around(self.points.iter().copied()).volume_blur();
        let is_sound = move |nodes: &[NodeId; 4]| {
            let corner =
                |place: usize| self.points.get(nodes[place].index()).unwrap_or(&[f64::NAN; 3]);
            let volume =
                Tetrahedron::new([*corner(0), *corner(1), *corner(2), *corner(3)]).volume();
            (least < volume) & volume.is_finite()
        };
        (self.tetrahedra.par_chunks(PART).enumerate())
            .filter(move |(_, part)| !part.iter().fold(true, |all, nodes| all & is_sound(nodes)))
            .flat_map_iter(|(index, part)| (index * PART..).take(part.len()).map(ElementId::new))
    }

    pub(crate) fn unchecked(points: Vec<Point>, tetrahedra: Vec<[NodeId; 4]>) -> Self {
        Self { points, tetrahedra, regions: Vec::new(), surfaces: Vec::new() }
    }

    /// Sets the regions. A tetrahedron may be in several, or in none.
    pub fn with_regions(mut self, regions: Vec<Region>) -> Result<Self, MeshError> {
        let count = self.element_count();
        for region in &regions {
            if let Some(&element) = region.members().iter().find(|element| element.index() >= count)
            {
                return Err(MeshError::MissingElement {
                    region: region.to_string(),
                    element,
                    count,
                });
            }
        }
        self.regions = regions;
        Ok(self)
    }

    /// Sets the surfaces, on the boundary or inside.
    pub fn with_surfaces(mut self, surfaces: Vec<Surface>) -> Result<Self, MeshError> {
        for surface in &surfaces {
            self.check_nodes(surface.members().as_flattened(), || format!("surface {surface}"))?;
        }
        self.surfaces = surfaces;
        Ok(self)
    }

    fn check_nodes(&self, nodes: &[NodeId], owner: impl Fn() -> String) -> Result<(), MeshError> {
        let count = self.points.len();
        match nodes.iter().find(|node| node.index() >= count) {
            Some(&node) => Err(MeshError::MissingNode { owner: owner(), node, count }),
            None => Ok(()),
        }
    }

    /// The position of each node.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// The nodes of each tetrahedron.
    pub fn tetrahedra(&self) -> &[[NodeId; 4]] {
        &self.tetrahedra
    }

    /// The tagged groups of tetrahedra.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The tagged groups of triangles.
    pub fn surfaces(&self) -> &[Surface] {
        &self.surfaces
    }

    /// The shape of one element.
    #[inline]
    pub fn tetrahedron(&self, element: ElementId) -> Tetrahedron {
        Tetrahedron::new(self.tetrahedra[element.index()].map(|node| self.points[node.index()]))
    }

    /// The shape of the triangle between three nodes.
    pub fn triangle(&self, nodes: [NodeId; 3]) -> Triangle {
        Triangle::new(nodes.map(|node| self.points[node.index()]))
    }

    /// Whether each node belongs to a tetrahedron.
    pub fn used_nodes(&self) -> Vec<bool> {
        let used_by = |tetrahedra: &[[NodeId; 4]]| {
            let mut used = vec![false; self.points.len()];
            tetrahedra.as_flattened().iter().for_each(|node| used[node.index()] = true);
            used
        };
        let either =
            |a: Vec<bool>, b: Vec<bool>| a.into_iter().zip(b).map(|(a, b)| a | b).collect();
        let shares = self.tetrahedra.par_chunks(share_of(self.tetrahedra.len()));
        shares.map(used_by).reduce_with(either).unwrap_or_else(|| used_by(&[]))
    }

    /// The box around the nodes that tetrahedra use.
    pub fn bounds(&self) -> Bounds {
        let points = self.points.iter().zip(self.used_nodes());
        Bounds::around(points.filter_map(|(&point, used)| used.then_some(point)))
    }

    /// The mesh of `elements` alone, in that order, with all its nodes. Groups are left behind.
    pub fn subset(&self, elements: &[ElementId]) -> Self {
        let tetrahedra = elements.par_iter().map(|element| self.tetrahedra[element.index()]);
        Self::unchecked(self.points.clone(), tetrahedra.collect())
    }

    /// The mesh of `elements` alone, in that order, and the node of this mesh that each of its
    /// nodes is. Nodes are numbered as `elements` first use them. Groups are left behind.
    pub fn extract(&self, elements: &[ElementId]) -> (Self, Vec<NodeId>) {
        let mut tetrahedra: Vec<_> =
            elements.par_iter().map(|element| self.tetrahedra[element.index()]).collect();
        let nodes = tetrahedra.as_flattened_mut();
        let length = 4 * share_of(elements.len());
        let shares: Vec<_> = nodes.par_chunks(length).map(|nodes| self.first_uses(nodes)).collect();
        let originals = self.first_uses(&shares.concat());
        let mut renumbered = vec![NodeId::NONE; self.points.len()];
        for (node, original) in originals.iter().enumerate() {
            renumbered[original.index()] = NodeId::new(node);
        }
        nodes.par_iter_mut().for_each(|node| *node = renumbered[node.index()]);
        let points = originals.par_iter().map(|node| self.points[node.index()]).collect();
        (Self::unchecked(points, tetrahedra), originals)
    }

    /// Each of `nodes` once, in order of first appearance.
    fn first_uses(&self, nodes: &[NodeId]) -> Vec<NodeId> {
        let mut is_new = vec![true; self.points.len()];
        let mut firsts = Vec::new();
        for &node in nodes {
            if is_new[node.index()] {
                is_new[node.index()] = false;
                firsts.push(node);
            }
        }
        firsts
    }
}

impl Connectivity for TetMesh {
    fn node_count(&self) -> usize {
        self.points.len()
    }

    fn element_count(&self) -> usize {
        self.tetrahedra.len()
    }

    #[inline]
    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        &self.tetrahedra[element.index()]
    }
}
