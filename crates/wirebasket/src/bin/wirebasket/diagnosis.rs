//! What a user should be warned of after a solve.

use wirebasket::{Scheme, Solution, Stop};

use crate::arguments::SolverArgs;
use crate::figures::Figures;
use crate::run::Run;
use crate::text::{counted, percent, significant};

/// An imbalance below this is rounding.
const NOTABLE_IMBALANCE: f64 = 1e-10;

pub fn of_run(run: &Run<'_>, figures: &Figures, solution: &Solution) -> Vec<String> {
    let point = if run.problem.scheme() == Scheme::Cell { "cell" } else { "node" };
    let left_out = (figures.left_out > 0).then(|| {
        format!(
            "left out {} in pieces with no fixed side and no load; u is NaN there",
            counted(figures.left_out, point)
        )
    });
    // A conductivity has said by now what this means for it.
    let is_empty = figures.unknowns == 0 && figures.transport.is_none();
    let nothing_to_solve = is_empty.then(|| {
        let remedy = match figures.left_out {
            0 => "α is 0 everywhere, or every node is on a fixed side",
            _ => "add --dirichlet SIDE=U on a side that conducts",
        };
        format!("there is nothing to solve\n  {remedy}")
    });
    let imbalance = (solution.imbalance() > NOTABLE_IMBALANCE).then(|| {
        format!(
            "an imbalance of {} was removed from the loads of a piece with no fixed side",
            percent(solution.imbalance())
        )
    });
    let convergence = of_convergence(solution, run.args);
    [left_out, nothing_to_solve, imbalance, convergence].into_iter().flatten().collect()
}

pub fn of_convergence(solution: &Solution, args: &SolverArgs) -> Option<String> {
    let tolerance = significant(args.tolerance, 3);
    if solution.converged() {
        return solution.limited_by_rounding().then(|| {
            format!(
                "rounding limits the residual to {}, above the tolerance of {tolerance}; \
                 the result is as exact as double precision allows",
                significant(solution.residual(), 2)
            )
        });
    }
    let reached = match (args.stop, solution.history().last()) {
        (Stop::Error, Some(&error)) => format!("the error is about {}", significant(error, 2)),
        _ => format!("the residual is {}", significant(solution.residual(), 2)),
    };
    Some(format!(
        "not converged after {}: {reached}, and the tolerance {tolerance}\n  {}",
        counted(solution.iterations(), "iteration"),
        advice(solution, args)
    ))
}

fn advice(solution: &Solution, args: &SolverArgs) -> &'static str {
    if solution.iterations() < args.max_iterations {
        "rounding stopped the iteration: try --precision double, or a larger --tol"
    } else if args.departs_from_the_default_method() {
        "raise --max-iterations, or use the default coarse space, modes and combination"
    } else {
        "raise --max-iterations, or strengthen the coarse space with --threshold 0.1 --levels 2"
    }
}
