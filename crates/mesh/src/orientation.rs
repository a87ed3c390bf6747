//! Which way a surface faces, whatever the order of its triangles' nodes.

use wirebasket_graph::DisjointSets;

use crate::geometry::{cross, difference, dot};
use crate::{ElementId, NodeId, Point, TetMesh};

/// A patch whose net area is no more than this share of its area is closed.
const CLOSED: f64 = 1e-6;

/// Sums over a patch of triangles that all face one way.
#[derive(Clone, Copy, Default)]
struct Patch {
    area: f64,
    net_area: Point,
    /// Three times the volume behind it, if it is closed.
    enclosed: f64,
}

impl TetMesh {
    /// The triangles, with their nodes ordered so that neighbours face the same way. A closed patch
    /// faces outward, and an open one toward the high end of the axis that it faces most.
    pub fn oriented(&self, triangles: &[[NodeId; 3]]) -> Vec<[NodeId; 3]> {
        // Member 2t is triangle t as it is given, and 2t + 1 is the same turned over.
        let (mut sets, mut edges) = (DisjointSets::new(2 * triangles.len()), Vec::new());
        for (number, &[a, b, c]) in triangles.iter().enumerate() {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                edges.push(([from.min(to), from.max(to)], 2 * number + usize::from(from < to)));
            }
        }
        edges.sort_unstable();
        for at_edge in edges.chunk_by(|a, b| a.0 == b.0) {
            // Two neighbours agree if they run along their edge in opposite directions.
            if let &[(_, first), (_, second)] = at_edge {
                sets.join(first, second ^ 1);
                sets.join(first ^ 1, second);
            }
        }
        let way = |member: usize| {
            let [a, b, c] = triangles[member / 2];
            if member.is_multiple_of(2) { [a, b, c] } else { [b, a, c] }
        };
        let (count, patch_of) = sets.into_labels();
        let mut patches = vec![Patch::default(); count];
        for (member, &patch) in patch_of.iter().enumerate() {
            let (patch, normal) = (&mut patches[patch as usize], self.area_vector(way(member)));
            let [origin, corner] =
                [triangles[0], way(member)].map(|it| self.points()[it[0].index()]);
            patch.area += dot(normal, normal).sqrt();
            patch.enclosed += dot(normal, difference(corner, origin));
            (0..3).for_each(|axis| patch.net_area[axis] += normal[axis]);
        }
        let merit = |member: usize| {
            let Patch { area, net_area, enclosed } = patches[patch_of[member] as usize];
            let most = net_area.into_iter().fold(0.0, |most: f64, part| {
                if part.abs() > (1.0 + CLOSED) * most.abs() { part } else { most }
            });
            if most.abs() > CLOSED * area { most } else { enclosed }
        };
        (0..triangles.len())
            .map(|number| way(2 * number + usize::from(merit(2 * number) < 0.0)))
            .collect()
    }

    /// Whether a triangle faces toward a tetrahedron that it is a face of.
    pub fn faces_toward(&self, triangle: [NodeId; 3], element: ElementId) -> bool {
        let toward =
            difference(self.tetrahedron(element).centroid(), self.points()[triangle[0].index()]);
        dot(self.area_vector(triangle), toward) > 0.0
    }

    fn area_vector(&self, triangle: [NodeId; 3]) -> Point {
        let [a, b, c] = triangle.map(|node| self.points()[node.index()]);
        cross(difference(b, a), difference(c, a)).map(|part| part / 2.0)
    }
}

#[test]
fn a_closed_surface_faces_outward_and_a_flat_one_along_its_axis() {
    use crate::{Side, VoxelGrid};

    let mesh = VoxelGrid::unit_cube(3).tetrahedra().unwrap();
    let faces_inward = |side| -> Vec<bool> {
        let triangles = mesh.triangles_on(&side).unwrap();
        let owners = mesh.tetrahedra_at(&triangles);
        let oriented = mesh.oriented(&triangles).into_iter().zip(owners.iter());
        oriented.map(|(triangle, owner)| mesh.faces_toward(triangle, owner[0])).collect()
    };
    assert_eq!(faces_inward(Side::All), [false; 108]);
    assert_eq!(faces_inward(Side::YMin), [true; 18]);
    assert_eq!(faces_inward(Side::YMax), [false; 18]);
}
