//! One solve over the ranks of your communicator. Each holds only its own part of the grid.
//!
//! ```sh
//! cargo build --release --features mpi --example on_mpi
//! mpirun -n 2 target/release/examples/on_mpi
//! ```

use wirebasket::{Comm, Error, PaperCase, Solver};

/// Every rank makes the same calls.
fn solve(comm: Comm) -> Result<(), Error> {
    let inclusions = PaperCase::FacesAndEdge.problem(64, PaperCase::CONTRAST);
    let solution = Solver::new(&inclusions.communicator(comm.clone()).build()?)?.solve()?;

    let cells = solution.cells();
    println!("rank {} has u from cell {:?} to {:?}", comm.rank(), cells.start(), cells.end());
    if comm.rank() == 0 {
        println!("energy {:.6} after {} iterations", solution.energy(), solution.iterations());
    }
    Ok(())
}

#[cfg(feature = "mpi")]
fn main() -> Result<(), Error> {
    use wirebasket::mpi::{Threading, initialize_with_threading};

    let (universe, _) = initialize_with_threading(Threading::Funneled).expect("MPI starts once");
    solve(Comm::from_mpi(&universe.world()))
}

#[cfg(not(feature = "mpi"))]
fn main() -> Result<(), Error> {
    eprintln!("built without the mpi feature, so this is a single process");
    solve(Comm::default())
}
