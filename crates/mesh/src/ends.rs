//! The sides `xmin` to `zmax` of a mesh: the boundary faces that lie at an end of its bounding box
//! and face that way.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wirebasket_graph::DisjointSets;

use crate::geometry::{cross, difference, dot};
use crate::{Bounds, ElementId, NodeId, Point, Side, Surface, TetMesh};

/// Coordinates in single precision miss a plane by up to this share of the box's length.
const ROUNDING: f64 = 1e-6;
/// A flat part may stand back from the end by this share of the box's length or width, whichever
/// is less.
const SETBACK: f64 = 1e-3;
/// A part is flat if its depth varies by no more than this share of the same.
const ROUGHNESS: f64 = 3e-3;
/// The least cosine between a face's normal and the way out. A chamfer has less.
const FACING: f64 = 0.8;
/// The same for a face that is level: it slopes by about 1e-3 at most.
const LEVEL: f64 = 1.0 - 5e-7;
/// A face with a lower cosine is seen edge on.
const GLANCING: f64 = 0.1;
/// A side with less than this share of the faces that lie within rounding of its end is a sliver.
const SLIVER: f64 = 1e-5;
/// The most faces that are tried for whether the side hides them.
const SAMPLE: usize = 256;

/// One end of a mesh's bounding box.
pub(crate) struct End<'a> {
    mesh: &'a TetMesh,
    bounds: Bounds,
    axis: usize,
    is_high: bool,
}

/// A boundary triangle, as it is seen from an end.
struct Face {
    nodes: [NodeId; 3],
    /// Of length 1, and out of the mesh.
    normal: Point,
    /// The normal's part along the way out.
    cosine: f64,
    depths: Depths,
}

/// How far something lies behind an end.
#[derive(Clone, Copy)]
struct Depths {
    least: f64,
    most: f64,
}

/// Faces that look out of the end, and are joined by their edges.
#[derive(Clone, Copy)]
struct Patch {
    depths: Depths,
    /// Whether a wall rises from its rim toward the end.
    is_below_a_step: bool,
}

impl Depths {
    const NONE: Self = Self { least: f64::INFINITY, most: f64::NEG_INFINITY };

    fn with(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }
}

impl Face {
    fn looks_out(&self) -> bool {
        self.cosine > FACING
    }
}

impl TetMesh {
    /// How much of the mesh's outline, seen from the end `xmin` … `zmax`, that side covers.
    ///
    /// It is less than 1 where a part of the mesh stands back from that end. It is `None` for any
    /// other side, and if a surface has that name.
    pub fn share_of_end(&self, side: &Side) -> Option<f64> {
        self.end_for(side).map(|end| end.covered_share())
    }

    /// How far behind its end such a side reaches, as a share of the box's length or width, whichever
    /// is less. It is 0 for a flat one.
    pub fn unevenness_of_end(&self, side: &Side) -> Option<f64> {
        self.end_for(side).map(|end| end.unevenness())
    }

    fn end_for(&self, side: &Side) -> Option<End<'_>> {
        let place = side.place_on_a_box()?;
        let is_surface = !Surface::select(self.surfaces(), &side.to_string()).is_empty();
        (!is_surface).then(|| End::new(self, place))
    }
}

impl<'a> End<'a> {
    /// The end at this place in [`Side::OF_A_BOX`].
    pub fn new(mesh: &'a TetMesh, place: usize) -> Self {
        Self { mesh, bounds: mesh.bounds(), axis: place / 2, is_high: place % 2 == 1 }
    }

