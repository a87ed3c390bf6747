//! Several panels in one SVG document.

use crate::chart::canvas::{Canvas, PANEL_WIDTH, Pixel};
use crate::{HeatMap, Plot};

const TITLE_SIZE: f64 = 17.0;
const TITLE_HEIGHT: f64 = 34.0;
const ROW_GAP: f64 = 8.0;

/// Anything that a [`Figure`] can hold.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Panel {
    /// Curves and markers.
    Plot(Plot),
    /// A slice through a field.
    HeatMap(HeatMap),
}

impl From<Plot> for Panel {
    fn from(plot: Plot) -> Self {
        Self::Plot(plot)
    }
}

impl From<HeatMap> for Panel {
    fn from(map: HeatMap) -> Self {
        Self::HeatMap(map)
    }
}

impl Panel {
    fn draw(&self) -> Canvas {
        match self {
            Self::Plot(plot) => plot.draw(),
            Self::HeatMap(map) => map.draw(),
        }
    }
}

/// Panels in a grid, filled row by row.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    title: String,
    columns: usize,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure three panels wide. The title may be empty.
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), columns: 3, panels: Vec::new() }
    }

    /// Sets the number of panels in a row.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: columns.max(1), ..self }
    }

    /// Adds a [`Plot`] or a [`HeatMap`].
    pub fn panel(self, panel: impl Into<Panel>) -> Self {
        self.panels([panel])
    }

    /// Adds several panels.
    pub fn panels(mut self, panels: impl IntoIterator<Item = impl Into<Panel>>) -> Self {
        self.panels.extend(panels.into_iter().map(Into::into));
        self
    }

    /// The figure as an SVG document.
    pub fn to_svg(&self) -> String {
        let columns = self.panels.len().clamp(1, self.columns);
        let mut canvas = Canvas::new(columns as f64 * PANEL_WIDTH, ROW_GAP);
        if !self.title.is_empty() {
            canvas.title(10.0, TITLE_SIZE, &self.title);
            canvas.height = TITLE_HEIGHT;
        }
        for row in self.panels.chunks(columns) {
            let top = canvas.height;
            for (column, panel) in row.iter().map(Panel::draw).enumerate() {
                canvas.place(Pixel::at(column as f64 * PANEL_WIDTH, top), &panel);
                canvas.height = canvas.height.max(top + panel.height + ROW_GAP);
            }
        }
        canvas.to_svg()
    }
}
