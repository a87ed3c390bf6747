//! The results, drawn.

mod inclusions;
mod spectra;
mod sweeps;

pub(crate) use inclusions::inclusions;
pub(crate) use spectra::spectra;
pub(crate) use sweeps::{contrast, subdomains};
