//! The tolerance changes without a new set-up. The energy has twice the digits that it asks for.

use wirebasket::{Error, PaperCase, Solver};

fn main() -> Result<(), Error> {
    let problem = PaperCase::FacesAndEdge.problem(32, PaperCase::CONTRAST).build()?;
    let mut solver = Solver::new(&problem)?;

    println!("tolerance  iterations  energy");
    for tolerance in [1e-1, 1e-2, 1e-4, 1e-6] {
        solver.set_tolerance(tolerance);
        let solution = solver.solve()?;
        println!("{tolerance:9.0e}  {:10}  {:.10}", solution.iterations(), solution.energy());
    }
    Ok(())
}
