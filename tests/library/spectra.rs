//! With constant α the interface's eigenproblems are discrete Laplacians.

use std::f64::consts::PI;

use wirebasket::{
    Coarse, Eigenproblem, Modes, Options, PlacedSpectrum, Problem, ProblemBuilder, Scheme, Side,
    Solver, Subdomains, VoxelGrid,
};

use crate::support::{assert_all_close, assert_close, set_up, unit_drop};

/// The cells along a subdomain's side.
const SIDE: usize = 6;

/// An eigenvalue of the second difference on a line of [`SIDE`] cells.
fn on_a_line(mode: usize) -> f64 {
    2.0 - 2.0 * (mode as f64 * PI / SIDE as f64).cos()
}

fn on_a_square(first_mode: usize) -> Vec<f64> {
    let line = || (first_mode..SIDE).map(on_a_line);
    let mut values: Vec<f64> = line().flat_map(|a| line().map(move |b| a + b)).collect();
    values.sort_by(f64::total_cmp);
    values
}

fn eight_boxes() -> ProblemBuilder<'static> {
    Problem::on(VoxelGrid::unit_cube(2 * SIDE)).default_material(7.0).dirichlet(Side::All, 0.0)
}

fn spectra(problem: ProblemBuilder<'_>, options: Options, of: Eigenproblem) -> Vec<PlacedSpectrum> {
    let mut spectra = Solver::spectra_of(&problem.build().unwrap(), &options).unwrap();
    spectra.retain(|spectrum| spectrum.problem() == of);
    spectra
}

/// The last of the expected values is the first left out.
#[track_caller]
fn assert_each_is(spectra: &[PlacedSpectrum], count: usize, expected: &[f64]) {
    assert_eq!(spectra.len(), count);
    for spectrum in spectra {
        let found = [spectrum.kept(), spectrum.first_left_out().as_slice()].concat();
        assert_all_close(&found, expected, 1e-10);
    }
}

#[test]
fn faces_have_the_spectrum_of_a_square_with_a_fixed_rim() {
    let options = Options::paper(Coarse::WireBasket).modes(Modes::Lowest(6));
    assert_each_is(&spectra(eight_boxes(), options, Eigenproblem::Face), 12, &on_a_square(1)[..7]);
}

#[test]
fn a_threshold_keeps_both_copies_of_a_double_eigenvalue() {
    let expected = &on_a_square(1)[..4];
    let options = Options::paper(Coarse::WireBasket).modes(Modes::Below(1.001 * expected[1]));
    assert_each_is(&spectra(eight_boxes(), options, Eigenproblem::Face), 12, expected);
}

#[test]
fn edges_have_the_spectrum_of_a_line_with_fixed_ends() {
    let options = Options::paper(Coarse::Vertex).edge_modes(Modes::Lowest(3));
    let expected = [1, 2, 3, 4].map(on_a_line);
    assert_each_is(&spectra(eight_boxes(), options, Eigenproblem::Edge), 6, &expected);
}

#[test]
fn the_energy_space_sees_a_free_square_between_two_layers() {
    let halves = unit_drop(Problem::on(VoxelGrid::unit_cube(SIDE)).scheme(Scheme::Cell));
    let options = Options::default().subdomains(Subdomains::Boxes([2, 1, 1]));
    let found = spectra(halves, options.modes(Modes::Lowest(4)), Eigenproblem::Component);
    let expected: Vec<f64> = on_a_square(0)[..5].iter().map(|mu| mu / (mu + 2.0)).collect();
    assert_each_is(&found, 1, &expected);
}

#[test]
fn a_constant_coefficient_needs_no_enrichment() {
    let wire_basket = set_up(eight_boxes(), Options::paper(Coarse::WireBasket));
    assert_eq!(wire_basket.coarse_dimension(), 1 + 6 * (SIDE - 1));
    assert_close(wire_basket.first_left_out().unwrap(), on_a_square(1)[0], 1e-10);
    assert_eq!(set_up(eight_boxes(), Options::paper(Coarse::Vertex)).coarse_dimension(), 1 + 12);
}
