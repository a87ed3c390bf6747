//! Puts a source on a problem.

use std::collections::BTreeMap;
use std::path::Path;

use wirebasket::{ProblemBuilder, VoxelGrid};
use wirebasket_io::{Format, Input, ReadOptions, Voxels};

use super::Medium;
use super::census::Census;
use super::image::Image;
use crate::arguments::{Named, Source};
use crate::failure::{About, Failure, Result};
use crate::text;

/// What a source can vary over.
#[derive(Clone, Copy)]
pub enum Support<'a> {
    Grid(VoxelGrid),
    Image(&'a Image),
    Mesh,
}

impl<'a> From<&'a Medium> for Support<'a> {
    fn from(medium: &'a Medium) -> Self {
        match medium {
            Medium::Image(image) if image.volume.holds_labels() => Self::Image(image),
            Medium::Image(image) => Self::Grid(image.grid),
            Medium::Mesh(_) => Self::Mesh,
        }
    }
}

pub fn impose<'a>(
    problem: ProblemBuilder<'a>,
    source: Source,
    support: Support<'_>,
) -> Result<ProblemBuilder<'a>> {
    match (source, support) {
        (Source::Uniform(f), _) => Ok(problem.source(f)),
        (Source::ByRegion(terms), Support::Mesh) => Ok(terms
            .into_iter()
            .fold(problem, |problem, term| problem.region_source(term.name, term.value))),
        (Source::ByRegion(terms), Support::Image(image)) => {
            Ok(problem.cell_sources(by_label(image, &terms)?))
        }
        (Source::ByRegion(_), Support::Grid(_)) => Err(Failure::new(
            "there are no labels to give a source",
            "use --source F, or --source-file FILE",
        )),
        (Source::File(path), Support::Grid(grid) | Support::Image(&Image { grid, .. })) => {
            Ok(problem.cell_sources(from_file(&path, grid).about(&path.display().to_string())?))
        }
        (Source::File(_), Support::Mesh) => {
            Err(Failure::new("--source-file is for voxels", "use --source REGION=F on a mesh"))
        }
    }
}

fn by_label(image: &Image, terms: &[Named<f64>]) -> Result<Vec<f64>> {
    let Voxels::Labels(labels) = image.volume.read(&image.grid.cells())? else {
        unreachable!("an image is a support only if it holds labels");
    };
    let census = Census(labels.counts());
    let entry = |Named { name, value }: &Named<f64>| {
        Ok((census.find(name).ok_or_else(|| census.unknown_label(name))?, *value))
    };
    let sources = terms.iter().map(entry).collect::<Result<BTreeMap<_, _>>>()?;
    Ok(labels.map(|label| sources.get(&label).copied().unwrap_or(0.0)))
}

fn from_file(path: &Path, grid: VoxelGrid) -> Result<Vec<f64>> {
    let options = ReadOptions::new();
    if !Format::of(path, &options)?.is_mesh()
        && let Input::Volume(volume) = wirebasket_io::open(path, &options)?
        && (volume.shape(), volume.components()) == (grid.shape(), 1)
        && let Voxels::Values(sources) = volume.read(&grid.cells())?
    {
        return Ok(sources);
    }
    Err(Failure::new(
        "this does not fit as a source",
        format!(
            "give one floating-point number for each of {} voxels",
            text::product(grid.shape())
        ),
    ))
}
