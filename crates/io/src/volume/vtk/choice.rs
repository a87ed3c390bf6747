//! Chooses the array of an image that gives the voxels.

use std::path::Path;

use crate::error::{IoError, Result};
use crate::volume::channels::Channels;
use crate::volume::layout::Layout;
use crate::volume::opened::Volume;
use crate::volume::storage::Storage;
use crate::vtk::looks_like_regions;
use crate::{Note, ReadOptions};

#[derive(Clone)]
pub(super) struct Candidate {
    pub name: String,
    pub is_on_cells: bool,
    /// Whether VTK takes it for the data set's scalars.
    pub is_scalars: bool,
    pub doubts: Vec<Note>,
}

/// The place of the array that is named, or else of the one that is evidently meant.
pub(super) fn choose(candidates: &[Candidate], options: &ReadOptions) -> Result<usize> {
    let places = |test: &dyn Fn(&Candidate) -> bool| -> Vec<_> {
        (0..candidates.len()).filter(|&place| test(&candidates[place])).collect()
    };
    let named = |name: &str| {
        let found = places(&|array| array.name == name).into_iter();
        found.max_by_key(|&place| candidates[place].is_on_cells)
    };
    let names: Vec<_> = candidates.iter().map(|array| &array.name).collect();
    if names.is_empty() {
        return Err(IoError::unsupported("the image has no array", "save it with its data"));
    }
    let remedy =
        format!("name one of {names:?}: with --regions for labels, or --alpha-array for α");
    match (&options.array, &options.regions) {
        (Some(_), Some(_)) => Err(IoError::bad_request("an image is read from one array", remedy)),
        (Some(name), None) | (None, Some(name)) => named(name)
            .ok_or_else(|| IoError::bad_request(format!("no array is called {name:?}"), remedy)),
        (None, None) => {
            let only = |places: Vec<usize>| (places.len() == 1).then(|| places[0]);
            named("alpha")
                .or_else(|| only(places(&|array| array.blanking_rule().is_none())))
                .or_else(|| only(places(&|array| looks_like_regions(&array.name))))
                .or_else(|| only(places(&|array| array.is_scalars)))
                .ok_or_else(|| IoError::bad_request("the image has several arrays", remedy))
        }
    }
}

impl Candidate {
    /// How many values it has along an axis with this many points. A flat image has one cell.
    pub fn length(&self, points: usize) -> usize {
        if self.is_on_cells && points > 1 { points - 1 } else { points }
    }

    pub fn volume(
        &self,
        path: &Path,
        layout: Layout,
        storage: Box<dyn Storage>,
        options: &ReadOptions,
    ) -> Result<Volume> {
        let volume = match options.array {
            Some(_) => Volume::new(path, layout, Channels::of_alpha(layout.components)?, storage)
                .of_values(),
            None => Volume::new(path, layout, Channels::implied_by(&layout)?, storage),
        };
        let note = if self.is_on_cells { Note::CellsAsVoxels } else { Note::PointsAsVoxels };
        Ok(volume.with_notes([note(self.name.clone())]).with_notes(self.doubts.clone()))
    }
}
