//! A volume whose header has been read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use wirebasket_mesh::Window;

use super::blanking::{Blanking, Marks, SpareLabel};
use super::channels::{self, Channels};
use super::geometry::{Geometry, VoxelSize};
use super::labels::Labels;
use super::layout::Layout;
use super::storage::Storage;
use crate::error::Result;
use crate::frame::{Frame, tensor_of};
use crate::{DataType, Note, memory};

/// A voxel volume whose header has been read and checked against the file's size.
#[derive(Clone, Debug)]
pub struct Volume {
    path: PathBuf,
    /// With the components as they are stored.
    layout: Layout,
    channels: Channels,
    storage: Arc<dyn Storage>,
    holds_labels: bool,
    /// The axes in which its tensors are stored, unless they are the array's.
    frame: Option<Box<Frame>>,
    blanking: Option<Box<Blanking>>,
    size: Option<Box<VoxelSize>>,
    notes: Vec<Note>,
}

/// What a window of a [`Volume`] holds, with x fastest.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Voxels {
    /// From integers or booleans.
    Labels(Labels),
    /// From floating-point numbers, with a voxel's components side by side. They are as stored,
    /// so they may be negative or NaN.
    Values(Vec<f64>),
}

impl Volume {
    pub(super) fn new(
        path: &Path,
        layout: Layout,
        channels: Channels,
        storage: Box<dyn Storage>,
    ) -> Self {
        let is_colour = channels == Channels::Colour;
        Self {
            path: path.to_owned(),
            layout,
            channels,
            storage: storage.into(),
            holds_labels: !layout.data_type.is_float(),
            frame: None,
            blanking: None,
            size: None,
            notes: Vec::from_iter(is_colour.then_some(Note::GreyAsColour)),
        }
    }

    pub(super) fn with_notes(mut self, notes: impl IntoIterator<Item = Note>) -> Self {
        self.notes.extend(notes);
        self
    }

    pub(super) fn with_geometry(mut self, geometry: &Geometry) -> Self {
        self.size = geometry.voxel_size(self.layout.shape, &mut self.notes).map(Box::new);
        if self.frame.is_none() && geometry.changes_tensors(self.components()) {
            self.notes.push(Note::Assumed(
                "the file turns its axes, but does not say in which α is given: \
                 its components are taken along the array's own axes"
                    .into(),
            ));
        }
        self
    }

    /// Gives the axes in which α is stored. It must precede [`Self::with_geometry`].
    pub(super) fn with_frame(mut self, frame: Option<Frame>) -> Self {
        self.frame = frame.filter(|_| self.components() > 1).map(Box::new);
        self.notes.extend(self.turning_frame().map(|_| Note::TurnedTensors));
        self
    }

    fn turning_frame(&self) -> Option<Frame> {
        self.frame.as_deref().copied().filter(|&frame| frame != Frame::GLOBAL)
    }

    /// Blanks the voxels that any of `marks` tells it to. It reads all of them once.
    pub(super) fn with_blanking(mut self, marks: Vec<Marks>) -> Result<Self> {
        let mut blanking = Blanking { marks: Vec::new(), label: None };
        for marks in marks {
            if marks.is_in_use()? {
                blanking.marks.push(marks);
            }
        }
        if blanking.marks.is_empty() {
            return Ok(self);
        }
        let (mut count, mut highest) = (0, 0);
        for slab in self.layout.slabs() {
            let blanks = blanking.read(&slab)?;
            count += blanks.iter().filter(|&&is_blank| is_blank).count() as u64;
            if self.holds_labels
                && let Voxels::Labels(labels) = self.read_stored(&slab)?
            {
                let kept = labels.map(|label| label).into_iter().zip(blanks).filter(|it| !it.1);
                highest = kept.map(|(label, _)| label).fold(highest, i64::max);
            }
        }
        if self.holds_labels {
            blanking.label = Some(SpareLabel::above(highest, self.data_type())?);
        }
        self.blanking = Some(Box::new(blanking));
        self.notes.push(match self.blanked_label() {
            Some(label) => Note::BlankedVoxels { count, label },
            None => Note::Assumed(format!(
                "α is 0 in the {count} voxels that the file marks as invalid, \
                 but they count in the sample's volume and cross-section"
            )),
        });
        Ok(self)
    }

    /// Has even integers read as values.
    pub(super) fn of_values(self) -> Self {
        Self { holds_labels: false, ..self }
    }

