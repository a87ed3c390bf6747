//! What a user should know about how a file was read.

use std::fmt;

/// A choice that a reader made, or a doubt that it has. Its text is one line for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Note {
    /// This many cells have more nodes than corners, and only their corners are used.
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
    /// A section with this keyword was skipped.
    SkippedSection(String),
    /// A text file with no end mark stops right after a digit, so it may have been cut short.
    EndsInANumber,
    /// Cells of other shapes were split into tetrahedra.
    SplitCells {
        /// How many cells were split.
        cells: usize,
        /// How many tetrahedra they gave.
        tetrahedra: usize,
    },
    /// This many cells are so warped that the tetrahedra they were split into overlap.
    TangledCells(usize),
    /// Faces inside the mesh touch but do not match, so nothing flows straight across them.
    UnmatchedFaces {
        /// How many triangles lie on another.
        count: usize,
        /// The position of one of them.
        near: String,
    },
    /// A Gmsh file names these physical groups, but puts no element in any group.
    UnusedNames(Vec<String>),
    /// A group's name is this number, which is also another group's tag.
    NameHidesTag {
        /// "region" or "surface".
        kind: &'static str,
        /// The tag of the group with that name.
        named: i64,
        /// The number.
        hidden: i64,
    },
    /// The file is one part of a mesh that was split for several processes.
    PartOfASplitMesh,
    /// This many ghost cells, which are copies of other parts' cells, were left out.
    GhostCells(usize),
    /// These Abaqus surfaces hold no face of the mesh, and were left out.
    SurfacesLeftOut(Vec<String>),
    /// Constraints with this Abaqus keyword, which join nodes or surfaces, are ignored.
    IgnoredConstraint(String),
    /// The file states this voxel size, and it is used.
    VoxelSize(String),
    /// The file's axes are turned or mirrored in space. x, y and z mean the array's own axes.
    TurnedAxes,
    /// The file stores its axes in another order than x, y, z, and they were put in that order.
    ReorderedAxes,
    /// The file puts its first voxel away from the origin, but coordinates start at that voxel.
    OriginIgnored,
    /// The file states the size of a pixel only, so slices are one pixel's width apart.
    NoSliceDistance,
    /// The file states a voxel size that lacks an axis, or whose units cannot be compared.
    UnusableVoxelSize,
    /// This many bytes follow the voxels that the header describes.
    BytesLeftOver(u64),
    /// The channels of a colour image were taken as one grey level.
    GreyAsColour,
    /// The labels are places in a palette, whose colours are ignored.
    PaletteIndices,
    /// The slices have different palettes of greys, so the labels are those greys.
    PaletteGreys,
    /// The numbering of a folder's slices skips these numbers or ranges of them.
    MissingSlices(Vec<String>),
    /// A folder's slices are numbered in steps of this size.
    SteppedSlices(u128),
    /// These images in a folder are not named like its slices, and were left out.
    FilesLeftOut(Vec<String>),
    /// The names of a folder's slices form no one numbered series.
    UnrelatedNames {
        /// The name of the first slice.
        first: String,
        /// The name of the last slice.
        last: String,
    },
    /// The VTK cell array of this name gave the voxels.
    CellsAsVoxels(String),
    /// The VTK point array of this name gave the voxels, one for each point.
    PointsAsVoxels(String),
    /// The file states something that may matter, and it is not used. The text says what.
    Ignored(String),
    /// The file leaves open something that changes the result. The text says what was assumed.
    Assumed(String),
    /// The voxel size that is used may not be the one meant, for this reason.
    DoubtfulVoxelSize(String),
    /// The file marks some voxels as invalid.
    BlankedVoxels {
        /// How many.
        count: u64,
        /// The [label](crate::Volume::blanked_label) that they are given.
        label: String,
    },
    /// This many cells that VTK marks as hidden were left out.
    HiddenCells(usize),
    /// The file gives its tensors in local axes, and they were turned to x, y and z.
    TurnedTensors,
    /// A Gmsh file pairs the nodes of opposite sides, which sets no condition on them.
    PeriodicNodes,
    /// These arrays are named like α, but none was asked for.
    UnusedAlpha(Vec<String>),
}

impl Note {
    /// Whether the result may not be what the user meant, rather than merely worth knowing.
    pub fn is_warning(&self) -> bool {
        !matches!(
            self,
            Self::RegionArray(_)
                | Self::EntitiesAsGroups
                | Self::JoinedPieces(_)
                | Self::SplitCells { .. }
                | Self::GhostCells(_)
                | Self::VoxelSize(_)
                | Self::TurnedAxes
                | Self::ReorderedAxes
                | Self::OriginIgnored
                | Self::NoSliceDistance
                | Self::GreyAsColour
                | Self::PaletteIndices
                | Self::PaletteGreys
                | Self::FilesLeftOut(_)
                | Self::CellsAsVoxels(_)
                | Self::PointsAsVoxels(_)
                | Self::BlankedVoxels { .. }
                | Self::HiddenCells(_)
                | Self::TurnedTensors
                | Self::PeriodicNodes
        )
    }

    /// Whether it is void once the user gives the size of a voxel.
    pub fn is_about_voxel_size(&self) -> bool {
        matches!(
            self,
            Self::VoxelSize(_)
                | Self::NoSliceDistance
                | Self::UnusableVoxelSize
                | Self::DoubtfulVoxelSize(_)
        )
    }

