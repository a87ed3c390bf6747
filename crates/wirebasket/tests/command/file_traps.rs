//! Files that state something which is easily passed over.
#![cfg(unix)]

use serde_json::Value;

use crate::support::{Folder, assert_contains, assert_near};

/// Checks the conductivity along the one axis that `arguments` ends with, and gives the warnings.
#[track_caller]
fn conducts(folder: &Folder, arguments: &str, expected: f64) -> String {
    let run = folder.run(&format!("conductivity {arguments} --json")).exits_with(0);
    let axis = &arguments[arguments.len() - 1..];
    assert_near(&run.json()["axes"][axis]["conductivity"], expected, 2e-5);
    run.stderr.find("warning").map_or("", |start| &run.stderr[start..]).to_owned()
}

fn edited(folder: &Folder, name: &str, from: &str, to: &str) {
    let text = folder.text(&format!("traps/{name}"));
    assert!(text.contains(from));
    folder.write(name, text.replace(from, to));
}

#[test]
fn what_a_file_states_is_used_without_a_warning() {
    let folder = Folder::with_traps();
    for (arguments, expected) in [
        ("imagej_inch.tif --phase 1 --axis z", 0.2181818),
        ("cm_and_um.tif --phase 1 --axis z", 0.2181818),
        ("palettes --phase 0 --axis z", 0.25),
        ("decimals --phase 1 --axis z", 0.4),
        ("frame.nrrd --scheme p1 --sides periodic --axis x", 1.0),
        ("gz.mhd --phase 1 --axis z", 0.4129648),
        ("skip.nhdr --phase 1 --axis z", 0.2181818),
        ("thin_film.inp --material film=1e-7 --material sub=1 --axis z", 0.5),
        ("rough_end.inp --axis x", 1.0),
        ("gen.inp --material STEEL=50 --material default=1 --axis x", 50.0),
        ("set_case.inp --material EVOLUMES=0.8 --material b=0.04 --axis x", 0.0761905),
        ("meshio_written.inp --material brick=0.8 --material wool=0.04 --axis x", 0.0761905),
        ("conductivity_card.inp --material file --axis x", 0.0761905),
        ("orientation.inp --material ply=3 --axis x", 3.0),
    ] {
        assert_eq!(conducts(&folder, &format!("traps/{arguments}"), expected), "", "{arguments}");
    }
}

#[test]
fn what_is_not_used_or_is_ambiguous_is_named() {
    let folder = Folder::with_traps();
    for (arguments, expected, phrase) in [
        ("palettes --phase 255 --axis z", 0.0, "no path"),
        ("rgb_slice.npy --phase 255 --axis x", 0.75, "picture in colour"),
        ("conductivity_card.inp --axis x", 1.0, "--material file"),
        ("conductivity_card.inp --material default=2 --axis x", 2.0, "brick, wool"),
        ("orientation.inp --material ply=10,1,1 --axis x", 10.0, "*ORIENTATION o"),
        ("shell.inp --axis x", 1.0, "\"DS4\" are shells"),
        ("gap.inp --axis x", 1.0, "\"DGAP\""),
    ] {
        assert_contains(&conducts(&folder, &format!("traps/{arguments}"), expected), &[phrase]);
    }
}

#[test]
fn headers_of_other_programs_give_their_shape_and_size() {
    let folder = Folder::with_traps();
    for name in ["long_description.mha", "p0.mhd", "v_bit2.vti"] {
        assert_eq!(folder.json(&format!("info traps/{name}"))["shape"], Value::from([5, 4, 3]));
    }
    let size = &folder.json("info traps/sitk2d.png")["stated_spacing"];
    assert_eq!((&size[0], &size[1]), (&0.5.into(), &0.25.into()));
}

#[test]
fn a_size_that_is_given_ends_all_doubt_of_the_files() {
    let folder = Folder::with_traps();
    std::fs::create_dir(folder.path("two")).unwrap();
    for name in ["two/1.png", "two/2.png"] {
        std::fs::copy(folder.path("traps/sitk2d.png"), folder.path(name)).unwrap();
    }
    folder.run("info two").exits_with(0).says(&["warning: ", "no distance", "--spacing"]);
    assert_eq!(folder.run("info two --spacing 1,1,2").exits_with(0).stderr, "");
}

