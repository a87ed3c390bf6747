//! Several ranks, each a thread here, against a single process.

use std::f64::consts::PI;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use wirebasket::{
    Axis, CellField, Conductivity, Domain, Error, Loads, Options, PaperCase, Partitioner, Problem,
    ProblemBuilder, Scheme, Side, Solution, Solver, Subdomains, VoxelGrid, Window,
};
use wirebasket_comm::on_threads;

use crate::support::limits::Limits;
use crate::support::media::{FULL_TENSOR, jittered_cube, speckled, speckled_cube};
use crate::support::random_case::{Kind, for_each_case, for_each_default_case};
use crate::support::{
    SCHEMES, assert_all_close, assert_close, methods, set_up, solve, solve_with, unit_drop,
};

/// The sizes that no number of ranks may change, and the solution.
fn run(problem: ProblemBuilder<'_>, options: &Options) -> (Vec<usize>, Solution) {
    let solver = set_up(problem, options.clone().tolerance(1e-9));
    let sizes = [vec![solver.left_out(), solver.subdomains()], solver.levels()].concat();
    (sizes, solver.solve().unwrap())
}

pub fn assert_same_on(counts: &[usize], problem: ProblemBuilder<'_>, options: &Options) {
    let (sizes, alone) = run(problem.clone(), options);
    let built = problem.clone().build().unwrap();
    for &count in counts {
        let parts = on_threads(count, |comm| run(problem.clone().communicator(comm), options));
        let mut holders = vec![0; alone.cells().len()];
        for (part_sizes, part) in &parts {
            assert_eq!(part_sizes, &sizes, "on {count} ranks");
            assert_same_figures(part, &alone);
            assert_same_fields(part, &alone, &built);
            part.cells().places().for_each(|cell| holders[alone.cells().index_of(cell)] += 1);
        }
        let is_whole_on_each = holders.iter().all(|&holders| holders == count);
        assert!(is_whole_on_each || holders.iter().all(|&holders| holders == 1));
    }
}

fn assert_same_figures(part: &Solution, alone: &Solution) {
    assert!(part.converged());
    let iterations = [part.iterations(), alone.iterations()];
    assert!(iterations[0].abs_diff(iterations[1]) <= 1 + iterations[1] / 25, "{iterations:?}");
    assert_close(part.energy(), alone.energy(), 1e-9);
    let [found, expected]: [Vec<f64>; 2] =
        [part, alone].map(|solution| solution.fluxes().iter().map(|flux| flux.inflow()).collect());
    assert_all_close(&found, &expected, 1e-6);
}

fn assert_same_fields(part: &Solution, alone: &Solution, problem: &Problem<'_>) {
    fn cut<T: Copy>(values: &[T], whole: Window, window: Window) -> Vec<T> {
        window.places().map(|place| values[whole.index_of(place)]).collect()
    }
    let (whole, window, scheme) = (alone.cells(), part.cells(), problem.scheme());
    let u = match problem.domain() {
        Domain::Voxels(_) => cut(alone.u(), scheme.points(&whole), scheme.points(&window)),
        _ => alone.u().to_vec(),
    };
    // One more entry gives a window the scale of the whole field.
    let compare = |found: &[f64], expected: &[f64], whole: &[f64], relative| {
        let peak = [whole.iter().fold(0.0, |peak, value| value.abs().max(peak))];
        assert_all_close(&[found, &peak].concat(), &[expected, &peak].concat(), relative);
    };
    compare(part.u(), &u, alone.u(), 1e-6);
    let (found, flux) = (part.flux_density(), alone.flux_density());
    let expected = cut(&flux, whole, window);
    compare(found.as_flattened(), expected.as_flattened(), flux.as_flattened(), 1e-4);
    assert_eq!(part.subdomains(), cut(&alone.subdomains(), whole, window));
}

fn boxes(counts: [usize; 3]) -> Options {
    Options::default().subdomains(Subdomains::Boxes(counts))
}

#[test]
fn voxels_give_the_same_result_on_any_ranks() {
    for scheme in SCHEMES {
        let problem = unit_drop(speckled_cube(20, 0.1, 1e6)).scheme(scheme);
        assert_same_on(
            &[2, 3, 4, 5],
            problem.source(3.0).flux(Side::ZMax, 2.0),
            &Options::default(),
        );
    }
}

#[test]
fn floating_pores_are_left_out_across_ranks() {
    for (scheme, solid) in [(Scheme::P1, 0.86), (Scheme::Cell, 0.62)] {
        let problem = unit_drop(speckled_cube(20, solid, 0.0)).scheme(scheme);
        assert!(set_up(problem.clone(), Options::default()).left_out() > 100);
        assert_same_on(&[2, 3, 5], problem, &boxes([4; 3]));
    }
}