    /// Its triangles, in ascending order.
    pub fn triangles(&self) -> Vec<[NodeId; 3]> {
        let (rounding, size) = (ROUNDING * self.bounds.size()[self.axis], self.size());
        let [setback, roughness] = [SETBACK, ROUGHNESS].map(|share| rounding.max(share * size));
        let faces = self.faces_within(setback + roughness);
        // What lies beyond the back of a film is hidden by that film, however thin it is.
        let backs = faces.iter().filter(|face| face.cosine < -FACING);
        let setback = backs.map(|face| face.depths.most / 2.0).fold(setback, f64::min);

        let patches = self.patches(&faces);
        // Where the end itself is exact, whatever stands back from it does so on purpose.
        let mut at_the_end = faces
            .iter()
            .zip(&patches)
            .filter(|(face, patch)| face.looks_out() && patch.depths.least == 0.0);
        let is_exact = at_the_end.all(|(_, patch)| patch.depths.most <= rounding);
        let setback = if is_exact { setback.min(rounding) } else { setback };

        let belongs = |&(face, patch): &(&Face, &Patch)| {
            let Depths { least, most } = patch.depths;
            let is_at_the_end = least == 0.0 || least <= setback && !patch.is_below_a_step;
            // Of a patch that curves away, only what is level with the end counts.
            let is_level =
                face.depths.most <= if face.cosine > LEVEL { roughness } else { rounding };
            let is_flat = most - least <= roughness || is_level;
            face.looks_out() && is_at_the_end && is_flat
        };
        let side: Vec<_> =
            faces.iter().zip(&patches).filter(belongs).map(|(face, _)| face.nodes).collect();
        // The edge of a film may jut out by rounding, or be tapered, and is then not the whole end.
        let within_rounding =
            faces.iter().filter(|face| face.cosine > GLANCING && face.depths.most <= rounding);
        let within_rounding: Vec<_> = within_rounding.map(|face| face.nodes).collect();
        let is_a_sliver = self.area_of(&side) < SLIVER * self.area_of(&within_rounding);
        if is_a_sliver { within_rounding } else { side }
    }

    /// As it is seen from the end.
    fn area_of(&self, triangles: &[[NodeId; 3]]) -> f64 {
        let shadow = |nodes: &[NodeId; 3]| nodes.map(|node| self.projected(self.point(node)));
        triangles.iter().map(|nodes| signed_area(shadow(nodes)).abs()).sum()
    }

    /// The box's length or its width, whichever is less.
    fn size(&self) -> f64 {
        let [width, height] = self.section();
        self.bounds.size()[self.axis].min(width.hypot(height))
    }

    fn unevenness(&self) -> f64 {
        let nodes = self.triangles().into_iter().flatten();
        let deepest = nodes.map(|node| self.depth(self.point(node))).fold(0.0, f64::max);
        if deepest > ROUNDING * self.bounds.size()[self.axis] { deepest / self.size() } else { 0.0 }
    }

    fn covered_share(&self) -> f64 {
        let side = self.triangles();
        let shadow = |nodes: [NodeId; 3]| nodes.map(|node| self.projected(self.point(node)));
        let shadows: Vec<_> = side.iter().copied().map(shadow).collect();
        let covered = self.area_of(&side);
        if covered >= (1.0 - ROUNDING) * self.section().iter().product::<f64>() {
            return 1.0;
        }
        let mut others = self.mesh.boundary_faces();
        others.retain(|&(nodes, owner)| {
            self.face(nodes, owner).cosine > GLANCING && side.binary_search(&nodes).is_err()
        });
        let stride = others.len().div_ceil(SAMPLE).max(1);
        let bare_area = |&(nodes, _): &([NodeId; 3], ElementId)| {
            let centre = self.projected(self.mesh.triangle(nodes).centroid());
            let is_hidden = shadows.iter().any(|&corners| contains(corners, centre));
            if is_hidden { 0.0 } else { signed_area(shadow(nodes)).abs() }
        };
        let bare: Vec<_> = others.par_iter().step_by(stride).map(bare_area).collect();
        // Faces behind each other count twice, but the outline lies within the box.
        let outline = covered + stride as f64 * bare.iter().sum::<f64>();
        covered / outline.min(self.section().iter().product()).max(f64::MIN_POSITIVE)
    }

    /// The boundary faces with an edge that is no deeper than this.
    fn faces_within(&self, depth: f64) -> Vec<Face> {
        let is_near: Vec<_> =
            self.mesh.points().iter().map(|&at| self.depth(at) <= depth).collect();
        let mut faces: Vec<_> = self.mesh.faces_with(2, |node| is_near[node.index()]).collect();
        faces.par_sort_unstable();
        let unpaired = faces.chunk_by(|a, b| a.0 == b.0).filter(|copies| copies.len() == 1);
        unpaired.map(|copies| self.face(copies[0].0, copies[0].1)).collect()
    }

