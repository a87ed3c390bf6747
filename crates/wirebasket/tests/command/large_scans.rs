//! What saves memory and time on a large scan: no solver without a path, a crop, and fields by layers.

use serde_json::Value;
use wirebasket::study::{Axis, Measurement, Sample, Study};

use crate::support::{Folder, UNIT_DROP, assert_fields_match, assert_near, rough};

/// Label 0 is pores, which a wall at x = 5 cuts in two.
fn walled(cell: [usize; 3]) -> u8 {
    if cell[0] == 5 { 2 } else { u8::from(rough(cell) > 0.7) }
}

#[test]
fn an_image_with_no_path_gets_the_solvers_figures_without_a_solver() {
    let folder = Folder::new();
    folder.labels("a.npy", [11, 8, 6], walled);
    for options in [
        "--phase 0 --spacing 1,2,3",
        "--phase 0 --scheme both",
        "--phase 0 --sides periodic",
        "--material 0=1 --material 1=5 --material 2=0 --scheme p1",
    ] {
        let line = format!("conductivity a.npy {options} --json");
        let quick = folder.run(&line).exits_with(0).says(&["along x: no path"]).json();
        let solved = folder.json(&format!("{line} --out u.npy"));
        let [quick_x, solved_x] =
            [&quick, &solved].map(|run| run["axes"]["x"].as_object().unwrap());
        assert!(quick_x["unknowns"] == 0 && solved_x["unknowns"] != 0);
        assert!(quick_x.keys().eq(solved_x.keys()), "{quick_x:?}");
        for key in ["conductivity", "energy", "fluxes", "porosity", "tortuosity", "upper_bound"] {
            assert_eq!(quick_x.get(key), solved_x.get(key), "{key}");
        }
        for (side, key) in [("xmin", "area"), ("xmax", "area"), ("xmin", "mean"), ("xmax", "max")] {
            assert_near(
                &quick_x["sides"][side][key],
                solved_x["sides"][side][key].as_f64().unwrap(),
                1e-12,
            );
        }
        assert_eq!(quick["axes"]["y"]["conductivity"], solved["axes"]["y"]["conductivity"]);
    }
}

#[test]
fn voxels_that_touch_by_corners_are_a_path_only_for_linear_elements() {
    let folder = Folder::new();
    folder.labels("a.npy", [5; 3], |[x, y, z]| u8::from(x + y == 4 && x == z));
    let along_x = |scheme| {
        folder.json(&format!("conductivity a.npy --phase 1 --axis x --scheme {scheme}"))["axes"]["x"].take()
    };
    assert_eq!(along_x("cell")["conductivity"], 0.0);
    assert!(along_x("p1")["conductivity"].as_f64() > Some(0.0));
    assert_eq!(along_x("both")["upper_bound"], along_x("p1")["conductivity"]);
}

#[test]
fn the_fields_of_an_image_with_no_path_are_solved_for_even_after_its_file_has_gone() {
    let folder = Folder::new();
    folder.labels("a.npy", [3, 1, 1], |[x, _, _]| u8::from(x == 1));
    let study = Study::new(Sample::file(folder.path("a.npy")).phase(0));
    let outcomes = study.conductivity(&Measurement::along([Axis::Y, Axis::X])).unwrap();
    drop(folder);
    assert_eq!(outcomes[1].figures().solver.unknowns, 0);
    assert_fields_match(outcomes[1].solution().u(), &[1.0, f64::NAN, 0.0], 0.0);
}

#[test]
fn info_counts_the_memory_of_those_pores_only_that_a_solve_keeps() {
    let folder = Folder::new();
    // Label 1 is a rod along x, and in the second image a closed box too.
    let is_rod = |[_, y, z]: [usize; 3]| y < 2 && z < 2;
    let is_boxed = |cell: [usize; 3]| cell.iter().all(|at| (4..10).contains(at));
    folder.labels("a.npy", [12; 3], |cell| u8::from(is_rod(cell)));
    folder.labels("b.npy", [12; 3], |cell| u8::from(is_rod(cell) || is_boxed(cell)));
    folder.labels("c.npy", [12; 3], |cell| u8::from(is_boxed(cell)));
    let need =
        |name| folder.json(&format!("info {name}.npy"))["labels"][1]["memory_bytes"].as_u64();
    assert_eq!(need("a"), Some(wirebasket::solve_bytes(1728, 48, 6) as u64));
    assert_eq!(need("b"), need("a"));
    assert!(need("c") < need("a"));
}

#[test]
fn a_crop_gives_what_the_part_gives_as_a_file_of_its_own() {
    let folder = Folder::new();
    let moved = |[x, y, z]: [usize; 3]| [x + 2, y, z + 6];
    let label = |cell| u8::from(rough(cell) > 0.7);
    folder.labels("whole.npy", [9, 8, 10], label);
    folder.labels("part.npy", [5, 6, 4], |cell| label(moved(cell)));
    folder.values("f.npy", [9, 8, 10], rough);
    folder.values("g.npy", [5, 6, 4], |cell| rough(moved(cell)));
    let solve = format!("solve --material 0=1 --material 1=9 {UNIT_DROP} --probe 1,1,1");
    for (command, key) in [
        ("info".into(), "/labels"),
        ("conductivity --phase 0".into(), "/axes/z/tortuosity"),
        (format!("{solve} --source-file g.npy"), "/probes"),
        ("compare --phase 0 --coarse energy".into(), "/spaces/0/energy"),
    ] {
        let figure = |line: String| -> Value { folder.json(&line).pointer(key).unwrap().clone() };
        let cropped = format!("{command} whole.npy --crop 2:7,:-2,-4:");
        assert_eq!(
            figure(cropped.replace("g.npy", "f.npy")),
            figure(format!("{command} part.npy"))
        );
        assert_eq!(figure(cropped), figure(format!("{command} part.npy")));
    }
    folder.refuses("info whole.npy --crop :,8:,:", &["8: along y keeps no voxel", "0:8"]);
    folder.refuses("info whole.npy --crop 1:2", &["no box of voxels"]);
    folder.write("a.msh", crate::support::Mesh::two_layers(2, "hot").text());
    folder.refuses("info a.msh --crop :,:,:", &["a crop is for voxels"]);
}

#[test]
fn fields_that_are_written_in_portions_are_the_whole_fields() {
    let folder = Folder::new();
    // Two portions, of which only the second has a tensor.
    let label = |cell: [usize; 3]| if cell[2] == 40 { 2 } else { u8::from(rough(cell) > 0.5) };
    folder.labels("a.npy", [42, 40, 41], label);
    let sample = Sample::file(folder.path("a.npy")).material(0, 1.0).material(1, 0.0);
    let study = Study::new(sample.material(2, [1.0, 2.0, 3.0]));
    let study = study.out(folder.path("u.vti")).out(folder.path("u.npy"));
    let outcomes = study.conductivity(&Measurement::along([Axis::X]).periodic_sides()).unwrap();
    let (solution, file) = (outcomes[0].solution(), folder.read_vtk("u.vti"));
    assert_fields_match(&folder.read_npy("u.npy", "(41, 40, 42)"), solution.u(), 0.0);
    assert_fields_match(&file.array("u"), solution.u(), 0.0);
    assert_fields_match(&file.array("flux"), solution.flux_density().as_flattened(), 0.0);
    let alpha = solution
        .cells()
        .places()
        .map(|cell| [[1.0; 3], [0.0; 3], [1.0, 2.0, 3.0]][label(cell) as usize]);
    assert!(file.array::<[f64; 3]>("alpha").into_iter().eq(alpha));
}
