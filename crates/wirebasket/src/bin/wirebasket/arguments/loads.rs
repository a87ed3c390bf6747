//! The options for sources and boundary conditions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use wirebasket::{ProblemBuilder, Side};

use super::values::{self, Named, Parsed};
use crate::failure::{Failure, Result};

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct LoadArgs {
    #[command(flatten)]
    pub conditions: Conditions,
    /// f everywhere, or as REGION=F in one label or region [default: 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = source_term)]
    source: Vec<SourceTerm>,
    /// f for each voxel, from floating-point voxels of the same shape
    #[arg(long, value_name = "FILE", conflicts_with = "source")]
    source_file: Option<PathBuf>,
}

#[derive(Clone)]
enum SourceTerm {
    Everywhere(f64),
    InRegion(Named<f64>),
}

fn source_term(text: &str) -> Parsed<SourceTerm> {
    if text.contains('=') {
        values::region_value(text).map(SourceTerm::InRegion)
    } else {
        values::number(text).map(SourceTerm::Everywhere)
    }
}

pub enum Source {
    Uniform(f64),
    /// It is zero in the regions not named.
    ByRegion(Vec<Named<f64>>),
    File(PathBuf),
}

impl LoadArgs {
    pub fn source(&self) -> Result<Option<Source>> {
        let mut source = self.source_file.clone().map(Source::File);
        for term in self.source.iter().cloned() {
            source = Some(match (source, term) {
                (None | Some(Source::Uniform(_)), SourceTerm::Everywhere(f)) => Source::Uniform(f),
                (None, SourceTerm::InRegion(first)) => Source::ByRegion(vec![first]),
                (Some(Source::ByRegion(earlier)), SourceTerm::InRegion(next)) => {
                    Source::ByRegion([earlier, vec![next]].concat())
                }
                _ => {
                    return Err(Failure::new(
                        "--source is given both for everywhere and for a region",
                        "give one --source F, or a --source REGION=F for each region with a source",
                    ));
                }
            });
        }
        Ok(source)
    }
}

#[derive(Clone, Copy)]
enum Kind {
    Dirichlet,
    Flux,
}

#[derive(Clone)]
pub struct Condition {
    /// The side, as it was typed.
    pub name: String,
    kind: Kind,
    value: f64,
}

impl Condition {
    pub fn grounded_boundary() -> Self {
        Self { name: Side::All.to_string(), kind: Kind::Dirichlet, value: 0.0 }
    }

    pub fn side(&self) -> Side {
        self.name.as_str().into()
    }

    pub fn impose<'a>(&self, problem: ProblemBuilder<'a>) -> ProblemBuilder<'a> {
        match self.kind {
            Kind::Dirichlet => problem.dirichlet(self.side(), self.value),
            Kind::Flux => problem.flux(self.side(), self.value),
        }
    }
}

/// `--dirichlet` and `--flux` in the order they were typed, which a derived parser would lose.
pub struct Conditions(pub Vec<Condition>);

impl Args for Conditions {
    fn augment_args(command: clap::Command) -> clap::Command {
        let option = |name: &'static str| {
            let option = Arg::new(name).long(name).action(ArgAction::Append);
            option.allow_hyphen_values(true).value_parser(values::side_value)
        };
        let dirichlet = "Fix u on xmin … zmax, on all, or on a surface by tag or name";
        let flux = "Give the inflow per area through a side; sides not named are insulated";
        command
            .arg(option("dirichlet").value_name("SIDE=U").help(dirichlet))
            .arg(option("flux").value_name("SIDE=Q").help(flux))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Conditions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut by_position = BTreeMap::new();
        for (option, kind) in [("dirichlet", Kind::Dirichlet), ("flux", Kind::Flux)] {
            let given = matches.get_many(option).into_iter().flatten().cloned();
            let conditions = given.map(|Named { name, value }| Condition { name, kind, value });
            by_position.extend(matches.indices_of(option).into_iter().flatten().zip(conditions));
        }
        Ok(Self(by_position.into_values().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|conditions| *self = conditions)
    }
}