    fn face(&self, nodes: [NodeId; 3], owner: ElementId) -> Face {
        let corners @ [a, b, c] = nodes.map(|node| self.point(node));
        let normal = cross(difference(b, a), difference(c, a));
        let inward = difference(self.mesh.tetrahedron(owner).centroid(), a);
        let length = dot(normal, normal).sqrt().copysign(-dot(normal, inward));
        let normal = normal.map(|x| x / length);
        let depths = corners.map(|at| self.depth(at)).map(|at| Depths { least: at, most: at });
        Face {
            nodes,
            normal,
            cosine: if self.is_high { normal[self.axis] } else { -normal[self.axis] },
            depths: depths.into_iter().fold(Depths::NONE, Depths::with),
        }
    }

    /// The patch of each face.
    fn patches(&self, faces: &[Face]) -> Vec<Patch> {
        let edges_of = |&Face { nodes: [a, b, c], .. }: &Face| [[a, b], [a, c], [b, c]];
        let mut sets = DisjointSets::new(faces.len());
        let mut face_at = FxHashMap::default();
        for (place, face) in faces.iter().enumerate().filter(|(_, face)| face.looks_out()) {
            for edge in edges_of(face) {
                sets.join(*face_at.entry(edge).or_insert(place), place);
            }
        }
        let mut patches = vec![Patch { depths: Depths::NONE, is_below_a_step: false }; faces.len()];
        for (place, face) in faces.iter().enumerate() {
            let depths = &mut patches[sets.find(place)].depths;
            *depths = depths.with(face.depths);
        }
        for wall in faces.iter().filter(|face| !face.looks_out()) {
            for (edge, &tip) in edges_of(wall).iter().zip(wall.nodes.iter().rev()) {
                let Some(&floor) = face_at.get(edge) else { continue };
                let rise =
                    dot(difference(self.point(tip), self.point(edge[0])), faces[floor].normal);
                patches[sets.find(floor)].is_below_a_step |= rise > 0.0;
            }
        }
        (0..faces.len()).map(|place| patches[sets.find(place)]).collect()
    }

    fn point(&self, node: NodeId) -> Point {
        self.mesh.points()[node.index()]
    }

    fn depth(&self, point: Point) -> f64 {
        let plane = if self.is_high { self.bounds.max() } else { self.bounds.min() };
        (point[self.axis] - plane[self.axis]).abs()
    }

    fn projected(&self, point: Point) -> [f64; 2] {
        [1, 2].map(|step| point[(self.axis + step) % 3])
    }

    /// The size of the box across the axis.
    fn section(&self) -> [f64; 2] {
        self.projected(self.bounds.size())
    }
}

fn signed_area([a, b, c]: [[f64; 2]; 3]) -> f64 {
    ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
}

fn contains(corners @ [a, b, c]: [[f64; 2]; 3], point: [f64; 2]) -> bool {
    let whole = signed_area(corners);
    [[point, b, c], [a, point, c], [a, b, point]]
        .iter()
        .all(|&part| signed_area(part) / whole > -1e-9)
}

#[cfg(test)]
mod tests {
    use crate::{ElementId, Point, Side, TetMesh, VoxelGrid};

    /// The voxels of a cube of 4³ that pass `keep`, with their nodes moved.
    fn block(keep: impl Fn([usize; 3]) -> bool, moved: impl Fn(Point) -> Point) -> TetMesh {
        let cube = VoxelGrid::new([4; 3], [1.0; 3]).unwrap().tetrahedra().unwrap();
        let voxel = |element| cube.tetrahedron(element).centroid().map(|x| x as usize);
        let kept = ElementId::range(cube.tetrahedra().len()).filter(|&it| keep(voxel(it)));
        let tetrahedra = kept.map(|element| cube.tetrahedra()[element.index()]).collect();
        TetMesh::new(cube.points().iter().copied().map(moved).collect(), tetrahedra).unwrap()
    }

