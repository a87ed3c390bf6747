//! Text on its way into SVG or HTML.

use std::fmt::{self, Display, Write};

/// Displays as plain text inside an element or a quoted attribute, whatever it holds.
pub(crate) struct Escaped<'a>(pub &'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => out.write_str("&amp;"),
            '<' => out.write_str("&lt;"),
            '>' => out.write_str("&gt;"),
            '"' => out.write_str("&quot;"),
            '\'' => out.write_str("&#39;"),
            '\t' | '\n' | '\r' => out.write_char(character),
            // XML has no way to write these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.write_char(char::REPLACEMENT_CHARACTER),
            _ => out.write_char(character),
        })
    }
}

/// A character's usual width over the font size. The viewer picks the font, so this is generous.
const CHARACTER_WIDTH: f64 = 0.58;

/// About how many pixels `text` takes.
pub(crate) fn width(text: &str, font_size: f64) -> f64 {
    text.chars().count() as f64 * CHARACTER_WIDTH * font_size
}

/// `text`, cut short with an ellipsis if it needs more than `room` pixels.
pub(crate) fn shortened(text: &str, font_size: f64, room: f64) -> String {
    if width(text, font_size) <= room {
        return text.to_owned();
    }
    let fitting = (room / (CHARACTER_WIDTH * font_size)) as usize;
    text.chars().take(fitting.saturating_sub(1)).chain(['…']).collect()
}
