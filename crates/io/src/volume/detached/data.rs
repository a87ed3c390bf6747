//! The voxels that a header describes: after it, in one other file, or in many.

use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use super::fields::{Field, Lines};
use crate::compression::Compression;
use crate::cursor::Cursor;
use crate::error::{IoError, Result};
use crate::numbers::Numbers;
use crate::volume::layout::Layout;
use crate::volume::storage::{InMemory, Storage};
use crate::volume::stream::{Part, Stream};
use crate::{Note, disk, text};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Binary(Option<Compression>),
    Decimal,
    Hexadecimal,
}

/// What precedes the voxels in each of their files.
#[derive(Clone, Copy)]
pub(super) struct Preamble {
    /// As they are stored.
    pub lines: usize,
    /// After those, and once unpacked. Without a number, they are whatever the voxels leave.
    pub bytes: Option<u64>,
}

impl Preamble {
    /// From a field with a number of bytes, or −1.
    pub fn new(lines: usize, bytes: Option<&Field>) -> Result<Self> {
        let bytes = match bytes {
            Some(field) if field.value == "-1" => None,
            _ => Some(bytes.map_or(Ok(0), Field::count)? as u64),
        };
        Ok(Self { lines, bytes })
    }
}

/// The files that `field` names: one, a `LIST` on the lines that follow, or a pattern such as
/// `s%03d.raw 1 20 1`. Without its range, that counts the slices from 1.
pub(super) fn files_named(
    field: &Field,
    lines: Lines<'_>,
    header: &Path,
    layout: &Layout,
) -> Result<Vec<Part>> {
    let [_, ny, nz] = layout.shape;
    let numbered =
        numbered_names(&field.value, nz).filter(|_| !beside(header, &field.value).exists());
    let names: Box<dyn Iterator<Item = String>> = match numbered {
        _ if is_list(field) => Box::new(lines.filter(|line| !line.is_empty())),
        Some(names) => Box::new(names),
        None => Box::new([field.value.clone()].into_iter()),
    };
    // Each is looked for at once, so that an endless pattern stops at its first missing file.
    let find = |name: String| {
        // ITK finds a file that was compressed after its header was written.
        let [plain, packed] = ["", ".gz"].map(|ending| beside(header, &format!("{name}{ending}")));
        let path = if !plain.exists() && packed.exists() { packed } else { plain };
        disk::size_of(&path).map(|_| Part::new(path))
    };
    let parts = names.map(find).collect::<Result<Vec<_>>>();
    let parts = parts.map_err(|error| field.locate(error.of_named_file()))?;
    if !nz.is_multiple_of(parts.len()) && parts.len() != ny * nz {
        let cause = format!("{} files cannot hold equal shares of {nz} slices", parts.len());
        return Err(field.locate(IoError::malformed(cause)));
    }
    Ok(parts)
}

pub(super) fn is_list(field: &Field) -> bool {
    field.value.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("list"))
}

/// A header from Windows may have quotation marks and backslashes in a name.
fn beside(header: &Path, name: &str) -> PathBuf {
    let path = |name: &str| header.with_file_name("").join(name);
    let plain = path(&text::unquoted(name.as_bytes()).replace('\\', "/"));
    if path(name).exists() { path(name) } else { plain }
}

fn numbered_names(pattern: &str, slices: usize) -> Option<impl Iterator<Item = String>> {
    let (before, rest) = pattern.split_once('%')?;
    let (width, rest) = rest.split_once(['d', 'i', 'u'])?;
    let (after, range) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
    let range: Vec<i32> = range.split_whitespace().map_while(|word| word.parse().ok()).collect();
    let [first, step] = [0, 2].map(|place| range.get(place).copied().unwrap_or(1));
    let count = match range.get(1) {
        Some(&last) => (i64::from(last) - i64::from(first)).checked_div(step.into())? + 1,
        None => slices as i64,
    };
    let has_zeros = width.starts_with(['0', '.']);
    let width =
        if width.is_empty() { 0 } else { width.trim_start_matches('.').parse::<u8>().ok()?.into() };
    Some((0..count).map(move |index| i64::from(first) + index * i64::from(step)).map(
        move |number| match has_zeros {
            true => format!("{before}{number:0width$}{after}"),
            false => format!("{before}{number:width$}{after}"),
        },
    ))
}

