//! The options of `conductivity`.

use clap::{Args, ValueEnum};
use wirebasket_solver::Axis;
use wirebasket_study::{Error, Measurement};

use super::medium::MediumArgs;
use super::output::OutputArgs;
use super::solver::SolverArgs;

#[derive(Args)]
pub struct ConductivityArgs {
    #[command(flatten)]
    pub medium: MediumArgs,
    /// The axis along which u drops by one
    #[arg(long, value_enum, default_value_t = Axes::All, ignore_case = true)]
    #[arg(help_heading = "Problem")]
    pub axis: Axes,
    /// The four sides along the drop; its two ends stay fixed [default: insulated]
    #[arg(long, value_enum, help_heading = "Problem")]
    sides: Option<Sides>,
    /// Find the full tensor of the medium that repeats the voxels along all three axes
    #[arg(long, help_heading = "Problem", conflicts_with = "export_system")]
    pub tensor: bool,
    /// The discretisation [default: cell for voxels, p1 for a mesh]
    #[arg(long, value_enum, help_heading = "Problem")]
    pub scheme: Option<Schemes>,
    /// Give each label's, region's and contact's share of the energy, which is d ln k / d ln α, and
    /// put dk / dα in the VTK files
    #[arg(long, help_heading = "Problem")]
    pub shares: bool,
    #[command(flatten)]
    pub solver: SolverArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

impl ConductivityArgs {
    pub fn measurement(&self) -> Measurement {
        let mut measurement = Measurement::along(self.axis.each().iter().copied()).figures_only();
        if self.sides == Some(Sides::Periodic) {
            measurement = measurement.periodic_sides();
        }
        if let Some(schemes) = self.scheme {
            measurement = measurement.schemes(schemes.into());
        }
        measurement
    }

    pub fn check_for_tensor(&self) -> Result<(), Error> {
        let (cause, remedy) = match (self.axis, self.sides) {
            (Axes::All, None | Some(Sides::Periodic)) => return Ok(()),
            (Axes::All, _) => ("--tensor is periodic on all sides", "leave out --sides"),
            _ => ("--tensor solves along all three axes", "leave out --axis"),
        };
        Err(Error::new(cause, remedy))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Sides {
    Insulated,
    Periodic,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Schemes {
    /// Linear elements: an upper bound
    P1,
    /// Finite volumes: a lower bound
    Cell,
    /// The two bounds, which enclose the exact value
    Both,
}

impl From<Schemes> for wirebasket_study::Schemes {
    fn from(name: Schemes) -> Self {
        match name {
            Schemes::P1 => Self::P1,
            Schemes::Cell => Self::Cell,
            Schemes::Both => Self::Both,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Axes {
    X,
    Y,
    Z,
    All,
}

impl Axes {
    pub fn each(self) -> &'static [Axis] {
        match self {
            Self::X => &[Axis::X],
            Self::Y => &[Axis::Y],
            Self::Z => &[Axis::Z],
            Self::All => &Axis::ALL,
        }
    }
}
