//! What is studied: an image or a mesh, and the α that it stands for.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use wirebasket_io::{FileMaterials, Format, ReadOptions};
use wirebasket_solver::{CellField, PaperCase, Tensor, TetMesh};

use crate::contents::{Contents, Spacing};
use crate::crop::Crop;
use crate::error::{About, Error, Result, refuse_if};
use crate::geometry::{CellKind, TETRAHEDRA, VOXELS};
use crate::loading::Loading;
use crate::materials::{Contact, Material, Materials};
use crate::medium::{Medium, Paper};
use crate::remedy::Remedy;
use crate::session::{Event, Session};
use crate::voxels::{Store, VoxelData};

/// An image or a mesh with its materials. Nothing is read or checked until a study runs, and
/// clones share the voxels or the mesh.
///
/// Integer voxels are labels, and need a [`phase`](Self::phase) or [`material`](Self::material)s.
/// Without either, floating-point voxels are α itself, and a mesh has α = 1.
///
/// Wherever a label is named, so may a range with both ends in it: `"60..119"`, `"..0.5"`. Of two
/// materials for one label, the later wins.
#[derive(Clone)]
#[must_use]
pub struct Sample {
    pub(crate) name: String,
    origin: Origin,
    materials: Materials,
    spacing: Spacing,
    crop: Option<Crop>,
    read_options: ReadOptions,
    /// A file's mesh, once it has been read.
    loaded: Option<Contents>,
}

#[derive(Clone)]
enum Origin {
    File(PathBuf),
    /// An error waits here until a study runs.
    Memory(Result<Contents>),
    Paper(Paper),
}