#[test]
fn an_interface_that_was_left_out_makes_no_coarse_level() {
    let film_and_block = |[_, _, z]: [f64; 3]| f64::from(!(0.1..0.25).contains(&z));
    let problem = Problem::on(VoxelGrid::unit_cube(12)).coefficient(film_and_block);
    assert_same_on(&[2, 3], problem.dirichlet(Side::ZMin, 1.0), &boxes([1, 1, 6]));
}

#[test]
fn a_loaded_floating_piece_has_mean_zero_across_ranks() {
    for scheme in SCHEMES {
        let problem = speckled_cube(12, 0.1, 1e3).scheme(scheme);
        assert_same_on(&[2, 5], problem.source_fn(|[x, _, _]| (PI * x).cos()), &boxes([3; 3]));
    }
}

#[test]
fn a_tensor_that_only_one_rank_sees_is_solved_by_all() {
    let problem = Problem::on(VoxelGrid::unit_cube(12)).coefficient(|[_, _, z]| {
        if z > 0.9 { FULL_TENSOR } else { [1.0, 1.0, 1.0, 0.0, 0.0, 0.0] }
    });
    assert_same_on(&[2, 3], unit_drop(problem), &boxes([2, 2, 4]));
}

#[test]
fn meshes_give_the_same_result_with_either_partitioner() {
    let mesh = jittered_cube(10);
    let problem = unit_drop(Problem::on(&mesh).cell_coefficients(speckled(6000, 0.02, 1e4)));
    for partitioner in [Partitioner::Bisection, Partitioner::Metis] {
        let options = Options::default().partitioner(partitioner).subdomains(Subdomains::Count(12));
        assert_same_on(&[2, 5], problem.clone().source(1.0).flux(Side::YMin, 1.0), &options);
    }
}

#[test]
fn every_method_gives_the_same_result_on_any_ranks() {
    for options in methods() {
        let options = options.subdomains(Subdomains::Boxes([2; 3]));
        assert_same_on(&[2, 3], PaperCase::FacesAndEdge.problem(16, 1e6), &options);
    }
}

#[test]
fn three_levels_give_the_same_result_on_any_ranks() {
    for options in methods().into_iter().step_by(2) {
        for subdomains in [Subdomains::Boxes([6; 3]), Subdomains::Count(149)] {
            let options = options.clone().subdomains(subdomains).levels(3);
            let problem = unit_drop(speckled_cube(12, 0.05, 1e4));
            assert_eq!(set_up(problem.clone(), options.clone()).levels().len(), 3);
            assert_same_on(&[2, 5], problem, &options);
        }
    }
}

#[test]
fn there_may_be_more_ranks_than_subdomains_or_layers() {
    let mesh = jittered_cube(3);
    let voxels = Problem::on(VoxelGrid::unit_cube(3));
    for problem in [voxels.clone(), voxels.scheme(Scheme::Cell), Problem::on(&mesh)] {
        for counts in [[1; 3], [1, 2, 1]] {
            assert_same_on(&[5], unit_drop(problem.clone()).source(1.0), &boxes(counts));
        }
    }
}

fn assert_random_cases_agree(kind: Kind, methods: &[Options]) {
    for (options, ranks) in methods.iter().zip([3, 2, 5, 4, 3, 2]) {
        for_each_case(kind, options, 14, |case| {
            assert_same_on(&[ranks], case.problem(), &case.options)
        });
    }
}

#[test]
fn random_p1_voxels_give_the_same_result() {
    assert_random_cases_agree(Kind::Voxels(Scheme::P1), &methods());
}

#[test]
fn random_cell_centred_voxels_give_the_same_result() {
    assert_random_cases_agree(Kind::Voxels(Scheme::Cell), &methods()[..2]);
}

#[test]
fn random_meshes_give_the_same_result() {
    assert_random_cases_agree(Kind::Mesh, &methods());
}

#[test]
fn random_cases_give_the_same_result_on_every_path_of_the_multigrid() {
    for (kind, ranks) in Kind::ALL.into_iter().zip([3, 2, 5]) {
        for_each_default_case(kind, 16, |case| {
            assert_same_on(&[ranks], case.problem(), &case.options)
        });
    }
}

#[test]
fn every_path_of_the_multigrid_gives_the_same_result_on_any_ranks() {
    let mesh = jittered_cube(10);
    let on_mesh = Problem::on(&mesh).cell_coefficients(speckled(6000, 0.02, 1e4));
    for problem in [speckled_cube(14, 0.1, 1e6), on_mesh].map(unit_drop) {
        for limits in Limits::ALL {
            assert!(limits.are_reached(problem.clone()), "{limits:?}");
            assert_same_on(&[2, 5], problem.clone().source(1.0), &limits.options());
        }
    }
}

