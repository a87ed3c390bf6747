//! What flows through the sides and the cells.

use wirebasket::{
    Axis, Conductivity, ElementId, Options, Problem, Region, Scheme, Side, Surface, Tensor,
    VoxelGrid,
};

use crate::support::dense::dot;
use crate::support::media::{FULL_TENSOR, discretisations, jittered_cube, speckled_cube};
use crate::support::{
    SCHEMES, assert_all_close, assert_close, inflow, solve, solve_with, tight, unit_drop,
};

#[test]
fn fluxes_and_sources_sum_to_zero() {
    for problem in discretisations(12, &jittered_cube(12)) {
        let problem = unit_drop(problem)
            .coefficient(|[x, y, z]| 1e6_f64.powf((9.0 * x + 7.0 * y * z).sin()))
            .source(7.0)
            .flux(Side::YMin, -2.0)
            .dirichlet(Side::ZMax, 0.3);
        let solution = solve(problem);
        let inflows = solution.fluxes().iter().map(|flux| flux.inflow());
        let (net, gross) = (inflows.clone().sum::<f64>(), inflows.map(f64::abs).sum::<f64>());
        assert!((net + 7.0).abs() < 1e-12 * gross, "{net} of {gross}");
        assert_close(inflow(&solution, Side::YMin), -2.0, 1e-12);
    }
}

#[test]
fn a_source_leaves_by_the_lever_rule() {
    for problem in discretisations(16, &jittered_cube(12)) {
        let problem = problem
            .source_fn(|[x, _, _]| if x < 0.5 { 8.0 } else { 0.0 })
            .dirichlet(Side::XMin, 300.0)
            .dirichlet(Side::XMax, 300.0);
        let solution = solve(problem);
        assert_close(inflow(&solution, Side::XMin), -3.0, 1e-5);
        assert_close(inflow(&solution, Side::XMax), -1.0, 1e-5);
    }
}

#[test]
fn a_large_offset_in_the_fixed_values_changes_no_flux() {
    for scheme in SCHEMES {
        let medium = speckled_cube(20, 0.04, 1e12).scheme(scheme);
        let expected = solve(unit_drop(medium.clone())).energy();
        let warm = solve(medium.dirichlet(Side::XMin, 1e6 + 1.0).dirichlet(Side::XMax, 1e6));
        assert_close(warm.energy(), expected, 1e-6);
        assert_close(inflow(&warm, Side::XMin), expected, 1e-6);
    }
}

#[test]
fn a_linear_solution_has_the_same_flux_density_in_every_cell() {
    let (mesh, slope) = (jittered_cube(6), [1.0, -2.0, 0.5]);
    let diagonal = [2.0, 3.0, 5.0, 0.0, 0.0, 0.0];
    for (problem, alpha) in
        discretisations(6, &mesh).into_iter().zip([FULL_TENSOR, diagonal, FULL_TENSOR])
    {
        let flux = Tensor::from(alpha).apply(slope).map(|part| -part);
        let problem = problem
            .default_material(alpha)
            .dirichlet_fn(Side::All, move |point| dot(&slope, &point))
            .flux(Side::YMin, flux[1])
            .flux(Side::ZMax, -flux[2]);
        let found = solve_with(problem, tight()).flux_density();
        assert_all_close(found.as_flattened(), &flux.repeat(found.len()), 1e-8);
    }
}

#[test]
fn the_flux_density_through_layers_is_the_same_in_each() {
    for problem in discretisations(12, &jittered_cube(8)) {
        let layers = problem.coefficient(|[x, _, _]| if x < 0.5 { 1.0 } else { 3.0 });
        let found = solve_with(unit_drop(layers), tight()).flux_density();
        assert_all_close(found.as_flattened(), &[1.5, 0.0, 0.0].repeat(found.len()), 1e-8);
    }
}

#[test]
fn opposite_fluxes_need_no_fixed_side() {
    // The cell scheme's energy lies between the centres, which are one cell less apart.
    let lengths = [1.0, 11.0 / 12.0, 1.0];
    for (problem, length) in discretisations(12, &jittered_cube(8)).into_iter().zip(lengths) {
        let problem = problem.default_material(4.0).flux(Side::XMin, 2.0).flux(Side::XMax, -2.0);
        assert_close(solve(problem).energy(), length, 1e-9);
    }
}

#[test]
fn where_sides_meet_the_later_one_wins() {
    let cube = || Problem::on(VoxelGrid::unit_cube(2));
    assert_eq!(solve(cube().dirichlet("xmin", 1.0).dirichlet("ymin", 2.0)).u()[0], 2.0);
    assert_eq!(solve(cube().dirichlet("ymin", 2.0).dirichlet("xmin", 1.0)).u()[0], 1.0);
    let covered = solve(cube().dirichlet("xmin", 1.0).dirichlet("all", 5.0));
    assert_eq!((covered.u(), inflow(&covered, "xmin")), (&[5.0; 27][..], 0.0));
}

#[test]
fn regions_and_surfaces_are_found_by_name_or_tag() {
    let mesh = jittered_cube(4);
    let (left, right) =
        ElementId::range(384).partition(|&element| mesh.tetrahedron(element).centroid()[0] < 0.5);
    let regions = vec![Region::new(1, Some("foam".into()), left), Region::new(2, None, right)];
    let hot = Surface::new(7, Some("hot".into()), mesh.triangles_on(&Side::XMin).unwrap());
    let mesh = mesh.with_regions(regions).unwrap().with_surfaces(vec![hot]).unwrap();
    let problem = Problem::on(&mesh).material("foam", 1.0).material(2, 3.0);
    let heated = solve(problem.clone().region_source("foam", 6.0).dirichlet("7", 0.0));
    assert_close(inflow(&heated, "7"), -3.0, 1e-9);
    let solution = solve(problem.dirichlet("hot", 1.0).dirichlet("xmax", 0.0));
    assert_close(inflow(&solution, "hot"), 1.5, 1e-9);
}

#[test]
fn the_schemes_enclose_the_conductivity_of_a_chequerboard() {
    // In two dimensions it is exactly the geometric mean (Keller, 1964; Dykhne, 1971).
    let grid = VoxelGrid::new([32, 32, 1], [1.0; 3]).unwrap();
    let board = Problem::on(grid).coefficient(|[x, y, _]| match (x < 16.0) == (y < 16.0) {
        true => 4.0,
        false => 1.0,
    });
    let [lower, upper] = [Scheme::Cell, Scheme::P1].map(|scheme| {
        let problem = board.clone().scheme(scheme).build().unwrap();
        Conductivity::measure(&problem, Axis::X, Options::default()).unwrap().value()
    });
    assert!(1.97 < lower && lower < 2.0 && 2.0 < upper && upper < 2.03, "{lower}, {upper}");
}
