//! The same matrices with their rows spread over ranks.

use wirebasket_comm::on_threads;

use super::shapes::{bilinear, social_network};
use super::*;
use crate::{Comm, Method};

/// The ranks' shares of the rows.
const EVEN: &[usize] = &[1, 1, 1];
const WITH_EMPTY_RANKS: &[usize] = &[0, 5, 0, 1, 3, 0];

/// One rank's rows of a matrix.
pub(super) struct Part {
    pub(super) rows: std::ops::Range<usize>,
    starts: Vec<i64>,
    columns: Vec<i32>,
    values: Vec<f64>,
}

impl Part {
    pub(super) fn new(matrix: &CsMat<f64>, shares: &[usize], comm: &Comm) -> Self {
        let first_of = |rank: usize| {
            matrix.rows() * shares[..rank].iter().sum::<usize>() / shares.iter().sum::<usize>()
        };
        let rows = first_of(comm.rank())..first_of(comm.rank() + 1);
        let own = matrix.slice_outer(rows.clone());
        Self {
            rows,
            starts: own.proper_indptr().iter().map(|&start| start as i64).collect(),
            columns: own.indices().iter().map(|&column| column as i32).collect(),
            values: own.data().to_vec(),
        }
    }

    pub(super) fn given(&self) -> MatrixRows<'_, i64, i32> {
        MatrixRows::new(&self.starts, &self.columns, &self.values)
    }
}

/// What `job` makes of each rank's solver.
fn on_ranks<T: Send>(
    entries: &Entries,
    shares: &[usize],
    options: &Options,
    job: impl Fn(&MatrixSolver) -> Result<T, MatrixError> + Sync,
) -> Vec<Result<T, MatrixError>> {
    let matrix = entries.matrix();
    on_threads(shares.len(), |comm| {
        let part = Part::new(&matrix, shares, &comm);
        job(&MatrixSolver::from_rows(&comm, part.given(), options.clone())?)
    })
}

/// The solution with all its rows. All ranks must report the same figures.
#[track_caller]
pub(super) fn joined(parts: Vec<Result<MatrixSolution, MatrixError>>) -> MatrixSolution {
    let parts: Vec<_> = parts.into_iter().map(Result::unwrap).collect();
    let figures = |it: &MatrixSolution| (it.iterations(), it.x_dot_b(), it.fallback());
    assert!(parts.iter().all(|part| part.converged() && figures(part) == figures(&parts[0])));
    MatrixSolution {
        x: parts.iter().flat_map(|part| part.x()).copied().collect(),
        ..parts[0].clone()
    }
}

#[track_caller]
fn solve_with(entries: &Entries, shares: &[usize], b: &[f64], options: Options) -> MatrixSolution {
    joined(on_ranks(entries, shares, &options, |solver| solver.solve(&b[solver.own_rows()])))
}

#[track_caller]
fn assert_recovers(entries: &Entries, shares: &[usize], x: &[f64]) -> MatrixSolution {
    let solution =
        solve_with(entries, shares, &entries.times(x), Options::default().tolerance(1e-9));
    assert_close(solution.x(), x, 1e-6);
    solution
}

/// The message that all ranks give.
#[track_caller]
fn shared_refusal<T>(results: Vec<Result<T, MatrixError>>) -> String {
    let errors: Vec<_> =
        results.into_iter().map(|result| result.err().expect("it fails")).collect();
    let faults: Vec<_> = errors.iter().map(|error| format!("{:?}", error.fault())).collect();
    assert!(faults.iter().all(|fault| *fault == faults[0]), "{faults:?}");
    errors[0].to_string()
}

#[test]
fn up_to_eight_ranks_take_at_most_a_quarter_more_iterations_in_any_order() {
    let weight = |node| 10_f64.powf(3.0 * noise(node));
    let lattice = Entries::lattice(28, weight).with((0..28 * 28).map(|node| (node, node, 1.0)));
    for entries in [lattice.clone(), lattice.shuffled()] {
        let solve =
            |ranks| solve_with(&entries, &vec![1; ranks], &wave(entries.size), Options::default());
        let alone = solve(1);
        for ranks in [2, 3, 5, 8] {
            let spread = solve(ranks);
            assert!(4 * spread.iterations() <= 5 * alone.iterations(), "{spread:?}, {alone:?}");
            assert_eq!(spread.fallback(), None);
            assert_close(&[spread.x_dot_b()], &[alone.x_dot_b()], 1e-7);
            assert_close(spread.x(), alone.x(), 1e-5);
        }
    }
}

