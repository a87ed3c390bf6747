//! Six digits at contrast 1e12 with default options, in any units.

use wirebasket::{
    Options, PaperCase, Point, Precision, Problem, ProblemBuilder, Side, Solution, Subdomains,
    VoxelGrid,
};
use wirebasket_comm::on_threads;

use crate::support::limits::Limits;
use crate::support::media::{
    discretisations, in_cube, jittered_cube, noise, speckled, speckled_cube,
};
use crate::support::{SCHEMES, assert_close, inflow, methods, solve_with, tight, unit_drop};

const CELLS: usize = 20;
const CONTRAST: f64 = 1e12;

/// The default's solution, whose figures every path of the multigrid must give too.
#[track_caller]
fn solve(problem: ProblemBuilder<'_>) -> Solution {
    let solution = solve_with(problem.clone(), Options::default());
    for limits in Limits::ALL {
        let other = solve_with(problem.clone(), limits.options());
        assert_close(other.energy(), solution.energy(), 1e-6);
        for (found, expected) in other.fluxes().iter().zip(solution.fluxes()) {
            assert_close(found.inflow(), expected.inflow(), 1e-5);
        }
    }
    solution
}

/// Under a unit drop the energy and both fluxes are the conductance.
#[track_caller]
fn assert_conductance(solution: &Solution, expected: f64) {
    assert_close(solution.energy(), expected, 1e-6);
    assert_close(inflow(solution, Side::XMin), expected, 1e-6);
    assert_close(-inflow(solution, Side::XMax), expected, 1e-6);
}

#[test]
fn layers_in_series_give_their_harmonic_mean_in_any_order() {
    let mesh = jittered_cube(12);
    for pattern in 1..15 {
        let layers = [0, 1, 2, 3].map(|bit| if pattern >> bit & 1 == 1 { CONTRAST } else { 1.0 });
        let mean = 4.0 / layers.iter().map(|alpha| 1.0 / alpha).sum::<f64>();
        for problem in discretisations(CELLS, &mesh) {
            let problem = problem.coefficient(move |[x, _, _]| layers[(4.0 * x) as usize]);
            assert_conductance(&solve(unit_drop(problem)), mean);
        }
    }
}

#[test]
fn layers_side_by_side_give_their_mean() {
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        let problem = problem.coefficient(|[_, y, _]| if y < 0.25 { CONTRAST } else { 1.0 });
        assert_conductance(&solve(unit_drop(problem)), 0.25 * CONTRAST + 0.75);
    }
}

/// Beyond 1e8 a conductor is perfect to seven digits, and at 1e8 rounding is no danger yet.
fn assert_conductors_are_perfect<'a>(
    problem: ProblemBuilder<'a>,
    conducts: impl Fn(Point) -> bool + Copy + Send + Sync + 'a,
) {
    let solve_at = |low: f64, contrast: f64| {
        let alpha = move |point| if conducts(point) { low * contrast } else { low };
        solve(unit_drop(problem.clone().coefficient(alpha)))
    };
    let (limit, unscaled) = (solve_at(1.0, 1e8).energy(), solve_at(1.0, CONTRAST));
    assert_conductance(&unscaled, limit);
    for scale in [1e-18, 1e18] {
        let scaled = solve_at(scale, CONTRAST);
        assert_conductance(&scaled, scale * limit);
        assert_eq!(scaled.iterations(), unscaled.iterations());
    }
}

#[test]
fn a_floating_conductor_is_right_at_any_scale() {
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        assert_conductors_are_perfect(problem, |point| in_cube(point, 0.25, 0.75));
    }
}

#[test]
fn conductors_on_the_fixed_sides_are_right_at_any_scale() {
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        assert_conductors_are_perfect(problem, |point| {
            in_cube(point, 0.0, 0.25) || in_cube(point, 0.5, 1.0)
        });
    }
}

#[test]
fn scattered_conductors_are_right() {
    for scheme in SCHEMES {
        let solve_at =
            |contrast| solve(unit_drop(speckled_cube(32, 0.04, contrast)).scheme(scheme));
        assert_conductance(&solve_at(CONTRAST), solve_at(1e9).energy());
    }
}

#[test]
fn a_source_in_a_conductor_leaves_through_both_sides() {
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        let problem = problem
            .coefficient(|[x, _, _]| if x < 0.5 { CONTRAST } else { 1.0 })
            .source_fn(|[x, _, _]| if x < 0.5 { 6.0 } else { 0.0 });
        let solution = solve(unit_drop(problem));
        assert_close(inflow(&solution, Side::XMin), 2.0 - 3.0, 1e-6);
        assert_close(inflow(&solution, Side::XMax), -2.0, 1e-6);
    }
}

