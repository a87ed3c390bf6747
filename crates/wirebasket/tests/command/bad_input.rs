//! Bad input ends with status 2, and with a message that gives the place, the cause and the remedy.

use std::fs;

use crate::support::{Folder, Mesh};

fn samples() -> Folder {
    let folder = Folder::new();
    folder.values("field.npy", [4; 3], |_| 1.0);
    folder.labels("image.npy", [4; 3], |[x, _, _]| 5 * (x as u8 % 2));
    folder.write("part.msh", Mesh::two_layers(2, "hot").text());
    folder
}

#[test]
fn a_malformed_value_names_its_option() {
    let folder = samples();
    for option in [
        "--spacing 1,2",
        "--spacing -1,1,1",
        "--material 1=-2",
        "--material 1=1,2",
        "--material 1=1,1,1,2,0,0",
        "--dirichlet xmin",
        "--flux xmin=nan",
        "--source inf",
        "--subdomains 0",
        "--subdomains 2x2",
        "--threshold -1",
        "--tol 0",
        "--threads 0",
        "--levels 0",
        "--scheme both",
        "--dtype complex",
        "--instruction-set mmx",
    ] {
        let (name, _) = option.split_once(' ').unwrap();
        folder.refuses(&format!("solve field.npy {option}"), &["invalid value", name]);
    }
}

#[test]
fn an_option_that_does_not_apply_is_never_ignored() {
    let folder = samples();
    for (line, phrase) in [
        ("solve part.msh --spacing 1,1,1", "leave out --spacing"),
        ("solve part.msh --scheme cell", "leave out --scheme"),
        ("conductivity part.msh --scheme both", "leave out --scheme"),
        ("solve part.msh --out u.vti", ".vtu"),
        ("solve part.msh --regions material", "leave out --regions"),
        ("solve part.msh --source-file field.npy", "--source REGION=F"),
        ("solve part.msh --source 1 --source foam=2", "both"),
        ("solve field.npy --out u.csv", ".vti"),
        ("solve field.npy --material default=1", "α itself"),
        ("solve field.npy --phase 0", "α itself"),
        ("solve field.npy --source 1=2", "no labels"),
        ("solve field.npy --source-file image.npy", "floating-point"),
        ("solve field.npy --axis x", "--axis"),
        ("solve image.npy --phase 0 --material 5=1", "cannot be used with"),
        ("conductivity field.npy --dirichlet xmin=1", "--dirichlet"),
        ("conductivity field.npy --coarse vertex", "--scheme p1"),
        ("conductivity image.npy --material default=2,2,2,1,0,0", "--scheme p1"),
        ("demo --modes 2 --threshold 0.1", "cannot be used with"),
        ("demo --partitioner metis --subdomains 2x2x2", "--subdomains"),
    ] {
        folder.refuses(line, &[phrase]);
    }
}

#[test]
fn a_missing_material_is_named_with_the_option_to_add() {
    let folder = samples();
    let region = "error: part.msh: region 2 (\"foam\") has no coefficient\n  add --material foam=";
    folder.refuses("solve part.msh --material steel=1", &[region]);
    folder.refuses("solve image.npy --material 0=1", &["image.npy: label 5", "--material 5="]);
    folder.refuses("solve image.npy", &["labels (0, 5)", "--phase"]);
}

#[test]
fn an_unknown_name_gets_a_list_of_the_known_ones() {
    let folder = samples();
    folder.refuses("solve part.msh --material wood=1", &["wood", "steel", "foam"]);
    folder.refuses("solve part.msh --dirichlet cold=1", &["cold", "hot", "xmin"]);
    folder.refuses("solve field.npy --flux top=1", &["top", "zmax"]);
    folder.refuses("conductivity image.npy --phase 1", &["label 1", "0, 5"]);
    folder.refuses("solve image.npy --material default=1 --material 7=2", &["label 7", "0, 5"]);
    folder.refuses("demo --case face9", &["faces-and-edge"]);
}

#[test]
fn a_bad_coefficient_is_located() {
    let folder = Folder::new();
    for bad in [f64::NAN, f64::INFINITY, -1.0] {
        folder.values("a.npy", [4; 3], |cell| if cell == [1, 2, 3] { bad } else { 1.0 });
        folder.refuses("conductivity a.npy", &["error: a.npy: α", "x = 1, y = 2, z = 3"]);
    }
    folder.tensors("a.npy", [2; 3], |_| [1.0, 1.0, 1.0, 2.0, 0.0, 0.0]);
    folder.refuses("solve a.npy", &["positive definite"]);
}

#[test]
fn a_damaged_or_missing_file_is_named_once() {
    let folder = samples();
    for name in ["field.npy", "part.msh"] {
        let whole = fs::read(folder.path(name)).unwrap();
        folder.write(name, &whole[..whole.len() / 2]);
    }
    for name in ["field.npy", "part.msh", "absent.tif"] {
        for command in ["solve", "info"] {
            let run = folder.run(&format!("{command} {name}")).exits_with(2);
            assert_eq!(run.stderr.matches(name).count(), 1, "{}", run.stderr);
        }
    }
}

#[test]
fn a_flat_tetrahedron_is_refused() {
    let (folder, mut mesh) = (Folder::new(), Mesh::two_layers(2, "hot"));
    mesh.elements[0].nodes = vec![0, 1, 3, 4];
    folder.write("a.msh", mesh.text());
    folder.refuses("solve a.msh", &["a.msh", "flat"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_problem_too_large_for_the_memory_is_refused_from_its_size() {
    let folder = Folder::new();
    // The file is one hole, which takes no room on the disk.
    fs::File::create(folder.path("a.raw")).unwrap().set_len(8000_u64.pow(3)).unwrap();
    let line = "conductivity a.raw --shape 8000,8000,8000 --dtype u8 --phase 0";
    folder.refuses(line, &["a.raw: ", "GB of memory", "mpirun"]);
    folder.refuses("demo --cells 9000", &["GB of memory"]);
    folder.refuses("demo --cells 18446744073709551615", &["too many"]);
}
