//! The spectra of Tables 2 and 4, with their thresholds.

use wirebasket_report::{Axis, Figure, Plot, Series};

use crate::SiteSpectrum;

pub(crate) fn spectra(spectra: &[SiteSpectrum]) -> Figure {
    Figure::new("The lowest eigenvalues at H/h = 32").columns(4).panels(spectra.iter().map(plot))
}

fn plot(spectrum: &SiteSpectrum) -> Plot {
    let ours = spectrum.eigenvalues.iter().map(|eigenvalue| eigenvalue.value);
    let printed = spectrum.eigenvalues.iter().filter_map(|e| e.published.paper.as_deref());
    let threshold = spectrum.site.threshold();
    let lambda = Axis::log("λ").zero_below(1e-12).including([1e-8, 1.0]);
    Plot::new(format!("{}: {}", spectrum.case, spectrum.site), Axis::linear("index"), lambda)
        .series(Series::spectrum("paper", printed.filter_map(|text| text.parse().ok())).colour(1))
        .series(Series::spectrum("computed", ours).colour(0))
        .threshold(format!("threshold {threshold}"), threshold)
}
