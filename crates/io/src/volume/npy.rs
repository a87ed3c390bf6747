//! The header of a NumPy array.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::array::{ArrayFile, MemoryOrder};
use super::{Layout, Storage, Volume};
use crate::data_type::{ByteOrder, Class};
use crate::error::{IoError, Result};
use crate::{DataType, Place, text};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";

/// Only structured types need longer headers, and their start is enough to refuse them.
const LONGEST_DICTIONARY: u64 = 1 << 20;

pub(crate) struct Header {
    pub layout: Layout,
    pub array: ArrayFile,
}

pub(super) fn open(path: &Path) -> Result<Volume> {
    let header = Header::read(&mut File::open(path).map_err(IoError::reading)?)?;
    Ok(Volume::new(path, header.layout, Storage::Array(header.array)))
}

impl Header {
    /// Reads the header, and checks that exactly its array follows.
    pub fn read(file: &mut File) -> Result<Self> {
        let file_size = file.metadata().map_err(IoError::reading)?.len();
        let preamble = Preamble::read(file).map_err(|error| error.at(Place::Byte(0)))?;
        let offset = preamble.size + preamble.dictionary_size;
        if offset > file_size {
            let cause = format!("the header takes {offset} bytes, but the file holds {file_size}");
            return Err(IoError::truncated(cause).at(Place::Byte(file_size)));
        }
        let mut dictionary = vec![0; preamble.dictionary_size.min(LONGEST_DICTIONARY) as usize];
        file.read_exact(&mut dictionary).map_err(IoError::reading)?;
        let header = Self::parse(&text::decode(&dictionary), offset)
            .map_err(|error| error.at(Place::Byte(preamble.size)))?;

        header.layout.check_room(offset, file_size)?;
        let end = offset + header.layout.total_bytes();
        if file_size > end {
            let cause = format!("{} more bytes follow the {}", file_size - end, header.layout);
            let remedy = "save one array to a file, with numpy.save";
            return Err(IoError::unsupported(cause, remedy).at(Place::Byte(end)));
        }
        Ok(header)
    }

    /// Whether the array has one native `f64` for each voxel, with x fastest.
    pub fn is_plain_f64(&self) -> bool {
        Some(self.layout.data_type) == DataType::new(Class::Float, 8, ByteOrder::NATIVE)
            && self.layout.components == 1
            && self.array.order == MemoryOrder::C
    }

    fn parse(dictionary: &str, offset: u64) -> Result<Self> {
        let data_type = parse_data_type(value_of("descr", dictionary)?)?;
        let order = match value_of("fortran_order", dictionary)? {
            value if value.starts_with("False") => MemoryOrder::C,
            value if value.starts_with("True") => MemoryOrder::Fortran,
            _ => return Err(IoError::malformed("fortran_order is neither True nor False")),
        };
        let axes = parse_axes(value_of("shape", dictionary)?)
            .ok_or_else(|| IoError::malformed("the shape is not a tuple of whole numbers"))?;
        Ok(Self { layout: layout_of(&axes, data_type)?, array: ArrayFile { offset, order } })
    }
}

/// The magic string, the version and the length of the dictionary.
struct Preamble {
    size: u64,
    dictionary_size: u64,
}

impl Preamble {
    fn read(file: &mut File) -> Result<Self> {
        let mut start = [0; 8];
        file.read_exact(&mut start).map_err(IoError::reading)?;
        let remedy = "save the array with numpy.save";
        let length_bytes = match start.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            Some(_) => {
                let cause = format!("version {} of the .npy format is unknown", start[6]);
                return Err(IoError::unsupported(cause, remedy));
            }
            None => return Err(IoError::unsupported("this is not a .npy file", remedy)),
        };
        let mut length = [0; 8];
        file.read_exact(&mut length[..length_bytes]).map_err(IoError::reading)?;
        Ok(Self { size: 8 + length_bytes as u64, dictionary_size: u64::from_le_bytes(length) })
    }
}

/// The rest of a Python dictionary, from the value of `key` on.
fn value_of<'a>(key: &str, dictionary: &'a str) -> Result<&'a str> {
    let after_key = |quote| dictionary.split_once(&format!("{quote}{key}{quote}"));
    after_key('\'')
        .or_else(|| after_key('"'))
        .and_then(|(_, rest)| rest.trim_start().strip_prefix(':'))
        .map(str::trim_start)
        .ok_or_else(|| IoError::malformed(format!("the header has no {key}")))
}

fn parse_data_type(value: &str) -> Result<DataType> {
    let refuse = |what: &str| {
        let remedy = "save integer labels or real values, as with array.astype('float64')";
        IoError::unsupported(format!("the array holds {what}"), remedy)
    };
    if value.starts_with(['[', '(']) {
        return Err(refuse("structured records"));
    }
    let description = value.split(['\'', '"']).nth(1).unwrap_or_default();
    let order = match description.chars().next() {
        Some('<') => ByteOrder::Little,
        Some('>') => ByteOrder::Big,
        _ => ByteOrder::NATIVE,
    };
    let unknown = || refuse(&format!("the unknown type {}", text::excerpt(description.as_bytes())));
    let code = description.trim_start_matches(['<', '>', '|', '=']);
    let (letter, size) = code.split_at_checked(1).ok_or_else(unknown)?;
    let class = match letter {
        "b" => Class::Boolean,
        "u" => Class::Unsigned,
        "i" => Class::Signed,
        "f" if matches!(size, "12" | "16") => return Err(refuse("long doubles")),
        "f" => Class::Float,
        "c" => return Err(refuse("complex numbers")),
        "S" | "U" => return Err(refuse("strings")),
        "M" | "m" => return Err(refuse("dates or durations")),
        "O" => return Err(refuse("Python objects")),
        _ => return Err(unknown()),
    };
    size.parse().ok().and_then(|size| DataType::new(class, size, order)).ok_or_else(unknown)
}

fn parse_axes(value: &str) -> Option<Vec<usize>> {
    let (lengths, _) = value.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote long integers with an L.
    let parse = |length: &str| length.trim().trim_end_matches('L').parse().ok();
    lengths.trim().split_terminator(',').map(parse).collect()
}

fn layout_of(axes: &[usize], data_type: DataType) -> Result<Layout> {
    match *axes {
        [nz, ny, nx] | [nz, ny, nx, 1] => Layout::new([nx, ny, nz], 1, data_type),
        [nz, ny, nx, components @ (3 | 6)] if data_type.is_float() => {
            Layout::new([nx, ny, nz], components, data_type)
        }
        [_, _, _, components @ (3 | 6)] => Err(IoError::unsupported(
            format!("each voxel holds {components} integers, but can have only one label"),
            "save one label for each voxel, or a tensor's components as floating-point numbers",
        )),
        _ => Err(IoError::unsupported(
            format!("the array has the shape {axes:?}"),
            "save it as (z, y, x), (z, y, x, 3) or (z, y, x, 6); one slice is array[None]",
        )),
    }
}