    /// The first two layers along x are far thinner than rounding in the others' coordinates.
    fn with_films([x, y, z]: Point) -> Point {
        [if x <= 2.0 { 1e-10 * x } else { x }, y, z]
    }

    /// How many squares `xmin` has, and the share of the end that they cover.
    fn xmin(mesh: &TetMesh) -> (usize, f64) {
        let share = mesh.share_of_end(&Side::XMin).unwrap();
        (mesh.triangles_on(&Side::XMin).map_or(0, |all| all.len() / 2), (1e6 * share).round() / 1e6)
    }

    #[test]
    fn the_edges_of_a_thin_film_are_no_part_of_its_end() {
        assert_eq!(xmin(&block(|_| true, with_films)), (16, 1.0));
    }

    #[test]
    fn neither_is_what_lies_beside_or_behind_a_thin_film() {
        assert_eq!(xmin(&block(|[x, y, _]| x > 1 || y == 0, with_films)), (4, 0.25));
        assert_eq!(xmin(&block(|voxel| voxel != [1; 3], with_films)), (16, 1.0));
        assert_eq!(xmin(&block(|[x, _, _]| x != 1, with_films)), (16, 1.0));
    }

    #[test]
    fn an_end_that_is_not_quite_flat_is_whole() {
        for height in [1e-7, 1e-5, 1e-3] {
            let rough = |[x, y, z]: Point| [x + height * (5.0 * y + 3.0 * z).sin(), y, z];
            assert_eq!(xmin(&block(|_| true, rough)), (16, 1.0));
            assert_eq!(xmin(&block(|_| true, |at| rough(with_films(at)))), (16, 1.0));
            let tilted = |[x, y, z]: Point| [x + height * y, y, z];
            assert_eq!(xmin(&block(|[_, y, _]| y != 2, tilted)), (12, 1.0));
        }
    }

    #[test]
    fn a_films_edge_that_juts_out_by_rounding_leaves_the_end_whole() {
        let thin = |z: f64| if z == 4.0 { 3.0 + 4e-7 } else { z };
        let overhanging =
            |[x, y, z]: Point| [if x == 0.0 && z == 4.0 { -4e-7 } else { x }, y, thin(z)];
        assert_eq!(xmin(&block(|_| true, overhanging)), (16, 1.0));
        assert_eq!(xmin(&block(|[_, _, z]| z == 3, overhanging)).0, 4);
    }

    #[test]
    fn a_finger_that_stops_short_of_an_exact_end_is_no_part_of_it() {
        let short = |[x, y, z]: Point| [if x == 0.0 && y > 2.0 { 2e-3 } else { x }, y, z];
        assert_eq!(xmin(&block(|[_, y, _]| y == 0 || y == 3, short)), (4, 0.5));
    }

    #[test]
    fn an_end_tells_how_uneven_it_is() {
        let bumpy = |height: f64| {
            block(|_| true, move |[x, y, z]| [if x + y == 0.0 { -height } else { x }, y, z])
        };
        assert_eq!(bumpy(1e-7).unevenness_of_end(&Side::XMin), Some(0.0));
        assert!((bumpy(4e-3).unevenness_of_end(&Side::XMin).unwrap() - 1e-3).abs() < 2e-6);
    }

    #[test]
    fn a_step_or_a_slope_leaves_a_part_of_the_end_bare_but_a_hole_does_not() {
        assert_eq!(xmin(&block(|[x, y, _]| x > 0 || y > 0, |at| at)), (12, 0.75));
        let bevelled = |[x, y, z]: Point| [if x + y == 0.0 { 0.1 } else { x }, y, z];
        assert_eq!(xmin(&block(|_| true, bevelled)), (12, 0.75));
        let rough = |[x, y, z]: Point| [x + 1e-5 * (5.0 * y + 3.0 * z).sin(), y, z];
        assert_eq!(xmin(&block(|_| true, |at| rough(bevelled(at)))), (12, 0.75));
        assert_eq!(xmin(&block(|[x, y, z]| y + z > 0 && [x, y, z] != [2; 3], |at| at)), (15, 1.0));
    }
}
