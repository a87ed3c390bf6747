//! Chooses the cell arrays that hold the regions, the values and the marks of ghost cells.

use crate::cell_values::{ValueTable, unknown_array, unused_alpha};
use crate::error::{IoError, Result};
use crate::mesh::builder::MeshBuilder;
use crate::numbers::Numbers;
use crate::vtk::{GHOST_TYPE, looks_like_regions};
use crate::{Note, ReadOptions};

/// A cell array, as far as the choice depends on it.
pub(super) struct Candidate<'a> {
    pub name: &'a str,
    pub is_integer: bool,
    pub components: usize,
    pub doubts: Vec<Note>,
}

/// The places of the arrays that are used.
pub(super) struct Choice<'a> {
    candidates: &'a [Candidate<'a>],
    regions: Option<usize>,
    values: Option<usize>,
    ghosts: Option<usize>,
}

/// The arrays of one piece that are used.
#[derive(Default)]
pub(super) struct CellArrays<'a> {
    pub tags: Option<Numbers<'a>>,
    /// Whether the tags are Gmsh's, whose sign is an orientation.
    pub are_tags_signed: bool,
    pub values: Option<Vec<f64>>,
    pub ghosts: Option<Numbers<'a>>,
}

impl<'a> Choice<'a> {
    /// `is_whole` tells whether the array at a place holds only whole numbers.
    pub fn new(
        candidates: &'a [Candidate<'a>],
        options: &ReadOptions,
        is_whole: impl Fn(usize) -> bool,
        mesh: &mut MeshBuilder,
    ) -> Result<Self> {
        let names: Vec<_> = candidates.iter().map(|array| array.name.to_owned()).collect();
        let place_of = |wanted: &str| names.iter().position(|name| name == wanted);
        let mut values = None;
        if let Some(wanted) = &options.array {
            let place = place_of(wanted).ok_or_else(|| unknown_array(wanted, &names))?;
            mesh.values = Some(ValueTable::new(wanted, candidates[place].components)?);
            values = Some(place);
        }
        let mut scalars = (0..candidates.len()).filter(|&place| candidates[place].components == 1);
        let regions = match &options.regions {
            Some(wanted) => Some(
                (scalars.find(|&place| names[place] == *wanted))
                    .ok_or_else(|| unknown_regions(wanted, &names))?,
            ),
            None => {
                let mut likely = scalars.filter(|&place| looks_like_regions(&names[place]));
                let of_integers = likely.clone().find(|&place| candidates[place].is_integer);
                of_integers.or_else(|| likely.find(|&place| is_whole(place)))
            }
        };
        match regions {
            Some(place) => mesh.notes.push(Note::RegionArray(names[place].clone())),
            None if names.is_empty() || values.is_some() => {}
            None => mesh.notes.push(Note::NoRegionArray(names.clone())),
        }
        if regions.is_some() && values.is_none() {
            mesh.notes.extend(unused_alpha(names.iter().map(|name| &**name)));
        }
        let used = regions.into_iter().chain(values);
        mesh.notes.extend(used.flat_map(|place| candidates[place].doubts.clone()));
        Ok(Self { candidates, regions, values, ghosts: place_of(GHOST_TYPE) })
    }

    /// Warns if the cells have no array in use, but one of these on the points seems meant.
    pub fn check_point_arrays<'n>(&self, mut names: impl Iterator<Item = &'n str>) -> Option<Note> {
        let name =
            names.find(|&name| looks_like_regions(name) || unused_alpha([name]).is_some())?;
        let effect = "regions and α must be cell arrays; convert it to one";
        (self.regions.or(self.values).is_none())
            .then(|| Note::ignored(format!("the point array {name:?}"), effect))
    }

    /// Fetches a piece's arrays by their places.
    pub fn read<'b>(&self, fetch: impl Fn(usize) -> Result<Numbers<'b>>) -> Result<CellArrays<'b>> {
        let name = |place: usize| self.candidates[place].name;
        let integers = |place| fetch(place)?.into_integers(name(place));
        Ok(CellArrays {
            tags: self.regions.map(integers).transpose()?,
            are_tags_signed: self.regions.map(name) == Some("CellEntityIds"),
            values: self.values.map(|place| fetch(place)?.floats()).transpose()?,
            ghosts: self.ghosts.map(integers).transpose()?,
        })
    }
}

fn unknown_regions(wanted: &str, names: &[String]) -> IoError {
    let remedy = match names {
        [] => "leave out --regions: the file has no cell arrays".to_owned(),
        _ => format!("give --regions one of {names:?}"),
    };
    IoError::bad_request(format!("no cell array of single numbers is called {wanted:?}"), remedy)
}
