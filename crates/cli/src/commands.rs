//! The subcommands. Under MPI every rank runs them, and makes the same calls.

use std::collections::BTreeMap;

use serde::Serialize;
use wirebasket_solver::Method;
use wirebasket_study::{Error, Figures, Loading, Sample, Study};

use crate::arguments::{
    Command, CompareArgs, ConductivityArgs, InfoArgs, MatrixArgs, OutputArgs, SolveArgs,
    SolverArgs, TableFormat, TaskArgs,
};
use crate::console::Console;
use crate::ranks::Ranks;
use crate::status::Status;

pub fn run(ranks: &Ranks, console: &Console, command: &Command) -> Result<Status, Error> {
    let solver = match command {
        Command::Demo(args) => Some(&args.task.solver),
        Command::Solve(args) => Some(&args.task.solver),
        Command::Conductivity(args) => Some(&args.solver),
        Command::Compare(args) => Some(&args.solve.task.solver),
        Command::Matrix(args) => Some(&args.solver),
        Command::Info(_) => None,
    };
    solver.map_or(Ok(()), |solver| solver.check(&console.session))?;
    ranks.on_threads(solver.and_then(|solver| solver.threads), || match command {
        Command::Demo(args) => {
            let sample = Sample::paper(args.case, args.cells, args.contrast);
            solve(console, sample, &args.task.loads.loading()?.or_the_papers(), &args.task)
        }
        Command::Solve(args) => {
            solve(console, args.medium.sample(), &args.task.loads.loading()?, &args.task)
        }
        Command::Conductivity(args) if args.tensor => tensor(console, args),
        Command::Conductivity(args) => conductivity(console, args),
        Command::Compare(args) => compare(console, args),
        Command::Matrix(args) => matrix(console, args),
        Command::Info(args) => info(console, args),
    })
}

fn study(console: &Console, sample: Sample, solver: &SolverArgs, output: &OutputArgs) -> Study {
    output.add_to(Study::new(sample).session(console.session.clone()).settings(solver.settings()))
}

fn study_of_conductivity(console: &Console, args: &ConductivityArgs) -> Study {
    let study = study(console, args.medium.sample(), &args.solver, &args.output);
    if args.shares { study.shares() } else { study }
}

fn solve(
    console: &Console,
    sample: Sample,
    loading: &Loading,
    args: &TaskArgs,
) -> Result<Status, Error> {
    let study = study(console, sample, &args.solver, &args.output);
    let scheme = args.scheme(&study);
    let outcome = study.solve(scheme, loading)?;
    console.answer(args.output.json, outcome.figures(), outcome.summary())?;
    Ok(Status::of_solve(outcome.figures().all_converged()))
}

#[derive(Default, Serialize)]
struct ByAxis {
    axes: BTreeMap<String, Figures>,
}

fn conductivity(console: &Console, args: &ConductivityArgs) -> Result<Status, Error> {
    let (mut answer, mut summary) = (ByAxis::default(), String::new());
    let mut axes = args.axis.each().iter().map(ToString::to_string);
    let study = study_of_conductivity(console, args);
    study.for_each_conductivity(&args.measurement(), |outcome| {
        summary += &outcome.summary().to_string();
        answer.axes.extend(axes.next().map(|axis| (axis, outcome.figures().clone())));
    })?;
    console.answer(args.output.json, &answer, summary)?;
    Ok(Status::of_solve(answer.axes.values().all(Figures::all_converged)))
}

fn tensor(console: &Console, args: &ConductivityArgs) -> Result<Status, Error> {
    args.check_for_tensor()?;
    let study = study_of_conductivity(console, args);
    let outcome = study.tensor(args.scheme.map(Into::into))?;
    console.answer(args.output.json, outcome.figures(), outcome.summary())?;
    Ok(Status::of_solve(outcome.figures().all_converged()))
}

fn compare(console: &Console, args: &CompareArgs) -> Result<Status, Error> {
    let SolveArgs { medium, task } = &args.solve;
    if task.solver.settings().method == Some(Method::Auto) {
        return Err(Error::new(
            "the coarse spaces belong to --method schwarz",
            "leave out --method",
        ));
    }
    let study = study(console, medium.sample(), &task.solver, &task.output);
    let scheme = task.scheme(&study);
    let table = study.compare(scheme, &task.loads.loading()?)?;
    match args.format {
        TableFormat::Csv => console.answer_a_program(&table.to_csv()),
        TableFormat::Latex => console.answer_a_program(&table.to_latex()),
        format => console.answer(task.output.json || format == TableFormat::Json, &table, &table),
    }?;
    Ok(Status::of_solve(table.all_converged()))
}

fn matrix(console: &Console, args: &MatrixArgs) -> Result<Status, Error> {
    let outcome = args.study().session(console.session.clone()).solve()?;
    console.answer(args.json, outcome.figures(), outcome.summary())?;
    Ok(Status::of_solve(outcome.figures().solver.converged))
}

fn info(console: &Console, args: &InfoArgs) -> Result<Status, Error> {
    let inventory = Study::new(args.file.sample()).session(console.session.clone()).inventory()?;
    console.answer(args.json, &inventory, inventory.summary())?;
    Ok(Status::Success)
}
