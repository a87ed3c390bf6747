//! Seeded coefficients and meshes.

use std::array::from_fn;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wirebasket::{NodeId, Point, Problem, ProblemBuilder, Scheme, TetMesh, VoxelGrid};

/// Symmetric and positive definite, with no zero entry.
pub const FULL_TENSOR: [f64; 6] = [3.0, 2.0, 1.5, 0.8, -0.5, 0.4];

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// Values between −1 and 1.
pub fn noise(count: usize, seed: u64) -> Vec<f64> {
    let mut random = seeded(seed);
    (0..count).map(|_| random.random_range(-1.0..1.0)).collect()
}

/// `value` in about this share of the cells, and 1 in the others.
pub fn speckled(count: usize, share: f64, value: f64) -> Vec<f64> {
    let mut random = seeded(1);
    (0..count).map(|_| if random.random_bool(share) { value } else { 1.0 }).collect()
}

/// The unit cube with `value` in about this share of its voxels.
pub fn speckled_cube(cells: usize, share: f64, value: f64) -> ProblemBuilder<'static> {
    Problem::on(VoxelGrid::unit_cube(cells)).cell_coefficients(speckled(cells.pow(3), share, value))
}

pub fn in_cube(point: Point, low: f64, high: f64) -> bool {
    point.iter().all(|x| (low..high).contains(x))
}

/// Where a scheme has its values of u.
pub fn positions(grid: VoxelGrid, scheme: Scheme) -> Vec<Point> {
    scheme.points(&grid.cells()).places().map(|place| scheme.position(&grid, place)).collect()
}

/// The unit cube in irregular tetrahedra, with nodes and elements in no order. The planes at each
/// quarter stay flat, so that layers and inclusions there are resolved.
pub fn jittered_cube(cells: usize) -> TetMesh {
    let (regular, mut random) = (VoxelGrid::unit_cube(cells).tetrahedra().unwrap(), seeded(2));
    let mut places: Vec<usize> = (0..regular.points().len()).collect();
    places.shuffle(&mut random);
    let mut points = regular.points().to_vec();
    for (point, &place) in regular.points().iter().zip(&places) {
        points[place] = from_fn(|axis| {
            let is_on_a_quarter = (4.0 * point[axis] + 1e-9).fract() < 2e-9;
            let shift = if is_on_a_quarter { 0.0 } else { random.random_range(-0.2..0.2) };
            point[axis] + shift / cells as f64
        });
    }
    let renumbered = |nodes: &[NodeId; 4]| nodes.map(|node| NodeId::new(places[node.index()]));
    let mut tetrahedra: Vec<_> = regular.tetrahedra().iter().map(renumbered).collect();
    tetrahedra.shuffle(&mut random);
    TetMesh::new(points, tetrahedra).unwrap()
}

/// The mesh's cube as P1 voxels, as cell-centred voxels, and as the mesh itself.
pub fn discretisations(cells: usize, mesh: &TetMesh) -> [ProblemBuilder<'_>; 3] {
    let voxels = Problem::on(VoxelGrid::unit_cube(cells));
    [voxels.clone(), voxels.scheme(Scheme::Cell), Problem::on(mesh)]
}
