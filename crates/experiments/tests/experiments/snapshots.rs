//! The tables, as far as rounding cannot move them.
//!
//! Iteration counts and CG's estimate of κ depend on where the residual happens to pass the
//! tolerance. They are left to the comparison with the reference.

use insta::assert_snapshot;
use wirebasket::InstructionSet;
use wirebasket_experiments::{ConvergenceRow, Run, Section, SiteSpectrum, tables};

use crate::fixture::RESULTS;

/// A relative change well beyond what another CPU or BLAS makes.
const NOISE: f64 = 1e-6;

fn solves(rows: &[ConvergenceRow]) -> String {
    tables::behind_the_solves(rows).to_markdown()
}

fn eigenvalues(spectra: &[SiteSpectrum]) -> String {
    tables::eigenvalues(spectra).iter().map(Section::to_markdown).collect()
}

#[test]
fn tables_1_and_3_are_unchanged() {
    assert_snapshot!(solves(&RESULTS.convergence));
}

#[test]
fn tables_2_and_4_are_unchanged() {
    assert_snapshot!(eigenvalues(&RESULTS.spectra));
}

#[test]
fn no_figure_in_a_snapshot_is_near_a_rounding_edge() {
    for factor in [1.0 - NOISE, 1.0 + NOISE] {
        let mut moved = RESULTS.clone();
        for ConvergenceRow { measured, .. } in &mut moved.convergence {
            measured.kappa_converged = measured.kappa_converged.map(|kappa| kappa * factor);
            measured.first_left_out *= factor;
            measured.energy *= factor;
        }
        for eigenvalue in moved.spectra.iter_mut().flat_map(|spectrum| &mut spectrum.eigenvalues) {
            eigenvalue.value *= factor;
        }
        assert_eq!(solves(&moved.convergence), solves(&RESULTS.convergence));
        assert_eq!(eigenvalues(&moved.spectra), eigenvalues(&RESULTS.spectra));
    }
}

#[test]
fn every_instruction_set_gives_the_same_table() {
    // The first is the default, which the fixture used.
    for instruction_set in InstructionSet::available().into_iter().skip(1) {
        let mut rows = RESULTS.convergence.clone();
        for ConvergenceRow { measured, .. } in &mut rows {
            *measured = Run { instruction_set, ..measured.run }.measure().unwrap();
        }
        assert_eq!(solves(&rows), solves(&RESULTS.convergence), "{}", instruction_set.name());
    }
}
