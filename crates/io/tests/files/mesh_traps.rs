//! Meshes that are easy to misread.

use std::fs;

use wirebasket_io::{ErrorKind, Note};

use crate::support::*;

#[test]
fn the_sign_of_a_gmsh_tag_in_vtk_does_not_split_its_group() {
    let [from_vtk, from_gmsh] = ["signed_tags.vtk", "signed_tags.msh"].map(|name| mesh(trap(name)));
    assert_eq!(sizes(from_vtk.mesh().surfaces()), sizes(from_gmsh.mesh().surfaces()));
    assert_close([side_area(from_vtk.mesh(), "7")], [side_area(from_gmsh.mesh(), "7")]);
}

#[test]
fn minus_one_from_gmsh_is_no_group() {
    let text = "# vtk DataFile Version 2.0\nsaved whole\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS 4 double 0 0 0 1 0 0 0 1 0 0 0 1
CELLS 4 15 1 0 3 0 1 2 3 0 1 3 4 0 1 2 3
CELL_TYPES 4 1 5 5 10
CELL_DATA 4 SCALARS CellEntityIds int 1\nLOOKUP_TABLE default\n-1 1 -1 -1\n";
    let mesh = mesh(Scratch::new("a.vtk", text)).into_mesh();
    assert_eq!((sizes(mesh.surfaces()), sizes(mesh.regions())), (vec![(1, 1)], vec![]));
}

#[test]
fn flat_tetrahedra_are_counted() {
    assert_refused(trap("flat_tetrahedra.vtu"), ErrorKind::InvalidMesh, "176 of 926");
}

#[test]
fn doubtful_meshes_get_a_warning_and_sound_ones_none() {
    for (name, words) in [
        ("cracked.vtu", "faces inside the mesh do not match"),
        ("save_all.msh", "Mesh.SaveAll is set in format 2.2"),
        ("numeric_names.msh", "surface 1 is named \"3\""),
        ("one_part_of_two.msh", "one part of a split mesh"),
    ] {
        let warnings = warnings(mesh(trap(name)).notes());
        assert!(warnings.contains(words), "{name}: {warnings}");
    }
    for path in [trap("wall.msh"), trap("wall.inp"), sample_path("v4-partitioned.msh")] {
        assert_eq!(warnings(mesh(&path).notes()), "", "{path:?}");
    }
}

#[test]
fn regions_may_be_floats_or_colours() {
    for name in ["float_regions.vtu", "colour_scalars.vtk"] {
        let file = mesh(trap(name));
        assert!(matches!(file.notes(), [Note::RegionArray(_)]), "{name}: {:?}", file.notes());
        assert_eq!(file.mesh().regions().len(), 2, "{name}");
    }
}

#[test]
fn variant_arrays_are_passed_over() {
    let text = fs::read_to_string(trap("variant_array.vtk")).unwrap();
    let cells: usize =
        text.split("CELL_TYPES ").nth(1).unwrap().lines().next().unwrap().parse().unwrap();
    assert_eq!(mesh(trap("variant_array.vtk")).mesh().tetrahedra().len(), cells);
}

#[test]
fn medit_vertices_may_come_last() {
    let text = fs::read_to_string(trap("vertices_last.mesh")).unwrap().replace("End", "");
    let (cells, vertices) = text.split_at(text.find("Vertices").unwrap());
    let usual = cells.replacen("Tetrahedra", &format!("{vertices}\nTetrahedra"), 1);
    assert_eq!(mesh(trap("vertices_last.mesh")).mesh(), mesh(Scratch::new("a.mesh", usual)).mesh());
}

#[test]
fn gmshs_sections_that_may_matter_are_named() {
    for (section, words) in [
        ("$Comments\nwords\n$EndComments", ""),
        ("$Own\n1\n$EndOwn", "\"Own\""),
        ("$ElementData\n1\n\"Conductivity\"\n$EndElementData", "--alpha-array"),
        ("$NodeData\n1\n\"kappa\"\n$EndNodeData", "\"kappa\" on the nodes"),
        ("$NodeData\n1\n\"temperature\"\n$EndNodeData", ""),
    ] {
        let file = mesh(Scratch::new("a.msh", sample_text("v2-text.msh") + section));
        let usual = warnings(mesh(sample_path("v2-text.msh")).notes());
        let said = warnings(file.notes()).replace(&usual, "");
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{section}: {said}");
    }
}

#[test]
fn periodic_nodes_get_a_note() {
    for (links, is_periodic) in [("1\n2 1 2\n0", true), ("0", false)] {
        let text = format!("{}$Periodic\n{links}\n$EndPeriodic\n", sample_text("v2-text.msh"));
        let file = mesh(Scratch::new("a.msh", text));
        assert_eq!(file.notes().contains(&Note::PeriodicNodes), is_periodic);
    }
}

#[test]
fn a_plane_mesh_is_called_two_dimensional_in_any_format() {
    let abaqus = "*NODE\n1, 0, 0\n2, 1, 0\n3, 0, 1\n*ELEMENT, TYPE=DC2D3\n1, 1, 2, 3\n";
    let medit = "MeshVersionFormatted 2 Dimension 3 Vertices 3 0 0 0 0 1 0 1 0 0 1 1 0 End";
    for (name, text) in [("a.inp", abaqus), ("a.mesh", medit)] {
        assert_refused(Scratch::new(name, text), ErrorKind::InvalidMesh, "two-dimensional");
    }
}
