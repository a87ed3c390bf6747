//! Puts a source or a reaction on a problem, from labels, regions or a file.

use std::path::Path;

use wirebasket_io::{Format, Input, ReadOptions, Voxels};
use wirebasket_solver::{ProblemBuilder, VoxelGrid};

use super::Medium;
use crate::error::{About, Error, Result};
use crate::loading::Term;
use crate::materials::DEFAULT;
use crate::remedy::Remedy;
use crate::session::Session;
use crate::text;
use crate::voxels::Uncropped;

pub fn add_source<'a>(
    problem: ProblemBuilder<'a>,
    f: &Term,
    medium: &'a dyn Medium,
    session: &Session,
) -> Result<ProblemBuilder<'a>> {
    Ok(match f {
        Term::Uniform(f) => problem.source(*f),
        Term::ByCell(f) => problem.cell_sources(f.clone()),
        Term::File(path) => problem.cell_sources(from_file(
            session,
            path,
            medium,
            "a source",
            Remedy::SourceByRegion,
        )?),
        Term::ByRegion(named) => {
            let regions = medium.regions().ok_or_else(|| {
                Error::new("there are no labels to give a source", Remedy::SourceWithoutLabels)
            })?;
            regions.add_sources(session, problem, named)?
        }
    })
}

pub fn add_reaction<'a>(
    problem: ProblemBuilder<'a>,
    c: &Term,
    medium: &'a dyn Medium,
    session: &Session,
) -> Result<ProblemBuilder<'a>> {
    let terms = match c {
        Term::Uniform(c) => return Ok(problem.reaction(*c)),
        Term::ByCell(c) => return Ok(problem.cell_reactions(c.clone())),
        Term::File(path) => {
            let on_a_mesh = "give the reaction by region on a mesh".into();
            return Ok(problem.cell_reactions(from_file(
                session,
                path,
                medium,
                "a reaction",
                on_a_mesh,
            )?));
        }
        Term::ByRegion(terms) => terms,
    };
    let (defaults, named): (Vec<_>, Vec<_>) =
        terms.iter().cloned().partition(|(name, _)| name == DEFAULT);
    let elsewhere = defaults.last().map_or(0.0, |&(_, c)| c);
    let problem = problem.reaction(elsewhere);
    match medium.regions() {
        _ if named.is_empty() => Ok(problem),
        Some(regions) => regions.add_reactions(session, problem, &named, elsewhere),
        None => Err(Error::new(
            "there are no labels to give a reaction",
            "give one coefficient for everywhere, or one for each voxel",
        )),
    }
}

fn from_file(
    session: &Session,
    path: &Path,
    medium: &dyn Medium,
    what: &str,
    on_a_mesh: Remedy,
) -> Result<Vec<f64>> {
    let Some(grid) = medium.geometry().grid() else {
        return Err(Error::new(format!("{what} from a file is for voxels"), on_a_mesh));
    };
    read_values(session, path, grid, medium.uncropped(), what).about(&path.display().to_string())
}

/// The file may have the shape of the image before its crop, or after.
fn read_values(
    session: &Session,
    path: &Path,
    grid: VoxelGrid,
    uncropped: Option<Uncropped>,
    what: &str,
) -> Result<Vec<f64>> {
    let options = ReadOptions::new();
    if !Format::of(path, &options)?.is_mesh()
        && let Input::Volume(volume) = wirebasket_io::open(path, &options)?
        && volume.components() == 1
        && let Some(cells) = match uncropped {
            Some(whole) if whole.shape == volume.shape() => Some(whole.kept),
            _ => (grid.shape() == volume.shape()).then(|| grid.cells()),
        }
        && let Voxels::Values(values) = volume.read(&cells)?
    {
        // Only its numbers are used, on the sample's own grid.
        for note in volume.notes().iter().filter(|it| it.is_warning() && !it.is_about_voxel_size())
        {
            session.warn(format!("{}: {note}", path.display()));
        }
        return Ok(values);
    }
    let voxels = text::product(grid.shape());
    Err(Error::new(
        format!("this does not fit as {what}"),
        format!("give one floating-point number for each of {voxels} voxels"),
    ))
}
