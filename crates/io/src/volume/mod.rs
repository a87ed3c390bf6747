//! Voxel volumes, read one window at a time.

mod array;
mod blanking;
mod channels;
mod detached;
mod folder;
mod geometry;
mod labels;
mod layout;
mod mrc;
pub(crate) mod npy;
mod opened;
mod picture;
mod raw;
mod storage;
mod stream;
mod tiff;
mod tones;
mod vtk;

use std::path::Path;

pub(crate) use self::folder::format_of_slices;
pub use self::labels::Labels;
pub use self::opened::{Volume, Voxels};
use crate::error::Result;
use crate::{Format, ReadOptions};

pub(crate) fn open(path: &Path, format: Format, options: &ReadOptions) -> Result<Volume> {
    let volume = match format {
        Format::Npy => npy::open(path),
        Format::Tiff if path.is_dir() => tiff::open_folder(path, folder::slices_in(path)?),
        Format::Tiff => tiff::open_file(path),
        Format::Png | Format::Bmp => picture::open(path, folder::slices_in(path)?),
        Format::MetaImage => detached::metaimage::open(path),
        Format::Nrrd => detached::nrrd::open(path),
        Format::Mrc => mrc::open(path),
        Format::Vti => vtk::xml::open(path, options),
        Format::LegacyVtkImage => vtk::legacy::open(path, options),
        _ => raw::open(path, options),
    }?;
    volume.check_one_slice()?;
    Ok(volume)
}
