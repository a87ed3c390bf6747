//! The triangles that make up a mesh's boundary and its sides.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::ends::End;
use crate::shares::share_of;
use crate::{ElementId, Lists, MeshError, NodeId, Side, Surface, TetMesh};

/// The tetrahedra that one thread takes at a time.
const PART: usize = 1 << 14;

/// Sorts without a branch, since the order of a tetrahedron's nodes cannot be predicted.
#[inline]
fn ascending(nodes: [NodeId; 4]) -> [NodeId; 4] {
    let mut nodes: [u32; 4] = bytemuck::cast(nodes);
    for (i, j) in [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)] {
        (nodes[i], nodes[j]) = (nodes[i].min(nodes[j]), nodes[i].max(nodes[j]));
    }
    bytemuck::cast(nodes)
}

/// One number that sorts as the triangle does.
#[inline]
fn packed(triangle: [NodeId; 3]) -> u128 {
    triangle.iter().fold(0, |key, node| key << 32 | node.index() as u128)
}

impl TetMesh {
    /// The triangles that belong to one tetrahedron only, each with its nodes in ascending order.
    pub fn boundary_triangles(&self) -> Vec<[NodeId; 3]> {
        self.boundary_faces().into_iter().map(|(triangle, _)| triangle).collect()
    }

