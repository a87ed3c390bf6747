//! The checked header of one TIFF page.

use tiff::decoder::ifd::Value;
use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;

use super::as_stored::AsStored;
use super::failure::translate;
use crate::data_type::{ByteOrder, Class};
use crate::error::{IoError, Result};
use crate::volume::layout::Layout;
use crate::{DataType, Place};

const PAGE_NUMBER: Tag = Tag::Unknown(297);

#[derive(Clone, Copy, Debug)]
pub(super) struct Page {
    /// Its place in the file, from zero.
    pub index: usize,
    pub width: usize,
    pub height: usize,
    pub bits: usize,
    class: Class,
    /// The numbers in each pixel.
    pub samples: usize,
    /// The arrays that they are stored in: one, or one for each sample.
    pub planes: usize,
    /// The pixels per unit along x and y.
    pub resolution: [f64; 2],
    pub unit: Option<&'static str>,
    /// Whether it is to be shown turned or mirrored.
    pub is_turned: bool,
    /// Its own idea of its place in a document.
    pub number: Option<u32>,
    /// Where its pixels start, if they are whole bytes in one uncompressed stretch.
    pub contiguous_offset: Option<u64>,
}

impl Page {
    /// Describes the decoder's current page, and checks that the file can hold its pixels.
    pub fn current(decoder: &mut Decoder<AsStored>, index: usize, file_size: u64) -> Result<Self> {
        let (width, height) = decoder.dimensions().map_err(translate)?;
        check_is_plain(decoder)?;
        let samples = tag_or(decoder, Tag::SamplesPerPixel, 1)? as usize;
        check_samples(samples, tag_or(decoder, Tag::PhotometricInterpretation, 1)?)?;
        let class = match of_each_sample(decoder, Tag::SampleFormat)? {
            1 | 4 => Class::Unsigned,
            2 => Class::Signed,
            3 => Class::Float,
            _ => return Err(IoError::unsupported("the pixels are complex", "save real numbers")),
        };
        let bits = of_each_sample(decoder, Tag::BitsPerSample)? as usize;
        let (width, height) = (width as usize, height as usize);
        let mut page = Self {
            index,
            width,
            height,
            bits,
            class,
            samples,
            planes: if tag_or(decoder, Tag::PlanarConfiguration, 1)? == 2 { samples } else { 1 },
            resolution: [Tag::XResolution, Tag::YResolution].map(|tag| resolution(decoder, tag)),
            unit: match tag_or(decoder, Tag::ResolutionUnit, 2) {
                Ok(2) => Some("inch"),
                Ok(3) => Some("cm"),
                // tifffile's own additions.
                Ok(4) => Some("mm"),
                Ok(5) => Some("µm"),
                _ => None,
            },
            is_turned: matches!(tag_or(decoder, Tag::Orientation, 1), Ok(2..=8)),
            number: decoder.get_tag_u32_vec(PAGE_NUMBER).ok().and_then(|it| it.first().copied()),
            contiguous_offset: None,
        };
        page.layout(1)?;
        page.locate_pixels(decoder, file_size)?;
        Ok(page)
    }

    fn locate_pixels(&mut self, decoder: &mut Decoder<AsStored>, file_size: u64) -> Result<()> {
        let in_strips = decoder.get_chunk_type() == ChunkType::Strip;
        let (offsets, sizes) = chunk_places(decoder)?;
        let expansion = greatest_expansion(tag_or(decoder, Tag::Compression, 1)?)?;
        let chunk_width = u64::from(decoder.chunk_dimensions().0);
        let row_bytes = (chunk_width * (self.bits * self.samples / self.planes) as u64).div_ceil(8);

        let is_verbatim = expansion == 1 && tag_or(decoder, Tag::Predictor, 1)? == 1;
        let mut is_contiguous = in_strips && is_verbatim && self.bits >= 8 && self.planes == 1;
        let mut previous_end = None;
        for (chunk, (&offset, &size)) in (0..).zip(offsets.iter().zip(&sizes)) {
            if (offset, size) == (0, 0) {
                check_empty_is_zero(decoder)?;
                is_contiguous = false;
                continue;
            }
            let end = offset.saturating_add(size);
            if end > file_size {
                let cause = format!("pixels end at byte {end}, but the file holds {file_size}");
                return Err(IoError::truncated(cause));
            }
            let needed = row_bytes.saturating_mul(decoder.chunk_data_dimensions(chunk).1.into());
            if size.saturating_mul(expansion) < needed {
                let cause = format!("the {size} bytes at {offset} cannot hold {needed} of pixels");
                return Err(IoError::malformed(cause));
            }
            is_contiguous &= previous_end.is_none_or(|previous| previous == offset);
            previous_end = Some(offset.saturating_add(needed));
        }
        self.contiguous_offset = offsets.first().copied().filter(|_| is_contiguous);
        Ok(())
    }

