//! Threads and instruction sets change the speed only.

use wirebasket::{InstructionSet, Options, PaperCase, Problem, ProblemBuilder, Subdomains};

use crate::support::media::{jittered_cube, speckled, speckled_cube};
use crate::support::{
    SCHEMES, assert_all_close, assert_close, methods, same_bits, solve_with, tight, unit_drop,
};

fn assert_same_bits_on_any_threads(problem: ProblemBuilder<'_>, options: Options) {
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| {
            let solution = solve_with(problem.clone(), options.clone());
            let figures = [solution.energy(), solution.fluxes()[0].inflow()];
            [solution.u(), solution.history(), &figures].concat()
        })
    });
    assert!(same_bits(&one, &two) && same_bits(&one, &five));
}

#[test]
fn voxels_give_the_same_bits_on_any_threads() {
    for scheme in SCHEMES {
        let problem = unit_drop(speckled_cube(40, 0.1, 1e6)).scheme(scheme);
        assert_same_bits_on_any_threads(problem, Options::default().levels(3));
    }
}

#[test]
fn meshes_give_the_same_bits_on_any_threads() {
    let mesh = jittered_cube(16);
    let alpha = speckled(mesh.tetrahedra().len(), 0.02, 1e6);
    let problem = unit_drop(Problem::on(&mesh).cell_coefficients(alpha));
    assert_same_bits_on_any_threads(problem, Options::default());
}

#[test]
fn every_method_gives_the_same_bits_on_any_threads() {
    for options in methods() {
        let options = options.subdomains(Subdomains::Boxes([2; 3]));
        assert_same_bits_on_any_threads(PaperCase::FacesAndEdge.problem(16, 1e6), options);
    }
}

#[test]
fn all_instruction_sets_agree() {
    let mesh = jittered_cube(10);
    let pores = speckled_cube(24, 0.5, 0.0);
    for problem in [speckled_cube(27, 0.1, 1e6), pores, Problem::on(&mesh)].map(unit_drop) {
        let widest = solve_with(problem.clone(), tight());
        for instruction_set in InstructionSet::available() {
            let solution = solve_with(problem.clone(), tight().instruction_set(instruction_set));
            assert!(solution.iterations().abs_diff(widest.iterations()) <= 1);
            assert_close(solution.energy(), widest.energy(), 1e-12);
            assert_all_close(solution.u(), widest.u(), 1e-9);
        }
    }
}
