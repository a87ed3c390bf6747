//! BMP files, with their pixels as they are stored.

use std::path::Path;

use super::header::{Header, spread_bits};
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::volume::geometry::Geometry;
use crate::{DataType, disk, memory};

const FILE_HEADER_SIZE: usize = 14;
/// The size of the oldest image header, which has narrower fields than the later ones.
const CORE_HEADER_SIZE: usize = 12;
/// Enough for the longest header and a palette.
const LONGEST_HEADER: u64 = 2048;
/// Two bytes give a run of at most 255 pixels, but a row may also end early.
const GREATEST_EXPANSION: u64 = 4096;

struct Bitmap {
    header: Header,
    /// Where the pixels start.
    offset: usize,
    bits_per_pixel: usize,
    has_runs: bool,
    is_top_down: bool,
}

pub(super) fn read_header(path: &Path) -> Result<Header> {
    let start = disk::read_start(path, LONGEST_HEADER)?;
    Ok(Bitmap::parse(&start, disk::size_of(path)?)?.header)
}

/// The pixels, from the top row down. Colours are blue, green and red.
pub(super) fn decode(path: &Path) -> Result<(Header, Vec<u8>)> {
    let bytes = disk::read(path)?;
    let bitmap = Bitmap::parse(&bytes, bytes.len() as u64)?;
    let Header { width, height, channels, .. } = bitmap.header;
    let mut pixels = memory::zeroed_bytes(width * height * channels)?;
    let mut rows: Vec<_> = pixels.chunks_mut(width * channels).collect();
    if !bitmap.is_top_down {
        rows.reverse();
    }
    if bitmap.has_runs {
        let mut cursor = Cursor::at(&bytes, bitmap.offset);
        cursor.is_binary = true;
        expand_runs(&mut cursor, bitmap.bits_per_pixel, &mut rows)?;
    } else {
        for (stored, row) in bytes[bitmap.offset..].chunks(bitmap.row_bytes()).zip(rows) {
            match bitmap.bits_per_pixel {
                bits @ ..8 => spread_bits(stored, 0, bits, row),
                _ => row.copy_from_slice(&stored[..row.len()]),
            }
        }
    }
    Ok((bitmap.header, pixels))
}

impl Bitmap {
    fn parse(bytes: &[u8], file_size: u64) -> Result<Self> {
        let too_short = || IoError::truncated("the file ends in its header");
        let number = |start: usize, size: usize| {
            let bytes = bytes.get(start..start + size).ok_or_else(too_short)?;
            Ok(bytes.iter().rfold(0, |number, &byte| number << 8 | i32::from(byte)))
        };
        let count =
            |start, size| number(start, size).map(|number: i32| number.cast_unsigned() as usize);
        let (offset, header_size) = (count(10, 4)?, count(14, 4)?);
        let is_core = header_size == CORE_HEADER_SIZE;
        if !bytes.starts_with(b"BM") || !(is_core || (40..=124).contains(&header_size)) {
            return Err(IoError::malformed("this is neither a PNG nor a BMP file"));
        }
        let size = if is_core { 2 } else { 4 };
        let (width, height) = (number(18, size)?, number(18 + size, size)?);
        let bits_per_pixel = count(20 + 2 * size, 2)?;
        let later = |start| if is_core { Ok(0) } else { count(start, 4) };
        let has_usual_masks =
            [54, 58, 62].map(|start| count(start, 4).ok()) == [0xff_0000, 0xff00, 0xff].map(Some);
        let has_runs = match (later(30)?, bits_per_pixel) {
            (0, 1 | 2 | 4 | 8 | 24 | 32) => false,
            (3, 32) if has_usual_masks => false,
            (1, 8) | (2, 4) => true,
            (compression, bits) => {
                let cause =
                    format!("pixels of {bits} bits with compression {compression} cannot be read");
                return Err(IoError::unsupported(cause, "save the slices with 8 bits, or as PNG"));
            }
        };
        if width <= 0 || height == 0 {
            return Err(IoError::malformed(format!("the image has {width} × {height} pixels")));
        }

        let mut palette = None;
        if bits_per_pixel <= 8 {
            let entries = bytes.get(FILE_HEADER_SIZE + header_size..offset.min(bytes.len()));
            let entries = entries.ok_or_else(too_short)?.chunks_exact(if is_core { 3 } else { 4 });
            let used = Some(later(46)?).filter(|&used| used > 0).unwrap_or(usize::MAX);
            let colours =
                entries.take(used.min(1 << bits_per_pixel)).map(|bgr| [bgr[2], bgr[1], bgr[0]]);
            palette = Some(colours.collect::<Vec<_>>()).filter(|colours| !colours.is_empty());
        }
        let header = Header {
            width: width.unsigned_abs() as usize,
            height: height.unsigned_abs() as usize,
            channels: bits_per_pixel.div_ceil(8),
            data_type: DataType::U8,
            bits: bits_per_pixel.min(8) as u8,
            palette,
            geometry: Geometry::of_print([later(38)? as f64, later(42)? as f64], Some("m")),
            is_calibrated: false,
        };
        let bitmap = Self { header, offset, bits_per_pixel, has_runs, is_top_down: height < 0 };
        bitmap.check_room(file_size).map(|()| bitmap)
    }

    /// Rows are padded to a multiple of four bytes.
    fn row_bytes(&self) -> usize {
        (self.header.width * self.bits_per_pixel).div_ceil(32) * 4
    }

    fn check_room(&self, file_size: u64) -> Result<()> {
        let Header { width, height, .. } = self.header;
        let held = file_size.saturating_sub(self.offset as u64);
        let room = held.saturating_mul(if self.has_runs { GREATEST_EXPANSION } else { 1 });
        if room < (self.row_bytes() as u64).saturating_mul(height as u64) {
            return Err(IoError::truncated(format!(
                "{held} bytes cannot hold {width} × {height} pixels"
            )));
        }
        Ok(())
    }
}

/// Decodes run lengths of pixels of four or eight bits. Pixels that they pass over stay zero.
fn expand_runs(cursor: &mut Cursor<'_>, bits: usize, rows: &mut [&mut [u8]]) -> Result<()> {
    let (mut x, mut y) = (0, 0);
    loop {
        let repeated;
        let (count, stored) = match cursor.take_array("a run of pixels")? {
            [0, 0] => {
                (x, y) = (0, y + 1);
                continue;
            }
            [0, 1] => return Ok(()),
            [0, 2] => {
                let [right, up] = cursor.take_array("a jump")?.map(usize::from);
                (x, y) = (x + right, y + up);
                continue;
            }
            [0, count] => {
                (count, cursor.take((usize::from(count) * bits).div_ceil(16) * 2, "pixels")?)
            }
            [count, value] => {
                repeated = [value; 255];
                (count, &repeated[..])
            }
        };
        let target = rows.get_mut(y).and_then(|row| row.get_mut(x..));
        let target = target.ok_or_else(|| cursor.malformed("a run lies outside the image"))?;
        // A run may cover the padding of its row.
        let length = target.len().min(count.into());
        spread_bits(stored, 0, bits, &mut target[..length]);
        x += length;
    }
}
