//! From a file and its materials to a domain with a coefficient.

pub mod census;
mod image;
mod mesh;
mod palette;
pub mod source;

use wirebasket::{Problem, ProblemBuilder, Scheme, TetMesh, VoxelGrid};
use wirebasket_io::{Input, Note, Volume};

use self::image::Image;
pub use self::mesh::{MeshMedium, count_pieces, volume_of};
use crate::arguments::{FileArgs, MediumArgs};
use crate::failure::{About, Failure, Result, refuse_if};
use crate::session::Session;

/// What a file holds. Of voxels, only the header has been read.
pub enum Contents {
    Voxels(Volume, VoxelGrid),
    Mesh(TetMesh),
}

impl Contents {
    pub fn open(session: &Session, file: &FileArgs) -> Result<Self> {
        session.progress.show("reading");
        session.agree(Self::open_here(session, file)).about(&file.name())
    }

    fn open_here(session: &Session, file: &FileArgs) -> Result<Self> {
        match wirebasket_io::open(&file.path, &file.read_options())? {
            Input::Volume(volume) => {
                let grid = VoxelGrid::new(volume.shape(), file.spacing.unwrap_or([1.0; 3]));
                Ok(Self::Voxels(volume, grid.map_err(wirebasket::Error::from)?))
            }
            Input::Mesh(read) => {
                let cause = "a mesh has its own coordinates";
                refuse_if(file.spacing.is_some(), cause, "leave out --spacing")?;
                read.notes().iter().for_each(|note| pass_on(session, note));
                Ok(Self::Mesh(read.into_mesh()))
            }
            _ => Err(Failure::new("this is neither voxels nor a mesh", "give one of those")),
        }
    }
}

fn pass_on(session: &Session, note: &Note) {
    match note {
        Note::RegionArray(_) | Note::EntitiesAsGroups | Note::JoinedPieces(_) => session.note(note),
        _ => session.warn(note),
    }
}

pub enum Medium {
    Image(Image),
    Mesh(MeshMedium),
}

impl Medium {
    pub fn open(session: &Session, args: &MediumArgs) -> Result<Self> {
        let medium = match Contents::open(session, &args.file)? {
            Contents::Voxels(volume, grid) => {
                Image::new(session, volume, grid, args).map(Self::Image)
            }
            Contents::Mesh(mesh) => MeshMedium::new(session, mesh, args).map(Self::Mesh),
        };
        medium.about(&args.file.name())
    }

    /// The problem with its α, and nothing else yet.
    pub fn problem(&self, scheme: Scheme) -> Result<ProblemBuilder<'_>> {
        let problem = match self {
            Self::Image(image) => Problem::on(image.grid)
                .read_coefficients(move |cells| image.coefficients(cells, scheme)),
            Self::Mesh(mesh) => {
                let cause = "the cell scheme is for voxels, and this is a mesh";
                refuse_if(scheme != Scheme::P1, cause, "leave out --scheme")?;
                mesh.problem()
            }
        };
        Ok(problem.scheme(scheme))
    }

    /// The share of the bounding box that `--phase` fills.
    pub fn porosity(&self) -> Option<f64> {
        match self {
            Self::Image(image) => image.porosity,
            Self::Mesh(mesh) => mesh.porosity,
        }
    }

    pub fn is_mesh(&self) -> bool {
        matches!(self, Self::Mesh(_))
    }
}
