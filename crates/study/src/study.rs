//! The questions that can be asked of a sample.

use std::path::PathBuf;
use std::time::Instant;

use wirebasket_solver::{Problem, Scheme, Solver};

use crate::comparison::{Comparison, Contender, compare};
use crate::conductivity::{Measurement, Schemes};
use crate::error::{About, Result, refuse_if};
use crate::inventory::Inventory;
use crate::loading::Loading;
use crate::medium::Medium;
use crate::outcome::Outcome;
use crate::output::{Paths, Plan};
use crate::planned_solve::PlannedSolve;
use crate::pores::Surroundings;
use crate::sample::Sample;
use crate::session::Session;
use crate::settings::Settings;
use crate::tensor::TensorOutcome;

/// A sample, how to solve on it, and which files to write. It runs on rayon's threads.
///
/// The files' paths are checked before the sample is read, and a solve's files take their names
/// only once all are complete.
#[must_use]
pub struct Study {
    sample: Sample,
    session: Session,
    settings: Settings,
    paths: Paths,
}

impl Study {
    /// With the command's defaults, and no files.
    pub fn new(sample: Sample) -> Self {
        let (session, settings, paths) = Default::default();
        Self { sample, session, settings, paths }
    }

    /// Sets the ranks, the listener and the wording.
    pub fn session(self, session: Session) -> Self {
        Self { session, ..self }
    }

    /// Sets how to solve.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Adds a file for u, the flux, α and the subdomains (`.vti`, `.vtu`, `.pvti`, `.pvtu`), or for
    /// u alone (`.npy`).
    pub fn out(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.fields.push(path.into());
        self
    }

    /// Writes the report, one HTML page.
    pub fn report(mut self, path: impl Into<PathBuf>) -> Self {
        self.paths.report = Some(path.into());
        self
    }

    /// Writes the linear system as `PREFIX.A.mtx` and `PREFIX.b.mtx`.
    pub fn export_system(mut self, prefix: impl Into<PathBuf>) -> Self {
        self.paths.system = Some(prefix.into());
        self
    }

    /// What the sample holds, without solving. Its materials play no part.
    pub fn inventory(self) -> Result<Inventory> {
        self.session.worded(Inventory::of(&self.session, &self.sample))
    }

    /// Solves −div(α∇u) = f. A mesh needs [`Scheme::P1`].
    pub fn solve(self, scheme: Scheme, loading: &Loading) -> Result<Outcome> {
        self.session.worded(self.solve_once(scheme, loading))
    }

    /// Measures the effective conductivity along each axis. With several, each gets its own files:
    /// `u.vti` becomes `u_x.vti` and so on.
    pub fn conductivity(self, measurement: &Measurement) -> Result<Vec<Outcome>> {
        let mut outcomes = Vec::new();
        self.for_each_conductivity(measurement, |outcome| outcomes.push(outcome))?;
        Ok(outcomes)
    }

    /// The same, but hands over each outcome before the next solve, so that its memory can go.
    pub fn for_each_conductivity(
        self,
        measurement: &Measurement,
        mut take: impl FnMut(Outcome),
    ) -> Result<()> {
        self.session.worded(self.along_axes(measurement, |solves| {
            for (place, (planned, &axis)) in solves.iter().zip(&measurement.axes).enumerate() {
                let reading_seconds = if place == 0 { planned.reading_seconds } else { 0.0 };
                let planned = PlannedSolve { reading_seconds, ..planned.clone() };
                take(measurement.measure(&planned, axis)?);
            }
            Ok(())
        }))
    }

    /// Measures the effective tensor of the medium that repeats the voxels along all three axes, by
    /// finite volumes unless other `schemes` are given. Each axis's solve gets its own files.
    pub fn tensor(self, schemes: Option<Schemes>) -> Result<TensorOutcome> {
        let measurement =
            Measurement { schemes, surroundings: Surroundings::Periodic, ..Measurement::default() };
        let refusal = refuse_if(
            self.paths.system.is_some(),
            "the periodic cell problem cannot be exported",
            "export the system of a conductivity along one axis",
        );
        let measure = |solves: &[PlannedSolve<'_>]| {
            TensorOutcome::measure(solves, schemes == Some(Schemes::Both)).about(&self.sample.name)
        };
        self.session.worded(refusal.and_then(|()| self.along_axes(&measurement, measure)))
    }

    /// Solves with each of the five coarse spaces, or with the one that the settings name, on two
    /// levels and in double precision unless they say otherwise. Each space gets its own files.
    ///
    /// Without any load, u drops by one along x on voxels. A mesh then has f = 1, and u = 0 on its
    /// boundary.
    pub fn compare(self, scheme: Scheme, loading: &Loading) -> Result<Comparison> {
        self.session.worded(self.compare_spaces(scheme, loading))
    }

