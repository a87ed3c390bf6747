//! Each keyword, parameter and element type of a deck is used, does not matter, or is warned of.

use wirebasket_io::{ErrorKind, MeshFile};
use wirebasket_mesh::Group;

use crate::support::*;

fn read(deck: &str) -> MeshFile {
    mesh(Scratch::new("a.inp", deck))
}

#[test]
fn what_may_matter_and_is_not_used_is_named() {
    for (rest, words) in [
        ("*Gap Conductance\n1, 0", "*GAP CONDUCTANCE"),
        ("*FROBNICATE", "*FROBNICATE"),
        ("*NSET, NSET=N, FANCY=1\n1", "FANCY of *NSET"),
        ("*SOLID SECTION, ELSET=A, COMPOSITE\n1, 3, ply", "COMPOSITE of *SOLID SECTION"),
        ("*KINEMATIC\n11, 11", "*KINEMATIC is ignored"),
        ("*CONTACT", "*CONTACT is ignored"),
        ("*BOUNDARY\n1, 11, 11, 20.\n*Sfilm\nS, F, 20, 5", "(*BOUNDARY, *SFILM)"),
        ("*ELEMENT, TYPE=DGAP, ELSET=G\n3, 1, 2,\n4, 2, 3,", "through them (2 in all)"),
        ("*ELEMENT, TYPE=U9\n3, 1, 2, 3, 4, 5, 6, 7,\n1, 2", "through them (1 in all)"),
        ("*ELEMENT, TYPE=DC1D2\n3, 1, 5", "\"DC1D2\" are shells or lines"),
        ("*ELEMENT, TYPE=T3D2, ELSET=W\n3, 1, 5\n*SOLID SECTION, ELSET=W, MATERIAL=M", "\"T3D2\""),
        ("*ELSET, ELSET=C\n1, 7", "not defined are ignored in the sets \"C\""),
        ("*SOLID SECTION, ELSET=B, MATERIAL=a", "both called \"A\""),
    ] {
        let said = warnings(read(&two_cubes(rest)).notes());
        assert!(said.contains(words), "{rest}: {said}");
    }
}

#[test]
fn what_has_no_bearing_on_steady_conduction_passes_without_a_word() {
    let rest = "*ELEMENT, TYPE=T3D2, ELSET=EDGE\n3, 1, 5\n*ELEMENT, TYPE=CPS4\n4, 1, 2, 4, 3
*ELEMENT, TYPE=MASS\n5, 1\n*Solid Section, elset=A, material=a, controls=c\n,
*Material, name=a\n*Elastic, type=ISO\n2e11, 0.3\n*Density\n7800\n*Specific Heat\n450
*Step, name=s, nlgeom=NO\n*Heat Transfer, steady state\n1., 1.\n*Boundary\n1, 1, 3\n2, ENCASTRE
*Cload\n1, 1, 5.\n*Restart, write\n*Output, field\n*Node Output\nNT\n*End Step";
    assert_eq!(warnings(read(&two_cubes(rest)).notes()), "");
}

#[test]
fn keywords_parameters_and_values_may_be_shortened() {
    let rest =
        "*ELS, ELS=BOTH, GEN\n1, 2\n*NSET, NS=END,\nGEN\n1, 4\n*SURF, NAME=S, TY=ELEM\nB, S4";
    let file = read(&two_cubes(rest).replace("*ELEMENT, TYPE", "*Elem, T"));
    assert_close([region_volume(file.mesh(), "both")], [2.0]);
    assert_close(["end", "s"].map(|side| side_area(file.mesh(), side)), [1.0; 2]);
    assert_eq!(warnings(file.notes()), "");
}

#[test]
fn names_have_no_case_in_a_deck_but_do_in_other_files() {
    assert_eq!(Group::select(mesh(trap("wall.inp")).mesh().regions(), "BRICK").len(), 1);
    assert_eq!(Group::select(mesh(trap("wall.msh")).mesh().regions(), "BRICK").len(), 0);
}

#[test]
fn the_assemblys_set_hides_a_parts_of_the_same_name() {
    let part = two_cubes("*NSET, NSET=N, GENERATE\n1, 12");
    let assembly = "*ASSEMBLY, NAME=X\n*INSTANCE, NAME=I, PART=P\n*END INSTANCE
*ELSET, ELSET=a, INSTANCE=I\n1, 2\n*NSET, NSET=N, INSTANCE=I, ELSET=B\n*END ASSEMBLY\n";
    let mesh = read(&format!("*PART, NAME=P\n{part}*END PART\n{assembly}")).into_mesh();
    assert_close(["A", "I.A", "B"].map(|name| region_volume(&mesh, name)), [2.0, 1.0, 1.0]);
    assert_close(["N", "I.N"].map(|name| side_area(&mesh, name)), [5.0, 10.0]);
}

#[test]
fn a_joint_needs_a_thickness_and_a_solid_a_known_type() {
    let thick = two_cubes("").replacen("DC3D8", "COH3D8", 1);
    assert!(warnings(read(&thick).notes()).contains("cohesive"));
    assert_refused(trap("cohesive.inp"), ErrorKind::InvalidMesh, "line 22: element 3");
    let odd = Scratch::new("a.inp", two_cubes("").replacen("DC3D8", "C3D12", 1));
    assert_refused(odd, ErrorKind::Unsupported, "\"C3D12\"");
}
