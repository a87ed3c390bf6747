//! `info`.

use serde_json::json;

use crate::support::{Folder, Mesh, assert_contains, assert_near};

#[test]
fn an_image_shows_its_labels_and_their_fractions() {
    let folder = Folder::new();
    folder.labels("a.npy", [4, 3, 2], |[x, _, _]| if x == 0 { 9 } else { 200 });
    let info = folder.json("info a.npy --spacing 2,1,1");
    assert_eq!([&info["shape"], &info["size"]], [&json!([4, 3, 2]), &json!([8.0, 3.0, 2.0])]);
    let first = ["label", "voxels", "fraction"].map(|key| info["labels"][0][key].clone());
    assert_eq!(first, [json!(9), json!(6), json!(0.25)]);
    assert_contains(&folder.run("info a.npy").stdout, &["4 × 3 × 2", "Label 200", "75%"]);
}

#[test]
fn a_field_shows_its_range_and_what_could_not_be_solved() {
    let folder = Folder::new();
    folder.values("a.npy", [4, 1, 1], |[x, _, _]| [0.0, -2.0, f64::NAN, 5.0][x]);
    let expected = json!({"min": -2.0, "max": 5.0, "zero": 1, "not_finite": 1});
    assert_eq!(folder.json("info a.npy")["values"], expected);
}

#[test]
fn a_mesh_shows_its_regions_and_sides() {
    let folder = Folder::new();
    folder.write("a.msh", Mesh::two_layers(2, "hot").text());
    let info = folder.json("info a.msh");
    assert_eq!([&info["nodes"], &info["tetrahedra"], &info["pieces"]], [27, 48, 1]);
    assert_eq!([&info["regions"][1]["name"], &info["sides"][0]["name"]], ["foam", "hot"]);
    assert_near(&info["regions"][1]["fraction"], 0.5, 1e-12);
    assert_near(&info["sides"][0]["area"], 1.0, 1e-12);
    assert_contains(&folder.run("info a.msh").stdout, &["Region 2 (\"foam\")", "Side zmax"]);
}
