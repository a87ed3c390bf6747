//! PNG files, with their pixels as they are stored.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::Path;

use png::{BitDepth, ColorType, Decoder, DecodingError, Reader};

use super::header::{Header, spread_bits};
use crate::compression::Compression;
use crate::data_type::ByteOrder;
use crate::error::{IoError, Result};
use crate::volume::geometry::Geometry;
use crate::{DataType, disk, memory, text};

pub(super) fn read_header(path: &Path) -> Result<Header> {
    let (_, mut header) = open(path)?;
    read_extensions(path, &mut header).map_err(IoError::reading)?;
    Ok(header)
}

/// Reads the chunks for scientific images, which the `png` crate passes over.
fn read_extensions(path: &Path, header: &mut Header) -> io::Result<()> {
    const SIGNATURE: i64 = 8;
    const CHECKSUM: i64 = 4;
    const LONGEST: u64 = 256;
    let mut file = BufReader::new(File::open(path)?);
    file.seek_relative(SIGNATURE)?;
    loop {
        let (mut length, mut kind, mut data) = ([0; 4], [0; 4], Vec::new());
        file.read_exact(&mut length).and_then(|()| file.read_exact(&mut kind))?;
        let length = u32::from_be_bytes(length);
        let read = file.by_ref().take(LONGEST.min(length.into())).read_to_end(&mut data)?;
        match &kind {
            b"IDAT" => return Ok(()),
            b"sCAL" => set_pixel_size(&data, &mut header.geometry),
            b"oFFs" => header.geometry.is_shifted = data.iter().take(8).any(|&byte| byte != 0),
            b"pCAL" => header.is_calibrated = true,
            _ => {}
        }
        file.seek_relative(i64::from(length) - read as i64 + CHECKSUM)?;
    }
}

/// From a unit, and a width and a height as text.
fn set_pixel_size(chunk: &[u8], geometry: &mut Geometry) {
    const METRE: u8 = 1;
    let [unit, sizes @ ..] = chunk else { return };
    let lengths = sizes.split(|&byte| byte == 0).take(2).map(text::parse_float);
    let lengths: Vec<_> = lengths.map(|length| length.unwrap_or(0.0)).collect();
    // ITK writes this when it knows no size.
    if lengths != [1.0; 2] {
        geometry.set_lengths(&lengths);
        geometry.units[0] = (*unit == METRE).then(|| "m".to_owned());
    }
}

/// The pixels, from the top row down.
pub(super) fn decode(path: &Path) -> Result<(Header, Vec<u8>)> {
    let (mut reader, header) = open(path)?;
    let mut stored = memory::zeroed_bytes(reader.output_buffer_size().unwrap_or(usize::MAX))?;
    let row_bytes = reader.next_frame(&mut stored).map_err(translate)?.line_size;
    if header.bits >= 8 {
        return Ok((header, stored));
    }
    let mut pixels = memory::zeroed_bytes(header.width * header.height)?;
    for (row, target) in stored.chunks(row_bytes).zip(pixels.chunks_mut(header.width)) {
        spread_bits(row, 0, header.bits.into(), target);
    }
    Ok((header, pixels))
}

fn open(path: &Path) -> Result<(Reader<BufReader<File>>, Header)> {
    let mut decoder = Decoder::new(BufReader::new(disk::open_at(path, 0)?));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let reader = decoder.read_info().map_err(translate)?;
    let info = reader.info();
    let has_frames = |frames: u32| frames > u32::from(info.frame_control.is_some());
    if info.animation_control.is_some_and(|animation| has_frames(animation.num_frames)) {
        return Err(IoError::unsupported("this is an animation", "save one slice to a file"));
    }
    let (width, height) = (info.width as usize, info.height as usize);
    let size = disk::size_of(path)?;
    let needed = reader.output_buffer_size().unwrap_or(usize::MAX) as u64;
    if needed > size.saturating_mul(Compression::Zlib.greatest_expansion()) {
        return Err(IoError::truncated(format!(
            "{size} bytes cannot hold {width} × {height} pixels"
        )));
    }
    let wide =
        DataType::named("u16", ByteOrder::Big).filter(|_| info.bit_depth == BitDepth::Sixteen);
    let palette = info.palette.as_ref().filter(|_| info.color_type == ColorType::Indexed);
    let resolution = info.pixel_dims.map_or([0.0; 2], |dims| [dims.xppu.into(), dims.yppu.into()]);
    let header = Header {
        width,
        height,
        channels: info.color_type.samples(),
        data_type: wide.unwrap_or(DataType::U8),
        bits: info.bit_depth as u8,
        palette: palette.map(|colours| colours.as_chunks().0.to_vec()),
        geometry: Geometry::of_print(resolution, Some("m")),
        is_calibrated: false,
    };
    Ok((reader, header))
}

fn translate(error: DecodingError) -> IoError {
    match error {
        DecodingError::IoError(error) if error.kind() != io::ErrorKind::InvalidData => {
            IoError::reading(error)
        }
        DecodingError::LimitsExceeded => IoError::too_large("the image is too wide to decode"),
        error => IoError::malformed(format!(
            "the PNG image cannot be decoded: {}",
            error.to_string().escape_debug()
        )),
    }
}
