//! Matrices that aggregation alone does not suit: scaled ones, graphs and stretched elements.

use super::*;

/// The iterations at the default tolerance, and what took the multigrid's place.
#[track_caller]
fn effort(entries: &Entries, x: &[f64]) -> (usize, Option<Fallback>) {
    let solution = MatrixSolver::new(&entries.matrix()).unwrap().solve(&entries.times(x)).unwrap();
    assert!(solution.converged());
    assert_close(solution.x(), x, 1e-5);
    (solution.iterations(), solution.fallback())
}

/// Each node is linked to so many earlier ones, which are the more likely the earlier they are.
pub(super) fn social_network(size: usize, links: usize, bias: i32, decades: f64) -> Entries {
    let mut graph = Entries { size, all: Vec::new() };
    for (node, seed) in
        (1..size).flat_map(|node| (0..links).map(move |link| (node, node * links + link)))
    {
        let other = (node as f64 * noise(seed).powi(bias)) as usize;
        graph.link(node, other, 10_f64.powf(decades * noise(seed + links * size)));
    }
    graph
}

/// Bilinear elements with the tensor [xx, yy, xy], held along one edge.
pub(super) fn bilinear(side: usize, [xx, yy, xy]: [f64; 3]) -> Entries {
    let mut entries =
        Entries { size: side * side, all: (0..side).map(|node| (node, node, xx + yy)).collect() };
    for node in (0..side * (side - 1)).filter(|node| node % side < side - 1) {
        let (right, above) = (node + 1, node + side);
        [[node, right], [above, above + 1]]
            .iter()
            .for_each(|&[a, b]| entries.link(a, b, xx / 3.0 - yy / 6.0));
        [[node, above], [right, above + 1]]
            .iter()
            .for_each(|&[a, b]| entries.link(a, b, yy / 3.0 - xx / 6.0));
        entries.link(node, above + 1, (xx + yy) / 6.0 + xy / 2.0);
        entries.link(right, above, (xx + yy) / 6.0 - xy / 2.0);
    }
    entries
}

#[test]
fn a_symmetric_scaling_costs_few_iterations() {
    let scale = |row| 10_f64.powf(8.0 * noise(row));
    let scaled = Entries::uniform(20)
        .map(|row, column, value| (row, column, value * (scale(row) * scale(column))));
    let x: Vec<f64> = wave(8000).iter().enumerate().map(|(row, x)| x / scale(row)).collect();
    assert!(effort(&scaled, &x).0 <= effort(&Entries::uniform(20), &wave(8000)).0 + 10);
}

#[test]
fn a_scaled_singular_matrix_is_solved_up_to_its_kernel() {
    let scale = |row| 1.0 + 9.0 * noise(row);
    for graph in [Entries::floating(), social_network(3000, 4, 1, 0.0)] {
        let scaled =
            graph.map(|row, column, value| (row, column, value * (scale(row) * scale(column))));
        let b = scaled.times(&wave(scaled.size));
        let solution = scaled.solver().solve(&b).unwrap();
        assert!(solution.converged() && solution.iterations() < 80, "{solution:?}");
        assert_close(&scaled.times(solution.x()), &b, 1e-7);
    }
}

#[test]
fn rows_that_were_divided_by_volumes_are_solved_and_keep_their_residual() {
    let volume = |row| 10_f64.powf(4.0 * noise(row));
    let scaled = Entries::grounded().map(|row, column, value| (row, column, value / volume(row)));
    let (x, options) = (wave(SIZE), Options::default().stop(Stop::Residual));
    scaled.assert_recovers(&x);
    let b = scaled.times(&x);
    let solution =
        MatrixSolver::with_options(&scaled.matrix(), options).unwrap().solve(&b).unwrap();
    let norm = |values: &mut dyn Iterator<Item = f64>| {
        values.map(|value| value * value).sum::<f64>().sqrt()
    };
    let residual =
        norm(&mut scaled.times(solution.x()).iter().zip(&b).map(|(product, b)| b - product));
    assert_close(&[solution.residual()], &[residual / norm(&mut b.iter().copied())], 1e-3);
}

#[test]
fn ghost_point_rows_are_solved() {
    // The last row mirrors its neighbour, so it has that link twice.
    let mut chain = Entries { size: 50, all: vec![(0, 0, 1.0), (49, 49, 1.0), (49, 48, -1.0)] };
    (0..49).for_each(|node| chain.link(node, node + 1, 1.0));
    chain.assert_recovers(&wave(50));
}

#[test]
fn trees_and_social_networks_get_an_approximate_factor_at_any_contrast() {
    for (links, bias, decades) in [(1, 1, 0.0), (1, 40, 6.0), (4, 4, 0.0), (3, 1, 8.0)] {
        let graph = social_network(30_000, links, bias, decades);
        let (iterations, fallback) = effort(&graph, &centred(wave(graph.size)));
        assert_eq!(fallback, Some(Fallback::ApproximateCholesky), "{links} links");
        assert!(iterations < 40, "{iterations} iterations with {links} links");
    }
}

