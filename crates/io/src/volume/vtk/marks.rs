//! The arrays with which VTK blanks points and cells, as it does outside a data set it resamples.

use super::choice::Candidate;
use crate::Note;
use crate::error::{IoError, Result};
use crate::volume::blanking::Marks;
use crate::volume::layout::Layout;
use crate::volume::opened::Volume;
use crate::volume::storage::Storage;
use crate::vtk::{GHOST_TYPE, HIDDEN_CELL};

const VALID_POINT_MASK: &str = "vtkValidPointMask";
const HIDDEN_POINT: i64 = 2;

impl Candidate {
    /// What tells a blanked point or cell by its value, if this is an array of such marks.
    pub fn blanking_rule(&self) -> Option<fn(i64) -> bool> {
        match (&*self.name, self.is_on_cells) {
            (VALID_POINT_MASK, _) => Some(|mark| mark == 0),
            (GHOST_TYPE, false) => Some(|mark| mark & HIDDEN_POINT != 0),
            (GHOST_TYPE, true) => Some(|mark| mark & HIDDEN_CELL != 0),
            _ => None,
        }
    }
}

/// Applies the marks among an image's `arrays` to the voxels of the `chosen` one. `open` is given
/// a place among them.
pub(super) fn blank(
    volume: Volume,
    chosen: &Candidate,
    arrays: &[Candidate],
    mut open: impl FnMut(usize) -> Result<(Layout, Box<dyn Storage>)>,
) -> Result<Volume> {
    let (mut usable, mut on_cells) = (Vec::new(), Vec::new());
    for (place, array) in arrays.iter().enumerate().filter(|_| chosen.blanking_rule().is_none()) {
        let Some(is_blank) = array.blanking_rule() else { continue };
        let (layout, storage) = open(place)?;
        if layout.components != 1 {
            return Err(IoError::malformed(format!("{:?} has several components", array.name)));
        }
        let reach = [0, 1, 2].map(|axis| layout.shape[axis].saturating_sub(volume.shape()[axis]));
        let marks = Marks { storage: storage.into(), layout, is_blank, reach };
        if array.is_on_cells && !chosen.is_on_cells { &mut on_cells } else { &mut usable }
            .push(marks);
    }
    let mut volume = volume.with_blanking(usable)?;
    if volume.blanked_label().is_none() {
        for marks in on_cells {
            let is_in_use = marks.is_in_use()?;
            let effect = "the voxels are points, which VTK has not blanked";
            volume = volume
                .with_notes(is_in_use.then(|| Note::ignored("the blanking of cells", effect)));
        }
    }
    Ok(volume)
}
