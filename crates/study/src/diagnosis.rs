//! What a user should be warned of after a solve.

use wirebasket_solver::{Axis, MatrixSolution, Scheme, Solution, Stop};

use crate::figures::Figures;
use crate::loading::label_of;
use crate::message::Message;
use crate::remedy::Remedy;
use crate::settings::Settings;
use crate::text::{counted, percent, significant};

/// An imbalance below this is rounding.
const NOTABLE_IMBALANCE: f64 = 1e-10;

/// What does not depend on the solver's settings.
pub fn of_problem(figures: &Figures, solution: &Solution, scheme: Scheme) -> Vec<Message> {
    let point = if scheme == Scheme::Cell { "cell" } else { "node" };
    // Closed pores are normal in a conductivity, whose figures count them.
    let left_out = (figures.solver.left_out > 0 && figures.transport.is_none()).then(|| {
        format!(
            "left out {} in pieces with no fixed side and no load; u is NaN there",
            counted(figures.solver.left_out, point)
        )
        .into()
    });
    // A conductivity has said by now what this means for it.
    let is_empty = figures.solver.unknowns == 0 && figures.transport.is_none();
    let nothing_to_solve = is_empty.then(|| {
        let remedy = match figures.solver.left_out {
            0 => "α is 0 everywhere, or every node is on a fixed side".into(),
            _ => Remedy::FixASide,
        };
        Message::new("there is nothing to solve", remedy)
    });
    let imbalance = of_imbalance(solution.imbalance(), "a piece with no fixed side");
    let walls = figures.sides.iter().filter(|side| label_of(&side.name).is_some());
    let untouched = walls.filter(|wall| wall.area == 0.0).map(|wall| {
        format!("no conducting voxel touches {}, so its condition has no effect", wall.name).into()
    });
    let apart = figures.contacts.iter().filter(|contact| contact.area == 0.0).map(|contact| {
        let fact = format!(
            "the two sides of the contact {} never touch where both conduct, so it has no effect",
            contact.name
        );
        Message::new(fact, "both must conduct, and share a face that no later contact takes")
    });
    untouched
        .chain(apart)
        .chain([left_out, nothing_to_solve, imbalance].into_iter().flatten())
        .collect()
}

/// One for each figure that rounding has put out of reach.
pub fn of_rounding(solution: &Solution) -> impl Iterator<Item = Message> {
    solution.doubtful().iter().map(|figure| {
        format!("{figure} may not have five digits: it is too small beside the other values").into()
    })
}

pub fn of_scaled_matrix(solution: &MatrixSolution) -> Option<Message> {
    (!solution.doubtful().is_empty()).then(|| {
        let fact = "x may not have five digits: the matrix is scaled, and nearly singular";
        Message::new(fact, "give the matrix before its scaling")
    })
}

pub fn of_no_path(axis: Axis) -> Message {
    let (low, high) = (axis.low_side(), axis.high_side());
    format!("no path conducts from {low} to {high}, so the conductivity is 0").into()
}

pub fn of_skew_anisotropy() -> Message {
    Message::new(
        "α is strongly anisotropic along a direction that is skew to the axes. Unless the cells follow \
         it, a conductivity from linear elements is only an upper bound, and every figure may be far off",
        "compare with finer cells, or turn the sample so that this direction lies along an axis",
    )
}

pub fn of_imbalance(share: f64, place: &str) -> Option<Message> {
    (share > NOTABLE_IMBALANCE).then(|| {
        format!("an imbalance of {} was removed from the loads of {place}", percent(share)).into()
    })
}

/// How an iteration ended.
pub struct Ending {
    converged: bool,
    limited_by_rounding: bool,
    iterations: usize,
    residual: f64,
    last_measure: Option<f64>,
}

macro_rules! ending_from {
    ($($kind:ty),*) => {$(
        impl From<&$kind> for Ending {
            fn from(solution: &$kind) -> Self {
                Self {
                    converged: solution.converged(),
                    limited_by_rounding: solution.limited_by_rounding(),
                    iterations: solution.iterations(),
                    residual: solution.residual(),
                    last_measure: solution.history().last().copied(),
                }
            }
        }
    )*};
}
ending_from!(Solution, MatrixSolution);

pub fn of_convergence(ending: Ending, settings: &Settings) -> Option<Message> {
    let (tolerance, residual) =
        (significant(settings.tolerance, 3), significant(ending.residual, 2));
    if ending.converged {
        return ending.limited_by_rounding.then(|| {
            format!(
                "rounding limits the residual to {residual}, above the tolerance of {tolerance}; \
                 the result is as exact as double precision allows"
            )
            .into()
        });
    }
    let reached = match (settings.stop, ending.last_measure) {
        (Stop::Error, Some(error)) => format!("the error is about {}", significant(error, 2)),
        _ => format!("the residual is {residual}"),
    };
    let iterations = counted(ending.iterations, "iteration");
    let fact =
        format!("not converged after {iterations}: {reached}, and the tolerance {tolerance}");
    Some(Message::new(fact, advice(ending.iterations, settings)))
}

fn advice(iterations: usize, settings: &Settings) -> Remedy {
    if iterations < settings.max_iterations {
        Remedy::MorePrecision
    } else if settings.weaken_the_method() {
        Remedy::UseDefaultMethod
    } else if settings.ask_for_schwarz() {
        Remedy::StrengthenCoarseSpace
    } else {
        Remedy::TrySchwarz
    }
}