#[test]
fn the_papers_inclusions_keep_their_energy_up_to_1e14() {
    for contrast in [1e12, 1e14] {
        let solution = solve(PaperCase::FacesAndEdge.problem(32, contrast));
        assert_close(solution.energy(), 132.956663, 1e-8);
        assert_close(inflow(&solution, Side::All), -100.0, 1e-6);
    }
}

#[test]
fn two_sides_at_one_value_each_get_their_own_flux() {
    // Each of two conductors touches one of the sides, and drains what is fed to it.
    let conductor = |x: f64| !(0.25..0.75).contains(&x);
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        let problem = problem
            .coefficient(move |[x, _, _]| if conductor(x) { CONTRAST } else { 1.0 })
            .source_fn(|[x, _, _]| if x < 0.25 { 8.0 } else { 4.0 })
            .dirichlet(Side::XMin, 300.0)
            .dirichlet(Side::XMax, 300.0);
        let solution = solve(problem);
        assert_close(inflow(&solution, Side::XMin), -3.0, 1e-6);
        assert_close(inflow(&solution, Side::XMax), -2.0, 1e-6);
    }
}

#[test]
fn two_hot_sides_each_feed_their_own_conductor() {
    let electrode = |[x, y, _]: Point| y > 0.5 && !(0.25..0.5).contains(&x);
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        let sides = problem.dirichlet("xmin", 1.0).dirichlet("xmax", 1.0).dirichlet("ymin", 0.0);
        let at = |contrast| {
            sides.clone().coefficient(move |point| if electrode(point) { contrast } else { 1.0 })
        };
        let limit = solve_with(at(1e7), tight());
        let on_ranks = on_threads(3, |comm| solve(at(CONTRAST).communicator(comm)));
        for solution in on_ranks.iter().chain([&solve(at(CONTRAST))]) {
            for side in ["xmin", "xmax", "ymin"] {
                assert_close(inflow(solution, side), inflow(&limit, side), 1e-6);
            }
        }
    }
}

#[test]
fn a_source_beside_a_warm_side_has_the_energy_of_one_beside_a_cold_side() {
    for scheme in SCHEMES {
        let heated = speckled_cube(CELLS, 0.04, CONTRAST).scheme(scheme).source(1e-3);
        let [cold, warm] = [0.0, 300.0].map(|u| solve(heated.clone().dirichlet(Side::All, u)));
        assert_close(warm.energy(), cold.energy(), 1e-6);
    }
}

#[test]
fn a_conductor_needs_no_fixed_side() {
    for problem in discretisations(CELLS, &jittered_cube(12)) {
        let driven = problem.flux(Side::XMin, 1.0).flux(Side::XMax, -1.0);
        let [limit, found] = [1e8, CONTRAST].map(|contrast| {
            let alpha = move |point| if in_cube(point, 0.25, 0.75) { contrast } else { 1.0 };
            solve(driven.clone().coefficient(alpha)).energy()
        });
        assert_close(found, limit, 1e-6);
    }
}

#[test]
fn a_field_that_spans_twelve_decades_is_right() {
    let alpha: Vec<f64> = noise(32 * 32 * 32, 5).iter().map(|x| 1e6_f64.powf(*x)).collect();
    for scheme in SCHEMES {
        let field = Problem::on(VoxelGrid::unit_cube(32)).cell_coefficients(alpha.clone());
        let problem = unit_drop(field.scheme(scheme));
        let exact = solve_with(problem.clone(), tight().precision(Precision::Double).levels(2));
        assert_conductance(&solve(problem), exact.energy());
    }
}

#[test]
fn the_voxels_size_only_scales_the_result() {
    for scheme in SCHEMES {
        let [metres, nanometres] = [1.0, 1e-9].map(|size| {
            let grid = VoxelGrid::new([CELLS; 3], [size; 3]).unwrap();
            let alpha = speckled(CELLS.pow(3), 0.04, CONTRAST);
            solve(unit_drop(Problem::on(grid).cell_coefficients(alpha).scheme(scheme)))
        });
        assert_conductance(&nanometres, 1e-9 * metres.energy());
    }
}

#[test]
fn every_method_copes_with_conductors_among_holes() {
    let mesh = jittered_cube(12);
    let material = |draw: f64| {
        if draw < -0.2 {
            0.0
        } else if draw < 0.94 {
            1.0
        } else {
            CONTRAST
        }
    };
    for seed in 0..3 {
        let alpha: Vec<f64> =
            noise(mesh.tetrahedra().len(), seed).into_iter().map(material).collect();
        let problem = unit_drop(Problem::on(&mesh).cell_coefficients(alpha));
        let direct = solve_with(problem.clone(), tight().subdomains(Subdomains::Count(1))).energy();
        for options in methods() {
            let options = options.subdomains(Subdomains::Count(64));
            assert_conductance(&solve_with(problem.clone(), options), direct);
        }
        let three_levels = Options::default().subdomains(Subdomains::Count(64)).levels(3);
        assert_conductance(&solve_with(problem, three_levels), direct);
    }
}
