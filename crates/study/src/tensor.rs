//! The effective tensor of a periodic cell, and its bounds.

use wirebasket_solver::{Axis, ConductivityTensor, Scheme};

use crate::diagnosis;
use crate::error::Result;
use crate::figures::{Bounds, SolverFigures, TensorFigures, Transport};
use crate::outcome::Outcome;
use crate::planned_solve::PlannedSolve;
use crate::session::Event;
use crate::summary::Summary;
use crate::text::{self, result};

type Rows = [[f64; 3]; 3];

/// The effective tensor, and the three solves that gave it.
pub struct TensorOutcome {
    title: String,
    figures: TensorFigures,
    outcomes: Vec<Outcome>,
}

struct UpperBound {
    rows: Rows,
    converged: [bool; 3],
}

impl TensorOutcome {
    /// The figures, which serialise to the command's JSON.
    pub fn figures(&self) -> &TensorFigures {
        &self.figures
    }

    /// The solves in which u drops by one over a period along x, y and z.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The same, owned.
    pub fn into_outcomes(self) -> Vec<Outcome> {
        self.outcomes
    }

    /// A few lines for a person.
    pub fn summary(&self) -> Summary {
        let (figures, mut summary) = (&self.figures, Summary::new(self.title.clone()));
        summary.add_tensor(figures);
        if let Some(porosity) = figures.porosity {
            summary.row("Porosity", result(porosity));
            let shares = figures.axes.iter().filter_map(|(axis, figures)| {
                Some(format!("{} along {axis}", result(figures.pores()?.connected_porosity)))
            });
            summary.row("Connected porosity", shares.collect::<Vec<_>>().join(", "));
        }
        for (axis, figures) in &figures.axes {
            summary.add_materials(figures, &format!(" along {axis}"));
        }
        summary.add_solver(&figures.solver);
        summary
    }

    /// The `solves` are along x, y and z, and differ only in their names and files.
    pub(crate) fn measure(solves: &[PlannedSolve<'_>], wants_both: bool) -> Result<Self> {
        let shared = &solves[0];
        let upper = wants_both.then(|| upper_bound(shared)).transpose()?;
        shared.session.announce(Event::Part("tensor"));
        let measured = ConductivityTensor::measure(shared.problem, shared.options())?;
        let (tensor, principal) =
            (within_sample(shared, measured.rows()), measured.principal_axes());
        for axis in Axis::ALL.into_iter().filter(|&axis| !measured.wraps_along(axis)) {
            shared.session.note(format!(
                "no path leads on from period to period along {axis}, so the tensor's row {axis} is 0"
            ));
        }

        let (solver, solutions) = measured.into_parts();
        let mut outcomes = Vec::new();
        for ((planned, solution), axis) in solves.iter().zip(solutions).zip(Axis::ALL) {
            let i = axis.index();
            let bounds = upper.as_ref().map(|upper| Bounds {
                lower_bound: tensor[i][i],
                upper_bound: upper.rows[i][i],
                upper_converged: upper.converged[i],
            });
            let transport =
                Transport { bounds, ..Transport::new(axis, tensor[i][i], planned.pore_space) };
            outcomes.push(planned.assess(&solver, solution, Some(transport))?);
        }
        drop(solver);

        let mut figures = TensorFigures {
            tensor,
            upper_tensor: upper.map(|upper| upper.rows),
            principal_values: principal.map(|axis| axis.value() / shared.medium.filling()),
            principal_directions: principal.map(|axis| axis.direction()),
            porosity: shared.pore_space.map(|pores| pores.porosity),
            solver: together(&outcomes),
            axes: Default::default(),
        };
        for ((planned, outcome), axis) in solves.iter().zip(&mut outcomes).zip(Axis::ALL) {
            outcome.heading.add_tensor(&figures);
            outcome.write(planned.plan, planned.begin_output())?;
            figures.axes.insert(axis.to_string(), outcome.figures().clone());
        }
        figures.solver = together(&outcomes);
        let title = format!("{}, periodic", text::file_name(&shared.sample.name));
        Ok(Self { title, figures, outcomes })
    }
}

fn upper_bound(planned: &PlannedSolve<'_>) -> Result<UpperBound> {
    planned.session.announce(Event::Part("upper bound"));
    let problem = planned.problem.with_scheme(Scheme::P1)?;
    let measured =
        ConductivityTensor::measure(&problem, planned.settings.options(planned.session))?;
    for (solution, axis) in measured.solutions().iter().zip(Axis::ALL) {
        if let Some(warning) = diagnosis::of_convergence(solution.into(), planned.settings) {
            planned.session.warn(warning.about(&format!("upper bound along {axis}")));
        }
    }
    let converged = measured.solutions().each_ref().map(|solution| solution.converged());
    Ok(UpperBound { rows: within_sample(planned, measured.rows()), converged })
}

/// From a mean over the box to one over what is not outside.
fn within_sample(planned: &PlannedSolve<'_>, rows: Rows) -> Rows {
    rows.map(|row| row.map(|entry| entry / planned.medium.filling()))
}

fn together(outcomes: &[Outcome]) -> SolverFigures {
    let each = outcomes.iter().map(|outcome| outcome.figures().solver.clone());
    each.reduce(SolverFigures::joined).expect("there are three solves")
}
