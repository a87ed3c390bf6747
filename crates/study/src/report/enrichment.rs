//! The interface's eigenvalues, and where modes were added.

use std::collections::BTreeMap;

use wirebasket_report::{ModeSite, Report};
use wirebasket_solver::{Comm, PlacedSpectrum, Point};

use crate::geometry::Frame;
use crate::ranks::Ranks;

/// Beyond this, an even sample of the eigenvalues is shown.
const MOST_EIGENVALUES: usize = 1 << 20;
/// A rank merges the sites within one bin, of about this many along each axis.
const BINS: f64 = 24.0;

#[derive(Default)]
pub struct Enrichment {
    eigenvalues: Vec<f64>,
    /// How many eigenvalues each one shown stands for.
    stride: usize,
    /// Absent unless all faces and edges have the same.
    threshold: Option<f64>,
    sites: Vec<Site>,
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
struct Site {
    centre: Point,
    modes: f64,
}

impl Enrichment {
    pub fn gather(ranks: &Ranks, frame: &Frame, spectra: &[PlacedSpectrum]) -> Self {
        let comm = &ranks.comm;
        let mut own: Vec<f64> = spectra
            .iter()
            .flat_map(|spectrum| spectrum.kept().iter().copied().chain(spectrum.first_left_out()))
            .collect();
        own.sort_unstable_by(f64::total_cmp);
        let stride = comm.total(own.len()).div_ceil(MOST_EIGENVALUES).max(1);
        let sites = merged_sites(spectra, frame);
        Self {
            eigenvalues: ranks.pass(0, own.into_iter().step_by(stride).collect()),
            stride,
            threshold: common_threshold(comm, spectra),
            sites: ranks.pass(0, sites),
        }
    }

    pub(super) fn draw(&self, mut page: Report, frame: &Frame) -> Report {
        if self.eigenvalues.is_empty() {
            return page;
        }
        if self.stride > 1 {
            page = page.note(format!("the spectrum shows one eigenvalue in {}", self.stride));
        }
        let sites = self.sites.iter().map(|site| ModeSite::new(site.centre, site.modes as usize));
        page.spectrum(self.eigenvalues.iter().copied(), self.threshold)
            .modes([0, 1, 2].map(|axis| frame.extent(axis)), sites)
    }
}

fn merged_sites(spectra: &[PlacedSpectrum], frame: &Frame) -> Vec<Site> {
    let mut bins = BTreeMap::<_, Site>::new();
    for spectrum in spectra.iter().filter(|spectrum| spectrum.added_modes() > 0) {
        let (centre, modes) = (spectrum.centre(), spectrum.added_modes() as f64);
        let bin = [0, 1, 2].map(|axis| (BINS * frame.fraction(axis, centre[axis])).round() as u8);
        let site = bins.entry(bin).or_default();
        site.modes += modes;
        for (mean, coordinate) in site.centre.iter_mut().zip(centre) {
            *mean += (coordinate - *mean) * modes / site.modes;
        }
    }
    bins.into_values().collect()
}

fn common_threshold(comm: &Comm, spectra: &[PlacedSpectrum]) -> Option<f64> {
    let mut own: Vec<_> = spectra.iter().filter_map(|spectrum| spectrum.threshold()).collect();
    // Two different ones are enough to tell.
    own.dedup();
    own.truncate(2);
    let all = comm.gather(&own);
    all.first().copied().filter(|first| all.iter().all(|other| other == first))
}
