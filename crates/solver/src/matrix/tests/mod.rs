//! Matrices as tools hand them over, with solutions that are chosen first.

use sprs::{CsMat, CsMatI, TriMat};
use xxhash_rust::xxh3::xxh3_64;

mod ranks;
mod shapes;
mod updates;

use super::*;
use crate::{Coarse, Error, Fallback, Options, Preconditioner, Stop};

const SIDE: usize = 12;
const SIZE: usize = SIDE.pow(3);

/// Between 0 and 1.
fn noise(seed: usize) -> f64 {
    (xxh3_64(&seed.to_le_bytes()) >> 11) as f64 / (1_u64 << 53) as f64
}

/// Entries that may repeat.
#[derive(Clone)]
struct Entries {
    size: usize,
    all: Vec<(usize, usize, f64)>,
}

impl Entries {
    /// A cubic lattice without ground, whose links at each node have the given weight.
    fn lattice(side: usize, weight: impl Fn(usize) -> f64) -> Self {
        let mut lattice = Self { size: side.pow(3), all: Vec::new() };
        for node in 0..lattice.size {
            for step in
                [1, side, side * side].into_iter().filter(|step| node / step % side < side - 1)
            {
                lattice.link(node, node + step, weight(node));
            }
        }
        lattice
    }

    fn floating() -> Self {
        Self::lattice(SIDE, |node| 10_f64.powf(3.0 * noise(node)))
    }

    /// Uniform, and held on one side.
    fn uniform(side: usize) -> Self {
        Self::lattice(side, |_| 1.0).with((0..side * side).map(|node| (node, node, 1.0)))
    }

    /// The same matrix in a random order.
    fn shuffled(self) -> Self {
        let mut place: Vec<usize> = (0..self.size).collect();
        place.sort_by_key(|&row| noise(row).to_bits());
        self.map(|row, column, value| (place[row], place[column], value))
    }

    fn grounded() -> Self {
        Self::floating().with((0..SIDE * SIDE).map(|node| (node, node, 1.0)))
    }

    fn link(&mut self, a: usize, b: usize, weight: f64) {
        self.all.extend([(a, a, weight), (b, b, weight), (a, b, -weight), (b, a, -weight)]);
    }

    fn with(mut self, more: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        self.all.extend(more);
        self
    }

    fn map(mut self, change: impl Fn(usize, usize, f64) -> (usize, usize, f64)) -> Self {
        self.all.iter_mut().for_each(|entry| *entry = change(entry.0, entry.1, entry.2));
        self
    }

    fn matrix(&self) -> CsMat<f64> {
        let mut matrix = TriMat::new((self.size, self.size));
        self.all.iter().for_each(|&(row, column, value)| matrix.add_triplet(row, column, value));
        matrix.to_csr()
    }

    fn times(&self, x: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        self.all.iter().for_each(|&(row, column, value)| product[row] += value * x[column]);
        product
    }

    fn solver(&self) -> MatrixSolver {
        MatrixSolver::with_options(&self.matrix(), Options::default().tolerance(1e-9)).unwrap()
    }

    /// The message of the error that the set-up or a solve for b = 1 gives.
    fn refusal(&self) -> String {
        let solved =
            MatrixSolver::new(&self.matrix()).and_then(|it| it.solve(&vec![1.0; self.size]));
        solved.unwrap_err().to_string()
    }

    #[track_caller]
    fn assert_recovers(&self, x: &[f64]) -> MatrixSolution {
        let solution = self.solver().solve(&self.times(x)).unwrap();
        assert!(solution.converged());
        assert_close(solution.x(), x, 1e-6);
        solution
    }
}

fn wave(size: usize) -> Vec<f64> {
    (0..size).map(|row| 2.0 + (row as f64 / 50.0).sin()).collect()
}

fn centred(mut values: Vec<f64>) -> Vec<f64> {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
    values
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    let allowed = relative * accuracy::largest(expected);
    assert_eq!(found.len(), expected.len());
    for (row, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= allowed, "row {row}: {found:e}, not {expected:e}");
    }
}

#[test]
fn any_scale_and_either_sign_give_the_same_solution() {
    for scale in [1.0, -1.0, 1e-200, -1e200] {
        let scaled = Entries::grounded().map(|row, column, value| (row, column, scale * value));
        scaled.assert_recovers(&wave(SIZE));
    }
    let tiny: Vec<f64> = wave(SIZE).iter().map(|x| x * 1e-250).collect();
    Entries::grounded().assert_recovers(&tiny);
    let huge: Vec<f64> = (0..SIZE).map(|row| if row < SIZE / 2 { 1e306 } else { -1e306 }).collect();
    assert!(Entries::lattice(SIDE, |_| 1e6).solver().solve(&huge).unwrap().converged());
}

