//! The one place that writes SVG elements.

use std::fmt::Display;

use crate::text::{self, Escaped};

pub(crate) const FONT_SIZE: f64 = 12.0;
pub(crate) const TITLE_SIZE: f64 = 14.0;
pub(crate) const INK: &str = "#1f2933";
pub(crate) const MUTED: &str = "#52606d";
/// Every panel is this wide, so that they line up in a grid.
pub(crate) const PANEL_WIDTH: f64 = 420.0;

/// A place on the canvas; y grows downwards.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixel {
    pub x: f64,
    pub y: f64,
}

impl Pixel {
    pub fn at(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn moved(self, right: f64, down: f64) -> Self {
        Self::at(self.x + right, self.y + down)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rectangle {
    pub fn right(self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(self) -> f64 {
        self.top + self.height
    }

    /// The place at these fractions of the way from the bottom left corner.
    pub fn pixel(self, across: f64, up: f64) -> Pixel {
        Pixel::at(self.left + across * self.width, self.bottom() - up * self.height)
    }

    fn attributes(self) -> String {
        let Self { left, top, width, height } = self;
        format!(r#"x="{left:.1}" y="{top:.1}" width="{width:.1}" height="{height:.1}""#)
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dashed: bool,
}

impl Pen {
    pub const GRID: Self = Self { colour: "#e8ebef", width: 1.0, dashed: false };
    pub const OUTLINE: Self = Self { colour: "#9aa5b1", width: 1.0, dashed: false };

    fn attributes(self) -> String {
        let dashes = if self.dashed { r#" stroke-dasharray="6 4""# } else { "" };
        format!(r#"fill="none" stroke="{}" stroke-width="{}"{dashes}"#, self.colour, self.width)
    }
}

/// Which part of a label sits at its pixel.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle, of text that reads upwards.
    Upright,
}

/// SVG elements, and the room that they take.
#[derive(Debug)]
pub(crate) struct Canvas {
    pub width: f64,
    pub height: f64,
    elements: String,
}

impl Canvas {
    pub fn new(width: f64, height: f64) -> Self {
        Self { width, height, elements: String::new() }
    }

    fn push(&mut self, element: String) {
        self.elements.push_str(&element);
        self.elements.push('\n');
    }

    pub fn line(&mut self, pixels: &[Pixel], pen: Pen) {
        let (points, pen) = (coordinates(pixels), pen.attributes());
        self.push(format!(r#"<polyline points="{points}" {pen} stroke-linejoin="round"/>"#));
    }

    pub fn polygon(&mut self, corners: &[Pixel], fill: &str) {
        self.push(format!(r#"<polygon points="{}" fill="{fill}"/>"#, coordinates(corners)));
    }

    pub fn disc(&mut self, Pixel { x, y }: Pixel, radius: f64, fill: impl Display) {
        self.push(format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" fill="{fill}"/>"#));
    }

    pub fn fill(&mut self, area: Rectangle, fill: impl Display) {
        self.push(format!(r#"<rect {} fill="{fill}"/>"#, area.attributes()));
    }

    pub fn outline(&mut self, area: Rectangle) {
        self.push(format!("<rect {} {}/>", area.attributes(), Pen::OUTLINE.attributes()));
    }

    /// Stretches an image over `area`, keeping its pixels sharp.
    pub fn image(&mut self, area: Rectangle, data_uri: &str) {
        let look = r#"preserveAspectRatio="none" style="image-rendering:pixelated""#;
        self.push(format!(r#"<image {} {look} href="{data_uri}"/>"#, area.attributes()));
    }

    /// Writes `label` with the middle of its height at the pixel.
    pub fn label(&mut self, Pixel { x, y }: Pixel, anchor: Anchor, label: &str) {
        let placement = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upright => {
                format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
            }
        };
        let (baseline, label) = (y + FONT_SIZE / 3.0, Escaped(label));
        self.push(format!(r#"<text x="{x:.1}" y="{baseline:.1}"{placement}>{label}</text>"#));
    }

    /// Writes a heading at the top, from `left` on.
    pub fn title(&mut self, left: f64, size: f64, title: &str) {
        let title = text::shortened(title, size, self.width - left);
        let look = format!(r#"font-size="{size}" font-weight="600" fill="{INK}""#);
        let baseline = size + 6.0;
        self.push(format!(
            r#"<text x="{left:.1}" y="{baseline}" {look}>{}</text>"#,
            Escaped(&title)
        ));
    }

    /// Copies `other` here, with its top left corner at the pixel.
    pub fn place(&mut self, Pixel { x, y }: Pixel, other: &Self) {
        self.push(format!(r#"<g transform="translate({x:.1} {y:.1})">{}</g>"#, other.elements));
    }

    /// A whole SVG document, which may also stand inside HTML.
    pub fn to_svg(&self) -> String {
        let (width, height) = (self.width.ceil(), self.height.ceil());
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" fill="{MUTED}">
<rect width="{width}" height="{height}" fill="white"/>
{}</svg>
"#,
            self.elements
        )
    }
}

fn coordinates(pixels: &[Pixel]) -> String {
    pixels.iter().map(|Pixel { x, y }| format!("{x:.1},{y:.1}")).collect::<Vec<_>>().join(" ")
}
