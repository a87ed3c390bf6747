//! VTK's unstructured grids, in the legacy and the XML format.

pub(super) mod legacy;
mod numbers;
mod piece;
mod regions;
pub(super) mod vtu;

use crate::error::IoError;
use crate::text;

fn refuse_data_set(kind: &[u8]) -> IoError {
    IoError::unsupported(
        format!("the data set is a {}, not an unstructured grid", text::excerpt(kind)),
        "save a mesh as one .vtu file of tetrahedra, and an image as .npy or TIFF",
    )
}
