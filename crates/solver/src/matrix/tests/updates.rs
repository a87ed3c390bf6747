//! New values for a solver that has been set up.

use wirebasket_comm::on_threads;

use super::ranks::{Part, joined};
use super::shapes::bilinear;
use super::*;

/// Large enough for several tiles and levels.
const LARGE: usize = 30;

/// Held on one side, with each node's links times its factor.
fn lattice(factor: impl Fn(usize) -> f64) -> Entries {
    Entries::lattice(LARGE, |node| factor(node) * 10_f64.powf(3.0 * noise(node)))
        .with((0..LARGE * LARGE).map(|node| (node, node, 1.0)))
}

fn within_a_tenth(step: usize) -> Entries {
    lattice(|node| 0.9 + 0.2 * noise(node + (step << 20)))
}

/// The solver must then solve these entries, in at most so many more iterations than a new one.
#[track_caller]
fn assert_updates(solver: &mut MatrixSolver, entries: &Entries, x: &[f64], more: usize) {
    solver.update(&entries.matrix()).unwrap();
    let (updated, new) = (solver.solve(&entries.times(x)).unwrap(), entries.assert_recovers(x));
    assert!(
        updated.converged() && updated.iterations() <= new.iterations() + more,
        "{updated:?}, {new:?}"
    );
    assert_close(updated.x(), x, 1e-6);
}

/// One cycle's result, which tells whether the multigrid is the same.
fn image(solver: &MatrixSolver) -> Vec<f64> {
    let mut image = vec![0.0; solver.size()];
    solver.apply(&wave(solver.size()), &mut image);
    image
}

#[test]
fn a_change_by_a_tenth_keeps_the_multigrid_and_costs_at_most_two_iterations() {
    let (mut solver, x) = (lattice(|_| 1.0).solver(), wave(LARGE.pow(3)));
    let first = image(&solver);
    for step in 1..4 {
        assert_updates(&mut solver, &within_a_tenth(step), &x, 2);
        assert_eq!(image(&solver), first);
    }
    // Small steps do not add up unseen.
    for (factor, is_kept) in [(1.1, true), (1.21, false)] {
        assert_updates(&mut solver, &lattice(|_| factor), &x, 2);
        assert_eq!(image(&solver) == first, is_kept);
    }
}

/// Linear elements on a square of slightly skew triangles, held along one edge. The weights of the
/// diagonal links nearly cancel.
fn triangles(side: usize, alpha: impl Fn(usize) -> f64) -> Entries {
    let mut entries =
        Entries { size: side * side, all: (0..side).map(|at| (at, at, 1.0)).collect() };
    let place = |node: usize| {
        [(node % side) as f64 + 0.2 * noise(node), (node / side) as f64 + 0.2 * noise(!node)]
    };
    for node in (0..side * (side - 1)).filter(|node| node % side < side - 1) {
        let halves = [[node, node + 1, node + side], [node + side + 1, node + side, node + 1]];
        for (half, corners) in halves.into_iter().enumerate() {
            for [apex, a, b] in [0, 1, 2].map(|turn| [0, 1, 2].map(|at| corners[(at + turn) % 3])) {
                let [u, v] =
                    [a, b].map(|end| [0, 1].map(|axis| place(end)[axis] - place(apex)[axis]));
                let cotangent = (u[0] * v[0] + u[1] * v[1]) / (u[0] * v[1] - u[1] * v[0]);
                entries.link(a, b, alpha(2 * node + half) * cotangent / 2.0);
            }
        }
    }
    entries
}

#[test]
fn links_that_nearly_cancel_may_change_by_any_factor_but_those_of_a_coating_may_not() {
    const ROW: usize = 2 * 80;
    let coated = |coating: f64, ripple: f64| {
        triangles(80, |cell| {
            if cell / ROW == 40 { coating } else { 1.0 + ripple * (2.0 * noise(cell + 1) - 1.0) }
        })
    };
    let (mut solver, x) = (coated(1e-6, 0.0).solver(), wave(80 * 80));
    let first = image(&solver);
    for (entries, is_kept) in [(coated(1e-6, 0.1), true), (coated(1e-5, 0.0), false)] {
        assert_updates(&mut solver, &entries, &x, 2);
        assert_eq!(image(&solver) == first, is_kept);
    }
}

#[test]
fn a_singular_matrix_keeps_its_multigrid_too() {
    let floating =
        |step: usize| Entries::lattice(20, |node| 1.0 + 0.1 * noise(node + (step << 20)));
    let (mut solver, x) = (floating(0).solver(), centred(wave(8000)));
    let first = centred(image(&solver));
    assert_updates(&mut solver, &floating(1), &x, 2);
    assert_close(&centred(image(&solver)), &first, 1e-9);
}

