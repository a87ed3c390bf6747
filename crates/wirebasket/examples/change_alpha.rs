//! α changes, and the solver keeps its partition, orderings and symbolic factors.

use wirebasket::{Error, PaperCase, Solver};

fn main() -> Result<(), Error> {
    let inclusions = |contrast| PaperCase::FacesAndEdge.problem(32, contrast).build();
    let mut solver = Solver::new(&inclusions(1.0)?)?;

    println!("contrast  coarse dimension  iterations  energy");
    for contrast in [1e3, 1e6, 1e9, 1e12] {
        solver.update(&inclusions(contrast)?)?;
        let solution = solver.solve()?;
        println!(
            "{contrast:8.0e}  {:16}  {:10}  {:.6}",
            solver.coarse_dimension(),
            solution.iterations(),
            solution.energy()
        );
    }
    Ok(())
}
