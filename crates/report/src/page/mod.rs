//! The report of one run, as one HTML file.

mod html;
mod modes;
mod solver_plots;

pub use modes::ModeSite;

use crate::{Extent, HeatMap, Plot, Series};
use modes::Modes;

/// What happened in a solve, for a person to read offline. Every part is optional.
///
/// The page has no scripts and loads nothing. All strings are shown as plain text.
///
/// ```
/// use wirebasket_report::Report;
///
/// let html = Report::new("part.msh")
///     .summary("Unknowns", "385,213")
///     .warning("The mesh is in two pieces.")
///     .convergence("residual", [1.0, 2e-3, 4e-7])
///     .tolerance(1e-6)
///     .phase("set-up", 0.8)
///     .phase("solve", 0.3)
///     .to_html();
/// assert!(html.contains("385,213"));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Report {
    title: String,
    summary: Vec<Fact>,
    warnings: Vec<String>,
    notes: Vec<String>,
    shares: Vec<Share>,
    coefficient: Vec<HeatMap>,
    solution: Vec<HeatMap>,
    flux: Vec<HeatMap>,
    convergence: Vec<Series>,
    tolerance: Option<f64>,
    spectrum: Option<Plot>,
    modes: Option<Modes>,
    phases: Vec<Phase>,
}

#[derive(Clone, Debug)]
struct Fact {
    name: String,
    value: String,
}

#[derive(Clone, Debug)]
struct Phase {
    name: String,
    seconds: f64,
}

#[derive(Clone, Debug)]
struct Share {
    name: String,
    fraction: f64,
}

impl Report {
    /// A report with only a title.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), ..Self::default() }
    }

    /// Adds a row to the summary table.
    pub fn summary(mut self, name: impl Into<String>, value: impl ToString) -> Self {
        self.summary.push(Fact { name: name.into(), value: value.to_string() });
        self
    }

    /// Adds a warning, above everything else.
    pub fn warning(mut self, warning: impl Into<String>) -> Self {
        self.warnings.push(warning.into());
        self
    }

    /// Adds a note, under the summary.
    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    /// Adds a bar for a material's share of the energy. One that is not finite is left out.
    pub fn share(mut self, name: impl Into<String>, fraction: f64) -> Self {
        let share = Share { name: name.into(), fraction: fraction.clamp(0.0, 1.0) };
        self.shares.extend(fraction.is_finite().then_some(share));
        self
    }

    /// Adds a slice of α. These share one logarithmic colour scale; 0 and NaN are "outside".
    pub fn coefficient_slice(mut self, slice: HeatMap) -> Self {
        self.coefficient.push(slice);
        self
    }

    /// Adds a slice of u. These share one linear colour scale; NaN is "outside".
    pub fn solution_slice(mut self, slice: HeatMap) -> Self {
        self.solution.push(slice);
        self
    }

    /// Adds a slice of the flux's magnitude. These share one linear colour scale; NaN is "outside".
    pub fn flux_slice(mut self, slice: HeatMap) -> Self {
        self.flux.push(slice);
        self
    }

    /// Adds a convergence curve: a relative residual or error, from iteration 0 on.
    pub fn convergence(
        mut self,
        label: impl Into<String>,
        history: impl IntoIterator<Item = f64>,
    ) -> Self {
        let points = history.into_iter().enumerate().map(|(step, size)| [step as f64, size]);
        let curve = Series::line(label, points);
        let is_short = curve.points.len() <= 50;
        self.convergence.push(if is_short { curve.with_markers() } else { curve });
        self
    }

    /// Draws the tolerance across the convergence curves.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// Shows the interface's eigenvalues, given in any order, and the threshold if one was used.
    pub fn spectrum(self, values: impl IntoIterator<Item = f64>, threshold: Option<f64>) -> Self {
        let plot = solver_plots::spectrum(Series::spectrum("", values), threshold);
        Self { spectrum: Some(plot), ..self }
    }

    /// Shows where modes were added, within the domain's bounding box.
    pub fn modes(self, domain: [Extent; 3], sites: impl IntoIterator<Item = ModeSite>) -> Self {
        Self { modes: Some(Modes::new(domain, sites)), ..self }
    }

    /// Adds the time of the next phase. One that is negative or not finite counts as zero.
    pub fn phase(mut self, name: impl Into<String>, seconds: f64) -> Self {
        let seconds = if seconds.is_finite() { seconds.max(0.0) } else { 0.0 };
        self.phases.push(Phase { name: name.into(), seconds });
        self
    }

    /// The whole page.
    pub fn to_html(&self) -> String {
        html::page(self)
    }
}