#[test]
fn a_random_order_costs_few_iterations_and_threads_change_no_bit() {
    let (lattice, shuffled) = (Entries::uniform(24), Entries::uniform(24).shuffled());
    let x = wave(lattice.size);
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| shuffled.assert_recovers(&x))
    };
    let (alone, together) = (on(1), on(3));
    assert_eq!(alone.x(), together.x());
    assert!(alone.iterations() <= 2 * lattice.assert_recovers(&x).iterations());
}

#[test]
fn dirichlet_rows_may_be_decoupled_replaced_or_penalised() {
    let is_fixed = |row: usize| row.is_multiple_of(SIDE) || row % SIDE == SIDE - 1;
    let fixed = || (0..SIZE).filter(|&row| is_fixed(row));
    let values: Vec<f64> =
        (0..SIZE).map(|row| f64::from(u8::from(row.is_multiple_of(SIDE)))).collect();
    let identity = || fixed().map(|row| (row, row, 1.0));
    let without_rows = Entries::floating()
        .map(|row, column, value| (row, column, if is_fixed(row) { 0.0 } else { value }));

    let replaced = without_rows.clone().with(identity());
    let x = replaced.solver().solve(&values).unwrap().into_x();
    assert_close(&replaced.times(&x), &values, 1e-5);
    assert_eq!(replaced.solver().fixed_rows(), 2 * SIDE * SIDE);

    let by_columns: CsMatI<f64, i32, i64> = replaced.matrix().to_csc().to_other_types();
    assert_close(MatrixSolver::new(&by_columns).unwrap().solve(&values).unwrap().x(), &x, 1e-4);

    let negated = without_rows.clone().map(|row, column, value| (row, column, -value));
    negated.with(identity()).assert_recovers(&x);
    let decoupled = without_rows
        .map(|row, column, value| (row, column, if is_fixed(column) { 0.0 } else { value }));
    decoupled.with(identity()).assert_recovers(&x);

    for penalty in [1e11, 1e15, 1e19, 1e30, 1e150] {
        let matrix = Entries::floating().with(fixed().map(|row| (row, row, penalty))).matrix();
        let b: Vec<f64> = values.iter().map(|value| penalty * value).collect();
        for stop in [Stop::Error, Stop::Residual] {
            let solver = MatrixSolver::with_options(&matrix, Options::default().stop(stop));
            let solution = solver.unwrap().solve(&b).unwrap();
            assert!(solution.converged());
            assert_close(solution.x(), &x, 1e-4);
        }
    }
}

#[test]
fn a_penalty_with_a_mass_matrix_does_not_hide_the_interior() {
    let pair = |node| {
        [(0, 0, 2.0), (0, 1, 1.0), (1, 0, 1.0), (1, 1, 2.0)]
            .map(|(a, b, mass)| (node + a, node + b, 1e12 * mass))
    };
    let penalised = Entries::floating().with((0..SIDE * SIDE - 1).flat_map(pair));
    let x = wave(SIZE);
    let solution = MatrixSolver::new(&penalised.matrix()).unwrap().solve(&penalised.times(&x));
    assert_close(solution.unwrap().x(), &x, 1e-4);
}

#[test]
fn rounding_in_the_diagonal_does_not_drain_a_conductor() {
    // Layers in series: 1e12 in the middle third, so that nearly all the drop is outside it.
    let weight = |node| if (4..8).contains(&(node / (SIDE * SIDE))) { 1e12 / 3.0 } else { 1.0 };
    let layers =
        Entries::lattice(SIDE, weight).with((0..SIDE * SIDE).map(|node| (node, node, 1.0)));
    let b: Vec<f64> = (0..SIZE).map(|row| f64::from(u8::from(row >= SIZE - SIDE * SIDE))).collect();
    let solution = layers.solver().solve(&b).unwrap();
    assert_close(&[solution.x_dot_b()], &[8.0 * (SIDE * SIDE) as f64], 1e-7);
}

#[test]
fn negative_links_and_asymmetry_from_rounding_are_taken() {
    let mut entries = Entries::lattice(SIDE, |_| 1.0).with([(0, 0, 1.0), (5, 900, 1e-17)]);
    (0..SIZE - 2)
        .filter(|node| node % SIDE < SIDE - 2)
        .for_each(|node| entries.link(node, node + 2, -0.1));
    let jitter = |row, column| 1.0 + 1e-14 * noise(row * SIZE + column);
    entries
        .map(|row, column, value| (row, column, value * jitter(row, column)))
        .assert_recovers(&wave(SIZE));
}