    /// Refuses true colour at once, if the middle slice shows it.
    pub(super) fn check_one_slice(&self) -> Result<()> {
        let has_colours = |note: &Note| matches!(note, Note::GreyAsColour | Note::PaletteGreys);
        if self.notes.iter().any(has_colours) {
            self.read(&Window::whole(self.shape()).layer(self.shape()[2] / 2))?;
        }
        Ok(())
    }

    /// The number of voxels along x, y and z.
    pub fn shape(&self) -> [usize; 3] {
        self.layout.shape
    }

    /// The voxel size along x, y and z to use when the user gives none.
    ///
    /// It is the stated size, or else 1. Cubic voxels of TIFF, PNG or BMP files have size 1 too.
    pub fn spacing(&self) -> [f64; 3] {
        self.size.as_ref().filter(|size| size.is_default).map_or([1.0; 3], |size| size.lengths)
    }

    /// The voxel size along x, y and z that the file states, in [`Self::unit`].
    pub fn stated_spacing(&self) -> Option<[f64; 3]> {
        self.size.as_ref().map(|size| size.lengths)
    }

    /// The unit of the stated voxel size, as the file spells it.
    pub fn unit(&self) -> Option<&str> {
        self.size.as_ref()?.unit.as_deref()
    }

    /// The choices that were made in opening it.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// The numbers in each voxel: 1, 3 (x, y, z) or 6 (xx, yy, zz, xy, yz, xz). Labels have 1.
    pub fn components(&self) -> usize {
        self.turning_frame().map_or(self.channels.components(&self.layout), |_| 6)
    }

    /// The label that [`Self::read`] gives the voxels that the file marks as invalid, if it has any.
    ///
    /// It is one above the highest of the others, or `nan` among values. Where a voxel has several
    /// numbers there is no label, and they are 0.
    pub fn blanked_label(&self) -> Option<String> {
        let blanking = self.blanking.as_ref().filter(|_| self.components() == 1)?;
        Some(blanking.label.map_or("nan".into(), |label| label.value.to_string()))
    }

    /// The type of the stored numbers.
    pub fn data_type(&self) -> DataType {
        self.layout.data_type
    }

    /// Whether [`Self::read`] gives [`Voxels::Labels`], rather than [`Voxels::Values`].
    pub fn holds_labels(&self) -> bool {
        self.holds_labels
    }

    /// Reads the voxels of `window`, in memory proportional to it. An empty window gives none.
    pub fn read(&self, window: &Window) -> Result<Voxels> {
        self.read_voxels(window).map_err(|error| error.in_file(&self.path))
    }

    fn read_voxels(&self, window: &Window) -> Result<Voxels> {
        self.layout.check_window(window)?;
        let mut voxels = self.read_stored(window)?;
        let Some(blanking) = &self.blanking else { return Ok(voxels) };
        let blanks = blanking.read(window)?;
        match (&mut voxels, blanking.label) {
            (Voxels::Labels(labels), Some(spare)) => {
                *labels = Labels::new(spare.fill(&labels.map(|it| it), &blanks)?, spare.data_type)?;
            }
            (Voxels::Labels(_), None) => {}
            (Voxels::Values(values), _) => {
                let blank = if self.components() == 1 { f64::NAN } else { 0.0 };
                let voxels = values.chunks_exact_mut(self.components()).zip(blanks);
                voxels.filter(|(_, is_blank)| *is_blank).for_each(|(voxel, _)| voxel.fill(blank));
            }
        }
        Ok(voxels)
    }

    fn read_stored(&self, window: &Window) -> Result<Voxels> {
        let bytes = match window.is_empty() {
            true => Vec::new(),
            false => self.storage.read(&self.layout, window)?,
        };
        let bytes = match self.channels {
            Channels::Colour => channels::greys(&bytes, &self.layout, window)?,
            _ => bytes,
        };
        if self.holds_labels {
            return Labels::new(bytes, self.data_type()).map(Voxels::Labels);
        }
        let values = self.channels.in_usual_order(self.data_type().floats(&bytes)?, window)?;
        let Some(frame) = self.turning_frame() else { return Ok(Voxels::Values(values)) };
        let mut turned = memory::with_capacity(6 * window.len())?;
        let tensors = values.chunks_exact(self.channels.components(&self.layout));
        turned.extend(tensors.flat_map(|local| frame.apply(tensor_of(local))));
        Ok(Voxels::Values(turned))
    }
}
