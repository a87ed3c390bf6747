//! Spectra that are known exactly.

use std::f64::consts::PI;

use wirebasket_eigen::{Method, Pencil, Wanted};

use crate::network::Network;
use crate::{METHODS, assert_close};

fn path_value(size: usize, index: usize) -> f64 {
    2.0 - 2.0 * (PI * index as f64 / size as f64).cos()
}

fn grid_spectrum(width: usize, height: usize) -> Vec<f64> {
    let value = |mode| path_value(width, mode % width) + path_value(height, mode / width);
    let mut values: Vec<f64> = (0..width * height).map(value).collect();
    values.sort_by(f64::total_cmp);
    values
}

#[track_caller]
fn assert_lowest(network: &Network, method: Method, wanted: Wanted, spectrum: &[f64]) {
    let count = match wanted {
        Wanted::Below(threshold) => spectrum.partition_point(|&value| value < threshold),
        Wanted::Lowest(count) => count.min(spectrum.len()),
        _ => unreachable!(),
    };
    let pairs = network.pencil(method).solve(wanted).unwrap();
    assert_close(pairs.values(), &spectrum[..count], 1e-12);
    assert_close(pairs.first_left_out().as_slice(), spectrum.get(count).copied().as_slice(), 1e-12);
    network.assert_diagonalised_by(&pairs);
}

#[test]
fn a_cycle_keeps_both_copies_of_each_eigenvalue() {
    let mut cycle = Network::grid(20, 1, |_, _| 0.5);
    cycle.links.push((19, 0, 0.5));
    for method in METHODS {
        let pairs = cycle.pencil(method).solve(Wanted::Lowest(5)).unwrap();
        assert_close(pairs.values(), &[0.0, 0.0489435, 0.0489435, 0.190983, 0.190983], 1e-7);
        cycle.assert_diagonalised_by(&pairs);
    }
}

#[test]
fn a_singular_path_gives_its_zero_mode() {
    for method in METHODS {
        let pairs = Network::path(10).pencil(method).solve(Wanted::Lowest(3)).unwrap();
        assert_close(pairs.values(), &[0.0, 0.0978870, 0.381966], 1e-7);
    }
}

#[test]
fn identical_blocks_give_every_copy() {
    for (copies, size) in [(9, 12), (9, 40), (60, 6)] {
        let blocks = Network::path(size).repeated(copies);
        let spectrum: Vec<f64> = (0..copies * size).map(|i| path_value(size, i / copies)).collect();
        let above_second = Wanted::Below(1.5 * path_value(size, 1));
        for method in METHODS {
            assert_lowest(&blocks, method, above_second, &spectrum);
            for count in [0, 5, copies - 1, copies, copies + 4] {
                assert_lowest(&blocks, method, Wanted::Lowest(count), &spectrum);
            }
        }
    }
}

#[test]
fn any_number_of_pairs_can_be_taken() {
    for size in 1..=18 {
        for (method, count) in METHODS.into_iter().flat_map(|m| (0..20).map(move |n| (m, n))) {
            assert_lowest(
                &Network::path(size),
                method,
                Wanted::Lowest(count),
                &grid_spectrum(size, 1),
            );
        }
    }
}

#[test]
fn adding_a_to_b_maps_each_eigenvalue_to_its_share() {
    let grid = Network { a_in_b: 1.0, ..Network::grid(17, 17, |_, _| 1.0) };
    let spectrum: Vec<f64> = grid_spectrum(17, 17).iter().map(|v| v / (1.0 + v)).collect();
    for method in METHODS {
        assert_lowest(&grid, method, Wanted::Below(0.3), &spectrum);
    }
}

#[test]
fn sixteen_thousand_unknowns_are_solved() {
    let grid = Network::grid(127, 127, |_, _| 1.0);
    assert_lowest(&grid, Method::Automatic, Wanted::Below(0.006), &grid_spectrum(127, 127));
    let path = Network::path(16_000);
    assert_lowest(&path, Method::Automatic, Wanted::Lowest(4), &grid_spectrum(16_000, 1));
}

#[test]
fn a_threshold_that_zeroes_a_pivot_is_counted() {
    // The diagonal is 2 at the corners and 3 on the sides, and neither is an eigenvalue.
    for (side, methods) in [(7, &METHODS[..]), (71, &[Method::Automatic])] {
        let grid = Network::grid(side, side, |_, _| 1.0);
        for threshold in [2.0, 3.0] {
            let expected = grid_spectrum(side, side).partition_point(|&value| value < threshold);
            for &method in methods {
                assert_eq!(grid.pencil(method).count_below(threshold), Ok(expected));
            }
        }
    }
}

#[test]
fn a_multiple_of_b_has_one_eigenvalue() {
    for (method, multiple) in METHODS.into_iter().flat_map(|m| [(m, 0.0), (m, 3.0)]) {
        let mut pencil = Pencil::new(40).with_method(method);
        for node in 0..40 {
            pencil.add_to_a(node, node, multiple * (1 + node) as f64);
            pencil.add_to_b(node, node, (1 + node) as f64);
        }
        assert_close(pencil.solve(Wanted::Lowest(6)).unwrap().values(), &[multiple; 6], 1e-13);
        assert_eq!(pencil.count_below(4.0), Ok(40));
    }
}

#[test]
fn an_empty_pencil_has_no_pairs() {
    for method in METHODS {
        let pairs = Pencil::new(0).with_method(method).solve(Wanted::Below(1.0)).unwrap();
        assert!(pairs.is_empty() && pairs.first_left_out().is_none());
    }
}

#[test]
fn extreme_thresholds_take_nothing_or_everything() {
    for method in METHODS {
        let counts = [f64::NEG_INFINITY, 0.0, f64::MAX, f64::INFINITY]
            .map(|threshold| Network::path(9).pencil(method).count_below(threshold).unwrap());
        assert_eq!(counts, [0, 0, 9, 9]);
    }
}