/// A grounded lattice, an empty row, and a floating lattice.
fn in_pieces() -> Entries {
    let floating =
        Entries::floating().map(|row, column, value| (SIZE + 1 + row, SIZE + 1 + column, value));
    Entries { size: 2 * SIZE + 1, ..Entries::grounded().with(floating.all) }
}

#[test]
fn singular_pieces_get_the_mean_zero() {
    let entries = in_pieces();
    entries.assert_recovers(&[wave(SIZE), vec![0.0], centred(wave(SIZE))].concat());
    assert_eq!((entries.solver().empty_rows(), entries.solver().singular_pieces()), (1, 1));

    // A constant leaves loads that are nothing but rounding.
    let b = entries.times(&[wave(SIZE), vec![0.1; SIZE + 1]].concat());
    let x = entries.solver().solve(&b).unwrap().into_x();
    assert_close(&x, &[wave(SIZE), vec![0.0; SIZE + 1]].concat(), 1e-6);
}

#[test]
fn a_singular_matrix_in_single_precision_is_still_singular() {
    let rounded = Entries::floating().matrix().map(|&value| f64::from(value as f32));
    let (solver, x) = (MatrixSolver::new(&rounded).unwrap(), centred(wave(SIZE)));
    assert_close(solver.solve(&Entries::floating().times(&x)).unwrap().x(), &x, 1e-4);
}

#[test]
fn loads_that_do_not_balance_are_refused_even_beside_a_penalty() {
    let solver = in_pieces().with([(0, 0, 1e16)]).solver();
    for (row, place) in
        [(SIZE, "row 1728 is empty"), (SIZE + 9, "1728 rows that are joined to row 1729")]
    {
        let mut b = vec![0.0; 2 * SIZE + 1];
        (b[0], b[row]) = (1e16, 1.0);
        let message = solver.solve(&b).unwrap_err().to_string();
        assert!(message.contains(place), "{message}");
    }
}

#[test]
fn a_bad_matrix_gets_an_error_that_names_the_place() {
    let uniform =
        || Entries::lattice(SIDE, |_| 1.0).with((0..SIDE * SIDE).map(|node| (node, node, 1.0)));
    let shifted = |shift: f64| uniform().with((0..SIZE).map(move |row| (row, row, shift)));
    let upper =
        uniform().map(|row, column, value| (row, column, if row > column { 0.0 } else { value }));
    for (entries, expected) in [
        (uniform().with([(7, 8, f64::NAN)]), "not finite: entry (7, 8) is NaN"),
        (uniform().with([(7, 7, f64::INFINITY)]), "not finite: entry (7, 7) is inf"),
        (uniform().with([(7, 8, 0.5)]), "entry (7, 8) is -0.5, but entry (8, 7) is -1.0"),
        (uniform().with([(700, 8, 0.5)]), "entry (700, 8) is 0.5, but entry (8, 700) is 0.0"),
        (upper, "give both triangles"),
        (uniform().with([(0, 0, -9.0)]), "not definite: row 0 has -5.0 on the diagonal"),
        (uniform().with([(0, 0, -4.0)]), "not definite: row 0 has 0.0 on the diagonal"),
        (uniform().with([(7, 8, 20.0), (8, 7, 20.0)]), "not definite: entry (7, 8) is 19.0"),
        (shifted(-0.5), "not definite: the off-diagonal entries outweigh the diagonal in row"),
        (shifted(-0.03), "not definite: xᵀA x has the wrong sign for a vector that peaks at row"),
    ] {
        let message = entries.refusal();
        assert!(message.contains(expected), "{message}");
    }
    let error = MatrixSolver::new(&uniform().with([(7, 8, 0.5)]).matrix()).unwrap_err();
    assert!(error.counted_from_one().to_string().contains("entry (8, 9) is -0.5"));
    let error = MatrixSolver::new(&CsMat::<f64>::zero((2, 3))).unwrap_err();
    assert!(matches!(error.fault(), MatrixFault::NotSquare { rows: 2, columns: 3 }));
}

#[test]
fn bad_vectors_get_an_error() {
    let (solver, mut spoilt) = (Entries::grounded().solver(), wave(SIZE));
    spoilt[3] = f64::NAN;
    assert!(solver.solve(&[1.0]).unwrap_err().to_string().contains("has 1 values"));
    let message = solver.solve_from(&wave(SIZE), &spoilt).unwrap_err().to_string();
    assert!(message.starts_with("the first guess is not finite: it is NaN in row 3"), "{message}");
}

