//! Benchmarks of plain release builds.

mod case;
mod job;
mod measurement;
mod peer;
mod suites;
mod table;
mod workshop;

use std::fs;
use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum};

use crate::workspace::Workspace;
use crate::{install, requirements};
use case::Case;
use job::Method;
use suites::{Findings, Plan};
use table::name_of;
use workshop::Workshop;

#[derive(Args)]
pub struct Options {
    /// The cases to run [default: all that the suite has]
    cases: Vec<Case>,
    /// What to measure
    #[arg(long, value_enum, default_value_t = Suite::Peers)]
    suite: Suite,
    /// Which of our methods to time
    #[arg(long, value_enum, default_value_t = Methods::Auto)]
    method: Methods,
    /// The seconds after which a run of `schwarz` or of TauFactor is given up
    #[arg(long, default_value_t = 120, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    /// How many runs to take the fastest of
    #[arg(long, default_value = "3")]
    repeats: NonZeroUsize,
}

#[derive(Clone, Copy, ValueEnum)]
enum Methods {
    /// The default
    Auto,
    /// Schwarz levels alone
    Schwarz,
    /// Each in turn, beside the same runs of the peers
    Both,
}

#[derive(Clone, Copy, ValueEnum)]
enum Suite {
    /// Our time beside BoomerAMG's and CHOLMOD's
    Peers,
    /// Our time beside PFMG's, where every voxel conducts
    Pfmg,
    /// Time and memory on real scans. The largest needs 20 GB
    Scans,
    /// Time per unknown and iterations, from 1.7 to 17 million unknowns
    Growth,
    /// One thread against two, and the serial share of each phase
    Threads,
    /// MPI ranks against threads, in time and memory
    Ranks,
    /// The Python package beside pyamg, BoomerAMG and TauFactor
    Python,
    /// The PETSc plug-in beside BoomerAMG, on two ranks
    Petsc,
    /// Thin layered parts, by default and by the Schwarz method
    Thin,
    /// 45 families of matrices beside pyamg and approx-chol
    Families,
}

pub fn run(workspace: &Workspace, options: Options) -> Result<()> {
    let Options { cases, suite, method, time_limit, repeats } = options;
    let methods = match method {
        Methods::Auto => vec![Method::Auto],
        Methods::Schwarz => vec![Method::Schwarz { time_limit }],
        Methods::Both => vec![Method::Auto, Method::Schwarz { time_limit }],
    };
    if methods != [Method::Auto] {
        install::system_packages(&[requirements::TIMEOUT])?;
    }
    let plan = Plan { workshop: Workshop::open(workspace)?, chosen: cases, methods, repeats };
    let Findings { markdown, failures } = match suite {
        Suite::Peers => suites::peers::run(&plan),
        Suite::Pfmg => suites::pfmg::run(&plan),
        Suite::Scans => suites::scans::run(&plan),
        Suite::Growth => suites::growth::run(&plan),
        Suite::Threads => suites::threads::run(&plan),
        Suite::Ranks => suites::ranks::run(&plan),
        Suite::Python => suites::python::run(&plan, workspace, time_limit),
        Suite::Petsc => suites::petsc::run(&plan, workspace),
        Suite::Thin => suites::thin::run(&plan),
        Suite::Families => suites::families::run(&plan, workspace),
    }?;

    let page = format!("{markdown}Fastest of {repeats} runs, on {}.\n", hardware());
    println!("\n{page}");
    let path = plan.workshop.path(format!("{}.md", name_of(&suite)));
    fs::write(&path, page)?;
    eprintln!("wrote {}", path.display());
    ensure!(failures.is_empty(), failures.join("\n"));
    Ok(())
}

fn hardware() -> String {
    let cpus = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpus.lines().find_map(|line| line.strip_prefix("model name")?.split(':').nth(1));
    let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    format!("{cores} cores of {}", model.unwrap_or(std::env::consts::ARCH).trim())
}