#[test]
fn a_solver_is_reused_across_ranks() {
    let problem = |contrast| unit_drop(speckled_cube(12, 0.1, contrast));
    let loads = [Loads::new().source(5.0), Loads::new().dirichlet(Side::XMin, 0.0), Loads::new()];
    let energies = |comm: wirebasket::Comm| -> Vec<f64> {
        let mut solver = set_up(problem(10.0).communicator(comm.clone()), boxes([3; 3]));
        solver.update(&problem(1e5).communicator(comm).build().unwrap()).unwrap();
        solver.set_tolerance(1e-10);
        solver.solve_many(&loads).unwrap().iter().map(Solution::energy).collect()
    };
    let alone = energies(Default::default());
    on_threads(3, energies).iter().for_each(|part| assert_all_close(part, &alone, 1e-9));
}

#[test]
fn no_rank_reads_the_whole_grid() {
    let (grid, largest) = (VoxelGrid::unit_cube(24), AtomicUsize::new(0));
    let read = |cells: &Window| {
        largest.fetch_max(cells.len(), Relaxed);
        Ok::<_, Error>(CellField::from(vec![2.0; cells.len()]))
    };
    for value in on_threads(4, |comm| {
        let problem = Problem::on(grid).read_coefficients(read).communicator(comm).build().unwrap();
        Conductivity::measure(&problem, Axis::Z, boxes([4; 3])).unwrap().value()
    }) {
        assert_close(value, 2.0, 1e-9);
    }
    assert!(largest.into_inner() < grid.cells().len() / 2);
}

#[test]
fn an_error_on_one_rank_ends_all_with_its_message() {
    let cube = || unit_drop(Problem::on(VoxelGrid::unit_cube(12)));
    let corner = |point: [f64; 3], there| if point.iter().all(|&x| x > 0.9) { there } else { 1.0 };
    let tensor_in_corner = move |point| [1.0, 1.0, 1.0, corner(point, 1.1) - 1.0, 0.0, 0.0];
    for (problem, expected) in [
        (cube().coefficient(move |point| corner(point, -1.0)), "is negative"),
        (cube().source_fn(move |point| corner(point, f64::NAN)), "the source is not a finite"),
        (cube().flux_fn(Side::ZMax, move |point| corner(point, f64::NAN)), "side zmax"),
        (cube().coefficient(tensor_in_corner).scheme(Scheme::Cell), "scalar or diagonal"),
        (Problem::on(VoxelGrid::unit_cube(12)).source(1.0), "do not balance"),
    ] {
        let messages = on_threads(3, |comm| {
            let problem = problem.clone().communicator(comm).build()?;
            Solver::with_options(&problem, boxes([3; 3]))?.solve()
        });
        for message in messages.into_iter().map(|result| result.unwrap_err().to_string()) {
            assert!(message.contains(expected), "{message}");
        }
    }
}

#[test]
fn a_rank_may_hold_no_conducting_cell() {
    let channel = |[_, y, z]: [f64; 3]| f64::from(y < 0.25 && z < 0.25);
    for scheme in SCHEMES {
        let problem = Problem::on(VoxelGrid::unit_cube(12)).coefficient(channel).scheme(scheme);
        assert_close(solve(unit_drop(problem.clone())).energy(), 0.0625, 1e-9);
        for energy in on_threads(5, |comm| {
            solve_with(unit_drop(problem.clone()).communicator(comm), boxes([2, 3, 3])).energy()
        }) {
            assert_close(energy, 0.0625, 1e-9);
        }
    }
}

#[test]
fn loads_on_an_island_that_was_left_out_reach_all_ranks() {
    let two_slabs = Problem::on(VoxelGrid::unit_cube(12))
        .coefficient(|[x, _, _]| f64::from(!(0.25..0.5).contains(&x)))
        .dirichlet(Side::XMin, 0.0);
    let dipole = Loads::new().source_fn(|[_, _, z]| z - 0.5);
    let energy = |comm| {
        let solver = set_up(two_slabs.clone().communicator(comm), boxes([3; 3]));
        assert_eq!(solver.left_out(), 7 * 13 * 13);
        solver.solve_for(&dipole).unwrap().energy()
    };
    assert_all_close(&on_threads(4, energy), &[energy(Default::default()); 4], 1e-9);
}

#[test]
fn a_contrast_of_1e12_gives_the_same_result_on_any_ranks() {
    for scheme in SCHEMES {
        let problem = unit_drop(speckled_cube(24, 0.04, 1e12)).scheme(scheme);
        let alone = solve_with(problem.clone(), boxes([6; 3]).levels(3));
        on_threads(3, |comm| {
            let part = solve_with(problem.clone().communicator(comm), boxes([6; 3]).levels(3));
            assert_same_figures(&part, &alone);
        });
    }
}
