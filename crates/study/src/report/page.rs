//! Puts the page together.

use wirebasket_report::Report;
use wirebasket_solver::Stop;

use super::enrichment::Enrichment;
use super::slice::Slice;
use crate::figures::{Share, SolverFigures};
use crate::geometry::Geometry;
use crate::message::Remark;
use crate::settings::Settings;
use crate::summary::Summary;

pub struct Page<'a> {
    pub summary: Summary,
    pub remarks: &'a [Remark],
    pub geometry: &'a dyn Geometry,
    pub slices: &'a [Slice],
    pub shares: &'a [Share],
    pub figures: &'a SolverFigures,
    pub settings: &'a Settings,
    pub history: &'a [f64],
    pub enrichment: &'a Enrichment,
}

impl Page<'_> {
    pub fn draw(self) -> Report {
        let mut page = Report::new(self.summary.title);
        for row in self.summary.rows {
            page = page.summary(row.name, row.value);
        }
        for remark in self.remarks {
            page = match remark {
                Remark::Warning(warning) => page.warning(warning.to_string().replace("\n  ", ": ")),
                Remark::Note(note) => page.note(note.to_string()),
            };
        }
        for Share { name, share } in self.shares {
            page = page.share(name, *share);
        }
        let frame = self.geometry.frame();
        for slice in self.slices {
            page = slice.draw(page, &frame);
        }
        for phase in &self.figures.phases {
            page = page.phase(phase.name, phase.seconds);
        }
        if self.figures.iterations > 0 {
            let &Settings { stop, tolerance, .. } = self.settings;
            let measure = if stop == Stop::Residual { "residual" } else { "estimated error" };
            page = page.convergence(measure, self.history.iter().copied()).tolerance(tolerance);
        }
        self.enrichment.draw(page, &frame)
    }
}
