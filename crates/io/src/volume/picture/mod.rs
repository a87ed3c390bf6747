//! PNG and BMP images: one file, or a folder with a file for each slice.

mod bmp;
mod header;
mod png;

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use wirebasket_mesh::Window;

use self::header::Header;
pub(super) use self::header::spread_bits;
use super::channels::{self, Channels, unscaled};
use super::folder::Slices;
use super::geometry::Geometry;
use super::layout::Layout;
use super::opened::Volume;
use super::storage::{InMemory, Storage};
use super::tones;
use crate::error::Result;
use crate::{Note, disk, memory};

#[derive(Debug)]
struct Pictures {
    files: Vec<PathBuf>,
}

pub(super) fn open(path: &Path, Slices { files, mut notes }: Slices) -> Result<Volume> {
    let read = |file: &PathBuf| read_header(file).map_err(|error| error.in_file(file));
    let headers = files.iter().map(read).collect::<Result<Vec<_>>>()?;
    let first = &headers[0];
    let layout = Layout::new([first.width, first.height, files.len()], 1, first.data_type)?;
    for (header, file) in headers.iter().zip(&files) {
        check_fits(header, &layout).map_err(|error| error.in_file(file))?;
    }
    let tones = headers.iter().map(Header::tones).collect();
    let storage = tones::reconcile(Box::new(Pictures { files }), tones, &mut notes);
    notes.extend(headers.iter().any(|header| header.channels > 1).then_some(Note::GreyAsColour));
    notes.extend(headers.iter().any(|header| header.is_calibrated).then(|| unscaled("pCAL")));
    let geometries: Vec<_> = headers.into_iter().map(|header| header.geometry).collect();
    notes.extend(Geometry::check_slices(&geometries));
    let volume = Volume::new(path, layout, Channels::Plain, storage);
    Ok(volume.with_notes(notes).with_geometry(&geometries[0]))
}

fn is_png(path: &Path) -> Result<bool> {
    Ok(disk::read_start(path, 4)? == b"\x89PNG")
}

fn read_header(path: &Path) -> Result<Header> {
    if is_png(path)? { png::read_header(path) } else { bmp::read_header(path) }
}

fn check_fits(header: &Header, stack: &Layout) -> Result<()> {
    stack.check_slice(&Layout::new([header.width, header.height, 1], 1, header.data_type)?)
}

impl Pictures {
    fn read_layer(&self, path: &Path, stack: &Layout, window: &Window) -> Result<Vec<u8>> {
        let (header, pixels) = if is_png(path)? { png::decode(path) } else { bmp::decode(path) }?;
        check_fits(&header, stack)?;
        let slice = Layout { components: header.channels, ..*stack };
        let pixels = InMemory(pixels).read(&slice, &window.layer(0))?;
        if header.channels > 1 { channels::greys(&pixels, &slice, window) } else { Ok(pixels) }
    }
}

impl Storage for Pictures {
    fn read(&self, layout: &Layout, window: &Window) -> Result<Vec<u8>> {
        let mut bytes = memory::zeroed_bytes(window.len() * layout.voxel_bytes())?;
        let layer_bytes = bytes.len() / window.shape()[2];
        let fill = |(layer, z): (&mut [u8], usize)| {
            let pixels = self.read_layer(&self.files[z], layout, &window.layer(z));
            pixels
                .map(|pixels| layer.copy_from_slice(&pixels))
                .err()
                .map(|e| e.in_file(&self.files[z]))
        };
        let failure = bytes.par_chunks_mut(layer_bytes).zip(window.range(2)).find_map_first(fill);
        failure.map_or(Ok(bytes), Err)
    }
}
