//! The options for a bare matrix.

use std::path::PathBuf;

use clap::Args;
use wirebasket_study::MatrixStudy;

use super::solver::SolverArgs;

#[derive(Args)]
#[command(next_help_heading = "Input")]
pub struct MatrixArgs {
    /// The matrix, as a Matrix Market file
    #[arg(value_name = "A.mtx")]
    matrix: PathBuf,
    /// The right-hand side, or several as columns (.mtx, .npy) [default: all ones]
    #[arg(value_name = "b.mtx")]
    right_hand_sides: Option<PathBuf>,
    /// Start from this x (.mtx, .npy)
    #[arg(long, value_name = "FILE")]
    guess: Option<PathBuf>,
    #[command(flatten)]
    pub solver: SolverArgs,
    /// Write x (.npy, .mtx)
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    out: Vec<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

impl MatrixArgs {
    pub fn study(&self) -> MatrixStudy {
        let mut study = MatrixStudy::new(&self.matrix).settings(self.solver.settings());
        if let Some(path) = &self.right_hand_sides {
            study = study.right_hand_sides(path);
        }
        if let Some(path) = &self.guess {
            study = study.guesses(path);
        }
        self.out.iter().fold(study, MatrixStudy::out)
    }
}
