//! What a rank holds of a matrix's preconditioner. It counts allocations, so it is a program of its own.

use wirebasket_comm::on_threads;
use wirebasket_solver::{Comm, MatrixRows, MatrixSolver, Options, Preconditioner};

const SIDE: usize = 48;
const SIZE: usize = SIDE.pow(3);

/// The bytes that a rank holds after a cycle on a cubic lattice, and the most that it has held.
fn bytes_on(comm: Comm) -> [f64; 2] {
    let rows = SIZE * comm.rank() / comm.size()..SIZE * (comm.rank() + 1) / comm.size();
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in rows.clone() {
        let steps = [1, SIDE, SIDE * SIDE].into_iter();
        let before =
            steps.clone().rev().filter(|step| row / step % SIDE > 0).map(|step| row - step);
        let after = steps.filter(|step| row / step % SIDE < SIDE - 1).map(|step| row + step);
        for column in before.chain([row]).chain(after) {
            columns.push(column);
            values.push(if column == row { 6.0 } else { -1.0 });
        }
        starts.push(columns.len());
    }
    let (residual, mut correction) = (vec![1.0; rows.len()], vec![0.0; rows.len()]);
    // Allocations are counted by thread, so each rank works on just one.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
    let counted = pool.install(|| {
        let mut solver = None;
        allocation_counter::measure(|| {
            let rows = MatrixRows::new(&starts, &columns, &values);
            let set_up = MatrixSolver::from_rows(&comm, rows, Options::default()).unwrap();
            solver.insert(set_up).apply(&residual, &mut correction);
        })
    });
    [counted.bytes_current as f64, counted.bytes_max as f64]
}

#[test]
fn the_largest_of_four_ranks_takes_at_most_two_fifths_of_the_memory_of_one() {
    let alone = bytes_on(Comm::default());
    for bytes in on_threads(4, bytes_on) {
        let shares = [0, 1].map(|figure| bytes[figure] / alone[figure]);
        assert!(shares.iter().all(|share| (0.15..=0.4).contains(share)), "{shares:?}");
    }
}
