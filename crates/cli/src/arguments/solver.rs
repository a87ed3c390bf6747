//! The options that steer the solver.

use std::sync::LazyLock;

use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wirebasket_solver::{
    Coarse, Combination, InstructionSet, Method, Modes, Partitioner, Precision, Stop, Subdomains,
};
use wirebasket_study::{Choice, Error, Session, Settings};

use super::values;

#[derive(Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverArgs {
    /// What must fall below the tolerance: the error's energy norm, or ‖r‖/‖b‖
    #[arg(long, default_value = Settings::default().stop.name(), value_parser = one_of::<Stop>())]
    stop: Stop,
    /// The relative tolerance
    #[arg(long = "tol", value_name = "T", default_value = default_tolerance())]
    #[arg(allow_hyphen_values = true, value_parser = values::tolerance)]
    tolerance: f64,
    /// When to give up
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_iterations)]
    max_iterations: usize,
    /// Threads in each process [default: all cores, divided among the ranks that share them]
    #[arg(long, value_name = "N", value_parser = values::threads)]
    pub threads: Option<usize>,
    /// auto is aggregation multigrid; --coarse … --levels imply schwarz [default: auto]
    #[arg(long, value_parser = one_of::<Method>())]
    method: Option<Method>,
    /// The coarse space; wire-basket and vertex are the paper's [default: energy]
    #[arg(long, value_name = "SPACE", value_parser = one_of::<Coarse>())]
    coarse: Option<Coarse>,
    /// How the corrections are combined; additive is the paper's way [default: multiplicative]
    #[arg(long, value_name = "WAY", value_parser = one_of::<Combination>())]
    combine: Option<Combination>,
    /// Keep the modes whose eigenvalue is below T [default: auto]
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::threshold)]
    threshold: Option<Modes>,
    /// Another threshold for the edges
    #[arg(long, value_name = "T", allow_hyphen_values = true, value_parser = values::threshold)]
    edge_threshold: Option<Modes>,
    /// Keep the lowest K modes of each face and edge, zero modes counted
    #[arg(long, value_name = "K", conflicts_with = "threshold")]
    modes: Option<usize>,
    /// So many subdomains, or so many boxes along each axis [default: by size]
    #[arg(long, value_name = "N|AxBxC", value_parser = values::subdomains)]
    subdomains: Option<Subdomains>,
    /// What finds the subdomains [default: bisection]
    #[arg(long, value_name = "NAME", value_parser = one_of::<Partitioner>())]
    partitioner: Option<Partitioner>,
    /// The most levels; 2 is one coarse level, solved directly [default: by size]
    #[arg(long, value_name = "N", value_parser = values::count)]
    levels: Option<usize>,
    /// How factors are kept [default: mixed; double for the paper's spaces and for additive]
    #[arg(long, value_parser = one_of::<Precision>())]
    precision: Option<Precision>,
    /// avx512, avx2 or portable [default: the widest that the processor has]
    #[arg(long, value_name = "NAME", value_parser = values::instruction_set)]
    instruction_set: Option<InstructionSet>,
}

impl SolverArgs {
    /// Refuses options that contradict each other, and warns of those without effect.
    pub fn check(&self, session: &Session) -> Result<(), Error> {
        if let Some(setting) = self.settings().auto_overruled_by() {
            let option = match setting {
                "combination" => "combine",
                "modes" if self.threshold.is_some() => "threshold",
                "edge_modes" => "edge-threshold",
                same => same,
            };
            return Err(Error::new(
                format!("--{option} chooses the Schwarz method, which contradicts --method auto"),
                "leave out --method, or the options that belong to --method schwarz",
            ));
        }
        let has_edge_threshold = self.edge_threshold.is_some();
        let chooses_modes = has_edge_threshold || self.face_modes().is_some();
        match self.coarse {
            Some(Coarse::None) if chooses_modes || self.levels > Some(1) => session.warn(
                "--threshold, --edge-threshold, --modes and --levels have no effect \
                 with --coarse none",
            ),
            Some(Coarse::WireBasket) if has_edge_threshold => session.warn(
                "--edge-threshold has no effect with --coarse wire-basket, \
                 which keeps every node of an edge",
            ),
            Some(Coarse::Gdsw) if chooses_modes => session.warn(
                "--threshold, --edge-threshold and --modes have no effect with --coarse gdsw, \
                 which has no eigenproblem",
            ),
            Some(Coarse::Geneo) if has_edge_threshold => session.warn(
                "--edge-threshold has no effect with --coarse geneo, \
                 whose eigenproblems are on whole subdomains",
            ),
            _ => {}
        }
        match (self.partitioner, &self.subdomains) {
            (Some(Partitioner::Metis), Some(Subdomains::Boxes(_))) => Err(Error::new(
                "--partitioner metis does not cut boxes",
                "give --subdomains as one number, or leave out --partitioner",
            )),
            _ => Ok(()),
        }
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.stop = self.stop;
        settings.tolerance = self.tolerance;
        settings.max_iterations = self.max_iterations;
        settings.method = self.method;
        settings.coarse = self.coarse.clone();
        settings.combination = self.combine;
        settings.modes = self.face_modes();
        settings.edge_modes = self.edge_threshold;
        settings.subdomains = self.subdomains.clone();
        settings.partitioner = self.partitioner;
        settings.levels = self.levels;
        settings.precision = self.precision;
        settings.instruction_set = self.instruction_set.unwrap_or_default();
        settings
    }

    fn face_modes(&self) -> Option<Modes> {
        self.threshold.or(self.modes.map(Modes::Lowest))
    }
}

/// As in "1e-6", where `default_value_t` would print all the zeros.
fn default_tolerance() -> &'static str {
    static TEXT: LazyLock<String> =
        LazyLock::new(|| format!("{:e}", Settings::default().tolerance));
    &TEXT
}

fn one_of<T: Choice + Send + Sync>() -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(T::NAMED.iter().map(|(name, _)| name)).map(|given| {
        let choice = T::NAMED.iter().find(|(name, _)| *name == given);
        choice.expect("the parser lets only these names through").1.clone()
    })
}
