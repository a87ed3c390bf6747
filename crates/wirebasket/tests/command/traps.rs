//! Cases that other solvers have got wrong, with results worked out by hand.

use std::f64::consts::PI;

use wirebasket::Window;

use crate::support::{Folder, Mesh, UNIT_DROP, assert_fields_match, assert_near, rough};

#[test]
fn a_residual_below_rounding_is_converged_and_reported_as_it_is() {
    let folder = Folder::new();
    let is_central = |cell: [usize; 3]| cell.iter().all(|at| (4..12).contains(at));
    folder.values("a.npy", [16; 3], |cell| if is_central(cell) { 1e12 } else { 1.0 });
    let line = "solve a.npy --source 1 --dirichlet all=0 --stop residual --tol 1e-12 --json";
    let run = folder.run(line).exits_with(0).says(&["rounding limits the residual"]).json();
    assert_eq!(run["converged"], true);
    assert!(run["residual"].as_f64().unwrap() > 1e-9);
}

#[test]
fn the_scale_of_alpha_changes_only_the_scale_of_the_flux() {
    let folder = Folder::new();
    folder.labels("a.npy", [20; 3], |[x, _, _]| u8::from(x >= 10));
    let iterations = [1.0, 1e-18, 1e18].map(|scale| {
        let materials = format!("--material 0={scale:e} --material 1={:e}", 100.0 * scale);
        let run = folder.json(&format!("solve a.npy --spacing 0.05 {materials} {UNIT_DROP}"));
        assert_near(&run["fluxes"]["xmin"], 200.0 * scale / 101.0, 1e-6);
        run["iterations"].clone()
    });
    assert!(iterations.iter().all(|count| *count == iterations[0]));
}

#[test]
fn no_load_gives_zero_without_iterating() {
    let folder = Folder::new();
    let run = folder.json("demo --cells 8 --source 0 --out u.npy");
    assert_eq!(run["iterations"], 0);
    assert_eq!(run["residual"], 0.0);
    assert!(run["condition_estimate"].is_null());
    assert_eq!(folder.read_npy("u.npy", "(9, 9, 9)"), [0.0; 729]);
}

#[test]
fn loads_that_nearly_balance_need_no_fixed_side() {
    let folder = Folder::new();
    let wave = |x: f64| (PI * x / 32.0).cos();
    folder.values("a.npy", [32, 4, 4], |_| 1.0);
    folder.values("f.npy", [32, 4, 4], |[x, _, _]| PI * PI * wave(x as f64 + 0.5) + 1e-5);
    let line = "solve a.npy --spacing 0.03125 --source-file f.npy --out u.npy";
    folder.run(line).exits_with(0).says(&["imbalance"]);
    let exact: Vec<_> = Window::whole([33, 5, 5]).places().map(|[x, ..]| wave(x as f64)).collect();
    assert_fields_match(&folder.read_npy("u.npy", "(5, 5, 33)"), &exact, 5e-3);
}

#[test]
fn a_source_with_no_way_out_is_bad_input() {
    let folder = Folder::new();
    folder.values("a.npy", [4; 3], |_| 1.0);
    folder.refuses("solve a.npy --source 1", &["a.npy: ", "do not balance", "--dirichlet"]);
}

#[test]
fn empty_subdomains_do_no_harm() {
    let folder = Folder::new();
    for subdomains in [1, 7, 48, 64] {
        let uniform = "demo --cells 2 --contrast 1 --source 0 --out u.npy";
        folder.json(&format!("{uniform} {UNIT_DROP} --subdomains {subdomains}"));
        let u = folder.read_npy("u.npy", "(3, 3, 3)");
        assert_fields_match(&u, &[1.0, 0.5, 0.0].repeat(9), 1e-6);
    }
}

#[test]
fn subdomains_may_be_in_several_parts() {
    let folder = Folder::new();
    folder.labels("a.npy", [16; 3], |[_, y, z]| u8::from(y % 8 / 2 == 1 && z % 8 / 2 == 1));
    let line = format!("solve a.npy --phase 1 --spacing 0.0625 --subdomains 3 {UNIT_DROP}");
    assert_near(&folder.json(&line)["fluxes"]["xmin"], 0.0625, 1e-6);
}

#[test]
fn a_tetrahedron_in_two_groups_counts_once_and_needs_one_alpha() {
    let (folder, mut mesh) = (Folder::new(), Mesh::two_layers(2, "hot"));
    mesh.elements.push(mesh.elements[0].clone());
    mesh.elements[0].group = 2;
    folder.write("a.msh", mesh.text());
    let line = format!("solve a.msh {UNIT_DROP} --material 1=3");
    assert_near(&folder.json(&format!("{line} --material 2=3"))["energy"], 3.0, 1e-9);
    folder.refuses(&format!("{line} --material 2=4"), &["steel", "foam", "different"]);
}

