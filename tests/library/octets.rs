//! The multigrid's finest level on voxels, against the general lattice that the Schwarz method takes.

use wirebasket::{
    Axis, CellField, ConductivityTensor, Loads, Method, Options, Problem, ProblemBuilder, Scheme,
    Side, Tensor, VoxelGrid,
};
use wirebasket_comm::on_threads;

use crate::support::dense::{eigenvalue_range, matrix_of};
use crate::support::limits::Limits;
use crate::support::media::noise;
use crate::support::{
    SCHEMES, assert_all_close, assert_close, set_up, solve_with, tight, unit_drop,
};

/// Odd and even sides, and periods of one and two.
const SHAPES: [[usize; 3]; 4] = [[7, 6, 5], [6, 9, 4], [11, 2, 7], [10, 8, 1]];

fn palette() -> [Tensor; 3] {
    [0.0.into(), [1.0, 2.0, 0.5].into(), 300.0.into()]
}

/// Pores, an anisotropic matrix and conductors.
fn places(shape: [usize; 3]) -> Vec<u8> {
    let place = |value: f64| u8::from(value.abs() > 0.1) + u8::from(value.abs() > 0.9);
    noise(shape.iter().product(), 3).into_iter().map(place).collect()
}

fn medium(shape: [usize; 3]) -> ProblemBuilder<'static> {
    let alpha = CellField::from_palette(places(shape), &palette()).unwrap();
    Problem::on(VoxelGrid::new(shape, [1.0, 0.8, 1.3]).unwrap()).cell_coefficients(alpha)
}

/// Each kind of condition under each scheme.
fn problems(shape: [usize; 3]) -> impl Iterator<Item = ProblemBuilder<'static>> {
    SCHEMES.into_iter().flat_map(move |scheme| {
        let plain = medium(shape).scheme(scheme);
        let drop = plain.clone().dirichlet(Side::XMin, 1.0).robin(Side::XMax, 2.0, -1.0);
        [
            drop.clone().flux(Side::ZMax, 0.0),
            drop.clone().periodic(Axis::Y).periodic(Axis::Z),
            drop.cavity("hole", |[x, y, _]| (x - 3.0).hypot(y - 1.0) < 1.0).dirichlet("hole", 3.0),
            plain.periodic(Axis::X).reaction(0.1).source_fn(|[x, y, z]| x - y * z),
        ]
    })
}

fn in_octets() -> [Options; 2] {
    [Limits::SeveralLevels, Limits::SplitTiles].map(|limits| limits.options().tolerance(1e-11))
}

fn in_order() -> Options {
    tight().method(Method::Schwarz)
}

#[test]
fn octets_give_the_lattices_system_and_solution() {
    for problem in SHAPES.into_iter().flat_map(problems) {
        let lattice = set_up(problem.clone(), in_order());
        let (matrix, expected) = (lattice.matrix().unwrap(), lattice.solve().unwrap());
        for solver in in_octets().map(|options| set_up(problem.clone(), options)) {
            let (own, solution) = (solver.matrix().unwrap(), solver.solve().unwrap());
            assert_eq!((solver.method(), solver.left_out()), (Method::Auto, lattice.left_out()));
            assert_eq!((own.indptr(), own.indices()), (matrix.indptr(), matrix.indices()));
            assert_all_close(own.data(), matrix.data(), 1e-15);
            let [b, expected_b] = [&solver, &lattice].map(|it| it.right_hand_side(&Loads::new()));
            assert_all_close(&b.unwrap(), &expected_b.unwrap(), 1e-14);
            assert_all_close(solution.u(), expected.u(), 1e-8);
            assert_close(solution.energy(), expected.energy(), 1e-10);
        }
    }
}

#[test]
fn the_cycle_is_definite_across_odd_and_even_periods() {
    for problem in [[5, 3, 4], [4, 5, 2]].into_iter().flat_map(problems) {
        let solver = set_up(problem, Limits::SplitTiles.options());
        let size = solver.unknowns();
        let operator = matrix_of(size, |x, image| solver.operator().apply(x, image));
        let cycle = matrix_of(size, |b, x| {
            wirebasket::Preconditioner::apply(solver.preconditioner(), b, x)
        });
        let transposed: Vec<f64> = (0..size * size).map(|at| cycle[at % size][at / size]).collect();
        assert_all_close(&transposed, &cycle.concat(), 1e-10);
        let [least, greatest] = eigenvalue_range(&operator, &cycle);
        assert!(least > 0.01 && greatest < 1.151, "from {least} to {greatest}");
    }
}

#[test]
fn ranks_share_octets_across_every_kind_of_side() {
    for problem in problems([17, 13, 11]) {
        let options = Limits::SeveralLevels.options();
        let alone = solve_with(problem.clone(), options.clone());
        for part in
            on_threads(3, |comm| solve_with(problem.clone().communicator(comm), options.clone()))
        {
            assert!(part.iterations().abs_diff(alone.iterations()) <= 1);
            assert_close(part.energy(), alone.energy(), 1e-9);
        }
    }
}

#[test]
fn octets_give_the_lattices_periodic_tensor() {
    for (shape, scheme) in SHAPES.into_iter().flat_map(|shape| SCHEMES.map(|it| (shape, it))) {
        let problem = medium(shape).scheme(scheme).build().unwrap();
        let rows =
            |options| ConductivityTensor::measure(&problem, options).unwrap().rows().concat();
        for options in in_octets() {
            assert_all_close(&rows(options), &rows(in_order()), 1e-9);
        }
    }
}

#[test]
fn sparse_and_stretched_pores_coarsen_as_well_as_on_a_general_network() {
    // Only the second has octets that are full enough.
    for share in [0.34, 0.52] {
        let grid = VoxelGrid::new([40; 3], [1.0, 10.0, 10.0]).unwrap();
        let pores = noise(64_000, 5).into_iter().map(|value| f64::from(value.abs() < share));
        let problem = Problem::on(grid).cell_coefficients(Vec::from_iter(pores));
        let solver = set_up(unit_drop(problem.scheme(Scheme::Cell)), Options::default());
        let (levels, iterations) = (solver.levels(), solver.solve().unwrap().iterations());
        assert!(2 * levels[1] < levels[0] && iterations < 32, "{levels:?}, {iterations}");
    }
}

#[test]
fn a_palette_is_the_field_that_it_stands_for() {
    let places = places(SHAPES[0]);
    let whole =
        CellField::from_fn(places.len(), |cell| palette()[usize::from(places[cell.index()])]);
    assert_eq!(CellField::from_palette(places.clone(), &palette()), Some(whole));
    assert_eq!(CellField::from_palette(places, &palette()[..2]), None);
    let unused_fault = CellField::from_palette(vec![0, 2], &[1.0, -1.0, 2.0].map(Tensor::from));
    assert!(unused_fault.unwrap().first_fault().is_none());
}
