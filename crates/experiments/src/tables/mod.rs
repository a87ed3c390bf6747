//! The results, laid out as tables.

mod convergence;
mod eigenvalues;
mod number;
mod sweeps;

pub use convergence::behind_the_solves;
pub use eigenvalues::eigenvalues;

use crate::{ConvergenceRow, Results, Section, SiteSpectrum};

/// Tables 1 to 4, each figure beside the paper's.
pub fn of_the_paper(rows: &[ConvergenceRow], spectra: &[SiteSpectrum]) -> Vec<Section> {
    let ([first, third], [second, fourth]) = (convergence::solves(rows), eigenvalues(spectra));
    vec![first, second, third, fourth]
}

pub(crate) fn all(results: &Results) -> Vec<Section> {
    let mut sections = of_the_paper(&results.convergence, &results.spectra);
    sections.extend([
        behind_the_solves(&results.convergence),
        sweeps::contrast(&results.contrast_sweep),
        sweeps::subdomains(&results.subdomain_sweep),
    ]);
    sections
}
