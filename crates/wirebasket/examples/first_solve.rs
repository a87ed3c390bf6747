//! Heat flows through a cube with a ball in it that conducts a million times better.

use wirebasket::{Error, Problem, Side, Solver, VoxelGrid};

fn main() -> Result<(), Error> {
    let in_ball = |[x, y, z]: [f64; 3]| (x - 0.5).hypot(y - 0.5).hypot(z - 0.5) < 0.3;
    let problem = Problem::on(VoxelGrid::unit_cube(48))
        .coefficient(|point| if in_ball(point) { 1e6 } else { 1.0 })
        .dirichlet(Side::XMin, 1.0)
        .dirichlet(Side::XMax, 0.0)
        .build()?;

    let solver = Solver::new(&problem)?;
    let solution = solver.solve()?;
    assert!(solution.converged());

    println!("{} unknowns, {} iterations", solver.unknowns(), solution.iterations());
    for flux in solution.fluxes() {
        println!("inflow through {}: {:.6}", flux.side(), flux.inflow());
    }
    Ok(())
}
