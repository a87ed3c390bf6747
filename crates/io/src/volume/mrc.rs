//! The MRC format of electron microscopy, plain or compressed as a whole.

use std::io::{BufReader, Read};
use std::path::Path;

use mrc::{FileEndian, Header};

use super::channels::Channels;
use super::geometry::{Geometry, refuse_shear};
use super::layout::Layout;
use super::opened::Volume;
use super::storage::{Reordered, Storage};
use super::stream::{Part, Stream};
use crate::compression::{self, Compression};
use crate::data_type::ByteOrder;
use crate::error::{IoError, Result};
use crate::{DataType, Note, disk};

const HEADER_SIZE: usize = 1024;

pub(super) fn open(path: &Path) -> Result<Volume> {
    let compression = Compression::announced_by(&disk::read_start(path, 8)?);
    let mut file = BufReader::new(disk::open_at(path, 0)?);
    let mut bytes = [0; HEADER_SIZE];
    match compression {
        Some(packed) => packed.decoder(file).read_exact(&mut bytes).map_err(compression::failure),
        None => file.read_exact(&mut bytes).map_err(IoError::reading),
    }?;
    let header = Header::decode_from_bytes(&bytes);
    let count = |number: i32| {
        let cause = || format!("the header has the size {number}, so this is no MRC file");
        usize::try_from(number).map_err(|_| IoError::malformed(cause()))
    };
    let (stored_shape, axes) = ([header.nx, header.ny, header.nz], axes_of(&header)?);
    let mut shape = [0; 3];
    for (axis, length) in axes.into_iter().zip(stored_shape) {
        shape[axis] = count(length)?;
    }
    if (401..=630).contains(&header.ispg) && header.mz < header.nz {
        let cause = format!("the file holds several volumes of {} slices", header.mz);
        return Err(IoError::unsupported(cause, "save one volume to a file"));
    }
    let (components, data_type) = voxel_type(&header)?;
    let layout = Layout::new(shape, components, data_type)?;
    let skipped = (HEADER_SIZE + count(header.nsymbt)?) as u64;
    let part = Part { skipped, ..Part::new(path.to_owned()) };
    let (stream, left_over) = Stream::new(vec![part], compression, &layout)?;
    let is_reordered = axes != [0, 1, 2];
    let storage: Box<dyn Storage> = match is_reordered {
        true => Box::new(Reordered { stored: Box::new(stream), axes }),
        false => Box::new(stream),
    };
    Ok(Volume::new(path, layout, Channels::of_pixels(&layout), storage)
        .with_notes(left_over.into_iter().chain(is_reordered.then_some(Note::ReorderedAxes)))
        .with_notes(check_imod(&header, &bytes)?)
        .with_geometry(&geometry(&header)?))
}

/// Looks at the fields that IMOD adds to the standard's.
fn check_imod(header: &Header, bytes: &[u8; HEADER_SIZE]) -> Result<Option<Note>> {
    const HALF_BYTES: u8 = 16;
    const TILT_SERIES: u8 = 1;
    if header.detect_imod().is_none() {
        return Ok(None);
    }
    let is_big = header.detect_endian() == FileEndian::BigEndian;
    let lowest_byte =
        |start: usize, size: usize| bytes[if is_big { start + size - 1 } else { start }];
    if header.mode == 0 && lowest_byte(156, 4) & HALF_BYTES != 0 {
        let cause = "each byte holds two voxels of 4 bits";
        return Err(IoError::unsupported(cause, "save a byte for each voxel"));
    }
    let effect = "its views are taken as slices along z";
    Ok((lowest_byte(160, 2) == TILT_SERIES)
        .then(|| Note::ignored("the mark of a tilt series", effect)))
}

/// Which of x, y and z the columns, the rows and the sections run along.
fn axes_of(header: &Header) -> Result<[usize; 3]> {
    // IMOD marks mirrored rows by a minus sign.
    match [header.mapc, header.mapr, header.maps].map(|axis| axis.unsigned_abs() as usize) {
        [0, 0, 0] => Ok([0, 1, 2]),
        axes if (1..=3).all(|axis| axes.contains(&axis)) => Ok(axes.map(|axis| axis - 1)),
        axes => {
            Err(IoError::malformed(format!("the header has the axes {axes:?}, not 1, 2 and 3")))
        }
    }
}

fn voxel_type(header: &Header) -> Result<(usize, DataType)> {
    // The standard's bytes are signed, but IMOD's may not be, and ITK's show it by their range.
    let has_unsigned_bytes = match header.detect_imod() {
        Some(imod) => !imod.bytes_are_signed,
        None => header.dmin >= 0.0 && header.dmax > f32::from(i8::MAX),
    };
    let (components, name) = match header.mode {
        0 if has_unsigned_bytes => (1, "u8"),
        0 => (1, "i8"),
        1 => (1, "i16"),
        2 => (1, "f32"),
        6 => (1, "u16"),
        12 => (1, "f16"),
        16 => (3, "u8"),
        _ => (0, ""),
    };
    let is_big = header.detect_endian() == FileEndian::BigEndian;
    let data_type = DataType::named(name, if is_big { ByteOrder::Big } else { ByteOrder::Little });
    data_type.map(|data_type| (components, data_type)).ok_or_else(|| {
        let cause = format!("voxels of MRC mode {} cannot be read", header.mode);
        IoError::unsupported(cause, "save real numbers, in mode 0, 1, 2, 6 or 12")
    })
}

fn geometry(header: &Header) -> Result<Geometry> {
    let is_slanted = |degrees: f32| degrees != 0.0 && (degrees - 90.0).abs() > 0.05;
    if [header.alpha, header.beta, header.gamma].into_iter().any(is_slanted) {
        return Err(refuse_shear());
    }
    // The cell was rounded to single precision, so 0.28 over 28 voxels should give 0.01.
    let length = |(cell, voxels): (f32, i32)| {
        format!("{:.6e}", f64::from(cell) / f64::from(voxels)).parse().unwrap_or(0.0)
    };
    let cells = [(header.xlen, header.mx), (header.ylen, header.my), (header.zlen, header.mz)];
    let start = [header.nxstart, header.nystart, header.nzstart];
    Ok(Geometry {
        lengths: cells.map(length),
        units: [Some("Å".to_owned()), None, None],
        is_turned: header.mapr < 0,
        is_shifted: header.origin != [0.0; 3] || start != [0; 3],
        ..Geometry::default()
    })
}
