//! What the header of a PNG or BMP file says.

use crate::DataType;
use crate::volume::geometry::Geometry;
use crate::volume::tones::Tones;

#[derive(Clone, Debug)]
pub(super) struct Header {
    pub width: usize,
    pub height: usize,
    pub channels: usize,
    /// That of the decoded pixels, which have at least a byte for each channel.
    pub data_type: DataType,
    /// The bits that the file has for each channel.
    pub bits: u8,
    pub palette: Option<Vec<[u8; 3]>>,
    pub geometry: Geometry,
    /// Whether the file has a formula from its stored numbers to physical values.
    pub is_calibrated: bool,
}

impl Header {
    pub fn tones(&self) -> Tones {
        self.palette.clone().map_or_else(|| Tones::greys(self.bits), Tones::palette)
    }
}

/// Gives each pixel of `row`, which has fewer than eight bits or exactly eight, a byte of `target`.
pub(in crate::volume) fn spread_bits(row: &[u8], first: usize, bits: usize, target: &mut [u8]) {
    for (pixel, byte) in (first..).zip(target) {
        let bit = pixel * bits;
        *byte = (row[bit / 8] << (bit % 8)) >> (8 - bits);
    }
}