/// The rest of the header's own file.
pub(super) fn attached(header: &Path, lines: &Lines<'_>, encoding: Encoding) -> Vec<Part> {
    let is_binary = matches!(encoding, Encoding::Binary(_));
    let offset = if is_binary { lines.offset() } else { lines.position() as u64 };
    vec![Part { offset, ..Part::new(header.to_owned()) }]
}

pub(super) fn storage(
    mut parts: Vec<Part>,
    encoding: Encoding,
    preamble: Preamble,
    layout: &Layout,
) -> Result<(Box<dyn Storage>, Option<Note>)> {
    let share = layout.total_bytes() / parts.len() as u64;
    parts.iter_mut().try_for_each(|part| skip_lines(part, preamble.lines))?;
    parts.iter_mut().for_each(|part| part.skipped = preamble.bytes.unwrap_or(0));
    if let Encoding::Binary(declared) = encoding {
        let compression = compression_of(&parts[0], declared, share)?;
        for part in parts.iter_mut().filter(|_| preamble.bytes.is_none()) {
            part.skipped = part.length(compression)?.saturating_sub(share);
        }
        let (stream, note) = Stream::new(parts, compression, layout)?;
        return Ok((Box::new(stream), note));
    }
    if preamble.bytes.is_none() {
        return Err(IoError::malformed("the header skips −1 bytes, which text does not allow"));
    }
    let (mut bytes, mut note) = (Vec::new(), None);
    for Part { path, offset, skipped } in parts {
        let text = disk::read_text(&path)?;
        let mut cursor = Cursor::at(&text, offset.saturating_add(skipped) as usize);
        let decoded = decode_text(&mut cursor, encoding, share as usize, layout);
        bytes.extend(decoded.map_err(|error| error.in_file(&path))?);
        let may_be_cut = encoding == Encoding::Decimal && cursor.ends_in_a_number();
        note = note.or(may_be_cut.then_some(Note::EndsInANumber));
    }
    Ok((Box::new(InMemory(bytes)), note))
}

/// Headers call gzip zlib, or say nothing of it. But raw voxels may start like gzip by chance.
fn compression_of(
    part: &Part,
    declared: Option<Compression>,
    share: u64,
) -> Result<Option<Compression>> {
    let mut start = Vec::new();
    let file = disk::open_at(&part.path, part.offset.min(disk::size_of(&part.path)?))?;
    file.take(8).read_to_end(&mut start).map_err(IoError::reading)?;
    let is_named = |ending| part.path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
    let is_packed = declared.is_some()
        || is_named("gz")
        || is_named("bz2")
        || part.length(None)? < share.saturating_add(part.skipped);
    Ok(Compression::announced_by(&start).filter(|_| is_packed).or(declared))
}

fn skip_lines(part: &mut Part, count: usize) -> Result<()> {
    let mut file = BufReader::new(disk::open_at(&part.path, part.offset)?);
    for _ in 0..count {
        match file.skip_until(b'\n').map_err(IoError::reading)? {
            0 => break,
            length => part.offset += length as u64,
        }
    }
    Ok(())
}

fn decode_text(
    cursor: &mut Cursor<'_>,
    encoding: Encoding,
    size: usize,
    layout: &Layout,
) -> Result<Vec<u8>> {
    let bytes = if encoding == Encoding::Decimal {
        let count = size / layout.data_type.size();
        Numbers::from_text(cursor, layout.data_type, count)?.into_declared_bytes()?
    } else {
        cursor.check_room(size, 2, "bytes")?;
        let mut digit = || {
            cursor.is_at_end();
            let [letter] = cursor.take_array("a hexadecimal digit")?;
            char::from(letter).to_digit(16).ok_or_else(|| cursor.unexpected("a hexadecimal digit"))
        };
        (0..size).map(|_| Ok((16 * digit()? + digit()?) as u8)).collect::<Result<_>>()?
    };
    match cursor.word() {
        Some(_) => Err(cursor.unexpected(&format!("nothing after the {layout}"))),
        None => Ok(bytes),
    }
}
