//! `--contact` and `--shares`.

use serde_json::{Value, json};

use crate::support::{
    Element, Folder, Mesh, UNIT_DROP, assert_contains, assert_fields_match, assert_near, rough,
};

const MATERIALS: &str = "--material 1=2 --material 2=5";

/// Two layers along x in the unit cube, as voxels and as a mesh with the surface 2 between them.
fn laminates() -> Folder {
    let (folder, mut mesh) = (Folder::new(), Mesh::two_layers(2, "hot"));
    folder.labels("a.npy", [4; 3], |[x, _, _]| 1 + u8::from(x > 1));
    let at_xmin = mesh.elements.iter().filter(|element| element.nodes.len() == 3);
    let moved =
        |face: &Element| Element { group: 2, nodes: face.nodes.iter().map(|it| it + 1).collect() };
    mesh.elements.extend(at_xmin.map(moved).collect::<Vec<_>>());
    folder.write("a.msh", mesh.text());
    folder
}

#[test]
fn a_laminates_shares_are_those_of_its_resistances() {
    let folder = laminates();
    for (input, contact, second, sign) in [
        ("a.npy --spacing 0.25", "1,2", "2", 1.0),
        ("a.npy --spacing 0.25", "2..,..1", "2", -1.0),
        ("a.msh", "foam,1", "2", -1.0),
        ("a.msh", "2", "region 2", 1.0),
    ] {
        let line =
            format!("conductivity {input} {MATERIALS} --contact {contact}=0.15 --shares --axis x");
        let run = &folder.json(&line)["axes"]["x"];
        assert_near(&run["conductivity"], 2.0, 1e-6);
        assert_near(&run["contacts"][contact]["flow"], sign * 2.0, 1e-5);
        assert_near(&run["contacts"][contact]["jump"], sign * 0.3, 1e-5);
        assert_eq!(run["shares"].as_object().unwrap().len(), 3);
        for (name, share) in [("1", 0.5), (second, 0.2), (contact, 0.3)] {
            assert_near(&run["shares"][name], share, 1e-5);
        }
    }
}

#[test]
fn shares_are_the_conductivitys_logarithmic_derivatives() {
    let folder = laminates();
    folder.labels("b.npy", [7, 6, 5], |cell| (3.0 * rough(cell)) as u8);
    for options in [
        "b.npy --material 0=0 --axis y --scheme p1",
        "b.npy --material 0=0 --axis y --scheme p1 --sides periodic",
        "b.npy --outside 0 --axis y --contact 1,2=0.7",
        "b.npy --material 0=9,1,3 --tensor --contact 0,2=0.7",
        "b.npy --material 0=9,1,3,1,0,1 --tensor --scheme p1",
        "a.msh --axis y --contact 1,2=0.7",
    ] {
        let run = |alpha: f64| -> Value {
            let materials = format!("--material 1={alpha} --material 2=30");
            folder.json(&format!("conductivity {options} {materials} --shares"))["axes"]["y"].take()
        };
        let [low, high] = [0.999, 1.001].map(|alpha| run(alpha)["conductivity"].as_f64().unwrap());
        let shares = run(1.0)["shares"].take();
        assert_near(&shares["1"], (high / low).ln() / (1.001_f64 / 0.999).ln(), 1e-4);
        let sum: f64 = shares.as_object().unwrap().values().map(|it| it.as_f64().unwrap()).sum();
        assert_near(&sum.into(), 1.0, 1e-12);
    }
}

#[test]
fn grey_values_have_shares_by_range_and_an_image_with_no_path_has_none() {
    let folder = laminates();
    folder.labels("grey.npy", [100, 1, 1], |[x, _, _]| x as u8);
    let shares = |line: &str| {
        folder.json(&format!("conductivity {line} --axis x --shares"))["axes"]["x"]["shares"].take()
    };
    let by_range = shares("grey.npy --material ..49=1 --material default=3");
    assert_near(&by_range["..49"], 0.75, 1e-5);
    assert_near(&by_range["default"], 0.25, 1e-5);
    assert_eq!(shares("a.npy --phase 1"), json!({"1": null, "2": null}));
}

#[test]
fn files_show_the_jump_the_sensitivity_and_the_shares() {
    let (folder, options) =
        (laminates(), format!("{MATERIALS} --contact 1,2=0.15 --shares --axis x"));
    let run = folder
        .run(&format!("conductivity a.msh {options} --out u.vtu --out u.npy --report r.html"));
    assert_contains(
        &run.stdout,
        &["flow 2 (gross 2), mean jump 0.3 over an area of 1", "Share of 1,2"],
    );
    assert_contains(&folder.text("r.html"), &["Shares of the energy", "<th>1,2</th>", "30%"]);
    let file = folder.read_vtk("u.vtu");
    let u = file.array::<f64>("u");
    assert_eq!(u, folder.read_npy("u.npy", "(36,)"));
    let points = file.array::<[f64; 3]>("Points").into_iter().zip(u);
    let mut on_contact: Vec<f64> =
        points.filter(|([x, _, _], _)| *x == 0.5).map(|it| it.1).collect();
    on_contact.sort_by(f64::total_cmp);
    assert_fields_match(&on_contact, [[0.2; 9], [0.5; 9]].as_flattened(), 1e-5);

    // k = 2, and dk/dα = k · share / α over the 32 voxels of a layer.
    folder.json(&format!("conductivity a.npy --spacing 0.25 {options} --out u.vti"));
    let expected = [0.5, 0.5, 0.08, 0.08].map(|layer| layer / 32.0).repeat(16);
    assert_fields_match(&folder.read_vtk("u.vti").array("sensitivity"), &expected, 1e-7);
}

#[test]
fn solve_takes_the_cell_scheme_for_a_contact_and_says_so() {
    let line = format!("solve a.npy {MATERIALS} {UNIT_DROP} --contact 1,2=0.6 --json");
    let run =
        laminates().run(&line).exits_with(0).says(&["note: contacts between voxels need the cell"]);
    assert_eq!(run.json()["unknowns"], 64);
    assert_near(&run.json()["contacts"]["1,2"]["flow"], 8.0, 1e-5);
}

#[test]
fn a_contact_without_effect_is_warned_of_and_a_wrong_one_refused() {
    let folder = laminates();
    folder.labels("b.npy", [3, 1, 1], |[x, _, _]| x as u8);
    let line =
        "conductivity b.npy --material default=1 --contact 0,2=1 --contact 1,0=9 --contact 0,1=inf";
    let run = folder.run(line).exits_with(0).says(&["contact 0,2 never touch", "along x: no path"]);
    assert!(!run.stderr.contains("1,0"));
    for (options, cause) in [
        ("solve a.npy --contact 1,2=-1", "must not be negative"),
        ("solve a.npy --contact 1,2=nan", "not a resistance"),
        ("solve a.npy --contact 1,2=1 --scheme p1", "needs the cell scheme"),
        ("conductivity a.npy --contact 1,2=1 --scheme both", "needs the cell scheme"),
        ("solve a.npy --contact 1,3=1", "no voxel has the label 3"),
        ("solve a.npy --contact 1..2,2=1", "overlap"),
        ("solve a.npy --contact 1=1", "voxels have none"),
        ("solve a.msh --contact glue=1", "\"glue\" of a contact is unknown"),
        ("solve a.msh --contact hot=1", "on one side only"),
        ("solve a.msh --contact 1,wood=1", "\"wood\" is unknown"),
    ] {
        folder.refuses(&format!("{options} {MATERIALS}"), &[cause]);
    }
}
