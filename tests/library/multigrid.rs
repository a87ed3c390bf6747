//! The default method, on problems large enough to be coarsened several times.

use wirebasket::{
    Coarse, Combination, Loads, Method, Modes, Options, Partitioner, Problem, ProblemBuilder,
    Scheme, Side, Solver, Subdomains, TetMesh, VoxelGrid,
};
use wirebasket_comm::on_threads;

use crate::support::media::{FULL_TENSOR, jittered_cube, noise, speckled, speckled_cube};
use crate::support::{assert_close, same_bits, set_up, solve, solve_with, unit_drop};

fn schwarz() -> Options {
    Options::default().method(Method::Schwarz)
}

/// Conductors, pores and a full tensor on voxels, and conductors on a mesh.
fn problems(mesh: &TetMesh) -> [ProblemBuilder<'_>; 4] {
    let alpha = speckled(mesh.tetrahedra().len(), 0.02, 1e6);
    let tensors = vec![FULL_TENSOR; 20_usize.pow(3)];
    [
        speckled_cube(43, 0.1, 1e6),
        speckled_cube(44, 0.5, 0.0).scheme(Scheme::Cell),
        Problem::on(VoxelGrid::unit_cube(20)).cell_coefficients(tensors),
        Problem::on(mesh).cell_coefficients(alpha),
    ]
    .map(unit_drop)
}

#[test]
fn both_methods_give_the_same_energy() {
    for problem in problems(&jittered_cube(20)) {
        let solver = set_up(problem.clone(), Options::default());
        let (levels, solution) = (solver.levels(), solver.solve().unwrap());
        assert_eq!(solver.method(), Method::Auto);
        assert!(2 * levels[1] < levels[0] && levels[levels.len() - 1] <= 2500, "{levels:?}");
        assert!(solution.converged() && solution.iterations() <= 30, "{}", solution.iterations());
        assert_close(solution.energy(), solve_with(problem, schwarz()).energy(), 1e-9);
    }
}

#[test]
fn each_option_of_the_schwarz_method_implies_it() {
    let auto = || Options::default().method(Method::Auto);
    let implying = [
        auto().coarse(Coarse::Energy),
        auto().combination(Combination::Multiplicative),
        auto().modes(Modes::default()),
        auto().edge_modes(Modes::default()),
        auto().subdomains(Subdomains::Automatic),
        auto().partitioner(Partitioner::Bisection),
        auto().levels(2),
        auto().whole_spectrum(true),
    ];
    let problem = unit_drop(speckled_cube(18, 0.1, 1e6));
    let expected = solve_with(problem.clone(), schwarz());
    for options in implying {
        assert!(same_bits(solve_with(problem.clone(), options).u(), expected.u()));
    }
    assert!(!same_bits(solve_with(problem, auto()).u(), expected.u()));
}

#[test]
fn threads_change_no_bit() {
    for problem in problems(&jittered_cube(20)) {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| solve(problem.clone()).u().to_vec())
        });
        assert!(same_bits(&one, &three));
    }
}

#[test]
fn ranks_change_neither_the_levels_nor_the_iterations() {
    for problem in problems(&jittered_cube(20)) {
        let run = |problem: ProblemBuilder<'_>| {
            let solver = set_up(problem, Options::default());
            (solver.levels(), solver.subdomains(), solver.solve().unwrap())
        };
        let (levels, subdomains, alone) = run(problem.clone());
        for count in [2, 3, 11] {
            for part in on_threads(count, |comm| run(problem.clone().communicator(comm))) {
                assert_eq!((&part.0, part.1), (&levels, subdomains), "on {count} ranks");
                assert!(part.2.iterations().abs_diff(alone.iterations()) <= 1);
                assert_close(part.2.energy(), alone.energy(), 1e-9);
            }
        }
    }
}

#[test]
fn several_sources_at_once_get_the_bits_of_each_alone() {
    let solver = set_up(speckled_cube(40, 0.1, 1e6).dirichlet(Side::All, 0.0), Options::default());
    let loads =
        [1.0, 2.5, -3.0, 0.0, 7.0].map(|k| Loads::new().source_fn(move |[x, y, _]| k * x + y));
    for (together, loads) in solver.solve_many(&loads).unwrap().iter().zip(&loads) {
        assert!(same_bits(together.u(), solver.solve_for(loads).unwrap().u()));
    }
}

#[test]
fn contrast_costs_few_iterations_and_no_digit() {
    let at = |contrast| speckled_cube(40, 0.1, contrast).source(1.0).dirichlet(Side::All, 0.0);
    let [low, high] = [1e4, 1e12].map(|contrast| solve(at(contrast)));
    assert!(high.iterations() <= low.iterations() + 5, "{}", high.iterations());
    assert_close(high.energy(), solve_with(at(1e12), schwarz().tolerance(1e-9)).energy(), 1e-7);
}

#[test]
fn flat_elements_do_not_make_the_upper_levels_large() {
    let cube = jittered_cube(24);
    let points = cube.points().iter().map(|&[x, y, z]| [x, y, z / 50.0]).collect();
    let plate = TetMesh::new(points, cube.tetrahedra().to_vec()).unwrap();
    let problem = Problem::on(&plate).source(1.0).dirichlet(Side::XMin, 0.0).build().unwrap();
    let solver = Solver::new(&problem).unwrap();
    let levels = solver.levels();
    assert!(levels[1..].iter().sum::<usize>() < levels[0] / 2, "{levels:?}");
    assert!(solver.solve().unwrap().converged());
}

#[test]
fn the_preconditioner_is_symmetric_on_random_vectors() {
    let solver = set_up(unit_drop(speckled_cube(43, 0.1, 1e3)), Options::default());
    let [a, b] = [1, 2].map(|seed| noise(solver.unknowns(), seed));
    let form = |left: &[f64], right: &[f64]| {
        let mut applied = vec![0.0; right.len()];
        wirebasket::Preconditioner::apply(solver.preconditioner(), right, &mut applied);
        solver.preconditioner().inner_product().dot(left, &applied)
    };
    assert!((form(&a, &b) - form(&b, &a)).abs() < 1e-12 * form(&a, &a));
}

#[test]
fn a_solver_prints_its_levels_and_their_complexity() {
    for options in [Options::default(), schwarz()] {
        let solver = set_up(unit_drop(speckled_cube(20, 0.1, 1e3)), options);
        let (hierarchy, printed) = (solver.hierarchy(), solver.to_string());
        let nonzeros: Vec<usize> = hierarchy.sizes().map(|size| size.nonzeros()).collect();
        assert_eq!(nonzeros[0], solver.matrix().unwrap().nnz());
        assert_eq!(printed.lines().count(), solver.levels().len() + 2, "{printed}");
        let complexity = nonzeros.iter().sum::<usize>() as f64 / nonzeros[0] as f64;
        assert!(printed.contains(&format!("operator complexity {complexity:.2}")), "{printed}");
    }
}
