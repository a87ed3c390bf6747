//! What is written, and where.

use std::fs;
use std::process::Command;

use tempfile::{NamedTempFile, tempdir};

use crate::fixture::RESULTS;

fn written(name: &str) -> String {
    let folder = tempdir().unwrap();
    RESULTS.write(folder.path()).unwrap();
    fs::read_to_string(folder.path().join(name)).unwrap()
}

fn first_columns(csv: &str, count: usize) -> Vec<Vec<&str>> {
    csv.lines().map(|line| line.split(',').take(count).collect()).collect()
}

#[test]
fn convergence_csv_has_the_published_rows_and_columns() {
    let (ours, published) =
        (written("convergence.csv"), include_str!("../../../../data/convergence.csv"));
    assert_eq!(ours.lines().next(), published.lines().next());
    let mut coarsest = first_columns(published, 8);
    coarsest.retain(|row| !["16", "32"].contains(&row[3]));
    assert_eq!(first_columns(&ours, 8), coarsest);
}

#[test]
fn eigenvalues_csv_has_the_published_rows_and_a_column_of_values() {
    let (ours, published) =
        (written("eigenvalues.csv"), include_str!("../../../../data/eigenvalues.csv"));
    assert_eq!(ours.lines().next(), Some("table,case,problem,index,paper,value"));
    assert_eq!(first_columns(&ours, 5), first_columns(published, 5));
}

#[test]
fn the_latex_is_ascii_with_a_bold_eigenvalue_in_every_column() {
    let latex = written("tables.tex");
    assert!(latex.is_ascii());
    assert_eq!(latex.matches(r"\textbf").count(), 2 * RESULTS.spectra.len());
}

#[test]
fn every_panel_of_every_figure_has_data() {
    for name in ["inclusions.svg", "spectra.svg", "contrast.svg", "subdomains.svg"] {
        let svg = written(name);
        assert!(svg.starts_with("<svg") && !svg.contains("no data"), "{name}");
    }
}

#[test]
fn a_folder_that_cannot_be_made_is_named_before_any_work() {
    let file = NamedTempFile::new().unwrap();
    let mut program = Command::new(env!("CARGO_BIN_EXE_wirebasket-experiments"));
    let output = program.arg("--out").arg(file.path()).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(!output.status.success() && output.stdout.is_empty());
    assert!(message.contains(&format!("cannot create the folder {}", file.path().display())));
}
