//! Small problems with random shapes, coefficients and partitions.

use std::array::from_fn;
use std::cell::Cell;
use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use wirebasket::{
    CellField, ElementId, Options, Partition, Partitioner, Point, Problem, ProblemBuilder, Scheme,
    SubdomainId, Subdomains, TetMesh, VoxelGrid,
};

use super::limits::Limits;
use super::media::{FULL_TENSOR, jittered_cube, seeded};
use super::reference::Reference;
use super::unit_drop;

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Voxels(Scheme),
    Mesh,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Voxels(Scheme::P1), Self::Voxels(Scheme::Cell), Self::Mesh];
}

pub struct RandomCase {
    kind: Kind,
    grid: VoxelGrid,
    mesh: TetMesh,
    alpha: CellField,
    pub options: Options,
}

/// `WIREBASKET_CASES` asks for another number than the usual.
pub fn case_count(usual: u64) -> u64 {
    std::env::var("WIREBASKET_CASES").map_or(usual, |text| text.parse().unwrap())
}

/// Checks one case for each seed.
pub fn for_each_case(kind: Kind, options: &Options, count: u64, check: impl Fn(&RandomCase)) {
    for_each_seed(kind, count, |seed| RandomCase::new(kind, options.clone(), seed), check);
}

/// The same through the default method, under each of the low limits. A part of the cases must reach
/// the path that those are for.
pub fn for_each_default_case(kind: Kind, count: u64, check: impl Fn(&RandomCase)) {
    for limits in Limits::ALL {
        let (options, reached) = (limits.options(), Cell::new(0));
        let make = |seed| {
            let case = RandomCase {
                options: options.clone(),
                ..RandomCase::new(kind, options.clone(), seed)
            };
            reached.set(reached.get() + u64::from(limits.are_reached(case.problem())));
            case
        };
        for_each_seed(kind, count, make, &check);
        assert!(
            reached.get() >= case_count(count) / 8,
            "{limits:?} was reached {} times",
            reached.get()
        );
    }
}

fn for_each_seed(
    kind: Kind,
    count: u64,
    make: impl Fn(u64) -> RandomCase,
    check: impl Fn(&RandomCase),
) {
    for seed in 0..case_count(count) {
        let case = make(seed);
        let options = &case.options;
        let check = std::panic::AssertUnwindSafe(|| check(&case));
        assert!(std::panic::catch_unwind(check).is_ok(), "{kind:?}, seed {seed}, {options:?}");
    }
}

impl RandomCase {
    fn new(kind: Kind, options: Options, seed: u64) -> Self {
        let random = &mut seeded(seed);
        let shape = from_fn(|_| random.random_range(1..=7));
        let grid = VoxelGrid::new(shape, from_fn(|_| random.random_range(0.5..2.0))).unwrap();
        let (mesh, centres): (_, Vec<Point>) = match kind {
            Kind::Voxels(_) => {
                let centre = |cell: [usize; 3]| {
                    from_fn(|axis| (cell[axis] as f64 + 0.5) / shape[axis] as f64)
                };
                (grid.tetrahedra().unwrap(), grid.cells().places().map(centre).collect())
            }
            Kind::Mesh => {
                let mesh = jittered_cube(random.random_range(2..=5));
                let elements = ElementId::range(mesh.tetrahedra().len());
                let centres =
                    elements.map(|element| mesh.tetrahedron(element).centroid()).collect();
                (mesh, centres)
            }
        };
        let alpha = random_alpha(random, centres.len(), kind);
        let options = with_random_subdomains(options, random, &centres);
        Self { kind, grid, mesh, alpha, options: options.levels(random.random_range(2..=4)) }
    }

    pub fn problem(&self) -> ProblemBuilder<'_> {
        let problem = match self.kind {
            Kind::Voxels(scheme) => Problem::on(self.grid).scheme(scheme),
            Kind::Mesh => Problem::on(&self.mesh),
        };
        unit_drop(problem.cell_coefficients(self.alpha.clone()))
    }

    /// u and its energy, by a dense direct solve.
    pub fn exact(&self) -> (Vec<f64>, f64) {
        match self.kind {
            Kind::Mesh => Reference::p1(&self.mesh, &self.alpha, 1).solve(),
            Kind::Voxels(Scheme::P1) => Reference::p1(&self.mesh, &self.alpha, 6).solve(),
            Kind::Voxels(_) => {
                let (u, energy) = Reference::cell_centred(self.grid, &self.alpha).solve();
                (u[..self.grid.cells().len()].to_vec(), energy)
            }
        }
    }
}

/// Scalars, diagonals or full tensors over up to six decades, with or without holes.
fn random_alpha(random: &mut ChaCha8Rng, count: usize, kind: Kind) -> CellField {
    let forms = if matches!(kind, Kind::Voxels(Scheme::Cell)) { 2 } else { 3 };
    let (form, decades) = (random.random_range(0..forms), random.random_range(0.0..6.0));
    let holes = [0.0, 0.0, 0.3, 0.7][random.random_range(0..4)];
    let value = |_| {
        let size = 10_f64.powf(decades * random.random_range(0.0..1.0));
        let size = if random.random_bool(holes) { 0.0 } else { size };
        let tensor = match form {
            0 => [1.0, 1.0, 1.0, 0.0, 0.0, 0.0],
            1 => from_fn(|entry| if entry < 3 { random.random_range(0.01..1.0) } else { 0.0 }),
            _ => FULL_TENSOR,
        };
        tensor.map(|entry| size * entry)
    };
    (0..count).map(value).collect::<Vec<_>>().into()
}

/// `centres` lie in the unit cube.
fn with_random_subdomains(options: Options, random: &mut ChaCha8Rng, centres: &[Point]) -> Options {
    let count = random.random_range(1..=40);
    let given = |label: &mut dyn FnMut(&Point) -> usize| {
        let labels = centres.iter().map(|centre| SubdomainId::new(label(centre)));
        Subdomains::Given(Arc::new(Partition::new(labels.collect())))
    };
    let subdomains = match random.random_range(0..7) {
        0 => Subdomains::Boxes(from_fn(|_| random.random_range(1..=5))),
        1 => Subdomains::Count(count),
        2 => return options.partitioner(Partitioner::Metis).subdomains(Subdomains::Count(count)),
        // Scattered, and with every other subdomain empty.
        3 => given(&mut |_| 2 * random.random_range(0..count.min(6))),
        // Each in many blocks that do not touch.
        4 => given(&mut |&[x, y, z]| {
            ((3.0 * x) as usize + 2 * (3.0 * y) as usize + 3 * (2.0 * z) as usize) % 5
        }),
        // A core between two halves, around which an edge closes on itself.
        5 => given(&mut |&centre| {
            if super::media::in_cube(centre, 0.25, 0.75) { 2 } else { usize::from(centre[2] < 0.5) }
        }),
        // Ragged cells around random points, whose edges branch.
        _ => {
            let sites: Vec<Point> =
                (0..count).map(|_| from_fn(|_| random.random_range(0.0..1.0))).collect();
            given(&mut |centre| {
                let distance = |site: usize| -> f64 {
                    centre.iter().zip(sites[site]).map(|(a, b)| (a - b).powi(2)).sum()
                };
                (0..count).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()
            })
        }
    };
    options.subdomains(subdomains)
}
