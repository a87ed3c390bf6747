//! The command line. The doc comments here are the text of `--help`.

mod conductivity;
mod loads;
mod matrix;
mod medium;
mod output;
mod solver;
mod values;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use wirebasket_solver::{PaperCase, Scheme};
use wirebasket_study::Study;

pub use self::conductivity::ConductivityArgs;
use self::loads::LoadArgs;
pub use self::matrix::MatrixArgs;
use self::medium::{FileArgs, MediumArgs};
pub use self::output::OutputArgs;
pub use self::solver::SolverArgs;

const EXAMPLES: &str = "\
Examples:
  wirebasket demo --report demo.html
  wirebasket info rock.tif
  wirebasket conductivity rock.tif --phase 0
  wirebasket solve wall.msh --material brick=0.8 --material wool=0.04 \\
      --dirichlet inside=20 --dirichlet outside=-5 --out wall.vtu
  wirebasket matrix A.mtx b.mtx --out x.npy

Exit status: 0 solved, 1 not converged, 2 bad input.";

/// Solves −div(α∇u) = f on voxels and tetrahedra, where α may jump by many orders of magnitude
#[derive(Parser)]
#[command(name = "wirebasket", bin_name = "wirebasket", version, after_help = EXAMPLES, args_override_self = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve one of the paper's cases, which need no file
    ///
    /// They are on the unit cube, with f = 100 and u = 0 on the boundary. --source replaces that
    /// source, and any --dirichlet, --flux or --robin replaces that boundary condition.
    Demo(DemoArgs),
    /// Solve on a mesh, an array or an image stack
    Solve(SolveArgs),
    /// Measure the effective conductivity of an array, an image stack or a box-shaped mesh
    Conductivity(ConductivityArgs),
    /// Put the five coarse spaces side by side, on a problem as `solve` poses it
    ///
    /// All get the same subdomains, two levels and double precision, unless options say otherwise.
    Compare(CompareArgs),
    /// Solve A x = b for a sparse symmetric matrix that is definite, of either sign
    Matrix(MatrixArgs),
    /// Show a file's size, and its labels, values, regions or sides
    Info(InfoArgs),
}

#[derive(Args)]
pub struct DemoArgs {
    /// Where the inclusions lie
    #[arg(long, default_value_t = PaperCase::FacesAndEdge, value_parser = paper_case())]
    pub case: PaperCase,
    /// Cells along each axis; a multiple of 16 resolves the inclusions exactly
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = values::count)]
    pub cells: usize,
    /// α in the inclusions; it is 1 elsewhere
    #[arg(long, value_name = "ALPHA", default_value = "1e6")]
    #[arg(allow_hyphen_values = true, value_parser = values::not_negative)]
    pub contrast: f64,
    #[command(flatten)]
    pub task: TaskArgs,
}

#[derive(Args)]
pub struct SolveArgs {
    #[command(flatten)]
    pub medium: MediumArgs,
    #[command(flatten)]
    pub task: TaskArgs,
}

#[derive(Args)]
pub struct CompareArgs {
    #[command(flatten)]
    pub solve: SolveArgs,
    /// How to print the table
    #[arg(long, value_enum, default_value_t = TableFormat::Text, help_heading = "Output")]
    #[arg(conflicts_with = "json")]
    pub format: TableFormat,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Text,
    Json,
    Csv,
    Latex,
}

/// What `demo`, `solve` and `compare` have in common.
#[derive(Args)]
pub struct TaskArgs {
    /// The discretisation of voxels [default: p1, or cell with --contact]
    #[arg(long, value_enum, help_heading = "Problem")]
    scheme: Option<SchemeName>,
    #[command(flatten)]
    pub loads: LoadArgs,
    #[command(flatten)]
    pub solver: SolverArgs,
    #[command(flatten)]
    pub output: OutputArgs,
}

impl TaskArgs {
    pub fn scheme(&self, study: &Study) -> Scheme {
        self.scheme.map_or_else(|| study.choose_scheme(), Into::into)
    }
}

#[derive(Args)]
pub struct InfoArgs {
    #[command(flatten)]
    pub file: FileArgs,
    /// Print one JSON object in place of the text
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum SchemeName {
    /// Linear elements, with u at the nodes
    P1,
    /// Finite volumes, with u at the cells' centres
    Cell,
}

impl From<SchemeName> for Scheme {
    fn from(name: SchemeName) -> Self {
        match name {
            SchemeName::P1 => Self::P1,
            SchemeName::Cell => Self::Cell,
        }
    }
}

fn paper_case() -> impl TypedValueParser<Value = PaperCase> {
    PossibleValuesParser::new(PaperCase::ALL.iter().map(|case| case.name()))
        .try_map(|name| name.parse::<PaperCase>())
}
