//! The box around a picture, with its title, ticks and axis names.

use super::canvas::{Anchor, Canvas, FONT_SIZE, PANEL_WIDTH, Pen, Pixel, Rectangle, TITLE_SIZE};
use super::ruler::Ruler;
use crate::text;

/// Room above the box, for the title.
pub(crate) const TOP_MARGIN: f64 = 34.0;
/// Room below the box, for ticks and the axis name.
const BOTTOM_MARGIN: f64 = 46.0;
const TICK_LENGTH: f64 = 4.0;

pub(crate) struct Frame {
    pub area: Rectangle,
    pub x: Ruler,
    pub y: Ruler,
}

impl Frame {
    /// Room left of the box, for the ticks of `y` and its name.
    pub fn left_margin(y: &Ruler) -> f64 {
        y.label_width().max(24.0) + 34.0
    }

    /// A panel that holds just the frame.
    pub fn canvas(&self) -> Canvas {
        Canvas::new(PANEL_WIDTH, self.area.bottom() + BOTTOM_MARGIN)
    }

    pub fn pixel(&self, [x, y]: [f64; 2]) -> Option<Pixel> {
        Some(self.area.pixel(self.x.fraction(x)?, self.y.fraction(y)?))
    }

    pub fn draw_grid(&self, canvas: &mut Canvas) {
        let area = self.area;
        let shade = "#f3f5f7";
        if let Some(band) = self.x.zero_band() {
            canvas.fill(Rectangle { width: band * area.width, ..area }, shade);
        }
        if let Some(band) = self.y.zero_band() {
            let height = band * area.height;
            canvas.fill(Rectangle { top: area.bottom() - height, height, ..area }, shade);
        }
        for (across, _) in self.x.marks() {
            canvas.line(&[area.pixel(across, 0.0), area.pixel(across, 1.0)], Pen::GRID);
        }
        for (up, _) in self.y.marks() {
            canvas.line(&[area.pixel(0.0, up), area.pixel(1.0, up)], Pen::GRID);
        }
    }

    pub fn draw_axes(&self, canvas: &mut Canvas, title: &str, [x_name, y_name]: [&str; 2]) {
        canvas.outline(self.area);
        canvas.title(self.area.left, TITLE_SIZE, title);
        self.draw_x_ticks(canvas);
        self.draw_y_ticks(canvas);

        let centre = self.area.pixel(0.5, 0.5);
        let x_name = text::shortened(x_name, FONT_SIZE, 2.0 * centre.x);
        canvas.label(Pixel::at(centre.x, self.area.bottom() + 32.0), Anchor::Middle, &x_name);
        let y_name = text::shortened(y_name, FONT_SIZE, 2.0 * centre.y);
        let y_name_place = Pixel::at(self.area.left - Self::left_margin(&self.y) + 14.0, centre.y);
        canvas.label(y_name_place, Anchor::Upright, &y_name);
    }

    /// Leaves out a label that would run into the one before it.
    fn draw_x_ticks(&self, canvas: &mut Canvas) {
        let mut labelled: Option<Pixel> = None;
        for (across, label) in self.x.marks() {
            let foot = self.area.pixel(across, 0.0);
            canvas.line(&[foot, foot.moved(0.0, TICK_LENGTH)], Pen::OUTLINE);
            if labelled.is_none_or(|last| (foot.x - last.x).abs() > self.x.label_width()) {
                canvas.label(foot.moved(0.0, 14.0), Anchor::Middle, label);
                labelled = Some(foot);
            }
        }
    }

    fn draw_y_ticks(&self, canvas: &mut Canvas) {
        for (up, label) in self.y.marks() {
            let foot = self.area.pixel(0.0, up);
            canvas.line(&[foot, foot.moved(-TICK_LENGTH, 0.0)], Pen::OUTLINE);
            canvas.label(foot.moved(-7.0, 0.0), Anchor::End, label);
        }
    }
}
