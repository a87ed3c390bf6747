//! The files that a solve writes.

use crate::support::{
    Folder, Mesh, UNIT_DROP, VtkFile, assert_contains, assert_fields_match, assert_near,
};

/// Checks a unit drop across α = 1 and α = 3 in series, on the unit cube.
fn check_layers(file: &VtkFile, u: &[f64], alpha: &[f64]) {
    assert_fields_match(&file.array("u"), u, 1e-6);
    assert_eq!(file.array::<f64>("alpha"), alpha);
    assert_fields_match(&file.array("flux"), &[1.5, 0.0, 0.0].repeat(alpha.len()), 1e-5);
    let mut subdomains = file.array::<u32>("subdomain");
    assert_eq!(subdomains.len(), alpha.len());
    subdomains.sort_unstable();
    subdomains.dedup();
    assert_eq!(subdomains, [0, 1]);
}

#[test]
fn voxel_files_hold_u_where_the_scheme_has_it() {
    let folder = Folder::new();
    folder.values("a.npy", [2, 4, 1], |[x, _, _]| [1.0, 3.0][x]);
    let line =
        "solve a.npy --spacing 0.5,0.25,1 --subdomains 2 --out u.vti --out u.VTU --out u.npy";
    for (scheme, u, shape) in [
        ("p1", [1.0, 0.25, 0.0].repeat(10), "(2, 5, 3)"),
        ("cell", [0.625, 0.125].repeat(4), "(1, 4, 2)"),
    ] {
        folder.json(&format!("{line} {UNIT_DROP} --scheme {scheme}"));
        assert_fields_match(&folder.read_npy("u.npy", shape), &u, 1e-6);
        for name in ["u.vti", "u.VTU"] {
            check_layers(&folder.read_vtk(name), &u, &[1.0, 3.0].repeat(4));
        }
    }
    assert_eq!(VtkFile::attribute(&folder.read_vtk("u.vti").header, "Spacing"), "0.5 0.25 1.0");
}

#[test]
fn a_meshs_file_keeps_the_order_of_its_nodes_and_tetrahedra() {
    let folder = Folder::new();
    folder.write("a.msh", Mesh::two_layers(2, "hot").text());
    let line = "solve a.msh --material 1=1 --material 2=3 --subdomains 2 --out u.pvtu";
    folder.json(&format!("{line} {UNIT_DROP}"));
    assert_eq!(VtkFile::attribute(&folder.text("u.pvtu"), "Source"), "u_0.vtu");
    let alpha = [[1.0; 6], [3.0; 6]].concat().repeat(4);
    check_layers(&folder.read_vtk("u_0.vtu"), &[1.0, 0.25, 0.0].repeat(9), &alpha);
}

#[test]
fn the_exported_system_is_the_one_that_was_solved() {
    let folder = Folder::new();
    let run = folder.json("demo --cells 2 --contrast 1 --export-system run.1");
    let last_number = |name| folder.text(name).split_whitespace().last().unwrap().parse().unwrap();
    let [a, b]: [f64; 2] = ["run.1.A.mtx", "run.1.b.mtx"].map(last_number);
    // One node, with six links of weight h and the load f h³.
    assert_fields_match(&[a, b], &[3.0, 12.5], 1e-12);
    assert_near(&run["x_dot_b"], b * b / a, 1e-12);
}

#[test]
fn the_report_has_every_picture_and_loads_nothing() {
    let folder = Folder::new();
    let plain = folder.json("demo --cells 16");
    assert_eq!(folder.json("demo --cells 16 --report a.html")["energy"], plain["energy"]);
    let page = folder.text("a.html");
    assert_contains(&page, &["Convergence", "Interface spectrum", "Seen along z", "assembly"]);
    assert!(page.matches("data:image/png").count() >= 6);
    assert!(!page.contains("href=\"http"));
}

#[test]
fn names_from_the_user_stay_text_in_the_report() {
    let (folder, name) = (Folder::new(), "<script>alert(1)</script>");
    folder.write("a&b.msh", Mesh::two_layers(2, name).text());
    folder.json(&format!("solve a&b.msh --dirichlet {name}=1 --source 1 --report a.html"));
    let page = folder.text("a.html");
    assert_contains(&page, &["&lt;script&gt;", "a&amp;b.msh", "z = 0.5"]);
    assert!(!page.contains("<script"));
}

#[test]
fn an_unwritable_path_is_found_before_the_solve() {
    let folder = Folder::new();
    // The solve would fail too, since nothing balances this source.
    let line = "demo --cells 4 --flux all=0 --out fine.npy";
    for option in ["--out no/u.vti", "--report no/a.html", "--export-system no/a"] {
        folder.refuses(&format!("{line} {option}"), &["no/", "cannot be written"]);
    }
    folder.refuses(line, &["do not balance"]);
    assert!(folder.files().is_empty());
}

#[test]
fn no_output_replaces_the_input_or_another_output() {
    let folder = Folder::new();
    folder.values("a.npy", [2; 3], |_| 1.0);
    folder.refuses("solve a.npy --out ./a.npy", &["would replace the input"]);
    folder.refuses("solve a.npy --out u.vti --report u.vti", &["two outputs"]);
}

#[test]
#[cfg(unix)]
fn a_write_that_fails_leaves_every_file_as_it_was() {
    use crate::support::{Outcome, PROGRAM};

    let folder = Folder::new();
    folder.write("u.vti", "earlier");
    // With a limit of 100 blocks on a file's size, only the first output fits.
    let script = "trap '' XFSZ; ulimit -f 100; \"$0\" demo --cells 16 --out u.npy --out u.vti";
    let run = Outcome::of(folder.command("sh", "-c").args([script, PROGRAM]));
    run.exits_with(2).says(&["u.vti: cannot be written"]);
    assert_eq!(folder.files(), ["u.vti"]);
    assert_eq!(folder.text("u.vti"), "earlier");
}
