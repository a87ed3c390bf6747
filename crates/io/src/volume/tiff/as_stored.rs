//! Makes the `tiff` crate give pixels as they are stored.
//!
//! It inverts WhiteIsZero pages and refuses palette pages. So it reads through a view of the file
//! in which the current page claims to be BlackIsZero.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use tiff::decoder::Decoder;
use tiff::tags::{ByteOrder, PhotometricInterpretation, Tag};

/// A file with at most one number replaced.
pub(super) struct AsStored {
    file: BufReader<File>,
    position: u64,
    patch: Option<Patch>,
}

struct Patch {
    position: u64,
    bytes: Vec<u8>,
}

impl AsStored {
    pub fn new(file: File) -> Self {
        Self { file: BufReader::new(file), position: 0, patch: None }
    }
}

/// Hides the current page's interpretation. It takes effect when the page is loaded again.
pub(super) fn claim_black_is_zero(decoder: &mut Decoder<AsStored>) -> io::Result<()> {
    const BIG_TIFF: u16 = 43;
    const LONG: u16 = 4;
    let Some(directory) = decoder.ifd_pointer() else { return Ok(()) };
    decoder.goto_offset_u64(2)?;
    let is_big = decoder.read_short()? == BIG_TIFF;
    decoder.goto_offset_u64(directory.0)?;
    let count = if is_big { decoder.read_long8()? } else { decoder.read_short()?.into() };
    let first_entry = decoder.inner().position;
    let (entry_size, value_offset) = if is_big { (20, 12) } else { (12, 8) };

    for entry in (0..count).map(|index| first_entry + index * entry_size) {
        decoder.goto_offset_u64(entry)?;
        if decoder.read_short()? == Tag::PhotometricInterpretation.to_u16() {
            let mut bytes = PhotometricInterpretation::BlackIsZero.to_u16().to_le_bytes().to_vec();
            if decoder.read_short()? == LONG {
                bytes.resize(4, 0);
            }
            if decoder.byte_order() == ByteOrder::BigEndian {
                bytes.reverse();
            }
            decoder.inner().patch = Some(Patch { position: entry + value_offset, bytes });
        }
    }
    Ok(())
}

impl Read for AsStored {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        let filled = self.position..self.position + count as u64;
        if let Some(patch) = &self.patch {
            for (position, &byte) in (patch.position..).zip(&patch.bytes) {
                if filled.contains(&position) {
                    buffer[(position - filled.start) as usize] = byte;
                }
            }
        }
        self.position = filled.end;
        Ok(count)
    }
}

impl Seek for AsStored {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = match target {
            // A relative seek keeps the buffer, which matters among a page's small tags.
            SeekFrom::Start(position) if i64::try_from(position).is_ok() => {
                self.file.seek_relative(position.cast_signed() - self.position.cast_signed())?;
                position
            }
            _ => self.file.seek(target)?,
        };
        Ok(self.position)
    }
}