#[test]
fn dirichlet_rows_may_be_on_other_ranks_than_their_neighbours() {
    // The first rank has nothing else.
    let (shares, is_fixed) =
        (&[1, 0, 5, 6], |row: usize| row < SIDE * SIDE || row.is_multiple_of(97));
    let fixed =
        |value: f64| (0..SIZE).filter(move |&row| is_fixed(row)).map(move |row| (row, row, value));
    let replaced = Entries::floating()
        .map(|row, column, value| (row, column, if is_fixed(row) { 0.0 } else { value }))
        .with(fixed(1.0));
    assert_recovers(&replaced, shares, &wave(SIZE));
    assert_recovers(&replaced.shuffled(), shares, &wave(SIZE));
    for penalty in [1e11, 1e30] {
        let penalised = Entries::floating().with(fixed(penalty));
        for stop in [Stop::Error, Stop::Residual] {
            let b = penalised.times(&wave(SIZE));
            let solution = solve_with(&penalised, shares, &b, Options::default().stop(stop));
            assert_close(solution.x(), &wave(SIZE), 1e-4);
        }
    }
}

#[test]
fn singular_pieces_may_span_ranks_and_guesses_may_be_missing_on_some() {
    let (entries, x) = (in_pieces(), [wave(SIZE), vec![0.0], centred(wave(SIZE))].concat());
    let (b, options) = (entries.times(&x), Options::default());
    for shares in [EVEN, WITH_EMPTY_RANKS] {
        assert_recovers(&entries, shares, &x);
        let warm = joined(on_ranks(&entries, shares, &options, |solver| {
            assert_eq!((solver.empty_rows(), solver.singular_pieces()), (1, 1));
            assert_eq!((solver.size(), solver.unknowns()), (2 * SIZE + 1, 2 * SIZE));
            let rows = solver.own_rows();
            if rows.is_empty() {
                solver.solve(&[])
            } else {
                solver.solve_from(&b[rows.clone()], &x[rows])
            }
        }));
        assert!(warm.iterations() <= 1);
        assert_close(warm.x(), &x, 1e-6);
    }
    assert_recovers(&Entries::floating().shuffled(), WITH_EMPTY_RANKS, &centred(wave(SIZE)));
}

#[test]
fn there_may_be_more_ranks_than_rows() {
    let diagonal = Entries { size: 3, all: vec![(0, 0, 2.0), (2, 2, -4.0)] };
    assert_recovers(&diagonal, &[1; 5], &[1.0, 0.0, 3.0]);
    assert_recovers(&Entries { size: 0, all: Vec::new() }, EVEN, &[]);
    assert_recovers(&Entries::uniform(2), &[1; 8], &wave(8));
    assert_recovers(&Entries::lattice(2, |_| 1.0), &[1; 11], &centred(wave(8)));
}

#[test]
fn the_preconditioner_is_symmetric_and_definite_on_ranks() {
    for entries in [in_pieces().with([(0, 0, 1e30)]), in_pieces().shuffled()] {
        let [u, v] =
            [0, 1].map(|seed| Vec::from_iter((0..entries.size).map(|row| noise(2 * row + seed))));
        let forms = on_ranks(&entries, WITH_EMPTY_RANKS, &Options::default(), |solver| {
            Ok([(&u, &u), (&u, &v), (&v, &u)].map(|(left, right)| {
                let mut image = vec![f64::NAN; solver.own_rows().len()];
                solver.apply(&right[solver.own_rows()], &mut image);
                left[solver.own_rows()].iter().zip(image).map(|(a, b)| a * b).sum::<f64>()
            }))
        });
        let [uu, uv, vu] =
            [0, 1, 2].map(|form| forms.iter().flatten().map(|it| it[form]).sum::<f64>());
        assert!(uu > 0.0);
        assert_close(&[uv], &[vu], 1e-5);
    }
}

#[test]
fn scalings_are_undone_across_ranks() {
    let scale = |row| 10_f64.powf(4.0 * noise(row));
    let by_rows = Entries::grounded().map(|row, column, value| (row, column, value / scale(row)));
    assert_recovers(&by_rows, WITH_EMPTY_RANKS, &wave(SIZE));
    assert_recovers(&by_rows.shuffled(), EVEN, &wave(SIZE));
    let both = Entries::uniform(SIDE)
        .map(|row, column, value| (row, column, value * (scale(row) * scale(column))));
    let x: Vec<f64> = wave(SIZE).iter().enumerate().map(|(row, x)| x / scale(row)).collect();
    let [alone, spread] = [&[1], WITH_EMPTY_RANKS].map(|shares| assert_recovers(&both, shares, &x));
    assert!(4 * spread.iterations() <= 5 * alone.iterations(), "{spread:?}, {alone:?}");
}

