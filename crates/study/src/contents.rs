//! What a sample holds: voxels or a mesh. Only this file tells them apart, and hands the rest a
//! [`Medium`]. Of a file's voxels, only the header has been read.

use std::path::Path;
use std::sync::Arc;

use wirebasket_io::{CellValues, FileMaterials, Input, Note, ReadOptions, Volume};
use wirebasket_solver::{CellField, ElementId, TetMesh, VoxelGrid};

use crate::crop::Crop;
use crate::error::{Error, Result, refuse_if};
use crate::inventory::{Details, MeshInfo, VoxelInfo};
use crate::loading::Loading;
use crate::materials::Materials;
use crate::medium::{Image, Medium, MeshMedium};
use crate::message::Message;
use crate::remedy::Remedy;
use crate::session::Session;
use crate::voxels::Store;

#[derive(Clone)]
pub enum Contents {
    Voxels(Store, VoxelGrid),
    Mesh(MeshContents),
}

#[derive(Clone)]
pub struct MeshContents {
    pub mesh: Arc<TetMesh>,
    /// From the array that was asked for.
    pub alpha: Option<CellField>,
    pub materials: Option<Arc<FileMaterials>>,
    /// The reader's, which may explain why a name is unknown.
    notes: Vec<Note>,
}

/// Where the size of a voxel comes from.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Spacing {
    /// As the file's format has it, or else 1.
    #[default]
    Usual,
    /// The file, which must state one.
    Stated,
    Given([f64; 3]),
}

impl Contents {
    pub fn of_voxels(store: Store, spacing: Spacing) -> Result<Self> {
        let spacing = match spacing {
            Spacing::Usual => store.file().map_or([1.0; 3], Volume::spacing),
            Spacing::Stated => store.file().and_then(Volume::stated_spacing).ok_or_else(|| {
                Error::new("the size of a voxel is not stated", Remedy::GiveSpacing)
            })?,
            Spacing::Given(spacing) => spacing,
        };
        let grid = VoxelGrid::new(store.shape(), spacing);
        Ok(Self::Voxels(store, grid.map_err(wirebasket_solver::Error::from)?))
    }

    pub fn of_file(
        session: &Session,
        path: &Path,
        options: &ReadOptions,
        spacing: Spacing,
        given: &Materials,
    ) -> Result<Self> {
        match wirebasket_io::open(path, options)? {
            Input::Volume(volume) => {
                let is_overruled = |note: &&Note| {
                    note.is_about_voxel_size() && matches!(spacing, Spacing::Given(_))
                };
                session.pass_on(volume.notes().iter().filter(|note| !is_overruled(note)));
                Self::of_voxels(Store::of_file(volume), spacing)
            }
            Input::Mesh(read) => {
                let is_overruled =
                    |note: &&Note| matches!(note, Note::UnusedAlpha(_)) && !given.is_empty();
                session.pass_on(read.notes().iter().filter(|note| !is_overruled(note)));
                let (notes, materials) =
                    (read.notes().to_vec(), read.materials().cloned().map(Arc::new));
                let (mesh, values) = read.into_parts();
                let alpha = values.map(as_alpha).transpose()?;
                Ok(Self::Mesh(MeshContents { mesh: Arc::new(mesh), alpha, materials, notes }))
            }
            _ => Err(Error::new("this is neither voxels nor a mesh", "give one of those")),
        }
    }

    pub fn of_mesh(mesh: Arc<TetMesh>, materials: Option<Arc<FileMaterials>>) -> Self {
        Self::Mesh(MeshContents { mesh, alpha: None, materials, notes: Vec::new() })
    }

    pub fn mesh(&self) -> Option<&Arc<TetMesh>> {
        if let Self::Mesh(contents) = self { Some(&contents.mesh) } else { None }
    }

    pub fn with_spacing(self, spacing: Spacing) -> Result<Self> {
        if let Self::Voxels(store, _) = self { Self::of_voxels(store, spacing) } else { Ok(self) }
    }

    pub fn cropped(self, crop: &Crop) -> Result<Self> {
        let Self::Voxels(store, grid) = self else { return Ok(self) };
        Self::of_voxels(store.cropped(crop)?, Spacing::Given(grid.spacing()))
    }

    pub fn details(&self, session: &Session) -> Result<Details> {
        Ok(match self {
            Self::Voxels(store, grid) => Details::Voxels(VoxelInfo::of(session, store, *grid)?),
            Self::Mesh(contents) => {
                if self.states_a_conductivity() {
                    let fact = "the file states conductivities";
                    session.note(Message::new(fact, Remedy::UseStatedMaterials));
                }
                Details::Mesh(MeshInfo::of(&contents.mesh))
            }
        })
    }

    fn states_a_conductivity(&self) -> bool {
        let Self::Mesh(MeshContents { mesh, materials: Some(file), .. }) = self else {
            return false;
        };
        ElementId::range(mesh.tetrahedra().len()).any(|cell| file.name(cell).is_some())
    }

    pub fn into_medium(
        self,
        session: &Session,
        given: &Materials,
        loading: &Loading,
    ) -> Result<Box<dyn Medium>> {
        refuse_if(
            given.are_stated && !self.states_a_conductivity(),
            "the file states no conductivity",
            "give α for each label or region; only an Abaqus deck can state it, by *CONDUCTIVITY",
        )?;
        Ok(match self {
            Self::Voxels(store, grid) => {
                Box::new(Image::new(session, store, grid, given, loading)?)
            }
            Self::Mesh(contents) => Box::new(MeshMedium::new(session, contents, given, loading)?),
        })
    }
}

impl MeshContents {
    /// Fails if the file has the name of this region or side, but none of its elements.
    pub fn check_name(&self, name: &str) -> Result<()> {
        let regions = self.mesh.regions().iter().map(|region| region.name());
        let mut known = regions.chain(self.mesh.surfaces().iter().map(|surface| surface.name()));
        let explains = |note: &&Note| matches!(note, Note::UnusedNames(names) if names.iter().any(|lost| lost == name));
        match self.notes.iter().find(explains) {
            Some(note) if known.all(|other| other != Some(name)) => {
                Err(Error::new(format!("no element has the name {name:?}"), note.to_string()))
            }
            _ => Ok(()),
        }
    }
}

fn as_alpha(values: CellValues) -> Result<CellField> {
    let components = values.components();
    CellField::from_flat(values.into_values(), components).ok_or_else(|| {
        Error::new(format!("the array has {components} components"), "give α with 1, 3, 6 or 9")
    })
}
