//! The legend, which sits under a plot so that it never hides a point.

use super::canvas::{Anchor, Canvas, FONT_SIZE, Pixel};
use crate::text;

const KEY_WIDTH: f64 = 22.0;
const KEY_GAP: f64 = 6.0;
const ENTRY_GAP: f64 = 10.0;
const ROW_HEIGHT: f64 = 18.0;

/// Lays entries out in rows, and grows the canvas to hold them.
pub(crate) struct Legend {
    left: f64,
    /// Where the next entry goes, once a row is begun.
    cursor: Option<Pixel>,
}

impl Legend {
    pub fn starting_at(left: f64) -> Self {
        Self { left, cursor: None }
    }

    /// Writes `label`, and returns the ends of the place for its key. An empty label gets none.
    pub fn add(&mut self, canvas: &mut Canvas, label: &str) -> Option<[Pixel; 2]> {
        if label.is_empty() {
            return None;
        }
        let indent = KEY_WIDTH + KEY_GAP;
        let label = text::shortened(label, FONT_SIZE, canvas.width - self.left - indent);
        let width = indent + text::width(&label, FONT_SIZE);
        let start =
            self.cursor.filter(|next| next.x + width <= canvas.width).unwrap_or_else(|| {
                canvas.height += ROW_HEIGHT;
                Pixel::at(self.left, canvas.height - 12.0)
            });
        canvas.label(start.moved(indent, 0.0), Anchor::Start, &label);
        self.cursor = Some(start.moved(width + ENTRY_GAP, 0.0));
        Some([start, start.moved(KEY_WIDTH, 0.0)])
    }
}
