//! `conductivity`.

use crate::support::{Folder, Mesh, assert_fields_match, assert_near, rough};

#[test]
fn layers_conduct_by_their_harmonic_mean_across_and_their_mean_along() {
    let folder = Folder::new();
    folder.values("a.npy", [12, 10, 9], |[x, _, _]| if x < 6 { 1.0 } else { 3.0 });
    folder.write("a.msh", Mesh::two_layers(4, "hot").text());
    for input in ["a.npy --spacing 1,2,3", "a.msh --material 1=1 --material 2=3"] {
        let axes = &folder.json(&format!("conductivity {input}"))["axes"];
        for (axis, expected) in [("x", 1.5), ("y", 2.0), ("z", 2.0)] {
            assert_near(&axes[axis]["conductivity"], expected, 1e-9);
            assert!(axes[axis].get("porosity").is_none());
        }
    }
}

#[test]
fn the_bounds_are_the_two_schemes_and_the_other_figures_are_the_cell_schemes() {
    let folder = Folder::new();
    folder.labels("a.npy", [10; 3], |cell| u8::from(rough(cell) > 0.7));
    let [both, cell, p1] = ["both", "cell", "p1"].map(|scheme| {
        let run = folder.json(&format!("conductivity a.npy --phase 0 --axis z --scheme {scheme}"));
        assert_eq!(run["axes"].as_object().unwrap().len(), 1);
        run["axes"]["z"].clone()
    });
    assert_eq!(both["lower_bound"], cell["conductivity"]);
    assert_eq!(both["upper_bound"], p1["conductivity"]);
    assert!(both["lower_bound"].as_f64() < both["upper_bound"].as_f64());
    assert!(["unknowns", "energy", "tortuosity"].iter().all(|key| both[key] == cell[key]));
}

#[test]
fn a_phase_may_be_a_meshs_region_or_several_labels() {
    let folder = Folder::new();
    folder.write("a.msh", Mesh::two_layers(4, "hot").text());
    folder.labels("a.npy", [4; 3], |[x, _, _]| x as u8);
    for input in ["a.msh --phase foam", "a.npy --phase 2 --phase 3"] {
        let axes = &folder.json(&format!("conductivity {input}"))["axes"];
        assert_eq!(axes["x"]["conductivity"], 0.0);
        assert_near(&axes["y"]["porosity"], 0.5, 1e-12);
        assert_near(&axes["y"]["formation_factor"], 2.0, 1e-9);
        assert_near(&axes["y"]["tortuosity"], 1.0, 1e-9);
    }
}

#[test]
fn a_solid_image_has_conductivity_zero_and_says_why() {
    let folder = Folder::new();
    folder.labels("a.npy", [5; 3], |_| 1);
    let line =
        "conductivity a.npy --phase 0 --axis x --scheme both --report a.html --out a.vti --json";
    let run = folder.run(line).exits_with(0).says(&["no voxel has the label 0", "no path"]).json();
    for key in ["conductivity", "porosity", "upper_bound"] {
        assert_eq!(run["axes"]["x"][key], 0.0);
    }
}

#[test]
fn each_of_several_axes_gets_its_own_files() {
    let folder = Folder::new();
    folder.values("a.npy", [1, 2, 4], |_| 1.0);
    folder.json("conductivity a.npy --out u.npy");
    assert_eq!(folder.files(), ["a.npy", "u_x.npy", "u_y.npy", "u_z.npy"]);
    let expected = [0.75, 0.25].repeat(4);
    assert_fields_match(&folder.read_npy("u_y.npy", "(4, 2, 1)"), &expected, 1e-9);
}
