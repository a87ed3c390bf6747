//! The options for sources and boundary conditions.

use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};
use wirebasket_solver::Point;
use wirebasket_study::{Error, Loading, Term};

use super::values::{self, Law, Named, Parsed, PointSource};

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct LoadArgs {
    #[command(flatten)]
    conditions: Conditions,
    /// f everywhere, or as REGION=F in one label or region [default: 0]
    #[arg(long, value_name = "F", allow_hyphen_values = true, value_parser = source_term)]
    source: Vec<SourceTerm>,
    /// f for each voxel, from floating-point voxels of the same shape
    #[arg(long, value_name = "FILE", conflicts_with = "source")]
    source_file: Option<PathBuf>,
    /// A total inflow Q at a point
    #[arg(long, value_name = "X,Y,Z=Q", allow_hyphen_values = true)]
    #[arg(value_parser = values::point_source)]
    point_source: Vec<PointSource>,
    /// Add C u to the equation's left side: everywhere, or as REGION=C in one label or region
    #[arg(long, value_name = "C", allow_hyphen_values = true, value_parser = values::reaction)]
    reaction: Vec<Named<f64>>,
    /// C for each voxel, from floating-point voxels of the same shape
    #[arg(long, value_name = "FILE", conflicts_with = "reaction")]
    reaction_file: Option<PathBuf>,
    /// Report u at a point
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, value_parser = values::point)]
    probe: Vec<Point>,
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

impl LoadArgs {
    pub fn loading(&self) -> Result<Loading, Error> {
        let mut loading = self.probe.iter().copied().fold(Loading::default(), Loading::probe);
        if let Some(f) = self.source()? {
            loading = loading.source(f);
        }
        if let Some(c) = self.reaction() {
            loading = loading.reaction(c);
        }
        for source in &self.point_source {
            loading = loading.point_source(source.position, source.inflow);
        }
        Ok(self.conditions.0.iter().fold(loading, |loading, Named { name, value }| match *value {
            Law::Dirichlet(u) => loading.dirichlet(name, u),
            Law::Flux(inflow) => loading.flux(name, inflow),
            Law::Robin { transfer, ambient } => loading.robin(name, transfer, ambient),
        }))
    }

    fn reaction(&self) -> Option<Term> {
        let terms: Vec<_> = self.reaction.iter().map(|c| (c.name.clone(), c.value)).collect();
        let by_region = (!terms.is_empty()).then_some(Term::ByRegion(terms));
        by_region.or(self.reaction_file.clone().map(Term::File))
    }

    fn source(&self) -> Result<Option<Term>, Error> {
        let mut source = self.source_file.clone().map(Term::File);
        for term in self.source.iter().cloned() {
            source = Some(match (source, term) {
                (None | Some(Term::Uniform(_)), SourceTerm::Everywhere(f)) => Term::Uniform(f),
                (None, SourceTerm::InRegion(first)) => {
                    Term::ByRegion(vec![(first.name, first.value)])
                }
                (Some(Term::ByRegion(earlier)), SourceTerm::InRegion(next)) => {
                    Term::ByRegion([earlier, vec![(next.name, next.value)]].concat())
                }
                _ => {
                    return Err(Error::new(
                        "--source is given both for everywhere and for a region",
                        "give one --source F, or a --source REGION=F for each region with a source",
                    ));
                }
            });
        }
        Ok(source)
    }
}

/// `--dirichlet`, `--flux` and `--robin` in the order they were typed, which a derived parser would
/// lose.
struct Conditions(Vec<Named<Law>>);

impl Args for Conditions {
    fn augment_args(command: clap::Command) -> clap::Command {
        let option = |name: &'static str, parser: fn(&str) -> Parsed<Named<Law>>| {
            let option = Arg::new(name).long(name).action(ArgAction::Append);
            option.allow_hyphen_values(true).value_parser(parser)
        };
        let dirichlet = "Fix u on xmin … zmax, on all, on a surface by tag or name, \
                         or as label:N on the faces toward a label";
        let flux = "Give the inflow per area through a side; sides not named are insulated";
        let robin = "Let H (U − u) flow in per area through a side";
        command
            .arg(option("dirichlet", values::dirichlet).value_name("SIDE=U").help(dirichlet))
            .arg(option("flux", values::flux).value_name("SIDE=Q").help(flux))
            .arg(option("robin", values::robin).value_name("SIDE=H,U").help(robin))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Conditions {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut by_position = BTreeMap::new();
        for option in ["dirichlet", "flux", "robin"] {
            let conditions = matches.get_many(option).into_iter().flatten().cloned();
            by_position.extend(matches.indices_of(option).into_iter().flatten().zip(conditions));
        }
        Ok(Self(by_position.into_values().collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|conditions| *self = conditions)
    }
}
