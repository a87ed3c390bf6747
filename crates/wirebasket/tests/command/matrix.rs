//! `matrix`.

use crate::support::{Folder, UNIT_DROP, assert_contains, assert_fields_match, assert_near, rough};

/// Three springs in a chain that is held at one end, as a lower triangle.
const CHAIN: &str = "3 3 5\n1 1 2\n2 1 -1\n2 2 2\n3 2 -1\n3 3 1\n";

fn with_matrix(symmetry: &str, entries: &str) -> Folder {
    let folder = Folder::new();
    folder.write("A.mtx", format!("%%MatrixMarket matrix coordinate real {symmetry}\n{entries}"));
    folder
}

fn columns(size_and_values: &str) -> String {
    let lines = size_and_values.replace(", ", "\n");
    format!("%%MatrixMarket matrix array real general\n{lines}\n")
}

#[test]
fn the_right_hand_side_is_one_by_default() {
    let folder = with_matrix("symmetric", CHAIN);
    let run = folder.run("matrix A.mtx --out x.npy").exits_with(0);
    assert_contains(&run.stdout, &["x·b", "14", "wrote x.npy"]);
    assert_eq!(run.stderr, "");
    assert_fields_match(&folder.read_npy("x.npy", "(3,)"), &[3.0, 5.0, 6.0], 1e-9);
}

#[test]
fn one_triangle_in_a_general_file_is_mirrored_with_a_warning() {
    let run = with_matrix("general", CHAIN).run("matrix A.mtx --json");
    assert_near(&run.exits_with(0).says(&["one triangle"]).json()["x_dot_b"], 14.0, 1e-9);
}

#[test]
fn each_column_of_b_is_solved_for() {
    let folder = with_matrix("symmetric", CHAIN);
    folder.write("b.mtx", columns("3 2, 1, 0, 0, 0, 0, 1"));
    let run = folder.json("matrix A.mtx b.mtx --out x.npy");
    assert_near(&run["right_hand_sides"][1]["x_dot_b"], 3.0, 1e-9);
    assert_near(&run["x_dot_b"], 4.0, 1e-9);
    let by_columns = folder.read_npy("x.npy", "'fortran_order': True, 'shape': (3, 2)");
    assert_fields_match(&by_columns, &[1.0, 1.0, 1.0, 1.0, 2.0, 3.0], 1e-9);
}

#[test]
fn an_exported_system_has_the_same_solution_which_serves_as_a_guess() {
    let folder = Folder::new();
    folder.values("a.npy", [19; 3], |cell| 1e4_f64.powf(rough(cell)));
    let posed = folder.json(&format!("solve a.npy {UNIT_DROP} --tol 1e-9 --export-system a"));
    let line = "matrix a.A.mtx a.b.mtx";
    for method in ["schwarz", "auto"] {
        let run = folder.json(&format!("{line} --method {method} --tol 1e-9 --out x.mtx"));
        assert_near(&run["x_dot_b"], posed["x_dot_b"].as_f64().unwrap(), 1e-8);
        assert_eq!((&run["unknowns"], &run["method"]), (&posed["unknowns"], &method.into()));
    }
    assert!(folder.json(&format!("{line} --guess x.mtx"))["iterations"].as_u64() <= Some(1));
    folder.run(&format!("{line} --max-iterations 1")).exits_with(1).says(&["not converged"]);
}

#[test]
fn a_fault_is_placed_as_the_file_counts() {
    let folder = with_matrix("general", "2 2 4\n1 1 4\n1 2 -1\n2 1 2\n2 2 4\n");
    folder.refuses("matrix A.mtx", &["A.mtx: ", "not symmetric", "(1, 2)", "(2, 1)"]);
    let folder = with_matrix("general", "2 3 1\n1 1 4\n");
    folder.refuses("matrix A.mtx", &["not square"]);
}

#[test]
fn files_that_do_not_fit_the_matrix_are_refused() {
    let folder = with_matrix("symmetric", CHAIN);
    folder.write("short.mtx", columns("2 1, 1, 1"));
    folder.write("two.mtx", columns("3 2, 1, 0, 0, 0, 0, 1"));
    folder.refuses("matrix A.mtx short.mtx", &["short.mtx: ", "2 values", "3 rows"]);
    folder.refuses("matrix A.mtx --guess two.mtx", &["2 columns"]);
    folder.refuses("matrix A.mtx --out A.mtx", &["replace the input"]);
    folder.refuses("matrix A.mtx two.mtx --out two.mtx", &["replace the input"]);
    folder.refuses("matrix A.mtx --out x.vti", &["x.vti", ".npy"]);
    assert_eq!(folder.files(), ["A.mtx", "short.mtx", "two.mtx"]);
}
