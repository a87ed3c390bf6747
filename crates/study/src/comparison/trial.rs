//! Solves with each coarse space in turn.

use wirebasket_solver::{Coarse, Precision, Solver, check_memory};

use super::table::{Comparison, SpaceFigures, SpaceRow};
use crate::choice::Choice;
use crate::error::{Error, ErrorKind, Result};
use crate::output::Plan;
use crate::planned_solve::PlannedSolve;
use crate::session::Event;
use crate::settings::Settings;
use crate::text;

const SPACES: [Coarse; 5] =
    [Coarse::WireBasket, Coarse::Vertex, Coarse::Energy, Coarse::Gdsw, Coarse::Geneo];
/// Each tiny eigenvalue costs Lanczos extra steps, as it does CG. So it gets twice CG's, within these
/// limits. Its work grows with their square.
const LANCZOS_STEPS: [usize; 2] = [150, 1000];

/// A coarse space with its settings and its files.
pub struct Contender {
    name: &'static str,
    settings: Settings,
    plan: Plan,
}

impl Contender {
    /// All five, or the one that `settings` names. `plan` takes a suffix for the files' names.
    pub fn all(settings: &Settings, plan: impl Fn(&str) -> Result<Plan>) -> Result<Vec<Self>> {
        let contender = |space: Coarse| {
            let name = space.name();
            // The spaces' own defaults differ in these, which would blur the comparison.
            let levels = settings.levels.or(Some(2));
            let precision = settings.precision.or(Some(Precision::Double));
            let settings = Settings { coarse: Some(space), levels, precision, ..settings.clone() };
            Ok(Self { name, settings, plan: plan(&format!("_{name}"))? })
        };
        let spaces = settings.coarse.clone().map_or(SPACES.into(), |space| vec![space]);
        spaces.into_iter().map(contender).collect()
    }
}

/// A space that fails gets a row that says why. If all fail, the fault is the problem's.
pub fn compare(shared: &PlannedSolve<'_>, contenders: &[Contender]) -> Result<Comparison> {
    let (mut spaces, mut first_error) = (Vec::new(), None::<Error>);
    for Contender { name, settings, plan } in contenders {
        shared.session.announce(Event::Part(name));
        let planned =
            PlannedSolve { settings, plan, part: Some(name.to_string()), ..shared.clone() };
        let (figures, reason) = match shared.session.worded(try_out(&planned)) {
            Ok(figures) => (Some(figures), None),
            Err(error) if shared.session.ranks.comm.any(ends_all(&error)) => return Err(error),
            Err(error) => {
                let reason = error.message().fact().to_owned();
                first_error.get_or_insert(error);
                (None, Some(reason))
            }
        };
        spaces.push(SpaceRow { space: name, figures, reason });
    }
    match first_error {
        Some(error) if spaces.iter().all(|row| row.figures.is_none()) => Err(error),
        _ => Ok(Comparison { title: text::file_name(&shared.sample.name), spaces }),
    }
}

fn ends_all(error: &Error) -> bool {
    matches!(error.kind(), ErrorKind::Cancelled | ErrorKind::File(_))
}

fn try_out(planned: &PlannedSolve<'_>) -> Result<SpaceFigures> {
    let solver = Solver::with_options(planned.problem, planned.options())?;
    let solution = solver.solve()?;
    let condition = converged_condition(planned, &solver, solution.iterations());
    let mut largest = solver.spectra().iter().map(|spectrum| spectrum.size()).max();
    let solve = planned.conclude(solver, solution, None)?.figures().clone();
    if matches!(planned.settings.coarse, Some(Coarse::Energy)) {
        // It records only where it adds modes, and recording more would slow the timed set-up.
        let spectra = Solver::spectra_of(planned.problem, &planned.options().whole_spectrum(true))?;
        largest = spectra.iter().map(|spectrum| spectrum.size()).max();
    }
    let largest_eigenproblem = planned.session.ranks.largest(largest.unwrap_or(0));
    // Both are lower bounds.
    let condition = condition.map(|k| k.max(solve.solver.condition_estimate.unwrap_or(k)));
    Ok(SpaceFigures { largest_eigenproblem, condition, solve })
}

fn converged_condition(
    planned: &PlannedSolve<'_>,
    solver: &Solver<'_>,
    iterations: usize,
) -> Option<f64> {
    planned.session.announce(Event::Phase("condition number"));
    let ([fewest, most], comm) = (LANCZOS_STEPS, &planned.session.ranks.comm);
    let steps = (2 * iterations).clamp(fewest, most);
    let bytes = 2 * steps * size_of::<f64>() * solver.unknowns() / comm.size();
    if comm.any(check_memory(bytes).is_err()) {
        planned.warn(format!("κ is left out: {steps} steps of Lanczos do not fit the memory"));
        return None;
    }
    solver.converged_condition(steps)
}