#[test]
fn a_larger_change_keeps_the_aggregates() {
    let (mut solver, x) = (lattice(|_| 1.0).solver(), wave(LARGE.pow(3)));
    let (levels, first) = (solver.levels(), image(&solver));
    let changed = lattice(|node| 3.0 + noise(node + 1));
    assert_updates(&mut solver, &changed, &x, 2);
    assert!(solver.levels() == levels && changed.solver().levels() != levels);
    assert_ne!(image(&solver), first);
}

#[test]
fn any_change_of_the_values_is_solved_about_as_fast_as_by_a_new_solver() {
    let (mut solver, x) = (lattice(|_| 1.0).solver(), wave(LARGE.pow(3)));
    for entries in [
        lattice(|node| if node < 2000 && noise(node + 7) < 0.5 { 1e4 } else { 1.0 }),
        lattice(|node| 10_f64.powf(4.0 * noise(node + 1))),
        Entries::uniform(LARGE),
        Entries::uniform(LARGE).with((0..x.len()).map(|node| (node, node, 100.0))),
        Entries::uniform(LARGE).map(|row, column, value| (row, column, -1e30 * value)),
    ] {
        assert_updates(&mut solver, &entries, &x, 2);
    }
}

#[test]
fn aggregates_fail_their_check_where_only_the_direction_of_the_strong_links_changes() {
    let mut solver = bilinear(100, [1.0, 1.0, 0.0]).solver();
    for tensor in [[1e-2, 1e2, 0.0], [1e2, 1e-2, 0.0]] {
        assert_updates(&mut solver, &bilinear(100, tensor), &wave(100 * 100), 2);
    }
}

#[test]
fn rows_pieces_and_the_pattern_may_change() {
    let mut solver = Entries::grounded().solver();
    assert_updates(&mut solver, &Entries::floating(), &centred(wave(SIZE)), 2);
    assert_eq!(solver.singular_pieces(), 1);
    // One layer of links is stored, but zero.
    let mut halves = Entries::lattice(SIDE, |_| 1.0);
    for link in
        halves.all.chunks_mut(4).filter(|link| link[0].0 < SIZE / 2 && link[1].0 >= SIZE / 2)
    {
        link.iter_mut().for_each(|entry| entry.2 = 0.0);
    }
    let halves = halves.with([(0, 0, 1.0)]);
    assert_updates(&mut solver, &halves, &[wave(SIZE / 2), centred(wave(SIZE / 2))].concat(), 2);
    assert_updates(&mut solver, &Entries::grounded().with([(9, 9, 1e40)]), &wave(SIZE), 2);
    assert_eq!((solver.fixed_rows(), solver.singular_pieces()), (1, 0));
    assert_updates(&mut solver, &Entries::grounded().shuffled(), &wave(SIZE), 2);
}

#[test]
fn a_refused_update_leaves_the_solver_as_it_was() {
    let (entries, b) = (Entries::grounded(), wave(SIZE));
    let mut solver = entries.solver();
    let before = solver.solve(&b).unwrap();
    for (bad, expected) in [
        (entries.clone().with([(7, 8, f64::NAN)]), "entry (7, 8) is NaN"),
        (entries.with((0..SIZE).map(|row| (row, row, -0.5))), "not definite"),
        (Entries::uniform(3), "has 27 rows, but the solver was set up for 1728"),
    ] {
        let message = solver.update(&bad.matrix()).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
        assert_eq!(solver.solve(&b).unwrap().x(), before.x());
    }
}

#[test]
fn ranks_update_together_whatever_has_changed_on_each() {
    let (shares, x) = ([2, 0, 3, 3], wave(LARGE.pow(3)));
    let local = lattice(|node| if node < 2000 { 1.0 + 1e4 * noise(node + 7) } else { 1.0 });
    let in_order = [lattice(|_| 1.0), within_a_tenth(1), local.with([(5, 5, 1e40)])];
    for steps in [in_order.clone().map(Entries::shuffled), in_order] {
        let (matrices, loads) =
            (steps.each_ref().map(Entries::matrix), steps.map(|it| it.times(&x)));
        let mut runs = on_threads(shares.len(), |comm| {
            let parts = matrices.each_ref().map(|matrix| Part::new(matrix, &shares, &comm));
            let options = Options::default().tolerance(1e-9);
            let mut solver = MatrixSolver::from_rows(&comm, parts[0].given(), options).unwrap();
            let levels = solver.levels();
            let solve = |step: usize| {
                solver.update_rows(parts[step].given())?;
                assert_eq!(solver.levels() == levels, step == 1);
                solver.solve(&loads[step][parts[step].rows.clone()])
            };
            Vec::from([1, 2].map(solve))
        });
        for _ in 1..matrices.len() {
            assert_close(joined(runs.iter_mut().map(|run| run.remove(0)).collect()).x(), &x, 1e-6);
        }
    }
}
