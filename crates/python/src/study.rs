//! The questions that can be asked of an image or a mesh.

use pyo3::prelude::*;
use wirebasket_solver::{Axis, Scheme};
use wirebasket_study::{Error, Measurement, Schemes, Study};

use crate::job::Watcher;
use crate::loads::Loads;
use crate::medium::Medium;
use crate::options::{Keywords, one_of, warn_if_overruled};
use crate::outcome::{Outcome, json};
use crate::remark::Remark;

const SCHEME: [(&str, Scheme); 2] = [("p1", Scheme::P1), ("cell", Scheme::Cell)];
const SCHEMES: [(&str, Schemes); 3] =
    [("p1", Schemes::P1), ("cell", Schemes::Cell), ("both", Schemes::Both)];
const AXES: [(&str, Axis); 3] = [("x", Axis::X), ("y", Axis::Y), ("z", Axis::Z)];
const ARE_PERIODIC: [(&str, bool); 2] = [("insulated", false), ("periodic", true)];

/// What every question comes with.
#[derive(FromPyObject)]
pub struct Request<'py>(Medium<'py>, Keywords, Watcher<'py>, Vec<Remark>);

impl Request<'_> {
    fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(Study) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let Self(medium, keywords, watcher, remarks) = self;
        let (sample, settings) = (medium.sample()?, keywords.settings()?);
        let remarks: Vec<_> = remarks.iter().map(Remark::for_study).collect();
        watcher.run(move |session| {
            let session = session.with_remarks(remarks);
            warn_if_overruled(&settings, &session);
            Ok(question(Study::new(sample).settings(settings).session(session))?)
        })
    }
}

#[pyfunction]
pub fn solve(request: Request<'_>, scheme: Option<String>, loads: Loads<'_>) -> PyResult<Outcome> {
    let (scheme, loading) = (one_of("scheme", &scheme, &SCHEME)?, loads.loading()?);
    request.ask(move |study| {
        let scheme = scheme.unwrap_or_else(|| study.choose_scheme());
        Ok(study.solve(scheme, &loading)?.into())
    })
}

#[pyfunction]
pub fn conductivity(
    request: Request<'_>,
    scheme: Option<String>,
    axis: String,
    sides: Option<String>,
    shares: bool,
) -> PyResult<Outcome> {
    let mut measurement = Measurement::along(one_of("axis", &Some(axis), &AXES)?);
    if let Some(schemes) = one_of("scheme", &scheme, &SCHEMES)? {
        measurement = measurement.schemes(schemes);
    }
    if one_of("sides", &sides, &ARE_PERIODIC)? == Some(true) {
        measurement = measurement.periodic_sides();
    }
    request.ask(move |study| {
        Ok(with_shares(study, shares).conductivity(&measurement)?.remove(0).into())
    })
}

#[derive(IntoPyObject)]
pub struct TensorOutcome {
    /// The command's JSON.
    figures: String,
    converged: bool,
    summary: String,
    /// Along x, y and z.
    outcomes: Vec<Outcome>,
}

#[pyfunction]
pub fn tensor(
    request: Request<'_>,
    scheme: Option<String>,
    shares: bool,
) -> PyResult<TensorOutcome> {
    let schemes = one_of("scheme", &scheme, &SCHEMES)?;
    let measured = request.ask(move |study| with_shares(study, shares).tensor(schemes))?;
    Ok(TensorOutcome {
        figures: json(measured.figures()),
        converged: measured.figures().all_converged(),
        summary: measured.summary().to_string(),
        outcomes: measured.into_outcomes().into_iter().map(Into::into).collect(),
    })
}

fn with_shares(study: Study, are_wanted: bool) -> Study {
    if are_wanted { study.shares() } else { study }
}
