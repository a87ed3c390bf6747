//! What the topics share.

pub mod dense;
pub mod extended;
pub mod limits;
pub mod media;
pub mod random_case;
pub mod reference;
pub mod ways;

use wirebasket::{Coarse, Combination, Options, ProblemBuilder, Scheme, Side, Solution, Solver};

pub const SCHEMES: [Scheme; 2] = [Scheme::P1, Scheme::Cell];

/// Each coarse space under each combination, the default first.
pub fn methods() -> Vec<Options> {
    let combined = |coarse: Coarse| {
        [Combination::Multiplicative, Combination::Additive]
            .map(|combination| Options::default().coarse(coarse.clone()).combination(combination))
    };
    [Coarse::Energy, Coarse::WireBasket, Coarse::Vertex].into_iter().flat_map(combined).collect()
}

/// u = 1 on xmin and 0 on xmax.
pub fn unit_drop(problem: ProblemBuilder<'_>) -> ProblemBuilder<'_> {
    problem.dirichlet(Side::XMin, 1.0).dirichlet(Side::XMax, 0.0)
}

#[track_caller]
pub fn set_up(problem: ProblemBuilder<'_>, options: Options) -> Solver<'_> {
    Solver::with_options(&problem.build().unwrap(), options).unwrap()
}

/// A converged solution.
#[track_caller]
pub fn solve_with(problem: ProblemBuilder<'_>, options: Options) -> Solution {
    let solution = set_up(problem, options).solve().unwrap();
    assert!(solution.converged(), "no convergence in {} iterations", solution.iterations());
    solution
}

#[track_caller]
pub fn solve(problem: ProblemBuilder<'_>) -> Solution {
    solve_with(problem, Options::default())
}

/// For comparing u itself, whose error is the square root of the energy's.
pub fn tight() -> Options {
    Options::default().tolerance(1e-11)
}

pub fn inflow(solution: &Solution, side: impl Into<Side>) -> f64 {
    solution.flux_through(side).expect("the side has a condition")
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, relative: f64) {
    assert!(
        (found - expected).abs() <= relative * expected.abs(),
        "found {found:e}, expected {expected:e}"
    );
}

/// Relative to the largest expected value. NaN matches only NaN.
#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], relative: f64) {
    assert_eq!(found.len(), expected.len());
    let allowed = relative * expected.iter().fold(0.0, |peak, value| value.abs().max(peak));
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found - expected).abs() <= allowed || (found.is_nan() && expected.is_nan()),
            "entry {index}: found {found:e}, expected {expected:e}"
        );
    }
}

pub fn same_bits(a: &[f64], b: &[f64]) -> bool {
    a.iter().map(|a| a.to_bits()).eq(b.iter().map(|b| b.to_bits()))
}
