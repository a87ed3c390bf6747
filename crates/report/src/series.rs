//! One curve, or one cloud of markers.

use std::collections::HashSet;

use crate::chart::canvas::{Canvas, Pen, Pixel};
use crate::chart::frame::Frame;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] =
    ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
/// Points closer than this many pixels are drawn as one, which keeps files small.
const RESOLUTION: f64 = 1.0;

/// Points to show in a [`Plot`](crate::Plot). A point that is not finite leaves a gap.
#[derive(Clone, Debug)]
#[must_use]
pub struct Series {
    pub(crate) label: String,
    pub(crate) points: Vec<[f64; 2]>,
    has_line: bool,
    has_markers: bool,
    dashed: bool,
    colour: Option<usize>,
}

impl Series {
    /// A line through the points `[x, y]`. An empty label keeps it out of the legend.
    pub fn line(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            label: label.into(),
            points: points.into_iter().collect(),
            has_line: true,
            has_markers: false,
            dashed: false,
            colour: None,
        }
    }

    /// A marker at each point, and no line.
    pub fn markers(label: impl Into<String>, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self { has_line: false, ..Self::line(label, points).with_markers() }
    }

    /// Markers for the finite `values` in ascending order, against their rank from 1.
    pub fn spectrum(label: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        Self::markers(label, values.iter().enumerate().map(|(i, &value)| [(i + 1) as f64, value]))
    }

    /// Marks each point of a line.
    pub fn with_markers(self) -> Self {
        Self { has_markers: true, ..self }
    }

    /// Dashes the line.
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Takes the colour and marker that a plot gives to its series number `index`, from 0.
    ///
    /// This pairs a bound with what it bounds, and keeps colours alike from panel to panel.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }

    /// Draws it as the plot's series number `index`.
    pub(crate) fn draw(&self, canvas: &mut Canvas, frame: &Frame, index: usize) {
        let pixels: Vec<_> = self.points.iter().map(|&point| frame.pixel(point)).collect();
        let mut marked = HashSet::new();
        for unbroken in pixels.split(Option::is_none) {
            let mut stretch: Vec<Pixel> = unbroken.iter().flatten().copied().collect();
            stretch.dedup_by(|next, kept| (next.x - kept.x).hypot(next.y - kept.y) < RESOLUTION);
            if self.has_line && stretch.len() > 1 {
                canvas.line(&stretch, self.pen(index));
            }
            // A line through one point would be invisible.
            if self.has_markers || stretch.len() == 1 {
                let cell = |pixel: &Pixel| [pixel.x, pixel.y].map(|at| (at / RESOLUTION) as i32);
                for pixel in stretch.into_iter().filter(|pixel| marked.insert(cell(pixel))) {
                    self.draw_marker(canvas, pixel, index);
                }
            }
        }
    }

    /// Draws its sample for the legend.
    pub(crate) fn draw_key(&self, canvas: &mut Canvas, ends: [Pixel; 2], index: usize) {
        if self.has_line {
            canvas.line(&ends, self.pen(index));
        }
        if self.has_markers {
            self.draw_marker(canvas, Pixel::at(ends[0].x.midpoint(ends[1].x), ends[0].y), index);
        }
    }

    fn pen(&self, index: usize) -> Pen {
        let colour = COLOURS[self.colour.unwrap_or(index) % COLOURS.len()];
        Pen { colour, width: if self.dashed { 1.4 } else { 2.0 }, dashed: self.dashed }
    }

    /// Shapes differ as well as colours, for print and for series that overlap.
    fn draw_marker(&self, canvas: &mut Canvas, centre: Pixel, index: usize) {
        let colour = self.pen(index).colour;
        let corners: &[[f64; 2]] = match self.colour.unwrap_or(index) % 4 {
            0 => return canvas.disc(centre, 3.2, colour),
            1 => &[[-2.8, -2.8], [2.8, -2.8], [2.8, 2.8], [-2.8, 2.8]],
            2 => &[[0.0, -4.2], [3.8, 2.6], [-3.8, 2.6]],
            _ => &[[0.0, -4.0], [4.0, 0.0], [0.0, 4.0], [-4.0, 0.0]],
        };
        let corners: Vec<_> = corners.iter().map(|&[x, y]| centre.moved(x, y)).collect();
        canvas.polygon(&corners, colour);
    }
}