    /// The layout of a stack of such pages, once decoded.
    pub fn layout(&self, slices: usize) -> Result<Layout> {
        self.stored_layout(slices, ByteOrder::NATIVE)
    }

    pub fn stored_layout(&self, slices: usize, order: ByteOrder) -> Result<Layout> {
        let data_type = match (self.bits, self.class) {
            (1 | 2 | 4, Class::Unsigned) if self.samples == 1 => {
                DataType::new(self.class, 1, order)
            }
            (8 | 16 | 32 | 64, _) => DataType::new(self.class, self.bits / 8, order),
            _ => None,
        };
        let data_type = data_type.ok_or_else(|| {
            let cause = format!("pixels of this type with {} bits cannot be read", self.bits);
            IoError::unsupported(cause, "save the stack with 8, 16, 32 or 64 bits")
        })?;
        Layout::new([self.width, self.height, slices], self.samples, data_type)
    }

    /// Checks that it can be a slice of `stack`.
    pub fn check_fits(&self, stack: &Layout) -> Result<()> {
        stack.check_slice(&self.layout(1)?).map_err(|error| error.at(Place::Page(self.index + 1)))
    }
}

/// The offset and the size of each strip or tile.
pub(super) fn chunk_places(decoder: &mut Decoder<AsStored>) -> Result<(Vec<u64>, Vec<u64>)> {
    let [offsets, sizes] = match decoder.get_chunk_type() {
        ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
        ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
    }
    .map(|tag| decoder.get_tag_u64_vec(tag).map_err(translate));
    Ok((offsets?, sizes?))
}

fn resolution(decoder: &mut Decoder<AsStored>, tag: Tag) -> f64 {
    match decoder.find_tag(tag) {
        Ok(Some(Value::Rational(pixels, units))) => f64::from(pixels) / f64::from(units),
        Ok(Some(Value::Float(pixels))) => pixels.into(),
        Ok(Some(Value::Double(pixels))) => pixels,
        _ => 1.0,
    }
}

/// The `tiff` crate has checked that all samples agree in this.
fn of_each_sample(decoder: &mut Decoder<AsStored>, tag: Tag) -> Result<u32> {
    let values = decoder.find_tag_unsigned_vec(tag).map_err(translate)?;
    Ok(values.and_then(|values: Vec<u32>| values.first().copied()).unwrap_or(1))
}

fn check_samples(samples: usize, interpretation: u32) -> Result<()> {
    const RGB: u32 = 2;
    if samples == 1 || (2..=4).contains(&samples) && interpretation <= RGB {
        return Ok(());
    }
    Err(IoError::unsupported(
        format!("each pixel has {samples} samples, in a colour model other than RGB"),
        "save the stack in grey levels; with tifffile, pass photometric='minisblack'",
    ))
}

/// GDAL may give empty strips and tiles another value.
fn check_empty_is_zero(decoder: &mut Decoder<AsStored>) -> Result<()> {
    match decoder.get_tag_ascii_string(Tag::GdalNodata) {
        Ok(value) if value.trim().parse() != Ok(0.0) => Err(IoError::unsupported(
            format!("empty tiles stand for {value:?}"),
            "save the stack with all its tiles",
        )),
        _ => Ok(()),
    }
}

/// Refuses what the `tiff` crate would silently read wrongly or in part.
fn check_is_plain(decoder: &mut Decoder<AsStored>) -> Result<()> {
    const IMAGE_DEPTH: Tag = Tag::Unknown(32997);
    let must_be_one = [
        (IMAGE_DEPTH, "one page holds several slices", "save one slice to a page"),
        (Tag::FillOrder, "the bits of each byte are in reverse", "save it with FillOrder 1"),
    ];
    for (tag, cause, remedy) in must_be_one {
        if tag_or(decoder, tag, 1)? != 1 {
            return Err(IoError::unsupported(cause, remedy));
        }
    }
    Ok(())
}

pub(super) fn tag_or(decoder: &mut Decoder<AsStored>, tag: Tag, default: u32) -> Result<u32> {
    Ok(decoder.find_tag_unsigned(tag).map_err(translate)?.unwrap_or(default))
}

/// The most bytes of pixels that one stored byte can stand for.
fn greatest_expansion(compression: u32) -> Result<u64> {
    let name = match compression {
        1 => return Ok(1),
        32773 => return Ok(64),        // PackBits
        8 | 32946 => return Ok(1032),  // Deflate
        5 => return Ok(4096),          // LZW
        4 | 50000 => return Ok(65536), // CCITT group 4, Zstandard
        2 | 3 => "CCITT group 3",
        6 | 7 => "JPEG",
        33003 | 33005 | 34712 => "JPEG 2000",
        34925 => "LZMA",
        _ => "unknown",
    };
    Err(IoError::unsupported(
        format!("compression {compression} ({name}) cannot be read"),
        "save the stack uncompressed, or with Deflate, LZW, PackBits or Zstandard",
    ))
}
