//! What a user should know about how a mesh was read.

use std::fmt;

/// A choice that a reader made. Its text is one line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// This many tetrahedra have more than four nodes, and only their corners are used.
    CornersOnly(usize),
    /// This many tetrahedra repeat earlier ones. Each counts once, in all its regions.
    RepeatedTetrahedra(usize),
    /// The VTK cell array of this name gave the regions and surfaces.
    RegionArray(String),
    /// None of these VTK cell arrays looks like regions, so there are none.
    NoRegionArray(Vec<String>),
    /// A Gmsh file has no physical groups, so its entities are the regions and surfaces.
    EntitiesAsGroups,
    /// This many pieces of a VTU file were joined at points with equal coordinates.
    JoinedPieces(usize),
    /// A Medit section with this unknown keyword was skipped.
    SkippedSection(String),
    /// A text file with no end mark stops right after a digit, so it may have been cut short.
    EndsInANumber,
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CornersOnly(count) => write!(
                formatter,
                "{count} tetrahedra are of second order or higher: only their corners are used"
            ),
            Self::RepeatedTetrahedra(count) => {
                write!(formatter, "tetrahedra listed again count once ({count} repeated)")
            }
            Self::RegionArray(name) => write!(formatter, "regions come from the array {name:?}"),
            Self::NoRegionArray(names) => write!(
                formatter,
                "no regions: none of the cell arrays {names:?} looks like them; \
                 name one with --regions"
            ),
            Self::EntitiesAsGroups => formatter.write_str(
                "no physical groups: regions and surfaces are tagged by their Gmsh entities",
            ),
            Self::JoinedPieces(count) => {
                write!(formatter, "{count} pieces are joined where their points coincide")
            }
            Self::EndsInANumber => {
                formatter.write_str("the last line has no line end: check that the file is whole")
            }
            Self::SkippedSection(name) => {
                write!(formatter, "the unknown section {name:?} is skipped")
            }
        }
    }
}