#[test]
fn a_chain_at_contrast_1e12_has_its_resistances_in_series() {
    let (size, weight) = (20_000, |node| if noise(node) < 0.5 { 1e12 } else { 1.0 });
    let mut chain = Entries { size, all: vec![(0, 0, 1.0)] };
    (1..size).for_each(|node| chain.link(node - 1, node, weight(node)));
    let b: Vec<f64> = (0..size).map(|row| f64::from(row == size - 1)).collect();
    let solution = MatrixSolver::new(&chain.matrix()).unwrap().solve(&b).unwrap();
    assert_eq!(
        (solution.converged(), solution.fallback()),
        (true, Some(Fallback::ApproximateCholesky))
    );
    let resistance = 1.0 + (1..size).map(|node| 1.0 / weight(node)).sum::<f64>();
    assert_close(&[solution.x_dot_b()], &[resistance], 1e-6);
}

#[test]
fn stretched_elements_are_aggregated_along_their_short_side() {
    let (iterations, fallback) = effort(&bilinear(150, [1e-2, 1e2, 0.0]), &wave(150 * 150));
    assert!(fallback.is_none() && iterations < 90, "{iterations} iterations, {fallback:?}");
}

#[test]
fn a_skew_tensor_in_a_plane_gets_a_direct_solve_in_any_loop() {
    let (entries, x) = (bilinear(200, [7500.25, 2500.75, 4329.7]), wave(200 * 200));
    let (iterations, fallback) = effort(&entries, &x);
    assert!(fallback == Some(Fallback::Direct) && iterations <= 3, "{iterations}, {fallback:?}");
    let mut correction = vec![0.0; x.len()];
    MatrixSolver::new(&entries.matrix()).unwrap().apply(&entries.times(&x), &mut correction);
    assert_close(&correction, &x, 1e-5);
}

#[test]
fn a_test_on_the_residual_takes_the_iterations_of_plain_cg() {
    let entries = Entries::lattice(SIDE, |node| 10_f64.powf(6.0 * noise(node))).with([(0, 0, 1.0)]);
    let (matrix, b) = (entries.matrix(), entries.times(&wave(SIZE)));
    let solver =
        MatrixSolver::with_options(&matrix, Options::default().stop(Stop::Residual)).unwrap();
    let plain = wirebasket_linalg::Cg::new(&matrix, &solver).stop(Stop::Residual, 1e-6).solve(&b);
    assert!(solver.solve(&b).unwrap().iterations().abs_diff(plain.convergence().iterations()) <= 1);
}

#[test]
fn the_preconditioner_is_definite_on_the_kernel_too() {
    let (entries, mut image) = (in_pieces(), vec![0.0; 2 * SIZE + 1]);
    for kernel in [SIZE..SIZE + 1, SIZE + 1..2 * SIZE + 1] {
        let constant: Vec<f64> =
            (0..entries.size).map(|row| f64::from(kernel.contains(&row))).collect();
        entries.solver().apply(&constant, &mut image);
        assert!(image[kernel].iter().all(|&value| value > 1e-6));
    }
}

#[test]
fn single_precision_is_named_where_its_rounding_spoils_a_matrix() {
    let conductors =
        Entries::lattice(SIDE, |node| if noise(node) < 0.5 { 1e6 + noise(node + 1) } else { 1.1 });
    // Rounding the diagonal down makes sure that the sum of all entries is negative.
    let matrix = conductors
        .with([(0, 0, 30.0)])
        .matrix()
        .map(|&value| f64::from((value as f32).next_down()));
    let solved = MatrixSolver::new(&matrix).and_then(|solver| solver.solve(&[1.0; SIZE]));
    assert!(matches!(solved.unwrap_err().fault(), MatrixFault::SinglePrecision { .. }));
}

#[test]
fn a_scaled_chain_of_conductors_has_its_resistances_in_series_or_is_doubted() {
    for contrast in [12, 20, 30, 40].map(|power| 2_f64.powi(power)) {
        let (size, weight) = (2000, |link: usize| if link / 50 % 2 == 1 { contrast } else { 1.0 });
        let mut chain = Entries { size, all: vec![(0, 0, 1.0)] };
        (0..size - 1).for_each(|link| chain.link(link, link + 1, weight(link)));
        // Powers of two keep the entries exact.
        let scale = |row| 2_f64.powi((5.0 * noise(row)) as i32 - 2);
        let scaled =
            chain.map(|row, column, value| (row, column, value * scale(row) * scale(column)));
        let b: Vec<f64> = (0..size).map(|row| f64::from(row == size - 1) * scale(row)).collect();
        let solution = MatrixSolver::new(&scaled.matrix()).unwrap().solve(&b).unwrap();
        let u = |row| 1.0 + (0..row).map(|link| 1.0 / weight(link)).sum::<f64>();
        assert!(solution.converged());
        if contrast > 1e6 && !solution.doubtful().is_empty() {
            continue;
        }
        assert_eq!(solution.doubtful(), []);
        assert_close(solution.x(), &Vec::from_iter((0..size).map(|row| u(row) / scale(row))), 1e-5);
    }
}