    fn solve_once(&self, scheme: Scheme, loading: &Loading) -> Result<Outcome> {
        self.under_load(scheme, loading, &self.plan("")?, |planned| {
            let solver = Solver::with_options(planned.problem, planned.options())
                .about(&self.sample.name)?;
            let solution = solver.solve().about(&self.sample.name)?;
            planned.conclude(solver, solution, None)
        })
    }

    fn compare_spaces(&self, scheme: Scheme, loading: &Loading) -> Result<Comparison> {
        let contenders = Contender::all(&self.settings, |suffix| self.plan(suffix))?;
        let mut loading = loading.clone();
        if loading.is_unloaded() {
            let cells = self.session.agree(self.sample.cell_kind())?;
            loading = (cells.add_usual_load)(loading);
            self.session.note(format!("no load is given, so {}", cells.usual_load));
        }
        let work =
            |planned: &PlannedSolve<'_>| compare(planned, &contenders).about(&self.sample.name);
        self.under_load(scheme, &loading, &Plan::default(), work)
    }

    /// Reads the sample, and lends `work` a solve with this loading.
    fn under_load<T>(
        &self,
        scheme: Scheme,
        loading: &Loading,
        plan: &Plan,
        work: impl FnOnce(&PlannedSolve<'_>) -> Result<T>,
    ) -> Result<T> {
        let (started, name) = (Instant::now(), &self.sample.name);
        let medium = self.sample.medium(&self.session, loading).about(name)?;
        let problem = medium.problem(&self.session, scheme, loading).about(name)?;
        let reading_seconds = started.elapsed().as_secs_f64();
        work(&PlannedSolve {
            reading_seconds,
            ..self.planned_solve(&*medium, &problem, loading, plan)
        })
    }

    /// Reads the sample, and lends `work` a solve for each axis.
    fn along_axes<T>(
        &self,
        measurement: &Measurement,
        work: impl FnOnce(&[PlannedSolve<'_>]) -> Result<T>,
    ) -> Result<T> {
        let (started, name, axes) = (Instant::now(), &self.sample.name, &measurement.axes);
        let suffix = |axis| if axes.len() > 1 { format!("_{axis}") } else { String::new() };
        let plans = axes.iter().map(|axis| self.plan(&suffix(axis))).collect::<Result<Vec<_>>>()?;
        let unloaded = Loading::default();
        let medium = self.sample.medium(&self.session, &unloaded).about(name)?;
        let pore_space = medium.pore_space(&self.session, measurement.surroundings).about(name)?;
        if measurement.surroundings != Surroundings::Periodic {
            medium.check_cross_sections(&self.session, axes).about(name)?;
        }
        let scheme = measurement.scheme(medium.geometry().kind());
        let problem = medium.problem(&self.session, scheme, &unloaded).about(name)?;
        let reading_seconds = started.elapsed().as_secs_f64();
        let planned = |(axis, plan)| PlannedSolve {
            pore_space,
            part: Some(format!("along {axis}")),
            reading_seconds,
            ..self.planned_solve(&*medium, &problem, &unloaded, plan)
        };
        work(&axes.iter().zip(&plans).map(planned).collect::<Vec<_>>())
    }

    fn plan(&self, suffix: &str) -> Result<Plan> {
        let (ranks, input) = (&self.session.ranks, self.sample.path());
        let plan = |cells| Plan::new(ranks, &self.paths, input, cells, suffix);
        self.session.agree(self.sample.cell_kind().and_then(plan))
    }

    fn planned_solve<'a>(
        &'a self,
        medium: &'a dyn Medium,
        problem: &'a Problem<'a>,
        loading: &'a Loading,
        plan: &'a Plan,
    ) -> PlannedSolve<'a> {
        let Self { session, sample, settings, .. } = self;
        let (pore_space, part, reading_seconds) = Default::default();
        PlannedSolve {
            session,
            sample,
            settings,
            medium,
            problem,
            pore_space,
            loading,
            plan,
            part,
            reading_seconds,
        }
    }
}

#[test]
fn a_session_can_cancel_a_solve() {
    let sample = Sample::paper(wirebasket_solver::PaperCase::Edge, 8, 1e3);
    let study = Study::new(sample).session(Session::default().cancel_when(|| true));
    let error = study.solve(Scheme::P1, &Loading::default().or_the_papers()).err().unwrap();
    assert_eq!(error.kind(), crate::ErrorKind::Cancelled);
}
