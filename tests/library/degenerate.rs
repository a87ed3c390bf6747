//! Problems with holes, with loose pieces, or with next to nothing to solve.

use wirebasket::{Loads, Options, Problem, Scheme, Side, VoxelGrid};

use crate::support::media::{discretisations, in_cube, jittered_cube};
use crate::support::{
    SCHEMES, assert_all_close, assert_close, inflow, methods, set_up, solve, unit_drop,
};

#[test]
fn grids_of_one_cell_or_one_layer_conduct_as_their_shape_says() {
    for shape in [[1, 1, 1], [1, 30, 30], [30, 1, 30], [30, 30, 1], [900, 1, 1], [1, 1, 900]] {
        for scheme in SCHEMES {
            let problem = Problem::on(VoxelGrid::new(shape, [1.0; 3]).unwrap()).scheme(scheme);
            let expected = (shape[1] * shape[2]) as f64 / shape[0] as f64;
            let solution = solve(unit_drop(problem));
            assert_close(solution.energy(), expected, 1e-9);
            assert_close(inflow(&solution, Side::XMin), expected, 1e-9);
        }
    }
}

#[test]
fn a_problem_may_have_only_fixed_nodes() {
    for options in methods() {
        let solver = set_up(unit_drop(Problem::on(VoxelGrid::unit_cube(1))), options);
        let solution = solver.solve().unwrap();
        assert_eq!((solver.unknowns(), solver.subdomains(), solution.iterations()), (0, 0, 0));
        assert_eq!(solution.u(), [1.0, 0.0].repeat(4));
        assert_eq!(solver.converged_condition(10), None);
        assert!(solution.converged() && solution.condition_estimate().is_nan());
    }
}

#[test]
fn a_domain_may_be_all_hole() {
    for problem in discretisations(10, &jittered_cube(4)) {
        let solution = solve(unit_drop(problem.default_material(0.0)).source(1.0));
        assert!(solution.u().iter().all(|u| u.is_nan()));
        assert!(solution.flux_density().iter().all(|&flux| flux == [0.0; 3]));
        assert_eq!([solution.energy(), inflow(&solution, Side::XMin)], [0.0; 2]);
    }
}

#[test]
fn without_conditions_or_loads_everything_is_left_out() {
    let solver = set_up(Problem::on(VoxelGrid::unit_cube(3)), Options::default());
    assert_eq!((solver.unknowns(), solver.left_out()), (0, 64));
    assert!(solver.solve().unwrap().u().iter().all(|u| u.is_nan()));
}

/// A slab along x, and a cube of 2³ voxels that touches nothing.
fn slab_and_island(scheme: Scheme) -> wirebasket::ProblemBuilder<'static> {
    let alpha = |point: [f64; 3]| f64::from(point[2] < 0.25 || in_cube(point, 0.5, 0.75));
    unit_drop(Problem::on(VoxelGrid::unit_cube(8)).coefficient(alpha).scheme(scheme))
}

#[test]
fn an_island_without_a_load_is_left_out() {
    for (scheme, unknowns, left_out) in [(Scheme::P1, 7 * 9 * 3, 27), (Scheme::Cell, 8 * 8 * 2, 8)]
    {
        let solver = set_up(slab_and_island(scheme), Options::default());
        assert_eq!((solver.unknowns(), solver.left_out()), (unknowns, left_out));
        let solution = solver.solve().unwrap();
        assert_close(solution.energy(), 0.25, 1e-9);
        assert!(solution.u().iter().skip(9 * 9 * 3).all(|u| u.is_nan()));
    }
}

#[test]
fn an_island_with_balanced_loads_is_solved_with_mean_zero() {
    let dipole = |[x, _, z]: [f64; 3]| if z < 0.25 { 0.0 } else { (0.625 - x).signum() * 128.0 };
    let loaded_later = set_up(slab_and_island(Scheme::Cell), Options::default())
        .solve_many(&[Loads::new(), Loads::new().source_fn(dipole), Loads::new()])
        .unwrap()
        .remove(1);
    for solution in [solve(slab_and_island(Scheme::Cell).source_fn(dipole)), loaded_later] {
        let island = solution.u().iter().skip(8 * 8 * 2).filter(|u| !u.is_nan());
        assert_all_close(&island.copied().collect::<Vec<_>>(), &[1.0, -1.0].repeat(4), 1e-5);
    }
}
