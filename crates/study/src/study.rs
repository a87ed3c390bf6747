//! The questions that can be asked of a sample.

use std::path::PathBuf;
use std::time::Instant;

use wirebasket_solver::{Axis, Problem, Scheme, Solver};

use crate::comparison::{Comparison, Contender, compare};
use crate::conductivity::{Measurement, Schemes};
use crate::error::{About, Result, refuse_if};
use crate::inventory::Inventory;
use crate::loading::Loading;
use crate::medium::{Medium, Survey};
use crate::no_path::NoPath;
use crate::outcome::Outcome;
use crate::output::{Paths, Plan};
use crate::planned_solve::PlannedSolve;
use crate::pores::Surroundings;
use crate::remedy::Remedy;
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
    wants_shares: bool,
}

/// A sample that has been read for a conductivity.
struct Surveyed {
    medium: Box<dyn Medium>,
    survey: Survey,
    /// For each axis.
    plans: Vec<Plan>,
}

impl Study {
    /// With the command's defaults, and no files.
    pub fn new(sample: Sample) -> Self {
        let (session, settings, paths) = Default::default();
        Self { sample, session, settings, paths, wants_shares: false }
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

    /// Adds each material's and contact's [share](Outcome::shares) to a conductivity's figures, summary
    /// and report, and its [sensitivity](Outcome::sensitivity) to the VTK files.
    pub fn shares(self) -> Self {
        Self { wants_shares: true, ..self }
    }

    /// The scheme for a [solve](Self::solve) if the user has chosen none. It is [`Scheme::P1`], but for
    /// voxels with contacts, which get a note.
    pub fn choose_scheme(&self) -> Scheme {
        if !self.has_contacts_on_voxels() {
            return Scheme::P1;
        }
        self.session
            .note("contacts between voxels need the cell scheme, so u is at the voxels' centres");
        Scheme::Cell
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
        self.session.worded(self.measure_each(measurement, &mut take))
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
        self.session.worded(refusal.and_then(|()| self.measure_tensor(&measurement)))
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
        self.check_contacts(scheme == Scheme::P1)?;
        let medium = self.sample.medium(&self.session, loading).about(name)?;
        let problem = medium.problem(&self.session, scheme, loading).about(name)?;
        let reading_seconds = started.elapsed().as_secs_f64();
        work(&PlannedSolve {
            reading_seconds,
            ..self.planned_solve(&*medium, &problem, loading, plan)
        })
    }

    fn measure_each(&self, measurement: &Measurement, take: &mut dyn FnMut(Outcome)) -> Result<()> {
        let (Self { session, sample, settings, .. }, unloaded) = (self, Loading::default());
        let (name, axes, started) = (&sample.name, &measurement.axes, Instant::now());
        let Surveyed { medium, survey, plans } = self.surveyed(measurement)?;
        // Files and contacts need the fields, and a method that is asked for may have to refuse.
        // Nor can ranks solve later, when one of them asks.
        let needs_solver = !sample.contacts().is_empty()
            || measurement.keeps_fields && session.ranks.are_several()
            || settings.ask_for_schwarz()
            || !plans.iter().all(Plan::is_empty);
        let dead_ends = |axis: &Axis| survey.dead_ends[axis.index()].filter(|_| !needs_solver);
        let to_solve = axes.iter().filter(|axis| dead_ends(axis).is_none());
        let problem = to_solve.map(|axis| survey.bytes[axis.index()]).max().map(|bytes| {
            session.ranks.check_memory(bytes.saturating_sub(survey.bytes_held))?;
            medium.problem(session, measurement.scheme(medium.geometry().kind()), &unloaded)
        });
        let (problem, pore_space) = (problem.transpose().about(name)?, survey.pore_space);
        let mut first_reading = Some(started.elapsed().as_secs_f64());
        for (&axis, plan) in axes.iter().zip(&plans) {
            let reading_seconds = first_reading.take().unwrap_or(0.0);
            if let Some(areas) = dead_ends(&axis) {
                let medium = session.agree(medium.detached()).about(name)?;
                let no_path = NoPath {
                    session,
                    sample,
                    settings,
                    measurement,
                    axis,
                    areas,
                    pore_space,
                    reading_seconds,
                };
                let medium = medium.expect("a medium that finds dead ends can be detached");
                take(no_path.outcome(medium).with_shares_if(self.wants_shares)?);
            } else if let Some(problem) = &problem {
                let planned = self.planned_solve(&*medium, problem, &unloaded, plan);
                take(measurement.measure(&planned.along(axis, pore_space, reading_seconds), axis)?);
            }
        }
        Ok(())
    }

    fn measure_tensor(&self, measurement: &Measurement) -> Result<TensorOutcome> {
        let (started, name, unloaded) = (Instant::now(), &self.sample.name, Loading::default());
        let Surveyed { medium, survey, plans } = self.surveyed(measurement)?;
        let least = survey.bytes.into_iter().max().unwrap_or(0).saturating_sub(survey.bytes_held);
        self.session.ranks.check_memory(least).about(name)?;
        let scheme = measurement.scheme(medium.geometry().kind());
        let problem = medium.problem(&self.session, scheme, &unloaded).about(name)?;
        let reading_seconds = started.elapsed().as_secs_f64();
        let planned = |(&axis, plan)| {
            let planned = self.planned_solve(&*medium, &problem, &unloaded, plan);
            planned.along(axis, survey.pore_space, reading_seconds)
        };
        let solves: Vec<_> = measurement.axes.iter().zip(&plans).map(planned).collect();
        TensorOutcome::measure(&solves, measurement.schemes == Some(Schemes::Both)).about(name)
    }

    /// Checks each axis's files, and reads the sample.
    fn surveyed(&self, measurement: &Measurement) -> Result<Surveyed> {
        let (name, axes) = (&self.sample.name, &measurement.axes);
        let suffix = |axis| if axes.len() > 1 { format!("_{axis}") } else { String::new() };
        let plans = axes.iter().map(|axis| self.plan(&suffix(axis))).collect::<Result<Vec<_>>>()?;
        self.check_contacts(measurement.uses_p1())?;
        let medium = self.sample.medium(&self.session, &Loading::default()).about(name)?;
        let survey = medium.survey(&self.session, measurement).about(name)?;
        if measurement.surroundings != Surroundings::Periodic {
            medium.check_cross_sections(&self.session, axes).about(name)?;
        }
        Ok(Surveyed { medium, survey, plans })
    }

    fn has_contacts_on_voxels(&self) -> bool {
        !self.sample.contacts().is_empty() && self.sample.cell_kind().is_ok_and(|it| it.has_windows)
    }

    fn check_contacts(&self, uses_p1: bool) -> Result<()> {
        refuse_if(
            uses_p1 && self.has_contacts_on_voxels(),
            "the p1 scheme cannot have a contact between voxels, which needs the cell scheme",
            Remedy::LeaveOutScheme,
        )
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
            wants_shares: self.wants_shares,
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
