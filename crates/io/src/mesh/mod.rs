//! Tetrahedral meshes with their regions and surfaces.

mod abaqus;
mod arrays;
mod builder;
mod cell;
mod cell_numbers;
mod file;
mod gmsh;
mod groups;
mod materials;
mod medit;
mod repeats;
mod sides;
mod split;
mod vtk;

use std::path::Path;

pub use self::arrays::{CellBlock, MeshArrays};
pub use self::file::MeshFile;
pub use self::materials::FileMaterials;
use crate::error::Result;
use crate::{Format, ReadOptions, disk};

pub(crate) fn read(path: &Path, format: Format, options: &ReadOptions) -> Result<MeshFile> {
    let bytes = disk::read_text(path)?;
    let builder = match format {
        Format::Gmsh => gmsh::parse(&bytes, options.array.as_deref()),
        Format::LegacyVtk => vtk::legacy::parse(&bytes, options),
        Format::Vtu => vtk::vtu::parse(&bytes, options),
        Format::Abaqus => abaqus::parse(&bytes, path, options.array.as_deref()),
        _ => medit::parse(&bytes),
    }?;
    drop(bytes);
    builder.finish()
}
