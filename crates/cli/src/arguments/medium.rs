//! The options that say what to read, and which α it stands for.

use std::path::PathBuf;

use clap::Args;
use wirebasket_study::{Crop, DataType, ReadOptions, Sample};

use super::values::{self, Material, Named, Spacing};

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct FileArgs {
    /// A mesh (.msh, .vtk, .vtu, .mesh, .inp), or voxels (.npy, .tif, a folder of slices, .mhd,
    /// .nrrd, .mrc, .vti, raw)
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// The size of a voxel, or `file` for the one stated there [default: stated, or 1,1,1]
    #[arg(long, value_name = "DX,DY,DZ", allow_hyphen_values = true)]
    #[arg(value_parser = values::spacing)]
    spacing: Option<Spacing>,
    /// Keep only these voxels. Ends are as in a Python slice, and may be left out
    #[arg(long, value_name = "X0:X1,Y0:Y1,Z0:Z1", allow_hyphen_values = true)]
    crop: Option<Crop>,
    /// A raw file's number of voxels
    #[arg(long, value_name = "NX,NY,NZ", value_parser = values::shape)]
    shape: Option<[usize; 3]>,
    /// A raw file's type of number: u8, u16, i32, f32, f64, u16be, …
    #[arg(long, value_name = "TYPE")]
    dtype: Option<DataType>,
    /// The cell array that holds a VTK mesh's regions, or a VTK image's labels
    #[arg(long, value_name = "NAME")]
    regions: Option<String>,
    /// Take α from this array of 1, 3, 6 or 9 components for each cell
    #[arg(long, value_name = "NAME")]
    alpha_array: Option<String>,
}

impl FileArgs {
    pub fn sample(&self) -> Sample {
        let sample = Sample::file(&self.path).read_options(self.read_options());
        let sample = self.crop.into_iter().fold(sample, Sample::crop);
        match self.spacing {
            Some(Spacing::Given(sizes)) => sample.spacing(sizes),
            Some(Spacing::FromTheFile) => sample.stated_spacing(),
            None => sample,
        }
    }

    fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(shape) = self.shape {
            options = options.shape(shape);
        }
        if let Some(data_type) = self.dtype {
            options = options.data_type(data_type);
        }
        if let Some(name) = &self.regions {
            options = options.regions(name);
        }
        if let Some(name) = &self.alpha_array {
            options = options.array(name);
        }
        options
    }
}

#[derive(Args)]
pub struct MediumArgs {
    #[command(flatten)]
    file: FileArgs,
    /// α (1, 3 or 6 numbers) for a label, a range A..B, a region's tag or name, or `default`. Or
    /// `file`, for an Abaqus deck's own
    #[arg(long, value_name = "REGION=ALPHA", help_heading = "Problem")]
    #[arg(allow_hyphen_values = true, value_parser = values::material)]
    material: Vec<Material>,
    /// The label, range A..B or region that conducts: α is 1 there, and 0 elsewhere
    #[arg(long, value_name = "LABEL", help_heading = "Problem")]
    #[arg(allow_hyphen_values = true, conflicts_with = "material")]
    phase: Vec<String>,
    /// A label or region that is no part of the sample, as the air around a core
    #[arg(long, value_name = "LABEL", help_heading = "Problem", allow_hyphen_values = true)]
    outside: Vec<String>,
    /// u jumps by R times the flux per area between two labels or regions, or as SURFACE=R across a
    /// mesh's inner surface. `inf` insulates
    #[arg(long, value_name = "A,B=R", help_heading = "Problem")]
    #[arg(allow_hyphen_values = true, value_parser = values::contact)]
    contact: Vec<Named<f64>>,
}

impl MediumArgs {
    pub fn sample(&self) -> Sample {
        let sample = self.phase.iter().fold(self.file.sample(), Sample::phase);
        let sample = self.outside.iter().fold(sample, Sample::outside);
        let sample = self.contact.iter().fold(sample, |sample, Named { name, value }| {
            match name.split_once(',') {
                Some((first, second)) => sample.contact(first, second, *value),
                None => sample.surface_contact(name, *value),
            }
        });
        self.material.iter().fold(sample, |sample, material| match material {
            Material::FromTheFile => sample.stated_materials(),
            Material::Given(given) => sample.material(&given.name, given.value),
        })
    }
}