#[test]
fn the_other_methods_work_on_ranks() {
    for (entries, fallback) in [
        (social_network(6000, 1, 1, 3.0).with([(0, 0, 1.0)]), Fallback::ApproximateCholesky),
        (social_network(30_000, 4, 4, 0.0).with([(0, 0, 1.0)]), Fallback::ApproximateCholesky),
        (bilinear(200, [7500.25, 2500.75, 4329.7]), Fallback::Direct),
    ] {
        let solution = assert_recovers(&entries, WITH_EMPTY_RANKS, &wave(entries.size));
        assert_eq!(solution.fallback(), Some(fallback));
        assert!(solution.iterations() < 50, "{solution:?}");
    }
    let (entries, schwarz) = (Entries::grounded(), Options::default().method(Method::Schwarz));
    let solution = solve_with(&entries, WITH_EMPTY_RANKS, &entries.times(&wave(SIZE)), schwarz);
    assert_close(solution.x(), &wave(SIZE), 1e-4);
}

#[test]
fn a_fault_on_one_rank_is_named_on_all_as_in_one_process() {
    let uniform = || Entries::uniform(SIDE);
    let shifted = |shift: f64| uniform().with((0..SIZE).map(move |row| (row, row, shift)));
    let refusal = |entries: &Entries, shares: &[usize]| {
        let solve = |solver: &MatrixSolver| solver.solve(&vec![1.0; solver.own_rows().len()]);
        shared_refusal(on_ranks(entries, shares, &Options::default(), solve))
    };
    // Rows 959 and 1103 are on two ranks.
    for entries in [
        uniform().with([(1700, 8, f64::NAN)]),
        uniform().with([(959, 1103, 0.5)]),
        uniform().with([(1700, 8, 0.5)]),
        uniform().with([(1000, 1000, -9.0)]),
        uniform().with([(959, 1103, 20.0), (1103, 959, 20.0)]),
        shifted(-0.1).with([(1000, 1000, -1.0), (1500, 1500, -0.5)]),
        in_pieces(),
        Entries::floating(),
    ] {
        assert_eq!(refusal(&entries, WITH_EMPTY_RANKS), entries.refusal());
    }
    let moved = uniform().shuffled().with([(1000, 1000, -9.0)]);
    assert_eq!(refusal(&moved, EVEN), moved.refusal());
    assert!(refusal(&shifted(-0.03), WITH_EMPTY_RANKS).contains("xᵀA x has the wrong sign"));
}

#[test]
fn a_bad_vector_on_one_rank_is_refused_on_all() {
    let (entries, mut b) = (Entries::grounded(), wave(SIZE));
    b[1000] = f64::NAN;
    let solved = on_ranks(&entries, EVEN, &Options::default(), |it| it.solve(&b[it.own_rows()]));
    assert!(shared_refusal(solved).contains("it is NaN in row 1000"));
    let solved = on_ranks(&entries, &[1, 2], &Options::default(), |it| it.solve(&b[..SIZE / 3]));
    assert!(shared_refusal(solved).contains("has 576 values"));
}

#[test]
fn damaged_arrays_are_refused_on_all_ranks() {
    for (starts, columns, expected) in [
        (&[1, 2, 3][..], &[2, 9][..], "row 3 has an entry in column 9, but the matrix has 3 rows"),
        (&[1, 2, 3], &[0, 3], "row 2 has an entry in column 0"),
        (&[1, 2, 3], &[2, -1], "row 3 has an entry in column -1"),
        (&[0, 1, 2], &[2, 3], "row 2 starts at entry 0, not at 1"),
        (&[1, 3, -2], &[2, 3], "row 3 starts at entry 3, but the next at -2"),
        (&[1, 2, 4], &[2, 3], "call for 3 entries, but there are 2 columns and 2 values"),
    ] {
        let message = shared_refusal(on_threads(2, |comm| {
            let (starts, columns) = [(&[1, 2][..], &[1][..]), (starts, columns)][comm.rank()];
            let rows = MatrixRows::<i32, i32>::new(starts, columns, &[1.0; 2]).counted_from_one();
            MatrixSolver::from_rows(&comm, rows, Options::default())
        }));
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn columns_may_come_in_any_order_repeat_and_count_from_one() {
    let rows = |values| MatrixRows::new(&[1, 4, 6], &[2, 1, 1, 2, 1], values).counted_from_one();
    let set_up =
        |values| MatrixSolver::from_rows(&Comm::default(), rows(values), Options::default());
    let solver = set_up(&[-1.0, 0.5, 1.5, 3.0, -1.0]).unwrap();
    assert_close(solver.solve(&[0.0, 5.0]).unwrap().x(), &[1.0, 2.0], 1e-6);
    assert!(solver.solve(&[0.0, f64::NAN]).unwrap_err().to_string().contains("in row 2"));
    let error = set_up(&[f64::NAN, 0.5, 1.5, 3.0, -1.0]).unwrap_err();
    assert!(error.to_string().contains("entry (1, 2) is NaN"));
}
