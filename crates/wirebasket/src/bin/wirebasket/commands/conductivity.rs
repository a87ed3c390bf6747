//! `wirebasket conductivity`.

use std::collections::BTreeMap;
use std::mem;
use std::time::Instant;

use serde::Serialize;
use wirebasket::{Axis, Conductivity, Scheme};

use crate::arguments::{ConductivityArgs, Schemes};
use crate::failure::{About, Result};
use crate::figures::{Bounds, Figures, Pores, Transport};
use crate::medium::Medium;
use crate::output::Outputs;
use crate::run::Run;
use crate::session::Session;
use crate::summary::Summary;
use crate::{Status, diagnosis};

#[derive(Default, Serialize)]
struct Answer {
    axes: BTreeMap<String, Figures>,
}

pub fn run(session: &Session, args: &ConductivityArgs) -> Result<Status> {
    let started = Instant::now();
    let (name, axes) = (args.medium.file.name(), args.axis.each());
    let outputs = Outputs::for_axes(session, &args.output, &args.medium.file, axes)?;
    let medium = Medium::open(session, &args.medium)?;
    let schemes = args.scheme.unwrap_or(if medium.is_mesh() { Schemes::P1 } else { Schemes::Cell });
    let scheme = if schemes == Schemes::P1 { Scheme::P1 } else { Scheme::Cell };
    let problem = medium.problem(scheme).about(&name)?;
    let problem = problem.communicator(session.ranks.comm.clone()).build().about(&name)?;
    let mut reading_seconds = started.elapsed().as_secs_f64();

    let (mut answer, mut summary, mut all_converged) = (Answer::default(), String::new(), true);
    for (&axis, outputs) in axes.iter().zip(&outputs) {
        let run = Run {
            session,
            problem: &problem,
            args: &args.solver,
            outputs,
            conditions: &[],
            name: &name,
            part: Some(format!("along {axis}")),
            reading_seconds: mem::take(&mut reading_seconds),
        };
        let upper = (schemes == Schemes::Both).then(|| upper_bound(&run, axis)).transpose()?;
        let figures = measure(&run, axis, medium.porosity(), upper)?;
        all_converged &= figures.converged && upper.is_none_or(|upper| upper.converged);
        summary += &Summary::of_run(run.title(), &figures).to_string();
        answer.axes.insert(axis.to_string(), figures);
    }
    if args.output.json {
        session.print_json(&answer)?;
    } else {
        session.print_summary(&summary)?;
    }
    Ok(Status::of_solve(all_converged))
}

#[derive(Clone, Copy)]
struct UpperBound {
    value: f64,
    converged: bool,
}

fn upper_bound(run: &Run<'_>, axis: Axis) -> Result<UpperBound> {
    let part = format!("upper bound along {axis}");
    run.session.progress.set_heading(&part);
    let problem = run.problem.with_scheme(Scheme::P1).about(run.name)?;
    let options = run.args.options(run.session);
    let measured = Conductivity::measure(&problem, axis, options).about(run.name)?;
    if let Some(warning) = diagnosis::of_convergence(measured.solution(), run.args) {
        run.session.warn(format!("{part}: {warning}"));
    }
    Ok(UpperBound { value: measured.value(), converged: measured.solution().converged() })
}

fn measure(
    run: &Run<'_>,
    axis: Axis,
    porosity: Option<f64>,
    upper: Option<UpperBound>,
) -> Result<Figures> {
    run.session.progress.set_heading(&format!("along {axis}"));
    let measured = Conductivity::measure(run.problem, axis, run.options()).about(run.name)?;
    let conductivity = measured.value();
    if conductivity == 0.0 {
        let (low, high) = (axis.low_side(), axis.high_side());
        run.warn(format!("no path conducts from {low} to {high}, so the conductivity is 0"));
    }
    let transport = Transport {
        conductivity,
        pores: porosity.map(|porosity| Pores {
            porosity,
            formation_factor: measured.formation_factor(),
            tortuosity: measured.tortuosity(porosity),
        }),
        bounds: upper.map(|upper| Bounds { lower_bound: conductivity, upper_bound: upper.value }),
    };
    let (solver, solution) = measured.into_parts();
    run.conclude(solver, &solution, Some(transport))
}
