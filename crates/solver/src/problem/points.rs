//! Probes and point sources, as weights on the nodes around them.
//!
//! One set of weights serves to read u and to spread a source, so that the two are reciprocal.

use std::array::from_fn;

use rayon::prelude::*;
use wirebasket_fem::LabelContacts;
use wirebasket_mesh::Bounds;

use super::domain::Domain;
use crate::{CellField, Comm, ElementId, Error, Point, Scheme, TetMesh, VoxelGrid, Window};

/// How far outside a cell a point may be, as a share of the cell's size. It excuses coordinates
/// that were rounded to single precision.
const SLACK: f64 = 1e-5;

/// How u at a point follows from u around it. Nodes have the caller's numbers.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stencil {
    pub(crate) nodes: Vec<NodeWeight>,
    /// Under the cell scheme: how far the point lies from those cells toward the boundary.
    pub(crate) faces: Vec<FaceWeight>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct NodeWeight {
    pub(crate) node: usize,
    pub(crate) weight: f64,
}

/// The weight of u on a voxel's face less u at its centre.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceWeight {
    pub(crate) node: usize,
    /// By place in [`Side::OF_A_BOX`](crate::Side::OF_A_BOX).
    pub(crate) face: usize,
    pub(crate) weight: f64,
}

/// All that it takes to find a point.
pub(super) struct Locator<'p> {
    pub(super) domain: Domain<'p>,
    pub(super) scheme: Scheme,
    pub(super) periodic: [bool; 3],
    /// The ranks' windows of a grid cover it once.
    pub(super) cells: Window,
    pub(super) alpha: &'p CellField,
    /// With the label of each of `cells`.
    pub(super) contacts: Option<(&'p LabelContacts, &'p [u8])>,
    pub(super) comm: &'p Comm,
}

impl Locator<'_> {
    /// The stencil of each point. All ranks must call it, and get the same.
    pub(super) fn locate(
        &self,
        what: &'static str,
        points: &[Point],
    ) -> Result<Vec<Stencil>, Error> {
        if points.is_empty() {
            return Ok(Vec::new());
        }
        let outside = |&position: &Point| Error::OutsideDomain { what, position };
        if let Some(point) = points.iter().find(|point| !point.iter().all(|x| x.is_finite())) {
            return Err(outside(point));
        }
        let found = match self.domain {
            Domain::Voxels(grid) => self.in_grid(grid, points),
            Domain::Mesh(mesh) => in_mesh(mesh, self.alpha, points),
        };
        found
            .into_iter()
            .zip(points)
            .map(|(found, point)| found.ok_or_else(|| outside(point)))
            .collect()
    }

    fn in_grid(&self, grid: VoxelGrid, points: &[Point]) -> Vec<Option<Stencil>> {
        let mut blocks: Vec<_> =
            points.iter().map(|&point| Block::around(grid, self.periodic, point)).collect();
        let known_alpha = |cell: Option<[usize; 3]>| match cell {
            Some(cell) if self.cells.contains(cell) => {
                from_fn(|axis| self.alpha.along(ElementId::new(self.cells.index_of(cell)), axis))
            }
            _ => [0.0; 3],
        };
        let mut alpha: Vec<_> = blocks.iter().map(|block| block.cells.map(known_alpha)).collect();
        self.comm.sum_each(alpha.as_flattened_mut().as_flattened_mut());
        blocks.iter_mut().zip(alpha).for_each(|(block, alpha)| block.alpha = alpha);
        if let Some((contacts, labels)) = self.contacts {
            let known_label = |cell: Option<[usize; 3]>| {
                let cell = cell.filter(|&cell| self.cells.contains(cell));
                cell.map_or(0.0, |cell| labels[self.cells.index_of(cell)].into())
            };
            let mut labels: Vec<_> =
                blocks.iter().map(|block| block.cells.map(known_label)).collect();
            self.comm.sum_each(labels.as_flattened_mut());
            for (block, labels) in blocks.iter_mut().zip(labels) {
                block.add_contacts(grid, contacts, labels.map(|label| label as u8));
            }
        }
        let stencil = |block: &Block| match self.scheme {
            Scheme::Cell => block.between_centres(grid),
            _ => block.in_tetrahedron(grid),
        };
        blocks.iter().map(stencil).collect()
    }
}