#[test]
fn a_definite_matrix_that_is_no_diffusion_problem_is_solved() {
    let sign = |row| if noise(row) < 0.5 { -1.0 } else { 1.0 };
    let uniform =
        Entries::lattice(SIDE, |_| 1.0).with((0..SIDE * SIDE).map(|node| (node, node, 1.0)));
    let scale = |row| sign(row) * (1.0 + 9.0 * noise(SIZE + row));
    uniform
        .map(|row, column, value| (row, column, value * scale(row) * scale(column)))
        .assert_recovers(&wave(SIZE));
}

#[test]
fn a_kernel_that_is_not_constant_is_never_taken_for_a_solution() {
    let sign = |row: usize| if row.is_multiple_of(3) { -1.0 } else { 1.0 };
    let entries = Entries::lattice(5, |_| 1.0)
        .map(|row, column, value| (row, column, value * sign(row) * sign(column)));
    let message = entries.refusal();
    assert!(
        message.contains("not definite") && message.contains("a vector that peaks at row"),
        "{message}"
    );
}

#[test]
fn matrices_without_free_rows_are_solved() {
    Entries { size: 3, all: vec![(0, 0, 2.0), (2, 2, -4.0)] }.assert_recovers(&[1.0, 0.0, 3.0]);
    Entries { size: 0, all: Vec::new() }.assert_recovers(&[]);
}

#[test]
fn a_good_guess_saves_iterations_and_many_loads_give_the_bits_of_one() {
    let (entries, x) = (in_pieces(), [wave(SIZE), vec![0.0], centred(wave(SIZE))].concat());
    let (solver, b, zero) = (entries.solver(), entries.times(&x), vec![0.0; x.len()]);
    let loads = [MatrixLoad::new(&b), MatrixLoad::new(&zero), MatrixLoad::new(&b).with_guess(&x)];
    let [cold, unloaded, warm] = &solver.solve_many(&loads).unwrap()[..] else { unreachable!() };
    assert_eq!((cold.x(), unloaded.x()), (solver.solve(&b).unwrap().x(), &zero[..]));
    assert!(warm.converged() && warm.iterations() <= 1 && cold.iterations() > 5);
    assert_close(warm.x(), &x, 1e-6);
}

#[test]
fn the_preconditioner_is_symmetric_and_has_the_matrixs_sign() {
    let entries =
        in_pieces().with([(0, 0, 1e30)]).map(|row, column, value| (row, column, -1e-9 * value));
    let solver = entries.solver();
    let [u, v] =
        [0, 1].map(|seed| (0..entries.size).map(|row| noise(2 * row + seed)).collect::<Vec<_>>());
    let form = |left: &[f64], right: &[f64]| {
        let mut image = vec![0.0; right.len()];
        solver.apply(right, &mut image);
        left.iter().zip(image).map(|(a, b)| a * b).sum::<f64>()
    };
    assert!(form(&u, &u) < 0.0);
    assert_close(&[form(&u, &v)], &[form(&v, &u)], 1e-5);
}

#[test]
fn options_choose_the_method_limit_the_iterations_and_cancel() {
    let (entries, x) = (Entries::grounded(), wave(SIZE));
    let solve =
        |options| MatrixSolver::with_options(&entries.matrix(), options)?.solve(&entries.times(&x));
    assert_close(solve(Options::default().coarse(Coarse::Energy)).unwrap().x(), &x, 1e-4);
    let cut_short = solve(Options::default().max_iterations(2)).unwrap();
    assert_eq!((cut_short.converged(), cut_short.iterations()), (false, 2));
    let cancelled = solve(Options::default().cancel_when(|| true)).unwrap_err();
    assert!(matches!(cancelled.fault(), MatrixFault::Solver(Error::Cancelled)));
}

#[test]
fn the_method_and_the_subdomains_are_those_that_were_used() {
    let matrix = Entries::grounded().matrix();
    let with = |options| MatrixSolver::with_options(&matrix, options).unwrap();
    assert_eq!(with(Options::default()).method(), crate::Method::Auto);
    let [one, eight] =
        [1, 8].map(|count| with(Options::default().subdomains(crate::Subdomains::Count(count))));
    assert_eq!((one.method(), one.subdomains()), (crate::Method::Schwarz, 1));
    assert!((8..32).contains(&eight.subdomains()), "{}", eight.subdomains());
}
