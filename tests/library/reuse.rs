//! One set-up, many uses.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use wirebasket::{Event, Loads, Options, Problem, Side, Solver, Subdomains, VoxelGrid};

use crate::support::dense::dot;
use crate::support::media::{FULL_TENSOR, discretisations, jittered_cube, noise, speckled_cube};
use crate::support::{
    assert_all_close, assert_close, same_bits, set_up, solve, solve_with, tight, unit_drop,
};

fn speckled_solver(options: Options) -> Solver<'static> {
    set_up(unit_drop(speckled_cube(20, 0.1, 1e6)), options)
}

fn random_sources(count: u64) -> Vec<Loads<'static>> {
    (0..count).map(|seed| Loads::new().cell_sources(noise(8000, seed))).collect()
}

#[test]
fn many_solves_at_once_give_the_bits_of_one_by_one() {
    let solver = speckled_solver(Options::default());
    let mut loads = random_sources(18);
    loads.insert(2, Loads::new().dirichlet(Side::XMin, 0.0));
    let together = solver.solve_many(&loads).unwrap();
    assert_eq!((together.len(), together[2].iterations()), (19, 0));
    for (loads, solution) in loads.iter().zip(together) {
        assert!(same_bits(solution.u(), solver.solve_for(loads).unwrap().u()));
    }
    assert!(solver.solve_many(&[]).unwrap().is_empty());
}

#[test]
fn one_solver_serves_a_parallel_loop() {
    let (solver, loads) = (speckled_solver(Options::default()), random_sources(12));
    let energy = |loads| solver.solve_for(loads).unwrap().energy();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    let in_parallel: Vec<f64> = pool.install(|| loads.par_iter().map(energy).collect());
    assert_eq!(in_parallel, loads.iter().map(energy).collect::<Vec<_>>());
}

#[test]
fn new_loads_give_the_solution_of_a_problem_built_with_them() {
    for problem in discretisations(20, &jittered_cube(17)) {
        let solver = set_up(unit_drop(problem.clone()).flux(Side::YMax, 1.0), tight());
        let changes = Loads::new().source(3.0).dirichlet(Side::XMax, 7.0).flux(Side::YMax, -2.0);
        let rebuilt =
            unit_drop(problem).source(3.0).dirichlet(Side::XMax, 7.0).flux(Side::YMax, -2.0);
        let expected = solve_with(rebuilt, tight());
        assert_all_close(solver.solve_for(&changes).unwrap().u(), expected.u(), 1e-9);
    }
}

#[test]
fn the_error_in_energy_is_below_each_tolerance() {
    let mut solver = speckled_solver(tight());
    let (exact, mut iterations) = (solver.solve().unwrap().energy(), 0);
    for tolerance in [1e-2, 1e-4, 1e-6] {
        solver.set_tolerance(tolerance);
        let solution = solver.solve().unwrap();
        // Under a fixed drop, the excess energy is the error's.
        assert!(((solution.energy() - exact) / exact).abs().sqrt() < tolerance);
        assert!(solution.iterations() > std::mem::replace(&mut iterations, solution.iterations()));
    }
}

#[test]
fn an_update_gives_the_solution_of_a_new_solver() {
    let mesh = jittered_cube(17);
    for medium in [Problem::on(VoxelGrid::unit_cube(20)), Problem::on(&mesh)] {
        let mut solver = set_up(unit_drop(medium.clone()), Options::default());
        assert_eq!(solver.method(), wirebasket::Method::Auto);
        let subdomains = solver.solve().unwrap().subdomains();
        for changed in [
            unit_drop(medium.clone()).coefficient(|[x, y, _]| if x < y { 1e8 } else { 1.0 }),
            unit_drop(medium.clone()).coefficient(|[x, y, _]| f64::from(x + y < 1.4)),
            unit_drop(medium.clone()).default_material(FULL_TENSOR),
            medium.source(1.0).dirichlet(Side::ZMin, 0.0),
        ] {
            solver.update(&changed.clone().build().unwrap()).unwrap();
            let solution = solver.solve().unwrap();
            assert_close(solution.energy(), solve(changed).energy(), 1e-9);
            assert_eq!(solution.subdomains(), subdomains);
        }
    }
}

#[test]
fn an_update_keeps_a_meshs_aggregates_after_a_small_change() {
    let mesh = jittered_cube(17);
    let rippled = |height: f64| {
        let alpha = move |[x, y, z]: [f64; 3]| 1.0 + height * (90.0 * x * y + 70.0 * z).sin();
        unit_drop(Problem::on(&mesh)).coefficient(alpha)
    };
    let (mut solver, new) = (set_up(rippled(0.0), tight()), set_up(rippled(0.1), tight()));
    let levels = solver.levels();
    solver.update(&rippled(0.1).build().unwrap()).unwrap();
    assert!(solver.levels() == levels && new.levels() != levels);
    let (updated, new) = (solver.solve().unwrap(), new.solve().unwrap());
    assert!(updated.iterations() <= new.iterations() + 2);
    assert_close(updated.energy(), new.energy(), 1e-9);
}

#[test]
fn the_exported_system_is_the_one_solved() {
    let problem = Problem::on(VoxelGrid::unit_cube(6)).scheme(wirebasket::Scheme::Cell);
    let solver = set_up(unit_drop(problem).source(2.0), tight());
    let (solution, b) = (solver.solve().unwrap(), solver.right_hand_side(&Loads::new()).unwrap());
    let mut product = vec![0.0; b.len()];
    for (entry, (row, column)) in &solver.matrix().unwrap() {
        product[row] += entry * solution.u()[column];
    }
    assert_all_close(&product, &b, 1e-9);
    assert_close(solution.x_dot_b(), dot(solution.u(), &b), 1e-12);
}

#[test]
fn a_listener_hears_each_iteration() {
    let heard = Arc::new(Mutex::new(vec![1.0]));
    let measures = Arc::clone(&heard);
    let options = Options::default().subdomains(Subdomains::Count(8)).on_event(move |event| {
        if let Event::Iteration(progress) = event {
            measures.lock().unwrap().push(progress.measure());
        }
    });
    let solution = speckled_solver(options).solve().unwrap();
    assert_eq!(solution.history().len(), solution.iterations() + 1);
    assert_eq!(*heard.lock().unwrap(), solution.history());
}