#[test]
fn node_tags_may_have_gaps_and_run_backwards() {
    let folder = Folder::new();
    folder.write("a.msh", Mesh::two_layers(4, "hot").text_with_tags(|node| 1000 - 7 * node));
    let run = folder.json(&format!("solve a.msh --material 1=1 --material 2=3 {UNIT_DROP}"));
    assert_near(&run["energy"], 1.5, 1e-9);
}

#[test]
fn a_node_that_no_element_uses_is_left_out() {
    let (folder, mut mesh) = (Folder::new(), Mesh::two_layers(2, "hot"));
    mesh.points.push([9.0; 3]);
    folder.write("a.msh", mesh.text());
    let run = folder.run(&format!("solve a.msh {UNIT_DROP} --out u.npy --json"));
    assert_eq!(run.exits_with(0).says(&["1 node that no tetrahedron uses"]).json()["unknowns"], 9);
    let expected = [[1.0, 0.5, 0.0].repeat(9), vec![f64::NAN]].concat();
    assert_fields_match(&folder.read_npy("u.npy", "(28,)"), &expected, 1e-9);
}

#[test]
fn volumes_that_share_no_nodes_carry_no_flux_and_get_a_warning() {
    let (folder, mut mesh) = (Folder::new(), Mesh::two_layers(2, "hot"));
    mesh.add_cube(2, 1.0);
    folder.write("a.msh", mesh.text());
    let run = folder.run(&format!("solve a.msh {UNIT_DROP} --json"));
    assert_eq!(run.exits_with(0).says(&["in 2 pieces"]).json()["fluxes"]["xmin"], 0.0);
}

#[test]
fn a_blind_pore_conducts_exactly_nothing() {
    let folder = Folder::new();
    folder.labels("a.npy", [8; 3], |[x, y, z]| u8::from(x > 4 || y != 3 || z != 3));
    for scheme in ["cell", "p1"] {
        let run = folder.run(&format!("conductivity a.npy --phase 0 --scheme {scheme} --json"));
        let run = run.exits_with(0).says(&["no path"]).json();
        for axis in ["x", "y", "z"].map(|axis| &run["axes"][axis]) {
            assert_eq!(axis["conductivity"], 0.0);
            assert!(axis["formation_factor"].is_null() && axis["tortuosity"].is_null());
        }
    }
}

#[test]
fn open_space_has_tortuosity_one_along_every_axis() {
    let folder = Folder::new();
    for shape in [[40; 3], [3, 5, 7]] {
        folder.labels("a.npy", shape, |_| 0);
        let run = folder.json("conductivity a.npy --phase 0");
        for axis in ["x", "y", "z"] {
            assert_near(&run["axes"][axis]["tortuosity"], 1.0, 1e-9);
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let folder = Folder::new();
    folder.values("a.npy", [27, 22, 19], |cell| 1e8_f64.powf(rough(cell)));
    let results = [1, 2, 5].map(|threads| {
        let run = folder.json(&format!("solve a.npy {UNIT_DROP} --threads {threads} --out u.npy"));
        assert_eq!(run["threads"], threads);
        (run["iterations"].clone(), run["energy"].clone(), folder.read_npy("u.npy", "20, 23, 28"))
    });
    assert!(results.iter().all(|result| *result == results[0]));
}

#[test]
fn a_tiff_tagged_white_is_zero_keeps_its_labels() {
    // The tags of one 8-bit page of 4 × 1 pixels, which lie at byte 8. Tag 262 is WhiteIsZero.
    let tags: [[u16; 2]; 7] =
        [[256, 4], [257, 1], [258, 8], [262, 0], [273, 8], [278, 1], [279, 4]];
    let entries = tags.iter().flat_map(|&[tag, value]| [tag, 3, 1, 0, value, 0]);
    let directory = [7].into_iter().chain(entries).chain([0, 0]).flat_map(u16::to_le_bytes);
    let start = b"II*\0\x0c\0\0\0".iter().copied().chain([0, 255, 255, 255]);
    let folder = Folder::new();
    folder.write("a.tif", start.chain(directory).collect::<Vec<_>>());
    let run = folder.json("conductivity a.tif --phase 0 --axis y");
    assert_eq!(run["axes"]["y"]["porosity"], 0.25);
}
