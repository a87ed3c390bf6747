//! The preconditioner as a matrix.

use wirebasket::{
    Coarse, Modes, Options, PaperCase, Precision, Preconditioner, Problem, Solver, Subdomains,
};

use crate::support::dense::{Matrix, cholesky, eigenvalue_range, matrix_of};
use crate::support::limits::Limits;
use crate::support::media::{jittered_cube, speckled, speckled_cube};
use crate::support::{assert_close, methods, set_up, unit_drop};

fn dense_preconditioner(solver: &Solver<'_>) -> Matrix {
    matrix_of(solver.unknowns(), |residual, image| solver.preconditioner().apply(residual, image))
}

#[track_caller]
fn assert_symmetric_and_positive(matrix: &Matrix, rounding: f64) {
    for (a, b) in (0..matrix.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        let skew = (matrix[a][b] - matrix[b][a]).abs() / (matrix[a][a] * matrix[b][b]).sqrt();
        assert!(skew < rounding, "entry ({a}, {b}) is skew by {skew:e}");
    }
    assert!(cholesky(matrix).is_some());
}

#[test]
fn every_method_is_symmetric_and_positive_on_any_number_of_levels() {
    let mesh = jittered_cube(5);
    let on_mesh = Problem::on(&mesh).cell_coefficients(speckled(750, 0.1, 1e3));
    for options in methods() {
        for problem in [speckled_cube(6, 0.2, 1e3), on_mesh.clone()] {
            for (levels, count) in [(1, 8), (2, 8), (3, 61)] {
                let options = options.clone().subdomains(Subdomains::Count(count)).levels(levels);
                let solver =
                    set_up(unit_drop(problem.clone()), options.precision(Precision::Double));
                assert_eq!(solver.levels().len(), levels);
                assert_symmetric_and_positive(&dense_preconditioner(&solver), 1e-10);
            }
        }
    }
}

#[test]
fn every_path_of_the_multigrid_is_symmetric_with_eigenvalues_in_their_bounds() {
    let mesh = jittered_cube(6);
    let on_mesh = Problem::on(&mesh).cell_coefficients(speckled(1296, 0.1, 1e3));
    for problem in [speckled_cube(6, 0.2, 1e3), on_mesh].map(unit_drop) {
        for limits in Limits::ALL {
            let solver = set_up(problem.clone(), limits.options());
            assert!(limits.are_reached(problem.clone()), "{limits:?}:\n{solver}");
            let preconditioner = dense_preconditioner(&solver);
            assert_symmetric_and_positive(&preconditioner, 1e-10);
            let operator =
                matrix_of(solver.unknowns(), |x, image| solver.operator().apply(x, image));
            let [least, greatest] = eigenvalue_range(&operator, &preconditioner);
            assert!(least > 0.01 && greatest < 1.151, "{limits:?}: from {least} to {greatest}");
        }
    }
}

#[test]
fn rounded_factors_keep_it_symmetric_to_single_precision() {
    let options = Options::default().subdomains(Subdomains::Boxes([2; 3]));
    let solver =
        set_up(unit_drop(speckled_cube(6, 0.2, 10.0)), options.precision(Precision::Mixed));
    assert_symmetric_and_positive(&dense_preconditioner(&solver), 1e-5);
}

#[test]
fn the_condition_estimates_match_a_dense_computation() {
    for options in methods() {
        let options = options.subdomains(Subdomains::Boxes([2; 3])).precision(Precision::Double);
        let solver = set_up(unit_drop(speckled_cube(5, 0.2, 100.0)), options.tolerance(1e-13));
        let operator = matrix_of(solver.unknowns(), |x, image| solver.operator().apply(x, image));
        let [least, greatest] = eigenvalue_range(&operator, &dense_preconditioner(&solver));
        let (kappa, estimate) = (greatest / least, solver.solve().unwrap().condition_estimate());
        assert_close(solver.converged_condition(100).unwrap(), kappa, 1e-4);
        assert!((0.9 * kappa..1.0001 * kappa).contains(&estimate), "{estimate} for {kappa}");
    }
}

fn kappa(problem: wirebasket::ProblemBuilder<'_>, options: &Options) -> f64 {
    set_up(problem, options.clone()).converged_condition(60).unwrap()
}

#[test]
fn kappa_does_not_grow_with_the_contrast() {
    let mesh = jittered_cube(8);
    for options in methods() {
        for subdomains in [Subdomains::Boxes([3; 3]), Subdomains::Count(11)] {
            let options = options.clone().subdomains(subdomains);
            let on_voxels = |contrast| speckled_cube(12, 0.05, contrast);
            let on_mesh =
                |contrast| Problem::on(&mesh).cell_coefficients(speckled(3072, 0.02, contrast));
            for problems in [[1e4, 1e9].map(on_voxels), [1e4, 1e9].map(on_mesh)] {
                let [low, high] = problems.map(|problem| kappa(unit_drop(problem), &options));
                assert!(high < 1.5 * low, "κ grows from {low} to {high} with {options:?}");
            }
        }
    }
}

#[test]
fn without_enrichment_kappa_follows_the_contrast() {
    let options = Options::paper(Coarse::Vertex).modes(Modes::Below(0.0));
    let [low, high] = [1e6, 1e8].map(|contrast| {
        let solver = set_up(PaperCase::FacesAndEdge.problem(16, contrast), options.clone());
        solver.converged_condition(250).unwrap()
    });
    assert_close(high / low, 100.0, 0.1);
}