impl Sample {
    /// A file or a folder of slices, in any format that [`wirebasket_io::open`] reads.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        let path = path.into();
        Self::new(path.display().to_string(), Origin::File(path))
    }

    /// An image in memory, with so many voxels along x, y and z.
    pub fn voxels(shape: [usize; 3], data: VoxelData) -> Self {
        let contents = Store::in_memory(shape, data)
            .and_then(|store| Contents::of_voxels(store, Spacing::Usual));
        Self::new("image".into(), Origin::Memory(contents))
    }

    /// A mesh in memory.
    pub fn mesh(mesh: impl Into<Arc<TetMesh>>) -> Self {
        Self::new("mesh".into(), Origin::Memory(Ok(Contents::of_mesh(mesh.into(), None))))
    }

    /// A mesh in memory, with the materials that its file states.
    pub fn mesh_with_materials(
        mesh: impl Into<Arc<TetMesh>>,
        materials: impl Into<Arc<FileMaterials>>,
    ) -> Self {
        let contents = Contents::of_mesh(mesh.into(), Some(materials.into()));
        Self::new("mesh".into(), Origin::Memory(Ok(contents)))
    }

    /// One of the paper's cases on the unit cube, with α = `contrast` in its inclusions.
    pub fn paper(case: PaperCase, cells: usize, contrast: f64) -> Self {
        Self::new(
            format!("{case} on {cells}³ cells"),
            Origin::Paper(Paper { case, cells, contrast }),
        )
    }

    fn new(name: String, origin: Origin) -> Self {
        let (materials, spacing, crop, read_options, loaded) = Default::default();
        Self { name, origin, materials, spacing, crop, read_options, loaded }
    }

    /// Sets what messages and titles call it.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Tells a file's reader what the file does not.
    pub fn read_options(self, read_options: ReadOptions) -> Self {
        Self { read_options, loaded: None, ..self }
    }

    /// Sets the size of a voxel along x, y and z.
    pub fn spacing(self, spacing: [f64; 3]) -> Self {
        Self { spacing: Spacing::Given(spacing), ..self }
    }

    /// Takes the size of a voxel from the file, even from a TIFF whose voxels are cubes.
    pub fn stated_spacing(self) -> Self {
        Self { spacing: Spacing::Stated, ..self }
    }

    /// Keeps only a box of an image's voxels, and reads no more than that where the format allows.
    /// Coordinates then start at the box's corner.
    pub fn crop(self, crop: impl Into<Crop>) -> Self {
        Self { crop: Some(crop.into()), ..self }
    }

    /// Gives α for a label, for a region by tag or name, or for the rest as `"default"`.
    pub fn material(mut self, name: impl ToString, alpha: impl Into<Tensor>) -> Self {
        self.materials.named.push(Material { name: name.to_string(), alpha: alpha.into() });
        self
    }

    /// Takes α from the conductivities that an Abaqus deck states. A [`material`](Self::material)
    /// overrides them in its region, and `"default"` serves where the deck states none.
    pub fn stated_materials(mut self) -> Self {
        self.materials.are_stated = true;
        self
    }

    /// Adds a label or a region to the pore space, where α is 1. It is 0 elsewhere.
    pub fn phase(mut self, name: impl ToString) -> Self {
        self.materials.phases.push(name.to_string());
        self
    }

    /// Takes a label or a region out of the sample, as the air around a core. α is 0 there, and it
    /// counts neither in the volume nor in the cross-section.
    pub fn outside(mut self, name: impl ToString) -> Self {
        self.materials.outside.push(name.to_string());
        self
    }

    /// Puts a contact between two labels or regions: across it, u jumps by `resistance` times the
    /// flux per area. Zero is no resistance, and infinity insulates. Figures call it `first,second`.
    /// Voxels then need the cell scheme.
    pub fn contact(self, first: impl ToString, second: impl ToString, resistance: f64) -> Self {
        let sides = [first.to_string(), second.to_string()];
        let (name, sides) = (sides.join(","), Some(sides.map(|side| side.trim().to_owned())));
        self.with_contact(Contact { name, sides, resistance })
    }

    /// The same across an inner surface of a mesh, by tag or name.
    pub fn surface_contact(self, surface: impl ToString, resistance: f64) -> Self {
        self.with_contact(Contact { name: surface.to_string(), sides: None, resistance })
    }

    fn with_contact(mut self, contact: Contact) -> Self {
        self.materials.contacts.retain(|earlier| !earlier.is_at(&contact));
        self.materials.contacts.push(contact);
        self
    }

    /// Gives α for each of a mesh's tetrahedra.
    pub fn cell_coefficients(mut self, alpha: impl Into<CellField>) -> Self {
        self.materials.by_cell = Some(alpha.into());
        self
    }

    /// Takes α from the array of this name in a mesh file or a VTK image. Set any other
    /// [`read_options`](Self::read_options) first.
    pub fn alpha_array(self, name: impl Into<String>) -> Self {
        let options = self.read_options.clone().array(name);
        self.read_options(options)
    }

    /// Opens the sample now, so that a fault shows at once. A mesh is kept for later studies.
    pub fn load(self, session: &Session) -> Result<Self> {
        let contents = session.worded(self.open(session))?;
        Ok(Self { loaded: contents.mesh().is_some().then_some(contents), ..self })
    }

    /// Its mesh, if that is in memory or has been [`load`](Self::load)ed.
    pub fn as_mesh(&self) -> Option<&Arc<TetMesh>> {
        match &self.origin {
            Origin::Memory(Ok(contents)) => contents.mesh(),
            _ => self.loaded.as_ref()?.mesh(),
        }
    }

    pub(crate) fn contacts(&self) -> &[Contact] {
        &self.materials.contacts
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    pub(crate) fn format(&self) -> Result<Option<Format>> {
        Ok(self.path().map(|path| Format::of(path, &self.read_options)).transpose()?)
    }

    pub(crate) fn cell_kind(&self) -> Result<&'static CellKind> {
        Ok(if self.is_mesh()? { &TETRAHEDRA } else { &VOXELS })
    }

    pub(crate) fn medium(&self, session: &Session, loading: &Loading) -> Result<Box<dyn Medium>> {
        self.contacts().iter().try_for_each(Contact::check)?;
        if let Origin::Paper(paper) = self.origin {
            refuse_if(self.crop.is_some(), "the paper's cases are whole cubes", "give no crop")?;
            return Ok(Box::new(paper.checked(session, &self.materials, self.spacing)?));
        }
        self.open(session)?.into_medium(session, &self.materials, loading)
    }

    fn is_mesh(&self) -> Result<bool> {
        Ok(self.as_mesh().is_some() || self.format()?.is_some_and(Format::is_mesh))
    }

    pub(crate) fn open(&self, session: &Session) -> Result<Contents> {
        session.announce(Event::Phase("reading"));
        session.agree(self.open_here(session)).about(&self.name)
    }

    fn open_here(&self, session: &Session) -> Result<Contents> {
        refuse_if(
            self.spacing != Spacing::Usual && self.is_mesh()?,
            "a mesh has its own coordinates",
            Remedy::LeaveOutSpacing,
        )?;
        refuse_if(
            self.crop.is_some() && self.is_mesh()?,
            "a crop is for voxels, and this is a mesh",
            "give no crop, or name the regions to leave out as outside",
        )?;
        if let Some(contents) = &self.loaded {
            return Ok(contents.clone());
        }
        let whole = match &self.origin {
            Origin::File(path) => {
                Contents::of_file(session, path, &self.read_options, self.spacing, &self.materials)
            }
            Origin::Memory(contents) => contents.clone()?.with_spacing(self.spacing),
            Origin::Paper(_) => {
                Err(Error::new("the paper's cases are formulas", "give an image or a mesh"))
            }
        }?;
        self.crop.iter().try_fold(whole, Contents::cropped)
    }
}
