//! A conductivity of zero, which an image's labels tell without a solver.

use std::sync::OnceLock;

use wirebasket_solver::{Axis, Options, Side};

use crate::conductivity::{Measurement, Schemes};
use crate::diagnosis;
use crate::error::{About, Result};
use crate::figures::{Bounds, Figures, SideFigures, SolverFigures, Transport};
use crate::loading::Loading;
use crate::medium::Medium;
use crate::outcome::{Outcome, Solved};
use crate::pores::PoreSpace;
use crate::report::Enrichment;
use crate::sample::Sample;
use crate::session::Session;
use crate::settings::Settings;
use crate::summary::Summary;
use crate::text;

pub struct NoPath<'a> {
    pub session: &'a Session,
    pub sample: &'a Sample,
    pub settings: &'a Settings,
    pub measurement: &'a Measurement,
    pub axis: Axis,
    /// The area that conducts at the axis's low and high end.
    pub areas: [f64; 2],
    pub pore_space: Option<PoreSpace>,
    pub reading_seconds: f64,
}

impl NoPath<'_> {
    /// Its fields are solved for if they are asked for. No piece has a load, so no setting matters.
    pub fn outcome(&self, medium: Box<dyn Medium + Send + Sync>) -> Outcome {
        let &Self { session, sample, settings, axis, .. } = self;
        let (part, geometry, groups) =
            (format!("along {axis}"), medium.geometry(), medium.groups());
        session.warn(diagnosis::of_no_path(axis).about(&part));
        let (measurement, name) = (self.measurement.clone(), sample.name.clone());
        let (scheme, alone) =
            (measurement.scheme(geometry.kind()), Session::default().wording(session.wording));
        let solve = move || -> Result<_> {
            let medium: &dyn Medium = &*medium;
            let problem = medium.problem(&alone, scheme, &Loading::default()).about(&name)?;
            Ok(measurement.solve(&problem, axis, Options::default()).about(&name)?.into_parts().1)
        };
        Outcome {
            session: session.clone(),
            settings: settings.clone(),
            heading: Summary::new(format!("{}, {part}", text::file_name(&sample.name))),
            input: sample.path().map(Into::into),
            geometry,
            groups,
            scheme,
            solved: Solved::Later { solve: Box::new(solve), solution: OnceLock::new() },
            figures: self.figures(),
            enrichment: Enrichment::default(),
        }
    }

    fn figures(&self) -> Figures {
        let &Self { axis, areas: [low, high], .. } = self;
        let side = |side: Side, value: f64, area: f64| {
            let u = if area > 0.0 { value } else { f64::NAN };
            SideFigures { name: side.to_string(), inflow: 0.0, min: u, max: u, mean: u, area }
        };
        let bounds = Some(Bounds { lower_bound: 0.0, upper_bound: 0.0, upper_converged: true })
            .filter(|_| self.measurement.schemes == Some(Schemes::Both));
        Figures {
            transport: Some(Transport { bounds, ..Transport::new(axis, 0.0, self.pore_space) }),
            energy: 0.0,
            sides: vec![side(axis.low_side(), 1.0, low), side(axis.high_side(), 0.0, high)],
            absorbed: None,
            probes: Vec::new(),
            contacts: Vec::new(),
            shares: Vec::new(),
            solver: SolverFigures::of_no_solve(self.session, self.settings, self.reading_seconds),
        }
    }
}
