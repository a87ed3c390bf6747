//! One solve: what it needs from its study, and what follows it.

use std::path::Path;

use wirebasket_solver::{Axis, Options, Problem, Solution, Solver};

use crate::diagnosis;
use crate::error::Result;
use crate::figures::{Figures, SolverFigures, Transport};
use crate::loading::Loading;
use crate::medium::Medium;
use crate::message::Message;
use crate::outcome::{Outcome, Solved};
use crate::output::{Plan, Written};
use crate::pores::PoreSpace;
use crate::report::Enrichment;
use crate::sample::Sample;
use crate::session::{Event, Session};
use crate::settings::Settings;
use crate::summary::Summary;
use crate::text;

#[derive(Clone)]
pub struct PlannedSolve<'a> {
    pub session: &'a Session,
    pub sample: &'a Sample,
    pub settings: &'a Settings,
    pub medium: &'a dyn Medium,
    pub problem: &'a Problem<'a>,
    pub pore_space: Option<PoreSpace>,
    pub loading: &'a Loading,
    pub plan: &'a Plan,
    /// Which of several solves this is.
    pub part: Option<String>,
    pub reading_seconds: f64,
    pub wants_shares: bool,
}

impl PlannedSolve<'_> {
    /// As a conductivity's solve along an axis.
    pub fn along(self, axis: Axis, pore_space: Option<PoreSpace>, reading_seconds: f64) -> Self {
        Self { part: Some(format!("along {axis}")), pore_space, reading_seconds, ..self }
    }

    pub fn options(&self) -> Options {
        // A report must not change the method, and the multigrid has no spectra to show.
        let shows_spectra = self.plan.report.is_some() && self.settings.ask_for_schwarz();
        self.settings.options(self.session).whole_spectrum(shows_spectra)
    }

    pub fn warn(&self, warning: impl Into<Message>) {
        self.session.warn(self.about_its_part(warning.into()));
    }

    fn about_its_part(&self, message: Message) -> Message {
        match &self.part {
            Some(part) => message.about(part),
            None => message,
        }
    }

    /// Warns of what needs it, and writes the files.
    pub fn conclude(
        &self,
        solver: Solver<'_>,
        solution: Solution,
        transport: Option<Transport>,
    ) -> Result<Outcome> {
        let mut outcome = self.assess(&solver, solution, transport)?;
        let mut written = self.begin_output();
        if let Some(system) = &self.plan.system {
            written.results.extend(system.write(&solver)?);
        }
        // The factors are most of the memory, and the fields are about to need some.
        drop(solver);
        outcome.write(self.plan, written)?;
        Ok(outcome)
    }

    pub fn begin_output(&self) -> Written {
        self.session.announce(Event::Phase("output"));
        Written::begin()
    }

    /// Warns of what needs it, and takes all that an outcome needs from the solver.
    pub fn assess(
        &self,
        solver: &Solver<'_>,
        solution: Solution,
        transport: Option<Transport>,
    ) -> Result<Outcome> {
        let &Self { session, settings, loading, reading_seconds, .. } = self;
        let (split, scheme) = (self.problem.split_mesh().cloned(), self.problem.scheme());
        let geometry = split.map_or_else(|| self.medium.geometry(), |mesh| mesh as _);
        let effort =
            SolverFigures::of_problem(&session.ranks, settings, solver, &solution, reading_seconds);
        let figures = Figures {
            transport,
            ..Figures::new(loading, self.sample.contacts(), &solution, effort)
        };
        for warning in diagnosis::of_problem(&figures, &solution, scheme) {
            session.warn_once(warning);
        }
        if self.problem.has_skew_anisotropy() {
            session.warn_once(diagnosis::of_skew_anisotropy());
        }
        if let Some(fallback) = solution.fallback() {
            session.note(self.about_its_part(fallback.to_string().into()));
        }
        let convergence = diagnosis::of_convergence((&solution).into(), settings);
        for warning in convergence.into_iter().chain(diagnosis::of_rounding(&solution)) {
            self.warn(warning);
        }
        let enrichment = Enrichment::gather(&session.ranks, &geometry.frame(), solver.spectra());
        let outcome = Outcome {
            session: session.clone(),
            settings: settings.clone(),
            heading: Summary::new(self.title()),
            input: self.sample.path().map(Path::to_owned),
            enrichment,
            geometry,
            groups: self.medium.groups(),
            scheme,
            solved: Solved::Already(solution),
            figures,
        };
        outcome.with_shares_if(self.wants_shares)
    }

    fn title(&self) -> String {
        let name = text::file_name(&self.sample.name);
        match &self.part {
            Some(part) => format!("{name}, {part}"),
            None => name,
        }
    }
}
