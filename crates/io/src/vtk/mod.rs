//! What VTK's meshes and images share: arrays, in the legacy and the XML format.

pub(crate) mod components;
pub(crate) mod legacy;
pub(crate) mod xml;

use crate::error::IoError;
use crate::text;

/// The array whose bits mark points or cells as copies, or as hidden.
pub(crate) const GHOST_TYPE: &str = "vtkGhostType";
pub(crate) const HIDDEN_CELL: i64 = 32;

pub(crate) fn refuse_data_set(kind: &[u8]) -> IoError {
    IoError::unsupported(
        format!("the data set is a {}, not an unstructured grid or an image", text::excerpt(kind)),
        "save a mesh as one .vtu file, and an image as .vti",
    )
}

/// Whether a cell array of this name is taken for the regions when none is named.
pub fn looks_like_regions(name: &str) -> bool {
    const PARTS: [&str; 4] = ["material", "region", "attribute", "physical"];
    const WHOLE_NAMES: [&str; 5] = ["mat", "matid", "matids", "meditref", "cellentityids"];
    let mut name = name.to_ascii_lowercase();
    name.retain(|letter| letter.is_alphanumeric());
    PARTS.iter().any(|part| name.contains(part)) || WHOLE_NAMES.contains(&name.as_str())
}
