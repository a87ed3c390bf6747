//! The solver's options, from their keywords.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wirebasket_solver::{Modes, Subdomains};
use wirebasket_study::{Choice, Session, Settings};

/// The package's `Settings`. `None` leaves the command's default.
#[derive(FromPyObject)]
pub struct Keywords {
    tol: Option<f64>,
    max_iterations: Option<usize>,
    stop: Option<String>,
    method: Option<String>,
    coarse: Option<String>,
    threshold: Option<f64>,
    subdomains: Option<usize>,
    levels: Option<usize>,
    precision: Option<String>,
}

impl Keywords {
    pub fn settings(&self) -> PyResult<Settings> {
        let mut settings = Settings::default();
        settings.tolerance = self.tol.unwrap_or(settings.tolerance);
        settings.max_iterations = self.max_iterations.unwrap_or(settings.max_iterations);
        settings.stop = one_of("stop", &self.stop, Choice::NAMED)?.unwrap_or(settings.stop);
        settings.method = one_of("method", &self.method, Choice::NAMED)?;
        settings.coarse = one_of("coarse", &self.coarse, Choice::NAMED)?;
        settings.modes = self.threshold.map(Modes::Below);
        settings.subdomains = self.subdomains.map(Subdomains::Count);
        settings.levels = self.levels;
        settings.precision = one_of("precision", &self.precision, Choice::NAMED)?;
        Ok(settings)
    }
}

/// Says which keyword has overruled `method="auto"`, if one has.
pub fn warn_if_overruled(settings: &Settings, session: &Session) {
    if let Some(setting) = settings.auto_overruled_by() {
        let keyword = if setting == "modes" { "threshold" } else { setting };
        session.warn(format!(
            "{keyword}= chooses the Schwarz method, so method=\"auto\" has no effect\n  \
             leave out method=, or the keywords that belong to method=\"schwarz\""
        ));
    }
}

/// The choice that is `given` for `keyword`, if any.
pub fn one_of<T: Clone>(
    keyword: &str,
    given: &Option<String>,
    choices: &[(&str, T)],
) -> PyResult<Option<T>> {
    let Some(given) = given else { return Ok(None) };
    let Some((_, choice)) = choices.iter().find(|(name, _)| name == given) else {
        let names: Vec<_> = choices.iter().map(|(name, _)| format!("{name:?}")).collect();
        let message = format!("{keyword}={given:?} is unknown\n  use {}", names.join(" or "));
        return Err(PyValueError::new_err(message));
    };
    Ok(Some(choice.clone()))
}
