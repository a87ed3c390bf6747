//! The factorisation kernels, against the matrices they came from and against each other.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wirebasket_linalg::{
    Cholesky, CholeskyError, Columns, InstructionSet, Precision, Scratch, SmallNetwork, Symbolic,
};

/// A cube of nodes with random weights over `decades`, grounded along one edge.
fn cube(side: usize, decades: f64, scale: f64, seed: u64) -> SmallNetwork {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut matrix = SmallNetwork::new(side.pow(3));
    for node in 0..matrix.size() {
        for stride in [1, side, side * side] {
            if node / stride % side + 1 < side {
                matrix.add_link(
                    node,
                    node + stride,
                    scale * 10_f64.powf(random.random_range(0.0..decades)),
                );
            }
        }
    }
    (0..side).for_each(|node| matrix.add_ground(node, scale));
    matrix
}

fn product(matrix: &SmallNetwork, x: &[f64]) -> Vec<f64> {
    let mut product: Vec<f64> =
        matrix.ground().iter().zip(x).map(|(ground, x)| ground * x).collect();
    for link in matrix.links() {
        let [a, b] = link.ends();
        product[a] += link.weight() * (x[a] - x[b]);
        product[b] -= link.weight() * (x[a] - x[b]);
    }
    product
}

/// The largest error in solving for a known vector in each lane.
fn error(factor: &Cholesky, matrices: &[SmallNetwork], known: impl Fn(usize) -> f64) -> f64 {
    let (lanes, x): (_, Vec<f64>) = (factor.lanes(), (0..matrices[0].size()).map(known).collect());
    let mut values = vec![0.0; x.len() * lanes];
    for (lane, matrix) in matrices.iter().enumerate() {
        product(matrix, &x)
            .into_iter()
            .enumerate()
            .for_each(|(row, b)| values[row * lanes + lane] = b);
    }
    factor.solve(&mut values, &mut Scratch::default());
    let errors = values
        .chunks(lanes)
        .zip(&x)
        .flat_map(|(row, x)| row[..matrices.len()].iter().map(move |value| (value - x).abs()));
    errors.max_by(f64::total_cmp).unwrap()
}

fn wave(row: usize) -> f64 {
    (row as f64).sin()
}

#[test]
fn every_instruction_set_solves_singles_and_batches_at_any_scale() {
    for set in InstructionSet::available() {
        let scales = [1.0, 1e-40, 1e40].into_iter().cycle().take(set.lanes() - 1);
        let matrices: Vec<_> =
            scales.zip(0..).map(|(scale, seed)| cube(6, 1.0, scale, seed)).collect();
        let symbolic = Symbolic::new(&matrices[0]).unwrap();
        for (precision, tolerance) in [(Precision::Double, 1e-12), (Precision::Mixed, 1e-4)] {
            let batch = Cholesky::batch(&symbolic, &matrices, set).unwrap().stored_in(precision);
            let single =
                Cholesky::single(&symbolic, &matrices[1], set).unwrap().stored_in(precision);
            let errors = [error(&batch, &matrices, wave), error(&single, &matrices[1..2], wave)];
            assert!(
                errors.iter().all(|&error| error < tolerance),
                "{} {precision:?}: {errors:?}",
                set.name()
            );
        }
    }
}

#[test]
fn constants_come_back_exactly_at_any_contrast() {
    let matrix = [cube(7, 20.0, 1.0, 1)];
    let factor = Cholesky::single(
        &Symbolic::new(&matrix[0]).unwrap(),
        &matrix[0],
        InstructionSet::default(),
    )
    .unwrap();
    assert!(error(&factor.stored_in(Precision::Mixed), &matrix, |_| 1.0) < 1e-13);
}

#[test]
fn the_inverse_form_is_the_energy_of_the_solutions() {
    for (side, set) in InstructionSet::available()
        .into_iter()
        .map(|set| (5, set))
        .chain([(14, InstructionSet::default())])
    {
        let matrices = [cube(side, 2.0, 1.0, 0), cube(side, 2.0, 1.0, 1)];
        let (matrix, symbolic, count) = (&matrices[1], Symbolic::new(&matrices[0]).unwrap(), 19);
        let xs: Vec<Vec<f64>> =
            (1..=count).map(|k| (0..matrix.size()).map(|row| wave(k * row)).collect()).collect();
        let bs: Vec<_> = xs.iter().map(|x| product(matrix, x)).collect();
        let mut columns = Columns::zeros(matrix.size(), count);
        (0..matrix.size())
            .for_each(|row| (0..count).for_each(|k| columns.row_mut(row)[k] = bs[k][row]));
        let mut forms =
            vec![Cholesky::single(&symbolic, matrix, set).unwrap().inverse_form(0, &columns)];
        if Symbolic::is_small(matrix.size()) {
            forms.push(
                Cholesky::batch(&symbolic, &matrices, set).unwrap().inverse_form(1, &columns),
            );
        }
        for form in forms {
            for (entry, value) in form.iter().enumerate() {
                let energy: f64 =
                    xs[entry / count].iter().zip(&bs[entry % count]).map(|(x, b)| x * b).sum();
                assert!((value - energy).abs() < 1e-11 * form[0], "{value} against {energy}");
            }
        }
    }
}

#[test]
fn an_indefinite_matrix_is_refused() {
    for side in [3, 14] {
        let mut matrix = cube(side, 1.0, 1.0, 0);
        matrix.add_ground(5, -1e3);
        let factor =
            Cholesky::single(&Symbolic::new(&matrix).unwrap(), &matrix, InstructionSet::default());
        assert!(matches!(factor, Err(CholeskyError::NotPositive)));
    }
}

#[test]
fn a_batch_on_its_own_pattern_has_fewer_entries_and_the_same_solution() {
    let (matrices, set) = ([cube(9, 1.0, 1.0, 0), cube(9, 1.0, 1.0, 1)], InstructionSet::default());
    let lean = Symbolic::for_batches(&matrices[0]).unwrap();
    assert!(lean.entries() < Symbolic::new(&matrices[0]).unwrap().entries());
    assert!(error(&Cholesky::batch(&lean, &matrices, set).unwrap(), &matrices, wave) < 1e-11);
}
