//! Cuts through the distributions of α.

use wirebasket::PaperCase;
use wirebasket_report::{Extent, Figure, HeatMap, Raster, Scale};

/// A multiple of 16, so that pixels end where inclusions do.
const PIXELS: usize = 512;
const X: usize = 0;
const Y: usize = 1;
const Z: usize = 2;

pub(crate) fn inclusions() -> Figure {
    let cuts = [PaperCase::Faces, PaperCase::Edge, PaperCase::FacesAndEdge];
    Figure::new("α on the interface y = 0.5, and from above at z = 0.35")
        .panels(cuts.map(|case| cut(case, [X, Z], 0.5)))
        .panels(cuts.map(|case| cut(case, [X, Y], 0.35)))
}

/// The plane along two axes, at `level` on the third.
fn cut(case: PaperCase, axes: [usize; 2], level: f64) -> HeatMap {
    let raster = Raster::from_fn([PIXELS; 2], |pixel| {
        let mut point = [level; 3];
        for (axis, step) in axes.into_iter().zip(pixel) {
            point[axis] = (step as f64 + 0.5) / PIXELS as f64;
        }
        if case.contains(point) { PaperCase::CONTRAST } else { 1.0 }
    });
    let [across, up] = axes.map(|axis| Extent::new(["x", "y", "z"][axis], 0.0..=1.0));
    HeatMap::new(case.name(), raster, across, up).scale(Scale::Log)
}
