//! `--report`. What the first rank collects for it has a fixed size, whatever the problem's.

mod enrichment;
mod slice;

use std::ops::RangeInclusive;

use wirebasket::{Axis, Solution, Stop};
use wirebasket_report::{Extent, Report};

pub use self::enrichment::Enrichment;
pub use self::slice::Slice;
use super::fields::Geometry;
use crate::figures::Figures;
use crate::run::Run;
use crate::session::Remark;
use crate::summary::Summary;

pub fn page(
    run: &Run<'_>,
    figures: &Figures,
    solution: &Solution,
    enrichment: &Enrichment,
    slices: &[Slice],
) -> Report {
    let Summary { title, rows } = Summary::of_run(run.title(), figures);
    let mut page = Report::new(title);
    for row in rows {
        page = page.summary(row.name, row.value);
    }
    for remark in run.session.remarks() {
        page = match remark {
            Remark::Warning(warning) => page.warning(warning.replace("\n  ", ": ")),
            Remark::Note(note) => page.note(note),
        };
    }
    let frame = Frame::around(run.problem.domain().into());
    for slice in slices {
        page = page.coefficient_slice(slice.alpha_map(&frame)).solution_slice(slice.u_map(&frame));
    }
    for phase in &figures.phases {
        page = page.phase(phase.name, phase.seconds);
    }
    if solution.iterations() > 0 {
        let measure = if run.args.stop == Stop::Residual { "residual" } else { "estimated error" };
        let history = solution.history().iter().copied();
        page = page.convergence(measure, history).tolerance(run.args.tolerance);
    }
    enrichment.draw(page, &frame)
}

/// The box around the domain.
struct Frame([RangeInclusive<f64>; 3]);

impl Frame {
    fn around(geometry: Geometry<'_>) -> Self {
        let (min, max) = match geometry {
            Geometry::Grid(grid) => ([0.0; 3], grid.size()),
            Geometry::Mesh(mesh) => {
                let bounds = mesh.bounds();
                (bounds.min(), bounds.max())
            }
        };
        Self([0, 1, 2].map(|axis| min[axis]..=max[axis]))
    }

    fn extent(&self, axis: usize) -> Extent {
        Extent::new(Axis::ALL[axis].to_string(), self.0[axis].clone())
    }

    /// The coordinate that lies this `fraction` of the way along an axis.
    fn coordinate(&self, axis: usize, fraction: f64) -> f64 {
        (1.0 - fraction) * self.0[axis].start() + fraction * self.0[axis].end()
    }

    fn fraction(&self, axis: usize, coordinate: f64) -> f64 {
        (coordinate - self.0[axis].start()) / (self.0[axis].end() - self.0[axis].start())
    }
}
