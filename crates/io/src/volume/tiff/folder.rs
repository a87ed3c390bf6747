//! The slices in a folder.

use std::fs;
use std::path::{Path, PathBuf};

use crate::Format;
use crate::error::{IoError, Result};

/// The TIFF files of a folder in natural order, at least one. Hidden files do not count.
pub(super) fn slices_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut slices = Vec::new();
    for entry in fs::read_dir(folder).map_err(IoError::reading)? {
        let entry = entry.map_err(IoError::reading)?;
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !is_hidden && Format::by_extension(&entry.path()) == Some(Format::Tiff) {
            slices.push(entry.path());
        }
    }
    if slices.is_empty() {
        let cause = "the folder has no .tif or .tiff files";
        return Err(IoError::unsupported(cause, "give a file, or a folder of TIFF slices"));
    }
    slices.sort_by_cached_key(|path| (natural_key(path), path.clone()));
    Ok(slices)
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum NamePart {
    /// Without leading zeros, so that a longer number is a larger one.
    Number {
        length: usize,
        digits: Vec<u8>,
    },
    Letters(Vec<u8>),
}

/// Orders `slice2` before `Slice10`.
fn natural_key(path: &Path) -> Vec<NamePart> {
    let name = path.file_stem().unwrap_or_default().as_encoded_bytes();
    let part = |bytes: &[u8]| {
        if !bytes[0].is_ascii_digit() {
            return NamePart::Letters(bytes.to_ascii_lowercase());
        }
        let digits: Vec<_> = bytes.iter().copied().skip_while(|&digit| digit == b'0').collect();
        NamePart::Number { length: digits.len(), digits }
    };
    name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(part).collect()
}
