//! The effective conductivity along an axis, and its bounds.

use wirebasket_solver::{Axis, Conductivity, Options, Problem, Scheme};

use crate::diagnosis;
use crate::error::{About, Result};
use crate::figures::{Bounds, Transport};
use crate::geometry::CellKind;
use crate::outcome::Outcome;
use crate::planned_solve::PlannedSolve;
use crate::pores::Surroundings;
use crate::session::Event;

/// The discretisations that a conductivity is measured with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Schemes {
    /// Linear elements: an upper bound.
    P1,
    /// Finite volumes: a lower bound.
    Cell,
    /// Both bounds. All other figures, and the fields, are those of the finite volumes.
    Both,
}

/// How to measure a conductivity. The default is along x, y and z, by finite volumes on voxels
/// and by linear elements on a mesh.
#[derive(Clone, Debug)]
#[must_use]
pub struct Measurement {
    pub(crate) axes: Vec<Axis>,
    pub(crate) schemes: Option<Schemes>,
    pub(crate) surroundings: Surroundings,
    pub(crate) keeps_fields: bool,
}

impl Default for Measurement {
    fn default() -> Self {
        Self::along(Axis::ALL)
    }
}

impl Measurement {
    /// Along each of these axes in turn.
    pub fn along(axes: impl IntoIterator<Item = Axis>) -> Self {
        let axes = axes.into_iter().collect();
        Self { axes, schemes: None, surroundings: Surroundings::Insulated, keeps_fields: true }
    }

    /// Promises that no outcome is asked for its fields. Several ranks can then answer an image with
    /// no path from its labels, as one process always does.
    #[doc(hidden)]
    pub fn figures_only(self) -> Self {
        Self { keeps_fields: false, ..self }
    }

    /// Sets the discretisations.
    pub fn schemes(self, schemes: Schemes) -> Self {
        Self { schemes: Some(schemes), ..self }
    }

    /// Makes the four sides along the drop periodic, where they are insulated by default. The two
    /// ends stay fixed. It is for voxels.
    pub fn periodic_sides(self) -> Self {
        Self { surroundings: Surroundings::PeriodicSides, ..self }
    }

    /// The scheme that gives the fields.
    pub(crate) fn scheme(&self, cells: &CellKind) -> Scheme {
        match self.schemes {
            None => cells.scheme,
            Some(Schemes::P1) => Scheme::P1,
            Some(Schemes::Cell | Schemes::Both) => Scheme::Cell,
        }
    }

    /// Whether any solve on voxels is by linear elements.
    pub(crate) fn uses_p1(&self) -> bool {
        matches!(self.schemes, Some(Schemes::P1 | Schemes::Both))
    }

    pub(crate) fn measure(&self, planned: &PlannedSolve<'_>, axis: Axis) -> Result<Outcome> {
        let name = &planned.sample.name;
        let wants_both = self.schemes == Some(Schemes::Both);
        let upper = wants_both.then(|| self.upper_bound(planned, axis)).transpose().about(name)?;
        planned.session.announce(Event::Part(&format!("along {axis}")));
        let measured = self.solve(planned.problem, axis, planned.options()).about(name)?;
        let conductivity = measured.value() / planned.medium.filling();
        if conductivity == 0.0 {
            planned.warn(diagnosis::of_no_path(axis));
        }
        let bounds = upper.map(|upper| Bounds {
            lower_bound: conductivity,
            upper_bound: upper.value / planned.medium.filling(),
            upper_converged: upper.converged,
        });
        let transport =
            Transport { bounds, ..Transport::new(axis, conductivity, planned.pore_space) };
        let (solver, solution) = measured.into_parts();
        planned.conclude(solver, solution, Some(transport))
    }

    fn upper_bound(&self, planned: &PlannedSolve<'_>, axis: Axis) -> Result<UpperBound> {
        let part = format!("upper bound along {axis}");
        planned.session.announce(Event::Part(&part));
        let problem = planned.problem.with_scheme(Scheme::P1)?;
        let measured = self.solve(&problem, axis, planned.settings.options(planned.session))?;
        if let Some(warning) =
            diagnosis::of_convergence(measured.solution().into(), planned.settings)
        {
            planned.session.warn(warning.about(&part));
        }
        Ok(UpperBound { value: measured.value(), converged: measured.solution().converged() })
    }

    pub(crate) fn solve<'a>(
        &self,
        problem: &Problem<'a>,
        axis: Axis,
        options: Options,
    ) -> Result<Conductivity<'a>> {
        Ok(match self.surroundings {
            Surroundings::Insulated => Conductivity::measure(problem, axis, options),
            _ => Conductivity::measure_periodic(problem, axis, options),
        }?)
    }
}

struct UpperBound {
    value: f64,
    converged: bool,
}