    pub(crate) fn ignored(what: impl fmt::Display, effect: impl fmt::Display) -> Self {
        Self::Ignored(format!("{what} is ignored: {effect}"))
    }
}

/// The first few items, and how many more there are.
pub(crate) fn listed(items: &[String]) -> String {
    const SHOWN: usize = 8;
    let shown = items[..items.len().min(SHOWN)].join(", ");
    match items.len().saturating_sub(SHOWN) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self {
            Self::CornersOnly(count) => {
                format!("{count} cells are of second order or higher: only their corners are used")
            }
            Self::RepeatedTetrahedra(count) => {
                format!("tetrahedra listed again count once ({count} repeated)")
            }
            Self::RegionArray(name) => format!("regions come from the array {name:?}"),
            Self::NoRegionArray(names) => format!(
                "no regions: none of the cell arrays {names:?} looks like them; \
                 name one with --regions"
            ),
            Self::EntitiesAsGroups => {
                "no physical groups: regions and surfaces are tagged by their Gmsh entities".into()
            }
            Self::JoinedPieces(count) => {
                format!("{count} pieces are joined where their points coincide")
            }
            Self::EndsInANumber => {
                "the last line has no line end: check that the file is whole".into()
            }
            Self::SkippedSection(name) => format!("the unknown section {name:?} is skipped"),
            Self::SplitCells { cells, tetrahedra } => format!(
                "{cells} hexahedra, prisms or pyramids are split into {tetrahedra} tetrahedra"
            ),
            Self::TangledCells(count) => format!(
                "{count} cells are so warped that their tetrahedra overlap: \
                 check the order of their nodes, or mesh those places again"
            ),
            Self::UnmatchedFaces { count, near } => format!(
                "{count} faces inside the mesh do not match their neighbours, as near {near}: \
                 they act as cracks and count as boundary; unless that is meant, \
                 merge equal nodes or mesh the volumes together"
            ),
            Self::UnusedNames(names) => format!(
                "the file names the groups {}, but no element is in one: Gmsh drops them when \
                 Mesh.SaveAll is set in format 2.2; save without Mesh.SaveAll, or in format 4.1",
                listed(names)
            ),
            Self::NameHidesTag { kind, named, hidden } => format!(
                "{kind} {named} is named \"{hidden}\", so {hidden} means it \
                 and not the {kind} with the tag {hidden}"
            ),
            Self::PartOfASplitMesh => "this is only one part of a split mesh: \
                 to solve on all of it, save the parts in one file"
                .into(),
            Self::GhostCells(count) => {
                format!("{count} ghost cells, which belong to other parts, are left out")
            }
            Self::SurfacesLeftOut(names) => {
                format!("surfaces with no face of the mesh are left out: {}", listed(names))
            }
            Self::IgnoredConstraint(keyword) => {
                format!("{keyword} is ignored: only cells that share nodes are joined")
            }
            Self::VoxelSize(size) => format!("the file's voxel size, {size}, is used"),
            Self::TurnedAxes => {
                "the file turns or mirrors its axes: x, y and z are those of the array".into()
            }
            Self::ReorderedAxes => {
                "the axes are put in the order x, y, z, as the header names them".into()
            }
            Self::OriginIgnored => {
                "coordinates start at the first voxel's corner, not at the file's origin".into()
            }
            Self::NoSliceDistance => {
                "the file states no distance between its slices: it is taken to be a pixel's width"
                    .into()
            }
            Self::UnusableVoxelSize => {
                "the file's voxel size lacks an axis or mixes unknown units, and is \
                 not used: give --spacing"
                    .into()
            }
            Self::BytesLeftOver(count) => {
                format!("{count} bytes follow the voxels: check the header's shape and type")
            }
            Self::SteppedSlices(step) => format!(
                "the slices are numbered in steps of {step}: if those between are missing, \
                 give their distance with --spacing"
            ),
            Self::GreyAsColour => "the equal colour channels are read as grey levels".into(),
            Self::PaletteIndices => "labels are places in the palette, not its colours".into(),
            Self::PaletteGreys => {
                "the slices' palettes or depths differ, so labels are their greys".into()
            }
            Self::MissingSlices(numbers) => format!(
                "slices are missing from the numbering: {}; the others are stacked with no gap",
                listed(numbers)
            ),
            Self::FilesLeftOut(names) => {
                format!("left out, as not named like the slices: {}", listed(names))
            }
            Self::UnrelatedNames { first, last } => format!(
                "the slices' names form no numbered series: \
                 they are stacked in natural order, from {first} to {last}"
            ),
            Self::CellsAsVoxels(name) => format!("the voxels come from the cell array {name:?}"),
            Self::PointsAsVoxels(name) => {
                format!("each point of the array {name:?} is taken as one voxel")
            }
            Self::Ignored(text) | Self::Assumed(text) => text.clone(),
            Self::DoubtfulVoxelSize(reason) => format!("{reason}: check it, or give --spacing"),
            Self::BlankedVoxels { count, label } => format!(
                "{count} voxels that the file marks as invalid get the label {label}, \
                 and are outside the sample"
            ),
            Self::HiddenCells(count) => {
                format!("{count} cells that the file marks as hidden are left out")
            }
            Self::TurnedTensors => "α is turned from the file's local axes to x, y and z".into(),
            Self::PeriodicNodes => "the sides that $Periodic pairs are not joined".into(),
            Self::UnusedAlpha(names) => format!(
                "the arrays {names:?} are not used: to take α from one, name it with --alpha-array"
            ),
        })
    }
}
