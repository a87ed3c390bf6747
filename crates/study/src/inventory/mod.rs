//! What a sample holds. The fields' names are the keys of the command's JSON.

mod mesh;
mod voxels;

use serde::Serialize;

pub use self::mesh::{MeshInfo, RegionInfo, SideInfo};
pub use self::voxels::{LabelInfo, ValueInfo, VoxelContent, VoxelInfo};
use crate::error::Result;
use crate::remedy::Wording;
use crate::sample::Sample;
use crate::session::Session;
use crate::summary::Summary;

/// A sample's size, and its labels, values, regions or sides.
#[derive(Clone, Debug, Serialize)]
pub struct Inventory {
    /// The file's format, or "in memory".
    pub format: String,
    /// All else.
    #[serde(flatten)]
    pub details: Details,
    #[serde(skip)]
    name: String,
    #[serde(skip)]
    wording: Wording,
}

/// The part of an [`Inventory`] that depends on the kind of sample.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Details {
    Voxels(VoxelInfo),
    Mesh(MeshInfo),
}

impl Inventory {
    pub(crate) fn of(session: &Session, sample: &Sample) -> Result<Self> {
        let format = session.agree(sample.format())?;
        let details = sample.open(session)?.details(session)?;
        let format = format.map_or("in memory".into(), |format| format.to_string());
        Ok(Self { format, details, name: sample.name.clone(), wording: session.wording })
    }

    /// A few lines for a person.
    pub fn summary(&self) -> Summary {
        let mut summary = Summary::new(format!("{}: {}", self.name, self.format));
        match &self.details {
            Details::Voxels(voxels) => voxels.describe(&mut summary, self.wording),
            Details::Mesh(mesh) => mesh.describe(&mut summary),
        }
        summary
    }
}
