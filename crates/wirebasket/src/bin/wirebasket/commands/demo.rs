//! `wirebasket demo`.

use std::time::Instant;

use wirebasket::{Error, Problem, VoxelGrid};

use super::solve::Task;
use crate::Status;
use crate::arguments::{Condition, DemoArgs};
use crate::failure::{About, Result};
use crate::medium::source::Support;
use crate::output::Outputs;
use crate::session::Session;

const PAPERS_SOURCE: f64 = 100.0;
/// A little less than any solve takes, so that only a hopeless size is refused before it starts.
const LEAST_BYTES_PER_CELL: usize = 250;

pub fn run(session: &Session, args: &DemoArgs) -> Result<Status> {
    let started = Instant::now();
    let &DemoArgs { case, cells, contrast, .. } = args;
    let name = format!("{case} on {cells}³ cells");
    let outputs = Outputs::new(session, &args.task.output, None)?;
    let grid = VoxelGrid::unit_cube(cells).checked().map_err(Error::from).about(&name)?;
    session.ranks.check_memory(grid.cells().len() * LEAST_BYTES_PER_CELL).about(&name)?;

    let problem = Problem::on(grid)
        .scheme(args.task.scheme.into())
        .coefficient(move |point| if case.contains(point) { contrast } else { 1.0 })
        .source(PAPERS_SOURCE);
    let conditions = match &args.task.loads.conditions.0[..] {
        [] => &[Condition::grounded_boundary()],
        given => given,
    };
    Task { name, problem, support: Support::Grid(grid), conditions, outputs, started }
        .solve(session, &args.task)
}