    /// Each of the [boundary triangles](Self::boundary_triangles), with its tetrahedron.
    pub fn boundary_faces(&self) -> Vec<([NodeId; 3], ElementId)> {
        let may_start_one = self.lowest_nodes_of_unpaired_faces();
        let of_part = |(part, tetrahedra): (usize, &[[NodeId; 4]])| {
            let mut faces = Vec::new();
            for (element, &nodes) in (part * PART..).map(ElementId::new).zip(tetrahedra) {
                let [a, b, c, d] = ascending(nodes);
                if may_start_one[a.index()] {
                    faces.extend([[a, b, c], [a, b, d], [a, c, d]].map(|face| (face, element)));
                }
                if may_start_one[b.index()] {
                    faces.push(([b, c, d], element));
                }
            }
            faces
        };
        let parts: Vec<_> = self.tetrahedra().par_chunks(PART).enumerate().map(of_part).collect();
        let mut faces = parts.concat();
        faces.par_sort_unstable_by_key(|&(face, _)| packed(face));
        faces
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|copies| copies.len() == 1)
            .map(|copies| copies[0])
            .collect()
    }

    /// Whether each node is the lowest of a face that occurs an odd number of times.
    ///
    /// Sorting all faces would take longer than reading the mesh. So each adds its hash to its
    /// lowest node by exclusive or, and the two copies of an inner face cancel.
    fn lowest_nodes_of_unpaired_faces(&self) -> Vec<bool> {
        let hash = |second: NodeId, third: NodeId| {
            let key = (second.index() as u64) << 32 | third.index() as u64;
            let spread = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let spread = (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
            spread ^ spread >> 32
        };
        let sums_of = |tetrahedra: &[[NodeId; 4]]| {
            let mut sums = vec![0; self.points().len()];
            for &nodes in tetrahedra {
                let [a, b, c, d] = ascending(nodes);
                sums[a.index()] ^= hash(b, c) ^ hash(b, d) ^ hash(c, d);
                sums[b.index()] ^= hash(c, d);
            }
            sums
        };
        let share = share_of(self.tetrahedra().len());
        let tables: Vec<_> = self.tetrahedra().par_chunks(share).map(sums_of).collect();
        let sum_at = |node: usize| tables.iter().fold(0, |sum, table| sum ^ table[node]);
        (0..self.points().len()).map(|node| sum_at(node) != 0).collect()
    }

    /// The triangles of one side, each once, with its nodes in ascending order.
    pub fn triangles_on(&self, side: &Side) -> Result<Vec<[NodeId; 3]>, MeshError> {
        let triangles = match (side, side.place_on_a_box()) {
            (Side::Named(key), _) => self.surface_triangles(key).ok_or_else(|| {
                MeshError::UnknownSide { side: key.clone(), known: self.known_sides() }
            })?,
            // A mesh's own name wins, since its author may have meant a side that is not plane.
            (_, Some(place)) => (self.surface_triangles(&side.to_string()))
                .unwrap_or_else(|| End::new(self, place).triangles()),
            // Decks often call a set of all their elements ALL, which says nothing of the boundary.
            _ => {
                let is_own = self.surfaces().iter().any(|surface| surface.name() == Some("all"));
                (self.surface_triangles("all").filter(|_| is_own))
                    .unwrap_or_else(|| self.boundary_triangles())
            }
        };
        if triangles.is_empty() {
            return Err(MeshError::EmptySide { side: side.to_string(), known: self.known_sides() });
        }
        Ok(triangles)
    }

    /// The tetrahedra that have each of these triangles as a face: one on the boundary, two inside.
    /// A triangle's nodes are in ascending order, and it is listed once.
    pub fn tetrahedra_at(&self, triangles: &[[NodeId; 3]]) -> Lists<ElementId> {
        let mut touched = vec![false; self.points().len()];
        triangles.as_flattened().iter().for_each(|node| touched[node.index()] = true);
        let places: FxHashMap<[NodeId; 3], usize> = triangles.iter().copied().zip(0..).collect();
        let found: Vec<_> = self
            .faces_with(3, |node| touched[node.index()])
            .filter_map(|(triangle, element)| Some((*places.get(&triangle)?, element)))
            .collect();
        Lists::grouped(triangles.len(), found.iter().copied())
    }

    /// Each face between two tetrahedra whose nodes all pass `keep`, with those two.
    pub fn inner_faces(
        &self,
        keep: impl Fn(NodeId) -> bool + Sync + Send + Copy,
    ) -> Vec<([NodeId; 3], [ElementId; 2])> {
        let mut faces: Vec<_> = self.faces_with(3, keep).collect();
        faces.par_sort_unstable_by_key(|&(face, element)| (packed(face), element));
        let pairs = faces.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        pairs.map(|pair| (pair[0].0, [pair[0].1, pair[1].1])).collect()
    }

    fn known_sides(&self) -> String {
        let surfaces = self.surfaces().iter().map(Surface::to_string);
        let fixed = Side::OF_A_BOX.into_iter().chain([Side::All]).map(|side| side.to_string());
        surfaces.chain(fixed).collect::<Vec<_>>().join(", ")
    }

    fn surface_triangles(&self, key: &str) -> Option<Vec<[NodeId; 3]>> {
        let surfaces = Surface::select(self.surfaces(), key);
        let mut triangles: Vec<_> =
            surfaces.iter().flat_map(|surface| surface.members()).copied().collect();
        triangles.iter_mut().for_each(|triangle| triangle.sort_unstable());
        triangles.sort_unstable();
        triangles.dedup();
        (!surfaces.is_empty()).then_some(triangles)
    }

    /// Each face of which at least `least` nodes pass `keep`, with its tetrahedron.
    pub(crate) fn faces_with(
        &self,
        least: usize,
        keep: impl Fn(NodeId) -> bool + Sync + Send + Copy,
    ) -> impl ParallelIterator<Item = ([NodeId; 3], ElementId)> {
        let has_enough =
            move |nodes: &[NodeId]| nodes.iter().filter(|&&node| keep(node)).count() >= least;
        self.tetrahedra()
            .par_iter()
            .enumerate()
            .filter(move |(_, nodes)| has_enough(*nodes))
            .flat_map_iter(|(element, &(mut nodes))| {
                nodes.sort_unstable();
                let [a, b, c, d] = nodes;
                [[a, b, c], [a, b, d], [a, c, d], [b, c, d]]
                    .map(|face| (face, ElementId::new(element)))
            })
            .filter(move |(triangle, _)| has_enough(triangle))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Side, VoxelGrid};

    #[test]
    fn the_sides_of_a_box_have_their_areas() {
        let mesh = VoxelGrid::new([2, 3, 4], [1.0, 2.0, 0.5]).unwrap().tetrahedra().unwrap();
        let area = |side| -> f64 {
            mesh.triangles_on(&side)
                .unwrap()
                .into_iter()
                .map(|nodes| mesh.triangle(nodes).area())
                .sum()
        };
        assert_eq!(
            [Side::XMin, Side::YMax, Side::ZMin, Side::All].map(area),
            [12.0, 4.0, 12.0, 56.0]
        );
    }

    #[test]
    fn an_unknown_side_lists_the_known_ones() {
        let mesh = VoxelGrid::unit_cube(1).tetrahedra().unwrap();
        let message = mesh.triangles_on(&"top".into()).unwrap_err().to_string();
        assert!(message.contains("\"top\"") && message.contains("zmax"), "{message}");
    }
}
