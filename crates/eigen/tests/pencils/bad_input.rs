//! Input that must be refused.

use wirebasket_eigen::{EigenError, Pencil, Wanted};

use crate::METHODS;
use crate::network::Network;

#[track_caller]
fn assert_refused(spoil: impl Fn(&mut Pencil), expected: EigenError) {
    for (method, size) in METHODS.into_iter().flat_map(|method| [(method, 12), (method, 600)]) {
        let mut pencil = Network::path(size).pencil(method);
        spoil(&mut pencil);
        assert_eq!(pencil.count_below(0.1), Err(expected.clone()), "{method:?}, size {size}");
        assert_eq!(pencil.solve(Wanted::Lowest(2)).unwrap_err(), expected);
    }
}

#[test]
fn an_entry_that_is_not_finite_is_named() {
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        for (row, column) in [(3, 3), (5, 2)] {
            let expected = EigenError::NotFinite { row, column };
            assert_refused(|pencil| pencil.add_to_a(row, column, value), expected.clone());
            assert_refused(|pencil| pencil.add_to_b(row, column, value), expected);
        }
    }
}

#[test]
fn an_index_out_of_range_is_named() {
    let mut pencil = Pencil::new(3);
    pencil.add_to_b(1, 3, 1.0);
    pencil.add_to_a(usize::MAX, 0, 1.0);
    assert_eq!(
        pencil.count_below(1.0),
        Err(EigenError::IndexOutOfRange { row: 1, column: 3, size: 3 })
    );
}

#[test]
fn a_singular_or_indefinite_b_is_refused() {
    for (row, column, value) in
        [(4, 4, -1.0), (4, 4, -2.0), (4, 7, 1.0), (4, 7, -1.5), (4, 7, 1e300)]
    {
        assert_refused(
            |pencil| pencil.add_to_b(row, column, value),
            EigenError::NotPositiveDefinite,
        );
    }
}

#[test]
fn a_threshold_of_nan_is_refused() {
    let pencil = Network::path(3).scaled_pencil(1.0, 1.0);
    assert_eq!(pencil.count_below(f64::NAN), Err(EigenError::ThresholdIsNan));
}
