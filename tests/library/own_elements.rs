//! The preconditioner for a caller's own element matrices.

use wirebasket::{
    Coarse, Combination, ElementList, ElementPreconditioner, NodeId, Options, Preconditioner,
    Subdomains, VoxelGrid,
};

use crate::support::dense::dot;
use crate::support::media::{noise, speckled};

const CELLS: usize = 12;

/// Matrices on the corners of each cell of a cube.
struct Hexahedra {
    elements: Vec<([usize; 8], Vec<f64>)>,
}

/// An entry of α (stiffness) + `reaction` (mass) for a trilinear element of size one.
fn trilinear(a: usize, b: usize, alpha: f64, reaction: f64) -> f64 {
    let differing = (a ^ b).count_ones() as usize;
    alpha * [4.0, 0.0, -1.0, -1.0][differing] / 12.0 + reaction * (8 >> differing) as f64 / 216.0
}

impl Hexahedra {
    fn new(contrast: f64, entry: impl Fn([usize; 2], [usize; 8], f64) -> f64) -> Self {
        let grid = VoxelGrid::unit_cube(CELLS);
        let element = |(cell, alpha)| {
            let nodes = std::array::from_fn(|corner| {
                grid.nodes().index_of(VoxelGrid::corner_of(cell, corner))
            });
            (nodes, (0..64).map(|place| entry([place / 8, place % 8], nodes, alpha)).collect())
        };
        let alphas = speckled(CELLS.pow(3), 0.05, contrast);
        Self { elements: grid.cells().places().zip(alphas).map(element).collect() }
    }

    fn list(&self) -> ElementList {
        let mut list = ElementList::new((CELLS + 1).pow(3));
        for (nodes, matrix) in &self.elements {
            list.push(&nodes.map(NodeId::new), matrix).unwrap();
        }
        list
    }

    /// The product on the nodes after the first `fixed`.
    fn times(&self, fixed: usize, x: &[f64]) -> Vec<f64> {
        let (x, mut product) = ([&vec![0.0; fixed], x].concat(), vec![0.0; fixed + x.len()]);
        for (nodes, matrix) in &self.elements {
            for (&node, row) in nodes.iter().zip(matrix.chunks(8)) {
                product[node] += dot(row, &nodes.map(|node| x[node]));
            }
        }
        product.split_off(fixed)
    }

    /// How long plain CG takes to recover a known vector to six digits.
    fn iterations(&self, fixed: usize, options: Options) -> usize {
        let fixed_nodes: Vec<NodeId> = NodeId::range(fixed).collect();
        let options = options.subdomains(Subdomains::Count(16));
        let inverse = ElementPreconditioner::new(&self.list(), &fixed_nodes, &options).unwrap();
        let mut error = noise(inverse.nodes().len(), 3);
        let (mut r, mut last_rz) = (self.times(fixed, &error), 1.0);
        let (mut z, mut p) = (vec![0.0; r.len()], vec![0.0; r.len()]);
        for iteration in 1..200 {
            inverse.apply(&r, &mut z);
            let rz = dot(&r, &z);
            p.iter_mut().zip(&z).for_each(|(p, z)| *p = z + rz / last_rz * *p);
            let q = self.times(fixed, &p);
            let length = rz / dot(&p, &q);
            error.iter_mut().zip(&p).for_each(|(error, p)| *error -= length * p);
            r.iter_mut().zip(&q).for_each(|(r, q)| *r -= length * q);
            if error.iter().all(|error| error.abs() < 1e-6) {
                return iteration;
            }
            last_rz = rz;
        }
        usize::MAX
    }
}

const BOTTOM: usize = (CELLS + 1).pow(2);

#[test]
fn hexahedra_converge_quickly_at_any_contrast() {
    for contrast in [1.0, 1e6] {
        let cube = Hexahedra::new(contrast, |[a, b], _, alpha| trilinear(a, b, alpha, 0.0));
        assert!(cube.iterations(BOTTOM, Options::default()) < 20);
        assert!(
            cube.iterations(BOTTOM, Options::default().combination(Combination::Additive)) < 70
        );
    }
}

#[test]
fn the_coarse_space_is_what_makes_them_quick() {
    let cube = Hexahedra::new(1e6, |[a, b], _, alpha| trilinear(a, b, alpha, 0.0));
    let without = cube.iterations(BOTTOM, Options::default().coarse(Coarse::None));
    assert!(without > 2 * cube.iterations(BOTTOM, Options::default()));
}

#[test]
fn a_mass_term_needs_no_fixed_node() {
    for reaction in [1e-2, 1.0, 1e4] {
        let cube = Hexahedra::new(1e5, |[a, b], _, alpha| trilinear(a, b, alpha, reaction));
        assert!(cube.iterations(0, Options::default()) < 20);
    }
}

#[test]
fn elements_need_not_annihilate_constants() {
    let scales = noise((CELLS + 1).pow(3), 4);
    let cube = Hexahedra::new(1e3, |[a, b], nodes, alpha| {
        trilinear(a, b, alpha, 0.0) * (2.0 + scales[nodes[a]]) * (2.0 + scales[nodes[b]])
    });
    let iterations = cube.iterations(BOTTOM, Options::default());
    assert!(iterations < 40, "{iterations}");
}

#[test]
fn a_singular_matrix_is_refused_despite_rounding_in_its_row_sums() {
    let cube = Hexahedra::new(0.7, |[a, b], _, alpha| trilinear(a, b, alpha, 0.0));
    let refusal = ElementPreconditioner::new(&cube.list(), &[], &Options::default()).err();
    assert!(refusal.unwrap().to_string().contains("singular"));
}

#[test]
fn there_may_be_no_elements_or_no_free_nodes() {
    let mut spring = ElementList::new(2);
    spring.push(&[0, 1].map(NodeId::new), &[1.0, -1.0, -1.0, 1.0]).unwrap();
    for (elements, fixed) in [(ElementList::new(0), 0), (spring, 2)] {
        let fixed: Vec<NodeId> = NodeId::range(fixed).collect();
        let inverse = ElementPreconditioner::new(&elements, &fixed, &Options::default()).unwrap();
        inverse.apply(&[], &mut []);
        assert!(inverse.nodes().is_empty());
    }
}
