//! One open TIFF file.

use std::path::Path;

use tiff::decoder::{Decoder, DecodingResult};
use tiff::tags::Tag;
use wirebasket_mesh::Window;

use super::as_stored::{AsStored, claim_black_is_zero};
use super::description::Description;
use super::failure::translate;
use super::page::{self, Page, tag_or};
use super::tags;
use crate::data_type::ByteOrder;
use crate::error::{IoError, Result};
use crate::volume::layout::Layout;
use crate::volume::picture::spread_bits;
use crate::volume::tones::Tones;
use crate::{Note, Place, disk};

pub(super) struct TiffFile {
    decoder: Decoder<AsStored>,
    size: u64,
}

pub(super) struct Contents {
    /// At least one. Thumbnails do not count.
    pub pages: Vec<Page>,
    /// Those of each page.
    pub tones: Vec<Tones>,
    /// That of the first page, with the notes on the whole file.
    pub description: Description,
    /// The most slices that any page says an image has.
    pub longest_image: usize,
}

impl TiffFile {
    pub fn open(path: &Path) -> Result<Self> {
        let open = || {
            let file = disk::open_at(path, 0)?;
            let size = file.metadata().map_err(IoError::reading)?.len();
            let decoder = Decoder::new(AsStored::new(file))
                .map_err(|error| translate(error).at(Place::Page(1)))?;
            Ok(Self { decoder, size })
        };
        open().map_err(|error: IoError| error.in_file(path))
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    pub fn byte_order(&self) -> ByteOrder {
        match self.decoder.byte_order() {
            tiff::tags::ByteOrder::LittleEndian => ByteOrder::Little,
            tiff::tags::ByteOrder::BigEndian => ByteOrder::Big,
        }
    }

    /// The pages of a file just opened, and what they say of themselves.
    pub fn contents(&mut self) -> Result<Contents> {
        const THUMBNAIL: u32 = 1;
        const MASK: u32 = 4;
        const OLD_THUMBNAIL: u32 = 2;
        let (mut pages, mut tones, mut first) = (Vec::new(), Vec::new(), None);
        let (mut longest_image, mut has_masks) = (0, false);
        for index in 0.. {
            let locate = |error: IoError| error.at(Place::Page(index + 1));
            let decoder = &mut self.decoder;
            if index > 0 {
                decoder.next_image().map_err(translate).map_err(locate)?;
            }
            let kind = tag_or(decoder, Tag::NewSubfileType, 0).map_err(locate)?;
            let is_old_thumbnail =
                matches!(tag_or(decoder, Tag::SubfileType, 1), Ok(OLD_THUMBNAIL));
            // A mask alone is an image like any other.
            let is_mask = kind & MASK != 0 && pages.first().is_some_and(|it: &Page| it.bits > 1);
            has_masks |= is_mask;
            if kind & THUMBNAIL == 0 && !is_mask && !(is_old_thumbnail && index > 0) {
                let page = Page::current(decoder, index, self.size).map_err(locate)?;
                let mut description =
                    Description::parse(&tags::description(decoder, self.size), &page)?;
                longest_image = description.images.iter().copied().fold(longest_image, usize::max);
                if first.is_none() {
                    description.notes.extend(tags::unread(decoder));
                    first = Some(description);
                }
                tones.push(tags::tones(decoder, &page));
                pages.push(page);
            }
            if !decoder.more_images() {
                break;
            }
        }
        let remedy = "save the stack at full resolution";
        let mut description =
            first.ok_or_else(|| IoError::unsupported("the file holds only thumbnails", remedy))?;
        let effect = "the voxels that it hides count like the others";
        description.notes.extend(has_masks.then(|| Note::ignored("a transparency mask", effect)));
        Ok(Contents { pages, tones, description, longest_image })
    }

    /// Fills `layer` with the part of a page that lies under `window`.
    pub fn read_layer(
        &mut self,
        index: usize,
        stack: &Layout,
        window: &Window,
        layer: &mut [u8],
    ) -> Result<()> {
        self.load(index, stack)
            .and_then(|page| self.decode(&page, &window.layer(0), layer))
            .map_err(|error| error.at(Place::Page(index + 1)))
    }

    fn load(&mut self, index: usize, stack: &Layout) -> Result<Page> {
        const BLACK_IS_ZERO: u32 = 1;

        let decoder = &mut self.decoder;
        decoder.seek_to_image(index).map_err(translate)?;
        if tag_or(decoder, Tag::PhotometricInterpretation, BLACK_IS_ZERO)? != BLACK_IS_ZERO {
            claim_black_is_zero(decoder).map_err(IoError::reading)?;
            decoder.seek_to_image(index).map_err(translate)?;
        }
        let page = Page::current(decoder, index, self.size)?;
        page.check_fits(stack)?;
        Ok(page)
    }

    /// Decodes only the strips or tiles that `wanted` touches.
    fn decode(&mut self, page: &Page, wanted: &Window, layer: &mut [u8]) -> Result<()> {
        let (width, height) = self.decoder.chunk_dimensions();
        let (width, height) = (width as usize, height as usize);
        let touched = Window::new(
            [wanted.start()[0] / width, wanted.start()[1] / height, 0],
            [wanted.end()[0].div_ceil(width), wanted.end()[1].div_ceil(height), page.planes],
        );
        let sample_bytes = page.bits.div_ceil(8);
        let pixel_bytes = sample_bytes * page.samples;
        let chunk_bits = page.bits * page.samples / page.planes;
        // Tiles are decoded with their padding: the crate's LZW reader can fail when it skips that.
        let row_bytes = (width * chunk_bits).div_ceil(8);
        let (across, down) = (page.width.div_ceil(width), page.height.div_ceil(height));
        let sizes = page::chunk_places(&mut self.decoder)?.1;
        let mut buffer = DecodingResult::U8(Vec::new());
        for [column, row, plane] in touched.places() {
            let index = column + across * (row + down * plane);
            // An empty one is left out of the file, and is zero.
            if sizes.get(index) == Some(&0) {
                continue;
            }
            self.decoder
                .read_chunk_to_buffer(&mut buffer, index as u32, row_bytes)
                .map_err(translate)?;
            let pixels = buffer.as_buffer(0);

            let [left, top] = [column * width, row * height];
            let shared =
                Window::new([left, top, 0], [left + width, top + height, 1]).intersection(wanted);
            let [x, _, _] = shared.start();
            for y in shared.range(1) {
                let target = &mut layer[wanted.index_of([x, y, 0]) * pixel_bytes..];
                let target = &mut target[..shared.shape()[0] * pixel_bytes];
                let source = &pixels.as_bytes()[(y - top) * row_bytes..];
                if chunk_bits < 8 {
                    spread_bits(source, x - left, chunk_bits, target);
                } else if page.planes == 1 {
                    target.copy_from_slice(&source[(x - left) * pixel_bytes..][..target.len()]);
                } else {
                    let samples =
                        target.chunks_exact_mut(sample_bytes).skip(plane).step_by(page.planes);
                    let stored = source.chunks_exact(sample_bytes).skip(x - left);
                    samples.zip(stored).for_each(|(sample, stored)| sample.copy_from_slice(stored));
                }
            }
        }
        Ok(())
    }
}