/// The eight voxels whose centres surround a point. Bits 0, 1 and 2 of a corner are its x, y and z.
struct Block {
    /// None beyond the grid.
    cells: [Option<[usize; 3]>; 8],
    /// The diagonal of each one's α.
    alpha: [[f64; 3]; 8],
    /// For each, the resistance on the way from the cell that holds the point, per half a voxel.
    barriers: [[f64; 3]; 8],
    /// The point's distance from the first centre, in cells.
    offset: [f64; 3],
}

impl Block {
    fn around(grid: VoxelGrid, periodic: [bool; 3], point: Point) -> Self {
        let from_centre: [f64; 3] = from_fn(|axis| point[axis] / grid.spacing()[axis] - 0.5);
        let along = |corner: usize, axis: usize| {
            let count = grid.shape()[axis] as f64;
            let place = from_centre[axis].floor() + (corner >> axis & 1) as f64;
            let wraps =
                periodic[axis] && (-SLACK..=count + SLACK).contains(&(from_centre[axis] + 0.5));
            let place = if wraps { place.rem_euclid(count) } else { place };
            (0.0..count).contains(&place).then_some(place as usize)
        };
        Self {
            cells: from_fn(|corner| {
                Some([along(corner, 0)?, along(corner, 1)?, along(corner, 2)?])
            }),
            alpha: [[0.0; 3]; 8],
            barriers: [[0.0; 3]; 8],
            offset: from_centre.map(|place| place - place.floor()),
        }
    }

    fn add_contacts(&mut self, grid: VoxelGrid, contacts: &LabelContacts, labels: [u8; 8]) {
        let Some(home) = self.home() else { return };
        self.barriers = labels.map(|label| {
            let resistance = contacts.crossing(labels[home], label).map_or(0.0, |it| it.resistance);
            grid.spacing().map(|length| 2.0 * resistance / length)
        });
    }

    /// The point's place from the centre of one of the cells, in cells.
    fn seen_from(&self, corner: usize) -> [f64; 3] {
        from_fn(|axis| self.offset[axis] - (corner >> axis & 1) as f64)
    }

    /// The conducting cell that holds the point.
    fn home(&self) -> Option<usize> {
        let distance =
            |corner: usize| self.seen_from(corner).into_iter().map(f64::abs).fold(0.0, f64::max);
        (0..8)
            .filter(|&corner| self.alpha[corner][0] > 0.0 && distance(corner) <= 0.5 + SLACK)
            .min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    }

