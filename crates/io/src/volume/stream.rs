//! An array that is compressed as a whole, or that runs on through several files.

use std::fmt;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::PathBuf;
use std::sync::Mutex;

use wirebasket_mesh::Window;

use super::layout::Layout;
use super::storage::{Storage, gather};
use crate::compression::{self, Compression};
use crate::error::{IoError, Result};
use crate::{Note, Place, disk};

/// One of the files of an array. All hold equal shares of it.
#[derive(Clone, Debug)]
pub(super) struct Part {
    pub path: PathBuf,
    /// Where its data starts, compressed or not.
    pub offset: u64,
    /// The bytes of that data that precede its share, once unpacked.
    pub skipped: u64,
}

impl Part {
    pub fn new(path: PathBuf) -> Self {
        Self { path, offset: 0, skipped: 0 }
    }

    /// The bytes of its data, once unpacked.
    pub fn length(&self, compression: Option<Compression>) -> Result<u64> {
        let Some(compression) = compression else {
            return Ok(disk::size_of(&self.path)?.saturating_sub(self.offset));
        };
        let mut decoder =
            compression.decoder(BufReader::new(disk::open_at(&self.path, self.offset)?));
        io::copy(&mut decoder, &mut io::sink())
            .map_err(|e| compression::failure(e).in_file(&self.path))
    }
}

pub(super) struct Stream {
    parts: Vec<Part>,
    compression: Option<Compression>,
    share: u64,
    /// Where the last window ended, so that reading slab after slab unpacks the file only once.
    paused: Mutex<Option<OpenPart>>,
}

struct OpenPart {
    index: usize,
    position: u64,
    source: Source,
}

enum Source {
    Plain(BufReader<File>),
    Packed(Box<dyn Read + Send>),
}

impl Stream {
    /// Checks that each part has room for its share, and warns of any that holds more.
    pub fn new(
        parts: Vec<Part>,
        compression: Option<Compression>,
        layout: &Layout,
    ) -> Result<(Self, Option<Note>)> {
        const LINE_END: u64 = 2;
        let share = layout.total_bytes() / parts.len() as u64;
        let mut left_over = 0;
        for Part { path, offset, skipped } in &parts {
            let (size, needed) = (disk::size_of(path)?, share.saturating_add(*skipped));
            let held = size.saturating_sub(*offset);
            if held.saturating_mul(compression.map_or(1, Compression::greatest_expansion)) < needed
            {
                let cause = format!("{layout} need {needed} bytes here, but the file holds {held}");
                return Err(IoError::truncated(cause).at(Place::Byte(size)).in_file(path));
            }
            if compression.is_none() && held - needed > LINE_END {
                left_over += held - needed;
            }
        }
        let note = (left_over > 0).then_some(Note::BytesLeftOver(left_over));
        Ok((Self { parts, compression, share, paused: Mutex::new(None) }, note))
    }

    fn open(&self, index: usize) -> Result<OpenPart> {
        let Part { path, offset, .. } = &self.parts[index];
        let file = BufReader::new(disk::open_at(path, *offset)?);
        let source = match self.compression {
            Some(compression) => Source::Packed(compression.decoder(file)),
            None => Source::Plain(file),
        };
        Ok(OpenPart { index, position: 0, source })
    }

    fn fill(&self, open: &mut Option<OpenPart>, mut start: u64, mut rest: &mut [u8]) -> Result<()> {
        while !rest.is_empty() {
            let index = (start / self.share) as usize;
            let skipped = self.parts[index].skipped;
            let (position, end) = (skipped + start % self.share, skipped + self.share);
            let usable =
                open.take().filter(|part| part.index == index && part.position <= position);
            let mut part = usable.map_or_else(|| self.open(index), Ok)?;
            let target;
            (target, rest) = rest.split_at_mut(rest.len().min((end - position) as usize));
            part.read_at(position, target, end).map_err(|e| e.in_file(&self.parts[index].path))?;
            start += target.len() as u64;
            *open = Some(part);
        }
        Ok(())
    }
}

impl OpenPart {
    fn read_at(&mut self, position: u64, target: &mut [u8], end: u64) -> Result<()> {
        let gap = position - self.position;
        self.position = position + target.len() as u64;
        match &mut self.source {
            Source::Plain(file) => (file.seek_relative(gap.cast_signed()))
                .and_then(|()| file.read_exact(target))
                .map_err(IoError::reading),
            Source::Packed(decoder) => {
                io::copy(&mut decoder.take(gap), &mut io::sink())
                    .and_then(|_| decoder.read_exact(target))
                    .map_err(compression::failure)?;
                // Asking for one byte more reaches the checksum.
                if self.position == end && decoder.read(&mut [0]).map_err(compression::failure)? > 0
                {
                    return Err(IoError::malformed("the data is longer than the header says"));
                }
                Ok(())
            }
        }
    }
}

impl Storage for Stream {
    fn read(&self, layout: &Layout, window: &Window) -> Result<Vec<u8>> {
        let mut open = self.paused.lock().ok().and_then(|mut paused| paused.take());
        let bytes = gather(layout, window, |start, target| self.fill(&mut open, start, target))?;
        if let (Ok(mut paused), Some(_)) = (self.paused.lock(), self.compression) {
            *paused = open;
        }
        Ok(bytes)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Stream").field(&self.parts).field(&self.compression).finish()
    }
}
