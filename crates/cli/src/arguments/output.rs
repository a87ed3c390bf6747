//! The options for results.

use std::path::PathBuf;

use clap::Args;
use wirebasket_study::Study;

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// Write u, the flux, α and the subdomains (.vti, .vtu, .pvti, .pvtu), or u alone (.npy)
    #[arg(long, value_name = "FILE")]
    pub out: Vec<PathBuf>,
    /// Write a page with slices, the convergence, the spectrum and the times
    #[arg(long, value_name = "FILE.html")]
    pub report: Option<PathBuf>,
    /// Write the linear system as PREFIX.A.mtx and PREFIX.b.mtx
    #[arg(long, value_name = "PREFIX")]
    pub export_system: Option<PathBuf>,
    /// Print one JSON object in place of the summary
    #[arg(long)]
    pub json: bool,
}

impl OutputArgs {
    pub fn add_to(&self, study: Study) -> Study {
        let mut study = self.out.iter().fold(study, Study::out);
        if let Some(path) = &self.report {
            study = study.report(path);
        }
        if let Some(prefix) = &self.export_system {
            study = study.export_system(prefix);
        }
        study
    }
}
