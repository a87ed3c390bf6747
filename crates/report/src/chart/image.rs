//! Pictures embedded as PNG.

use base64::prelude::{BASE64_STANDARD, Engine};
use colorous::Color;

/// A data URI for `pixels`, which index `palette` and run row by row from the top.
///
/// There must be at least one whole row.
pub(crate) fn data_uri(columns: usize, pixels: &[u8], palette: &[Color]) -> String {
    let png = encode(columns, pixels, palette).expect("whole rows are a valid image");
    format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png))
}

fn encode(columns: usize, pixels: &[u8], palette: &[Color]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder =
        png::Encoder::new(&mut bytes, columns as u32, (pixels.len() / columns) as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette.iter().flat_map(Color::as_array).collect::<Vec<_>>());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