    /// The hat functions of the voxel's tetrahedron, whose edges lead from the first corner to the
    /// last, the longest step first.
    fn in_tetrahedron(&self, grid: VoxelGrid) -> Option<Stencil> {
        let home = self.home()?;
        let (mut node, within) =
            (self.cells[home]?, self.seen_from(home).map(|place| (place + 0.5).clamp(0.0, 1.0)));
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| within[b].total_cmp(&within[a]));
        let (mut nodes, mut left) = (Vec::new(), 1.0);
        for axis in axes {
            nodes.push(NodeWeight {
                node: grid.nodes().index_of(node),
                weight: left - within[axis],
            });
            (left, node[axis]) = (within[axis], node[axis] + 1);
        }
        nodes.push(NodeWeight { node: grid.nodes().index_of(node), weight: left });
        Some(Stencil { nodes, faces: Vec::new() })
    }

    /// Trilinear, but along each axis toward the value that the scheme implies on the face between
    /// two cells. That is exact for layers, and never looks through a wall.
    fn between_centres(&self, grid: VoxelGrid) -> Option<Stencil> {
        let home = self.home()?;
        let to_face = self.seen_from(home).map(|place| (2.0 * place.abs()).min(1.0));
        // A neighbour behind a contact pulls as one that conducts worse.
        let alpha = |steps: usize| -> [f64; 3] {
            let (own, barrier) = (self.alpha[home ^ steps], self.barriers[home ^ steps]);
            from_fn(|i| if own[i] > 0.0 { own[i] / (1.0 + own[i] * barrier[i]) } else { 0.0 })
        };
        let shares: [f64; 3] = from_fn(|axis| {
            let (here, next) = (alpha(0)[axis], alpha(1 << axis)[axis]);
            to_face[axis] * next / (here + next)
        });
        let weights: [f64; 8] = from_fn(|steps| {
            let along = |axis: usize| {
                if steps >> axis & 1 == 1 { shares[axis] } else { 1.0 - shares[axis] }
            };
            // A diagonal neighbour counts less if it conducts worse than the cells on the way.
            let on_the_way = (0..steps).filter(|fewer| fewer & !steps == 0);
            let worst = on_the_way.map(|fewer| alpha(fewer)[0]).fold(f64::INFINITY, f64::min);
            let trust = match steps.count_ones() {
                0 | 1 => 1.0,
                _ if worst > 0.0 => (alpha(steps)[0] / worst).min(1.0),
                _ => 0.0,
            };
            trust * along(0) * along(1) * along(2)
        });
        let (total, mut stencil) = (weights.iter().sum::<f64>(), Stencil::default());
        for steps in (0..8).filter(|&steps| weights[steps] > 0.0) {
            let (node, weight) =
                (grid.cells().index_of(self.cells[home ^ steps]?), weights[steps] / total);
            stencil.nodes.push(NodeWeight { node, weight });
            stencil.faces.extend((0..3).filter(|&axis| alpha(1 << axis)[0] == 0.0).map(|axis| {
                let face = 2 * axis + 1 - (home >> axis & 1);
                FaceWeight { node, face, weight: weight * to_face[axis] }
            }));
        }
        Some(stencil)
    }
}

/// One pass over the tetrahedra finds all points, each in the one that it lies deepest in.
fn in_mesh(mesh: &TetMesh, alpha: &CellField, points: &[Point]) -> Vec<Option<Stencil>> {
    struct Hit {
        point: usize,
        element: ElementId,
        depth: f64,
    }
    let mut by_x: Vec<usize> = (0..points.len()).collect();
    by_x.sort_by(|&a, &b| points[a][0].total_cmp(&points[b][0]));
    let hits_in = |element: ElementId| {
        let shape = mesh.tetrahedron(element);
        let bounds = Bounds::around(shape.corners());
        let [low, high]: [Point; 2] = [(bounds.min(), -SLACK), (bounds.max(), SLACK)]
            .map(|(end, slack)| from_fn(|axis| end[axis] + slack * bounds.size()[axis]));
        by_x[by_x.partition_point(|&point| points[point][0] < low[0])..]
            .iter()
            .take_while(move |&&point| points[point][0] <= high[0])
            .filter(move |&&point| {
                (1..3).all(|axis| (low[axis]..=high[axis]).contains(&points[point][axis]))
            })
            .map(move |&point| {
                let depth = shape.barycentric(points[point]).into_iter().fold(1.0, f64::min);
                Hit { point, element, depth }
            })
            .filter(|hit| hit.depth >= -SLACK)
    };
    let elements = (0..mesh.tetrahedra().len()).into_par_iter().map(ElementId::new);
    let mut hits: Vec<Hit> =
        elements.filter(|&element| alpha.conducts(element)).flat_map_iter(hits_in).collect();
    hits.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    let mut stencils = vec![None; points.len()];
    for Hit { point, element, .. } in hits {
        let corners = mesh.tetrahedra()[element.index()].into_iter();
        let nodes = corners
            .zip(mesh.tetrahedron(element).barycentric(points[point]))
            .map(|(node, weight)| NodeWeight { node: node.index(), weight });
        stencils[point] = Some(Stencil { nodes: nodes.collect(), faces: Vec::new() });
    }
    stencils
}
