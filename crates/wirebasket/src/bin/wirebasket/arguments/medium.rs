//! The options that say what to read, and which α it stands for.

use std::path::PathBuf;

use clap::Args;
use wirebasket::Tensor;
use wirebasket_io::{DataType, ReadOptions};

use super::{Named, values};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct FileArgs {
    /// A mesh (.msh, .vtk, .vtu, .mesh), or voxels (.npy, .tif, a folder of slices, raw)
    #[arg(value_name = "FILE")]
    pub path: PathBuf,
    /// The size of a voxel [default: 1,1,1]
    #[arg(long, value_name = "DX,DY,DZ", allow_hyphen_values = true)]
    #[arg(value_parser = values::spacing)]
    pub spacing: Option<[f64; 3]>,
    /// A raw file's number of voxels
    #[arg(long, value_name = "NX,NY,NZ", value_parser = values::shape)]
    shape: Option<[usize; 3]>,
    /// A raw file's type of number: u8, u16, i32, f32, f64, u16be, …
    #[arg(long, value_name = "TYPE")]
    dtype: Option<DataType>,
    /// The cell array that holds a VTK mesh's regions
    #[arg(long, value_name = "NAME")]
    regions: Option<String>,
}

impl FileArgs {
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    pub fn read_options(&self) -> ReadOptions {
        let options = self.shape.into_iter().fold(ReadOptions::new(), ReadOptions::shape);
        let options = self.dtype.into_iter().fold(options, ReadOptions::data_type);
        self.regions.iter().fold(options, ReadOptions::regions)
    }
}

#[derive(Args)]
pub struct MediumArgs {
    #[command(flatten)]
    pub file: FileArgs,
    /// α (1, 3 or 6 numbers) for a label, a region's tag or name, or `default`
    #[arg(long, value_name = "REGION=ALPHA", help_heading = "Problem")]
    #[arg(allow_hyphen_values = true, value_parser = values::material)]
    material: Vec<Named<Tensor>>,
    /// The label or region that conducts: α is 1 there, and 0 elsewhere
    #[arg(long, value_name = "LABEL", help_heading = "Problem")]
    #[arg(allow_negative_numbers = true, conflicts_with = "material")]
    pub phase: Vec<String>,
}

impl MediumArgs {
    /// What `--material` or `--phase` says, in order. The name `default` covers all others.
    pub fn materials(&self) -> Vec<Named<Tensor>> {
        if self.phase.is_empty() {
            return self.material.clone();
        }
        let material = |name: &str, alpha: f64| Named { name: name.into(), value: alpha.into() };
        let conductors = self.phase.iter().map(|name| material(name, 1.0));
        [material("default", 0.0)].into_iter().chain(conductors).collect()
    }
}
