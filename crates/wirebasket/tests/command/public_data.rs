//! Public meshes and images, against the results of independent solvers.

use std::env;
use std::path::Path;

use crate::support::{Folder, UNIT_DROP, assert_contains, assert_near, assert_tensor};

/// A file of the data sets, quoted for a command line.
fn data(name: &str) -> String {
    let folder = env::var_os("WIREBASKET_DATA").expect("WIREBASKET_DATA names the data's folder");
    format!("'{}'", Path::new(&folder).join(name).canonicalize().unwrap().display())
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn meshes_give_the_energies_of_a_direct_solver() {
    let meshes: [(&str, &[&str], usize, f64); 10] = [
        ("nested_cubes.msh", &["2=1e6"], 58, 0.0156947606),
        ("mesh-3d-box-innersphere_bin.msh", &["2=1e6"], 64, 0.0133506124),
        ("gmsh-3d-ascii-64.msh", &[], 9, 0.010174419),
        ("gmsh-3d-binary-64.msh", &[], 9, 0.010174419),
        ("solid.msh", &["2=1e6"], 3065, 8.1667395e-5),
        ("quadratic_sphere_tet.msh", &[], 51, 0.00796836019),
        ("perfusion_micro3d.mesh", &["1=1e6", "2=1e3"], 2444, 0.00469339594),
        ("unit_ball.mesh", &[], 59, 0.26167958),
        ("multi_material_cylinder_plate.vtk", &["2=1e6", "3=100", "4=1e-3"], 1431, 1.94070023e-8),
        ("synthetic_lzma.vtu", &["2=1e6"], 19669, 1.26796631e16),
    ];
    for (name, materials, unknowns, energy) in meshes {
        let materials = [&["default=1"], materials].concat().join(" --material ");
        let mesh = data(&format!("meshes/{name}"));
        let line = format!("solve {mesh} --source 1 --dirichlet all=0 --material {materials}");
        let run = Folder::new().json(&line);
        assert_eq!(run["unknowns"], unknowns, "{name}");
        assert_near(&run["energy"], energy, 1e-6);
    }
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn what_is_not_taken_from_a_mesh_is_said() {
    let folder = Folder::new();
    let second_order = format!("info {}", data("meshes/quadratic_sphere_tet.msh"));
    folder.run(&second_order).exits_with(0).says(&["only their corners"]);
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn a_sandstone_and_a_reservoir_have_their_known_bounds() {
    for (name, options, axis, lower, upper) in [
        ("images/berea_64.npy", "--phase 0", "x", 0.0273476031, 0.0340133118),
        ("spe10.npy", "--spacing 20,10,2", "x", 68.2529492, 109.55194),
        ("spe10.npy", "--spacing 20,10,2", "y", 58.7984205, 101.136601),
    ] {
        let line = format!("conductivity {} {options} --axis {axis} --scheme both", data(name));
        let run = &Folder::new().json(&line)["axes"][axis];
        assert_near(&run["lower_bound"], lower, 1e-6);
        assert_near(&run["upper_bound"], upper, 1e-6);
    }
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn spe10_takes_at_most_25_iterations() {
    let options =
        "--spacing 20,10,2 --dirichlet ymin=1 --dirichlet ymax=0 --stop residual --tol 1e-8";
    let run = Folder::new().json(&format!("solve {} {options}", data("spe10.npy")));
    assert_eq!(run["unknowns"], 1_148_874);
    assert_near(&run["energy"], 9378.1212, 1e-6);
    assert!(run["iterations"].as_u64().unwrap() <= 25);
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn matrices_give_the_products_of_a_direct_solver() {
    let (folder, matrix) = (Folder::new(), |name: &str| data(&format!("matrices/{name}.mtx")));
    let ramp: String = (-95..=95).map(|value| format!("{value}\n")).collect();
    folder.write("ramp.mtx", format!("%%MatrixMarket matrix array real general\n191 1\n{ramp}"));
    for (name, b, x_dot_b) in [
        ("airfoil", "", 2211.58379),
        ("galerkin", "", 31116.0235),
        ("unit_square", "ramp.mtx", 1425807.25),
        ("pore_network.A", &matrix("pore_network.b"), 2.73683403e-12),
    ] {
        let run = folder.json(&format!("matrix {} {b}", matrix(name)));
        assert_near(&run["x_dot_b"], x_dot_b, 1e-8);
    }
    folder.refuses(&format!("matrix {}", matrix("unit_square")), &["do not balance"]);
    folder.refuses(&format!("matrix {}", matrix("recirculation")), &["not symmetric: entry ("]);
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn a_sandstone_has_its_known_periodic_tensors() {
    let line =
        format!("conductivity {} --phase 0 --tensor --scheme both", data("images/berea_64.npy"));
    let run = Folder::new().json(&line);
    let cell = [0.024320234, 0.028748435, 0.028243260, 0.001506646, -0.000413351, -0.000637518];
    let p1 = [0.031051288, 0.042324105, 0.034937421, 0.002982969, -0.000265704, -0.001065681];
    assert_tensor(&run["tensor"], cell, 1e-9);
    assert_tensor(&run["upper_tensor"], p1, 1e-9);
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn hexahedra_prisms_and_pyramids_are_solved_whole() {
    let (folder, mesh) = (Folder::new(), |name: &str| data(&format!("meshes/{name}")));
    for (name, volume) in [("matrix_fiber_rand.vtk", 0.05), ("pyr_tet.msh", 1.0)] {
        assert_near(&folder.json(&format!("info {}", mesh(name)))["volume"], volume, 1e-6);
        let run = folder.json(&format!("conductivity {}", mesh(name)));
        for axis in ["x", "y", "z"] {
            assert_near(&run["axes"][axis]["conductivity"], 1.0, 1e-6);
        }
    }
    let beam = format!("solve {} --material 1=1 --material 2=3", mesh("beam-wedge.vtk"));
    assert_near(&folder.json(&format!("{beam} {UNIT_DROP}"))["energy"], 0.09375, 1e-9);

    let hybrid = mesh("hybrid_3d_cube.msh");
    assert_eq!(folder.json(&format!("info {hybrid}"))["pieces"], 1);
    let run = folder.run(&format!("solve {hybrid} --source 1 --dirichlet all=0")).exits_with(0);
    assert_contains(&run.stdout, &["60 ", "split into"]);
    assert_eq!(run.stderr, "");
}

#[test]
#[ignore = "needs WIREBASKET_DATA"]
fn a_composite_has_its_known_shares_with_and_without_a_contact() {
    let line = format!(
        "conductivity {} --material 0=1 --material 1=1000 --axis x --shares",
        data("clean.npy")
    );
    for (contact, conductivity, shares) in [
        ("", 155.440213, &[0.01850822, 0.9814918][..]),
        ("--contact 0,1=2.5", 154.034092, &[0.006254984, 0.9902364, 0.003508584]),
    ] {
        let run = &Folder::new().json(&format!("{line} {contact}"))["axes"]["x"];
        assert_near(&run["conductivity"], conductivity, 1e-8);
        for (name, &share) in ["0", "1", "0,1"].into_iter().zip(shares) {
            assert_near(&run["shares"][name], share, 1e-5);
        }
    }
}
