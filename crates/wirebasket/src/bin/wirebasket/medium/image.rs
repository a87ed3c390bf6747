//! Voxels as a medium. They stay in their file until the solver asks for a window.

use std::sync::Mutex;

use wirebasket::{CellField, Scheme, VoxelGrid, Window};
use wirebasket_io::{Labels, Volume, Voxels};

use super::census::Census;
use super::palette::Palette;
use crate::arguments::MediumArgs;
use crate::failure::{Failure, Result, refuse_if};
use crate::session::Session;

/// What the solver keeps beside α, even for a voxel that does not conduct.
const LEAST_BYTES_PER_VOXEL: usize = 6;

pub struct Image {
    pub grid: VoxelGrid,
    pub volume: Volume,
    pub porosity: Option<f64>,
    /// Absent if the voxels are α itself.
    palette: Option<Palette>,
    /// The labels that were read to be counted. They save a second reading of the same window.
    counted: Mutex<Option<Slab>>,
}

struct Slab {
    cells: Window,
    labels: Labels,
}

impl Image {
    pub fn new(
        session: &Session,
        volume: Volume,
        grid: VoxelGrid,
        args: &MediumArgs,
    ) -> Result<Self> {
        let materials = args.materials();
        refuse_if(
            !volume.holds_labels() && !materials.is_empty(),
            format!("the voxels are {}, so they are α itself, not labels", volume.data_type()),
            "leave out --material and --phase, or save the labels as integers",
        )?;
        let bytes_per_number = volume.data_type().size() + size_of::<f64>();
        let bytes_per_voxel = volume.components() * bytes_per_number + LEAST_BYTES_PER_VOXEL;
        session.ranks.check_memory(grid.cells().len() * bytes_per_voxel)?;

        let mut image =
            Self { grid, volume, porosity: None, palette: None, counted: Mutex::default() };
        if image.volume.holds_labels() {
            let census = image.count_labels(session)?;
            let palette = Palette::new(session, &materials, &census)?;
            image.porosity = (!args.phase.is_empty()).then(|| palette.conducting_share(&census));
            image.palette = Some(palette);
        }
        Ok(image)
    }

    fn count_labels(&mut self, session: &Session) -> Result<Census> {
        let cells = session.ranks.slab(self.grid.shape());
        let mut census = Census::default();
        if let Voxels::Labels(labels) = session.agree(self.volume.read(&cells))? {
            census.add(labels.counts());
            self.counted = Mutex::new(Some(Slab { cells, labels }));
        }
        Ok(census.summed_over(&session.ranks.comm))
    }

    pub fn coefficients(&self, cells: &Window, scheme: Scheme) -> Result<CellField> {
        let voxels = match self.counted.lock().ok().and_then(|mut slab| slab.take()) {
            Some(slab) if slab.cells == *cells => Voxels::Labels(slab.labels),
            _ => self.volume.read(cells)?,
        };
        let alpha = match (voxels, &self.palette) {
            (Voxels::Labels(labels), Some(palette)) => Some(palette.paint(&labels)),
            (Voxels::Values(values), _) => CellField::from_flat(values, self.volume.components()),
            _ => None,
        };
        let alpha = alpha.ok_or_else(|| {
            Failure::new("the voxels are no coefficients", "give labels, or 1, 3 or 6 values each")
        })?;
        refuse_if(
            scheme == Scheme::Cell && !alpha.is_diagonal(),
            "α is a full tensor, which the cell scheme cannot take",
            "use --scheme p1",
        )?;
        Ok(alpha)
    }
}
