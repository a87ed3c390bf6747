//! What a user can do about an error or a warning.

use std::fmt;

/// Puts a remedy in a front end's own terms. With `None` its plain words stand.
pub type Wording = fn(&Remedy) -> Option<String>;

/// What to do, apart from how a front end spells it. It displays in plain words.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remedy {
    /// Give a material to this label or region.
    AddMaterial(String),
    /// Give a default material.
    AddDefaultMaterial,
    /// Give a phase, or materials.
    AddPhaseOrMaterials,
    /// α is given already, so give neither.
    LeaveOutMaterials,
    /// Name a range of grey values.
    UseRange,
    /// These floating-point numbers may be labels: name those that conduct.
    NameFloatLabels,
    /// Give only a default material, or name the array with a mesh's regions.
    NameRegionArray,
    /// Give no voxel size.
    LeaveOutSpacing,
    /// Give the voxel size in numbers.
    GiveSpacing,
    /// Choose no scheme.
    LeaveOutScheme,
    /// Use linear elements.
    UseP1,
    /// Use linear elements, or the energy space.
    UseP1OrEnergySpace,
    /// Give the source as one value or for each voxel.
    SourceWithoutLabels,
    /// Give the source by region.
    SourceByRegion,
    /// Fix u on a side that conducts.
    FixASide,
    /// Fix u on the piece, or balance its loads.
    BalanceLoads,
    /// Solve less, or on more machines.
    UseLessMemory,
    /// Export the system from one process.
    ExportAlone,
    /// End a result file's name with one of these.
    UseExtension(&'static str),
    /// Keep factors in double precision, or loosen the tolerance.
    MorePrecision,
    /// Iterate longer, or go back to the default method.
    UseDefaultMethod,
    /// Iterate longer, or keep more modes.
    StrengthenCoarseSpace,
    /// Iterate longer, or use the Schwarz method.
    TrySchwarz,
    /// Look up the labels that a summary has no room for.
    ListLabels,
    /// Take the materials from the file.
    UseStatedMaterials,
    /// Advice that is the same in every front end.
    Other(String),
}

impl Remedy {
    pub(crate) fn in_the_words_of(&self, wording: Wording) -> String {
        wording(self).unwrap_or_else(|| self.to_string())
    }
}

impl fmt::Display for Remedy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::AddMaterial(key) => {
                return write!(formatter, "give {key} a material, or set a default material");
            }
            Self::AddDefaultMaterial => "set a default material",
            Self::AddPhaseOrMaterials => "name the phase that conducts, or give each a material",
            Self::LeaveOutMaterials => "give no material or phase",
            Self::UseRange => "if the image is not segmented, name a range of values, as in ..119",
            Self::NameFloatLabels => {
                "if they are, name the phase that conducts, or give each a material"
            }
            Self::NameRegionArray => "set a default material, or name a VTK file's region array",
            Self::LeaveOutSpacing => "give no spacing",
            Self::GiveSpacing => "give the spacing in numbers",
            Self::LeaveOutScheme => "choose no scheme",
            Self::UseP1 => "use the p1 scheme",
            Self::UseP1OrEnergySpace => "use the p1 scheme, or the energy space",
            Self::SourceWithoutLabels => "give one source for everywhere, or one for each voxel",
            Self::SourceByRegion => "give the source by region on a mesh",
            Self::FixASide => "fix u on a side that conducts",
            Self::BalanceLoads => {
                "fix u on a side of that piece or give it a Robin side, or make its sources and fluxes sum to zero"
            }
            Self::UseLessMemory => "use a smaller problem, or more machines with MPI",
            Self::ExportAlone => "export it from a single process",
            Self::UseExtension(known) => return write!(formatter, "end the name with {known}"),
            Self::MorePrecision => {
                "rounding stopped the iteration: try double precision, or a larger tolerance"
            }
            Self::UseDefaultMethod => {
                "allow more iterations, or use the default coarse space, modes and combination"
            }
            Self::StrengthenCoarseSpace => {
                "allow more iterations, or strengthen the coarse space: threshold 0.1 on 2 levels"
            }
            Self::TrySchwarz => "allow more iterations, or try the schwarz method",
            Self::ListLabels => "which the inventory lists",
            Self::UseStatedMaterials => "to use them, ask for the stated materials",
            Self::Other(advice) => advice,
        })
    }
}

impl From<&str> for Remedy {
    fn from(advice: &str) -> Self {
        Self::Other(advice.to_owned())
    }
}

impl From<String> for Remedy {
    fn from(advice: String) -> Self {
        Self::Other(advice)
    }
}
