//! One set-up serves many sources and boundary values: a well moves through layered ground.

use wirebasket::{Error, Loads, Problem, Side, Solver, VoxelGrid};

fn well_at(position: f64) -> Loads<'static> {
    let in_well = move |x: f64, y: f64| (x - position).abs().max((y - 0.5).abs()) < 0.05;
    Loads::new().source_fn(move |[x, y, _]| if in_well(x, y) { 100.0 } else { 0.0 })
}

fn main() -> Result<(), Error> {
    let ground = Problem::on(VoxelGrid::unit_cube(40))
        .coefficient(|[_, _, z]| if (5.0 * z).fract() < 0.5 { 1e4 } else { 1.0 })
        .dirichlet(Side::XMin, 0.0)
        .dirichlet(Side::XMax, 0.0)
        .build()?;
    let solver = Solver::new(&ground)?;

    let positions = [0.2, 0.4, 0.6, 0.8];
    for (position, solution) in positions.iter().zip(solver.solve_many(&positions.map(well_at))?) {
        let share = -solution.fluxes()[0].inflow();
        println!("a well at x = {position} drains {:.1}% to xmin", 100.0 * share);
    }

    let flooded = solver.solve_for(&Loads::new().dirichlet(Side::XMin, 2.0))?;
    println!("with u = 2 on xmin, {:.1} flows in there", flooded.fluxes()[0].inflow());
    Ok(())
}
