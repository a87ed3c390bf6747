//! What the command says of a figure's limits, and of a change of method.

use std::fmt::Write;

use crate::support::{Folder, assert_contains};

#[test]
fn a_strong_skew_anisotropy_gets_a_warning_whichever_way_it_dips() {
    let folder = Folder::new();
    for (anisotropy, dip, is_skew) in
        [(1e3, 20.0, true), (1e3, -20.0, true), (1e3, 0.0, false), (5.0, 20.0, false)]
    {
        let (sin, cos) = f64::to_radians(dip).sin_cos();
        let extra = anisotropy - 1.0;
        let tensor = [
            1.0 + extra * cos * cos,
            anisotropy,
            1.0 + extra * sin * sin,
            0.0,
            0.0,
            extra * sin * cos,
        ];
        folder.tensors("layers.npy", [6; 3], |_| tensor);
        let run = folder.run("conductivity layers.npy --axis x --scheme p1").exits_with(0);
        assert_eq!(run.stderr.contains("only an upper bound"), is_skew, "{}", run.stderr);
    }
}

#[test]
fn a_figure_that_rounding_has_spoilt_is_named() {
    let folder = Folder::new();
    folder.values("fin.npy", [600, 2, 2], |_| 1.0);
    let run = folder.run("solve fin.npy --reaction 0.1 --dirichlet xmin=1 --dirichlet xmax=0");
    run.exits_with(0).says(&["the inflow through xmax may not have five digits"]);
}

#[test]
fn a_note_tells_what_took_the_multigrids_place() {
    let (folder, leaves) = (Folder::new(), 6000);
    let mut star = format!(
        "%%MatrixMarket matrix coordinate real symmetric\n{0} {0} {1}\n1 1 {0}\n",
        leaves + 1,
        2 * leaves + 1
    );
    (2..=leaves + 1).for_each(|leaf| writeln!(star, "{leaf} {leaf} 1\n{leaf} 1 -1").unwrap());
    folder.write("star.mtx", star);
    assert_contains(&folder.run("matrix star.mtx").exits_with(0).stdout, &["approximate Cholesky"]);
}
