//! A raster in colour, on physical axes.

use colorous::Gradient;

use crate::chart::canvas::{Anchor, Canvas, Rectangle};
use crate::chart::colour_scale::{ColourScale, OUTSIDE_COLOUR};
use crate::chart::image;
use crate::chart::map_frame::MapFrame;
use crate::{Extent, Raster, Scale};

/// Twice the size at which it is shown, for dense screens.
const MOST_PIXELS_A_SIDE: usize = 528;

/// A slice through a field, with a colour bar.
///
/// A value that is not finite, or not positive on a logarithmic scale, is shown as "outside".
#[derive(Clone, Debug)]
#[must_use]
pub struct HeatMap {
    title: String,
    raster: Raster,
    extents: [Extent; 2],
    scale: Scale,
    included: Vec<f64>,
}

impl HeatMap {
    /// The raster's outer edges lie at the ends of `across` and `up`.
    pub fn new(title: impl Into<String>, raster: Raster, across: Extent, up: Extent) -> Self {
        let (scale, included) = Default::default();
        Self { title: title.into(), raster, extents: [across, up], scale, included }
    }

    /// Sets the colour bar's scale, which is linear by default.
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// Widens the colour bar to these values, so that several maps can share their colours.
    pub fn including(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        self.included.extend(values);
        self
    }

    /// The map alone, as an SVG document.
    pub fn to_svg(&self) -> String {
        self.draw().to_svg()
    }

    pub(crate) fn draw(&self) -> Canvas {
        self.draw_in(Self::shared_colours([self], self.scale, colorous::VIRIDIS).as_ref())
    }

    /// One colour scale for all of `maps`, unless they are all outside.
    pub(crate) fn shared_colours<'a>(
        maps: impl IntoIterator<Item = &'a Self>,
        scale: Scale,
        gradient: Gradient,
    ) -> Option<ColourScale> {
        let values =
            maps.into_iter().flat_map(|map| map.raster.values().iter().chain(&map.included));
        ColourScale::fitted(scale, gradient, values.copied())
    }

    pub(crate) fn draw_in(&self, colours: Option<&ColourScale>) -> Canvas {
        let map = MapFrame::new(&self.extents, colours);
        let area = map.frame.area;
        let mut canvas = map.frame.canvas();
        let values = self.raster.values();
        match colours.filter(|_| !values.is_empty()) {
            Some(colours) => canvas.image(area, &self.picture(colours)),
            None => canvas.fill(area, format!("#{OUTSIDE_COLOUR:x}")),
        }
        map.draw_axes(&mut canvas, &self.title);

        let is_outside = |&value: &f64| colours.and_then(|c| c.ruler.fraction(value)).is_none();
        if values.is_empty() {
            canvas.label(area.pixel(0.5, 0.5), Anchor::Middle, "no data");
        } else if values.iter().any(is_outside) {
            draw_outside_key(&mut canvas, map.bar());
        }
        canvas
    }

    fn picture(&self, colours: &ColourScale) -> String {
        let raster = self.raster.reduced(MOST_PIXELS_A_SIDE);
        let from_the_top = raster.values().rchunks(raster.columns()).flatten();
        let shades: Vec<u8> = from_the_top.map(|&value| colours.shade(value)).collect();
        image::data_uri(raster.columns(), &shades, colours.palette())
    }
}

fn draw_outside_key(canvas: &mut Canvas, bar: Rectangle) {
    let key =
        Rectangle { top: bar.bottom() + 26.0, height: bar.width, left: bar.left - 12.0, ..bar };
    canvas.fill(key, format!("#{OUTSIDE_COLOUR:x}"));
    canvas.outline(key);
    canvas.label(key.pixel(1.0, 0.5).moved(5.0, 0.0), Anchor::Start, "outside");
}
