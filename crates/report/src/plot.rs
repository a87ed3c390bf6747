//! Curves and markers against two axes.

use crate::chart::canvas::{Anchor, Canvas, PANEL_WIDTH, Pen, Rectangle};
use crate::chart::frame::{Frame, TOP_MARGIN};
use crate::chart::legend::Legend;
use crate::{Axis, Series};

const HEIGHT: f64 = 240.0;
const THRESHOLD_COLOURS: [&str; 3] = ["#323f4b", "#b42318", "#7c3aed"];

/// [`Series`] and thresholds on shared axes, with a legend.
#[derive(Clone, Debug)]
#[must_use]
pub struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
    thresholds: Vec<Threshold>,
}

#[derive(Clone, Debug)]
struct Threshold {
    label: String,
    value: f64,
}

impl Plot {
    /// A plot with nothing in it yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new(), thresholds: Vec::new() }
    }

    /// Adds a series, in the next colour.
    pub fn series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Adds a dashed horizontal line at `value`, if that is finite.
    pub fn threshold(mut self, label: impl Into<String>, value: f64) -> Self {
        if value.is_finite() {
            self.thresholds.push(Threshold { label: label.into(), value });
        }
        self
    }

    /// The plot alone, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.draw().to_svg()
    }

    pub(crate) fn draw(&self) -> Canvas {
        let frame = self.frame();
        let mut canvas = frame.canvas();
        let mut legend = Legend::starting_at(frame.area.left);
        frame.draw_grid(&mut canvas);
        frame.draw_axes(&mut canvas, &self.title, [&self.x.name, &self.y.name]);
        for (index, series) in self.series.iter().enumerate() {
            series.draw(&mut canvas, &frame, index);
            if let Some(key) = legend.add(&mut canvas, &series.label) {
                series.draw_key(&mut canvas, key, index);
            }
        }
        for (threshold, colour) in self.thresholds.iter().zip(THRESHOLD_COLOURS.iter().cycle()) {
            let pen = Pen { colour, width: 1.2, dashed: true };
            let line = frame
                .y
                .fraction(threshold.value)
                .map(|up| [0.0, 1.0].map(|x| frame.area.pixel(x, up)));
            for ends in line.into_iter().chain(legend.add(&mut canvas, &threshold.label)) {
                canvas.line(&ends, pen);
            }
        }
        if self.points().next().is_none() {
            canvas.label(frame.area.pixel(0.5, 0.75), Anchor::Middle, "no data");
        }
        canvas
    }

    fn points(&self) -> impl Iterator<Item = [f64; 2]> {
        let points = self.series.iter().flat_map(|series| series.points.iter().copied());
        points.filter(|[x, y]| x.is_finite() && y.is_finite())
    }

    fn frame(&self) -> Frame {
        let levels = self.thresholds.iter().map(|threshold| threshold.value);
        let x = self.x.ruler(self.points().map(|[x, _]| x), 7);
        let y = self.y.ruler(self.points().map(|[_, y]| y).chain(levels), 8);
        let left = Frame::left_margin(&y);
        let width = PANEL_WIDTH - left - 18.0;
        Frame { area: Rectangle { left, top: TOP_MARGIN, width, height: HEIGHT }, x, y }
    }
}
