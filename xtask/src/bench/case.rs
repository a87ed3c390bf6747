//! The problems that are timed.

use std::fmt;

use anyhow::{Result, bail};
use clap::ValueEnum;

use super::job::Job;
use super::table::name_of;
use super::workshop::{Program, Workshop};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Case {
    /// The paper's inclusions, on 128³ cells
    FacesAndEdge,
    /// A tenth of the cells at 1e6, on a grid that is no multiple of 8
    Random,
    /// The SPE10 reservoir, along y (needs WIREBASKET_DATA)
    Spe10,
    /// 200³ voxels of Berea sandstone, along x (needs WIREBASKET_DATA)
    Berea,
    /// Spheres and rods at 1e6, on a Gmsh mesh
    Composite,
    /// A field whose logarithm has standard deviation 4
    Lognormal,
    /// Folded rock layers, on a mesh of cells 50 times as wide as they are thick
    Basin,
    /// A full tensor, 1,000 times larger along a turning direction, on 64³ cells
    Fibres,
    /// The composite's mesh, pressed to a fiftieth of its height
    Plate,
    /// SPE10 with 16 sources and one set-up (needs WIREBASKET_DATA)
    Spe10Sources,
    /// The paper's inclusions on 48³ cells, against a direct solver
    Cholmod,
    /// Quadratic tetrahedra from scikit-fem, with spheres at 1e4
    Quadratic,
    /// A battery electrode, on 256³ voxels (needs WIREBASKET_DATA)
    Electrode,
    /// α = 1 on 128³ voxels
    Uniform,
    /// All 400³ voxels of Berea sandstone (needs WIREBASKET_DATA)
    #[value(name = "berea-400")]
    Berea400,
    /// The same, mirrored to 1600 × 800 × 800 (needs WIREBASKET_DATA)
    BereaMirrored,
    /// A copper-clad board, on a Gmsh mesh of very flat elements
    Board,
    /// A larger one, with thicker copper
    LargeBoard,
    /// A foam panel faced with foil
    Foil,
}

impl Case {
    /// The cases that can be made at any size.
    pub const SCALABLE: [Self; 2] = [Self::FacesAndEdge, Self::Random];
    /// Those that the default hands to the Schwarz method.
    pub const THIN: [Self; 3] = [Self::Board, Self::LargeBoard, Self::Foil];
    /// The large cases that the command solves.
    pub const LARGE: [Self; 9] = [
        Self::FacesAndEdge,
        Self::Random,
        Self::Spe10,
        Self::Berea,
        Self::Composite,
        Self::Lognormal,
        Self::Basin,
        Self::Fibres,
        Self::Plate,
    ];

    /// Whether it is on a mesh of tetrahedra.
    pub fn is_mesh(self) -> bool {
        matches!(self, Self::Composite | Self::Basin | Self::Plate)
    }

    /// How to run it, unless its data are missing.
    pub fn job(self, workshop: &Workshop) -> Result<Option<Job>> {
        let spe10 = workshop.data("spe10.npy");
        let generated = |file, options| -> Result<_> {
            Ok(Some(Job::solve(workshop.hard_case(file)?, options).words("--source 1")))
        };
        let layers = |file, alphas: [f64; 4], source: f64| -> Result<_> {
            let job = Job::new(Program::Wirebasket)
                .words("solve")
                .file(workshop.thin_parts()?.join(file));
            let materials =
                (1..).zip(alphas).map(|(region, alpha)| format!("--material {region}={alpha} "));
            let options =
                format!("{} --source 4={source} --robin zmin=10,25", String::from_iter(materials));
            Ok(Some(Job { tolerance: 1e-6, ..job.words(&options) }))
        };
        Ok(match self {
            Self::Board => layers("board.msh", [400.0, 0.3, 400.0, 150.0], 1e6)?,
            Self::LargeBoard => layers("large_board.msh", [400.0, 0.3, 400.0, 150.0], 1e6)?,
            Self::Foil => layers("foil.msh", [200.0, 0.025, 200.0, 50.0], 1e4)?,
            Self::FacesAndEdge => Some(faces_and_edge(128)),
            Self::Cholmod => Some(faces_and_edge(48)),
            Self::Random => Some(random(workshop, [123, 109, 101])?),
            Self::Spe10 => spe10.map(|field| {
                Job::solve(field, "--spacing 20,10,2 --dirichlet ymin=1 --dirichlet ymax=0")
            }),
            Self::Berea => workshop
                .data("images/berea_200.npy")
                .map(|image| Job::solve(image, "--phase 0 --dirichlet xmin=1 --dirichlet xmax=0")),
            Self::Composite => {
                let materials = "--material filler=1e6 --material matrix=1";
                let options = format!("{materials} --dirichlet inlet=1 --dirichlet outlet=0");
                Some(Job::solve(workshop.composite_mesh()?, &options))
            }
            Self::Lognormal => generated("lognormal.npy", "--dirichlet all=0")?,
            Self::Fibres => generated("fibres.npy", "--dirichlet all=0")?,
            Self::Basin => {
                generated("basin.vtu", "--material 1=1 --material 2=1e-5 --dirichlet xmin=0")?
            }
            Self::Plate => {
                generated("plate.vtu", "--material 1=1 --material 2=1e6 --dirichlet xmin=0")?
            }
            Self::Spe10Sources => spe10.map(|field| {
                Job::new(Program::ManySources).file(field).words("--spacing 20,10,2 --sources 16")
            }),
            Self::Quadratic
            | Self::Electrode
            | Self::Uniform
            | Self::Berea400
            | Self::BereaMirrored => bail!("only other suites have {self}"),
        })
    }

    /// One of [`Self::SCALABLE`], on a cube with this many cells a side.
    pub fn job_of_size(self, workshop: &Workshop, cells: usize) -> Result<Job> {
        match self {
            Self::Random => random(workshop, [cells; 3]),
            _ => Ok(faces_and_edge(cells)),
        }
    }
}

fn faces_and_edge(cells: usize) -> Job {
    let demo = format!("demo --case faces-and-edge --cells {cells} --stop residual");
    Job { tolerance: 1e-6, ..Job::new(Program::Wirebasket).words(&demo) }
}

/// Driven by a source: conductors on a fixed side would inflate the load's norm.
fn random(workshop: &Workshop, cells: [usize; 3]) -> Result<Job> {
    Ok(Job::solve(workshop.random_field(cells)?, "--source 1 --dirichlet all=0"))
}

impl fmt::Display for Case {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&name_of(self))
    }
}
