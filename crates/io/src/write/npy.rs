//! NumPy arrays of `f64`, written by one process or by several.

use std::fs::File;
use std::io::{Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use wirebasket_mesh::Window;

use super::PendingFile;
use super::pending::write_durably;
use crate::data_type::ByteOrder;
use crate::error::{IoError, Result};
use crate::npy::{Header, MAGIC, MemoryOrder};
use crate::runs::runs;
use crate::volume::npy::checked_layout;

/// Writes a one-dimensional `.npy` array.
pub fn write_npy_list(file: &mut PendingFile, values: &[f64]) -> Result<()> {
    write_whole(file, &header(&format!("{},", values.len()), MemoryOrder::C), values)
}

/// Writes a two-dimensional array, given column by column.
pub(super) fn write_columns(
    file: &mut PendingFile,
    [rows, columns]: [usize; 2],
    values: &[f64],
) -> Result<()> {
    write_whole(file, &header(&format!("{rows}, {columns}"), MemoryOrder::Fortran), values)
}

/// Writes a `.npy` array indexed (z, y, x). `shape` lists x first, and `values` has x fastest.
pub fn write_npy_grid(file: &mut PendingFile, shape: [usize; 3], values: &[f64]) -> Result<()> {
    file.blame(check_length(&Window::whole(shape), values.len()))?;
    write_whole(file, &grid_header(shape), values)
}

/// The same from values that come part by part, and together fill the shape.
pub fn write_npy_parts(
    file: &mut PendingFile,
    shape: [usize; 3],
    parts: impl IntoIterator<Item = Vec<f64>>,
) -> Result<()> {
    let mut count = 0;
    file.write_with(|sink| {
        sink.write_all(&grid_header(shape))?;
        parts.into_iter().try_for_each(|values| {
            count += values.len();
            sink.write_all(bytemuck::cast_slice(&values))
        })
    })?;
    file.blame(check_length(&Window::whole(shape), count))
}

/// Starts a `.npy` array like that of [`write_npy_grid`], for several processes to fill.
///
/// It gives the temporary path, which each process passes to [`write_npy_window`]. Commit `file`
/// once all have succeeded. Values that nobody writes are zero.
pub fn create_shared_npy(file: &mut PendingFile, shape: [usize; 3]) -> Result<PathBuf> {
    let header = grid_header(shape);
    let size = header.len() + Window::whole(shape).len() * size_of::<f64>();
    let path = file.fill(|sink| {
        sink.get_ref().set_len(size as u64)?;
        sink.write_all(&header)
    })?;
    Ok(path.to_owned())
}

/// Writes one window of the array that [`create_shared_npy`] started, with x fastest.
pub fn write_npy_window(shared: impl AsRef<Path>, window: &Window, values: &[f64]) -> Result<()> {
    let path = shared.as_ref();
    fill_window(path, window, values).map_err(|error| error.in_file(path))
}

fn fill_window(path: &Path, window: &Window, values: &[f64]) -> Result<()> {
    check_length(window, values.len())?;
    let mut file = File::options().read(true).write(true).open(path).map_err(IoError::writing)?;
    let header = Header::read(&mut file)?;
    if !header.is_plain_f64() {
        let remedy = "pass the path that create_shared_npy gave";
        return Err(IoError::bad_request("this is not a shared array of f64", remedy));
    }
    let layout = checked_layout(&header)?;
    layout.check_window(window)?;
    let bytes: &[u8] = bytemuck::cast_slice(values);
    let written = write_durably(&file, |sink| {
        runs(layout.shape, window, size_of::<f64>()).try_for_each(|run| {
            sink.seek(SeekFrom::Start(header.offset + run.in_array))?;
            sink.write_all(&bytes[run.in_window])
        })
    });
    written.map_err(IoError::writing)
}

fn write_whole(file: &mut PendingFile, header: &[u8], values: &[f64]) -> Result<()> {
    file.write_with(|sink| {
        sink.write_all(header)?;
        sink.write_all(bytemuck::cast_slice(values))
    })
}

fn check_length(window: &Window, count: usize) -> Result<()> {
    if count == window.len() {
        return Ok(());
    }
    let cause = format!("{count} values do not fill the shape {:?}", window.shape());
    Err(IoError::bad_request(cause, format!("give {} values", window.len())))
}

fn grid_header([nx, ny, nz]: [usize; 3]) -> Vec<u8> {
    header(&format!("{nz}, {ny}, {nx}"), MemoryOrder::C)
}

/// A header of version 1.0, padded so that the values start at a multiple of 64 bytes.
fn header(axes: &str, memory_order: MemoryOrder) -> Vec<u8> {
    const PREAMBLE_SIZE: usize = 10;
    let order = if ByteOrder::NATIVE == ByteOrder::Big { '>' } else { '<' };
    let is_fortran = if memory_order == MemoryOrder::Fortran { "True" } else { "False" };
    let dictionary =
        format!("{{'descr': '{order}f8', 'fortran_order': {is_fortran}, 'shape': ({axes})}}");
    let length = (PREAMBLE_SIZE + dictionary.len() + 1).next_multiple_of(64) - PREAMBLE_SIZE;
    let padded = format!("{dictionary:0$}\n", length - 1);
    [MAGIC, &[1, 0], &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}
