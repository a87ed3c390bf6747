//! Random coefficients and partitions, against a dense direct solve.

use wirebasket::{Coarse, Options, Scheme, Side};

use crate::support::random_case::{Kind, RandomCase, for_each_case, for_each_default_case};
use crate::support::{assert_all_close, inflow, methods, solve_with};

pub fn assert_exact(kind: Kind, methods: &[Options]) {
    for options in methods {
        for_each_case(kind, options, 30, assert_case_is_exact);
    }
}

fn assert_case_is_exact(case: &RandomCase) {
    let options = case.options.clone().tolerance(1e-10);
    let ((u, energy), solution) = (case.exact(), solve_with(case.problem(), options));
    assert_all_close(solution.u(), &u, 1e-6);
    let (entering, leaving) = (inflow(&solution, Side::XMin), -inflow(&solution, Side::XMax));
    for figure in [solution.energy(), entering, leaving] {
        // Where no path exists, the dense solve leaves an energy of rounding errors.
        assert!((figure - energy).abs() < 1e-8 * energy + 1e-15, "{figure}, not {energy}");
    }
}

#[test]
fn the_multigrid_matches_a_dense_solve_on_every_path() {
    for kind in Kind::ALL {
        for_each_default_case(kind, 40, assert_case_is_exact);
    }
}

#[test]
fn p1_voxels_match_a_dense_solve() {
    assert_exact(Kind::Voxels(Scheme::P1), &methods());
}

#[test]
fn cell_centred_voxels_match_a_dense_solve() {
    assert_exact(Kind::Voxels(Scheme::Cell), &methods()[..2]);
}

#[test]
fn meshes_match_a_dense_solve() {
    assert_exact(Kind::Mesh, &methods());
}

#[test]
fn one_level_schwarz_matches_a_dense_solve() {
    assert_exact(Kind::Mesh, &[Options::default().coarse(Coarse::None)]);
}
