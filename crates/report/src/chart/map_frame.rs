//! A frame around a piece of a plane, drawn to scale, with a colour bar beside it.

use super::canvas::{Canvas, PANEL_WIDTH, Rectangle};
use super::colour_scale::ColourScale;
use super::frame::{Frame, TOP_MARGIN};
use super::ruler::Ruler;
use crate::interval::Interval;
use crate::{Extent, Scale, number};

const LONGEST_SIDE: f64 = 264.0;
/// A thinner domain is stretched to this share of its longer side, or nothing could be seen.
const THINNEST: f64 = 0.4;
const BAR_GAP: f64 = 14.0;
const BAR_WIDTH: f64 = 12.0;

pub(crate) struct MapFrame<'a> {
    pub frame: Frame,
    names: [String; 2],
    colours: Option<&'a ColourScale>,
}

impl<'a> MapFrame<'a> {
    pub fn new(extents: &[Extent; 2], colours: Option<&'a ColourScale>) -> Self {
        let [x, y] = extents.each_ref().map(Extent::range);
        let share = |range: Interval| range.length() / x.length().max(y.length());
        let ruler = |range, spacing: f64| {
            let parts = LONGEST_SIDE * share(range).max(THINNEST) / spacing;
            Ruler::new(Scale::Linear, range, (parts as usize).max(3))
        };
        let (x_ruler, y_ruler) = (ruler(x, 50.0), ruler(y, 40.0));

        let left = Frame::left_margin(&y_ruler);
        let bar_labels = colours.map_or(0.0, |colours| colours.ruler.label_width());
        let room = PANEL_WIDTH - left - BAR_GAP - BAR_WIDTH - bar_labels - 10.0;
        let side = |range| room.min(LONGEST_SIDE) * share(range).max(THINNEST);
        let area = Rectangle { left, top: TOP_MARGIN, width: side(x), height: side(y) };

        let names = extents.each_ref().map(|extent| match THINNEST / share(extent.range()) {
            ..=1.0 => extent.name().to_owned(),
            stretch => format!("{} (stretched ×{})", extent.name(), number::rounded(stretch, 2)),
        });
        Self { frame: Frame { area, x: x_ruler, y: y_ruler }, names, colours }
    }

    pub fn draw_axes(&self, canvas: &mut Canvas, title: &str) {
        self.frame.draw_axes(canvas, title, [&self.names[0], &self.names[1]]);
        if let Some(colours) = self.colours {
            colours.draw_bar(canvas, self.bar());
        }
    }

    pub fn bar(&self) -> Rectangle {
        let area = self.frame.area;
        Rectangle { left: area.right() + BAR_GAP, width: BAR_WIDTH, ..area }
    }
}
