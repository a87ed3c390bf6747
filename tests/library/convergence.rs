//! Halving h quarters the error against a manufactured solution.

use wirebasket::{Point, Problem, ProblemBuilder, Scheme, Side, Tensor, VoxelGrid};

use crate::support::dense::dot;
use crate::support::media::{FULL_TENSOR, jittered_cube, positions};
use crate::support::{SCHEMES, solve_with, tight};

const WAVE: [f64; 3] = [2.0, -1.0, 1.5];

fn exact(point: Point) -> f64 {
    dot(&WAVE, &point).sin()
}

/// The problem whose solution is [`exact`], with α = (1 + x) `tensor`.
fn manufactured<'a>(
    problem: ProblemBuilder<'a>,
    tensor: [f64; 6],
    has_flux_sides: bool,
) -> ProblemBuilder<'a> {
    let along = Tensor::from(tensor).apply(WAVE);
    let slope = |point: Point| dot(&WAVE, &point).cos();
    let problem = problem
        .coefficient(move |[x, _, _]| tensor.map(|entry| (1.0 + x) * entry))
        .source_fn(move |p| (1.0 + p[0]) * dot(&WAVE, &along) * exact(p) - along[0] * slope(p))
        .dirichlet_fn(Side::All, exact);
    if !has_flux_sides {
        return problem;
    }
    problem
        .flux_fn(Side::XMax, move |p| (1.0 + p[0]) * along[0] * slope(p))
        .flux_fn(Side::ZMin, move |p| -(1.0 + p[0]) * along[2] * slope(p))
}

fn mean_error(problem: ProblemBuilder<'_>, points: &[Point]) -> f64 {
    let solution = solve_with(problem, tight());
    let squares = solution.u().iter().zip(points).map(|(u, &point)| (u - exact(point)).powi(2));
    (squares.sum::<f64>() / points.len() as f64).sqrt()
}

#[track_caller]
fn assert_second_order(error_with: impl Fn(usize, bool) -> f64) {
    for has_flux_sides in [false, true] {
        let [coarse, fine] = [12, 24].map(|cells| error_with(cells, has_flux_sides));
        let order = (coarse / fine).log2();
        assert!((1.75..2.25).contains(&order), "order {order}, from {coarse:e} to {fine:e}");
    }
}

fn error_on_voxels(scheme: Scheme, tensor: [f64; 6], cells: usize, has_flux_sides: bool) -> f64 {
    let spacing = [1.0, 0.7, 1.6].map(|length| length / cells as f64);
    let grid = VoxelGrid::new([cells; 3], spacing).unwrap();
    let problem = manufactured(Problem::on(grid).scheme(scheme), tensor, has_flux_sides);
    mean_error(problem, &positions(grid, scheme))
}

#[test]
fn both_schemes_are_of_second_order() {
    for scheme in SCHEMES {
        let diagonal = [1.0, 3.0, 0.5, 0.0, 0.0, 0.0];
        assert_second_order(|cells, fluxes| error_on_voxels(scheme, diagonal, cells, fluxes));
    }
}

#[test]
fn a_full_tensor_on_voxels_is_of_second_order() {
    assert_second_order(|cells, fluxes| error_on_voxels(Scheme::P1, FULL_TENSOR, cells, fluxes));
}

#[test]
fn an_irregular_mesh_is_of_second_order() {
    assert_second_order(|cells, fluxes| {
        let mesh = jittered_cube(cells);
        mean_error(manufactured(Problem::on(&mesh), FULL_TENSOR, fluxes), mesh.points())
    });
}