#[test]
fn blanked_points_are_outside_the_sample() {
    // VTK resampled a ball, which does not reach the ends of its box.
    let line = "conductivity traps/blanked.vti --phase 0 --axis x --json";
    let run = Folder::with_traps().run(line).exits_with(0);
    let figures = &run.says(&["656 voxels", "outside the sample"]).json()["axes"]["x"];
    assert_eq!((&figures["conductivity"], &figures["porosity"]), (&0.0.into(), &1.0.into()));
}

#[test]
fn a_side_is_the_set_that_abaqus_means_by_its_name() {
    let folder = Folder::with_traps();
    let line = "solve traps/cae_set1.inp --material Material-1=1 --dirichlet xmax=0";
    assert_near(&folder.json(&format!("{line} --flux Set-1=1"))["fluxes"]["Set-1"], 1.0, 1e-9);
    let run = folder.json("solve traps/nset_elset.inp --flux HOT=1 --dirichlet xmin=0");
    assert_near(&run["fluxes"]["HOT"], 5.0, 1e-9);
}

#[test]
fn a_mesh_that_cannot_be_solved_on_is_refused_for_its_own_reason() {
    let folder = Folder::with_traps();
    folder.refuses("conductivity traps/plane.msh", &["two-dimensional", "extrude"]);
    folder.refuses("conductivity traps/cohesive.inp", &["cohesive", "share"]);
}

#[test]
fn further_materials_override_the_files_in_any_order() {
    let folder = Folder::with_traps();
    for options in ["file --material B=0.8", "WOOL=0.8 --material file --material default=7"] {
        let line = format!("traps/conductivity_card.inp --material {options} --axis x");
        assert_eq!(conducts(&folder, &line, 0.8), "");
    }
    let name = "conductivity_card.inp";
    edited(&folder, name, "*CONDUCTIVITY\n0.04", "*DENSITY\n30");
    let line = format!("{name} --material file");
    folder.refuses(&format!("conductivity {line}"), &["no conductivity", "--material B=VALUE"]);
    conducts(&folder, &format!("{line} --material default=0.04 --axis x"), 0.0761905);
    edited(&folder, name, "0.04", "0.04, 20\n0.05, 80");
    assert_contains(&conducts(&folder, &format!("{line} --axis x"), 0.0761905), &["temperature"]);
}

#[test]
fn the_files_materials_follow_their_orientation() {
    let folder = Folder::with_traps();
    let ply = "*MATERIAL, NAME=ply\n*CONDUCTIVITY, TYPE=ORTHO\n10, 1, 1\n*ORIENTATION,";
    edited(&folder, "orientation.inp", "*ORIENTATION,", ply);
    assert_eq!(conducts(&folder, "orientation.inp --material file --axis x", 1.0), "");
    assert_eq!(conducts(&folder, "orientation.inp --material file --axis y", 10.0), "");
}

#[test]
fn a_file_that_states_no_materials_cannot_give_them() {
    for name in ["gen.inp", "wall.msh", "clean.npy"] {
        let line = format!("conductivity traps/{name} --material file");
        Folder::with_traps().refuses(&line, &["states no conductivity", "Abaqus"]);
    }
}

#[test]
fn an_end_that_is_only_partly_covered_gets_a_warning() {
    let folder = Folder::with_traps();
    edited(&folder, "rough_end.inp", "\n1, 0, 0, 0\n", "\n1, 0.1, 0, 0\n");
    for line in ["conductivity rough_end.inp --axis x", "solve rough_end.inp --dirichlet xmin=1"] {
        folder.run(line).exits_with(0).says(&["warning: ", "xmin covers only"]);
    }
    assert_eq!(folder.run("solve rough_end.inp --dirichlet xmax=1").exits_with(0).stderr, "");
}
