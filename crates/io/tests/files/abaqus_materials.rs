//! The conductivities and orientations of a deck.

use wirebasket_io::{FileMaterials, ReadOptions};
use wirebasket_mesh::ElementId;

use crate::support::*;

const PLY: &str = "*SOLID SECTION, ELSET=A, MATERIAL=ply, ORIENTATION=o
*MATERIAL, NAME=PLY\n*CONDUCTIVITY, TYPE=ORTHO\n1, 2, 3";

fn materials(deck: &str) -> FileMaterials {
    mesh(Scratch::new("a.inp", deck)).materials().unwrap().clone()
}

/// Checks the conductivity of the cube `A`.
#[track_caller]
fn assert_conducts(deck: &str, expected: [f64; 6]) {
    let found = materials(deck).conductivity(ElementId::new(0)).unwrap().unwrap();
    assert!((0..6).all(|at| (found[at] - expected[at]).abs() < 1e-12), "{deck}: {found:?}");
}

#[test]
fn each_type_of_conductivity_is_put_in_the_usual_order() {
    for (card, expected) in [
        ("\n5., 20.", [5.0, 5.0, 5.0, 0.0, 0.0, 0.0]),
        (", TYPE=ORTHO\n1, 2, 3, 20", [1.0, 2.0, 3.0, 0.0, 0.0, 0.0]),
        (", type=anisotropic\n1, 0.4, 2, 0.6, 0.5, 3", [1.0, 2.0, 3.0, 0.4, 0.5, 0.6]),
        ("\nd\n*DISTRIBUTION, NAME=d\n, 9\n1, 7", [7.0, 7.0, 7.0, 0.0, 0.0, 0.0]),
    ] {
        let rest =
            "*SOLID SECTION, ELSET=A, MATERIAL=m\n*MATERIAL, NAME=m\n*DENSITY\n8\n*CONDUCTIVITY";
        let deck = two_cubes(&[rest, card].concat());
        assert_conducts(&deck, expected);
        assert_eq!(materials(&deck).doubt(ElementId::new(0)), None);
        assert_eq!(materials(&deck).conductivity(ElementId::new(11)).unwrap(), None);
    }
}

#[test]
fn each_kind_of_orientation_turns_the_conductivity() {
    for (orientation, expected) in [
        ("\n0, 1, 0, 0, 0, 1", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        ("\n5, 6, 5, 5, 5, 6, 5, 5, 5", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        ("\n1, 0, 0, 0, 1, 0\n3, 45", [1.5, 1.5, 3.0, -0.5, 0.0, 0.0]),
        (", SYSTEM=Z RECTANGULAR\n1, 0, 0, 0, 1, 0", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        (", SYSTEM=CYLINDRICAL\n0, 0, 0, 0, 0, 1", [1.5, 1.5, 3.0, -0.5, 0.0, 0.0]),
        (", SYSTEM=SPHERICAL\n0.5, 0, 0.5, 1, 0, 0.5", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        (", DEFINITION=NODES\n3, 2, 1", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        (", DEFINITION=OFFSET TO NODES\n4, 5", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
        ("\nd\n3, 0\n*DISTRIBUTION, NAME=d\n1, 0, 1, 0, 0, 0, 1", [3.0, 1.0, 2.0, 0.0, 0.0, 0.0]),
    ] {
        assert_conducts(&two_cubes(&format!("*ORIENTATION, NAME=O{orientation}\n{PLY}")), expected);
    }
}

#[test]
fn an_orientation_turns_with_its_instance() {
    let (section, material) = PLY.split_once('\n').unwrap();
    let part = two_cubes(&format!("*ORIENTATION, NAME=o\n1, 0, 0, 0, 1, 0\n{section}"));
    let instance = "*INSTANCE, NAME=i, PART=p\n4, 0, 0\n0, 0, 0, 0, 0, 1, 90\n*END INSTANCE";
    let deck = format!("*PART, NAME=p\n{part}*END PART\n{instance}\n{material}\n");
    assert_conducts(&deck, [2.0, 1.0, 3.0, 0.0, 0.0, 0.0]);
}

#[test]
fn a_distribution_of_alpha_is_in_its_sections_axes() {
    let rest =
        format!("*ORIENTATION, NAME=o\n0, 1, 0, 0, 0, 1\n*DISTRIBUTION, NAME=k\n, 4, 5, 6\n{PLY}");
    let file = mesh_with(Scratch::new("a.inp", two_cubes(&rest)), &ReadOptions::new().array("k"));
    let expected = [[6.0, 4.0, 5.0, 0.0, 0.0, 0.0], [4.0, 5.0, 6.0, 0.0, 0.0, 0.0]];
    assert_eq!(file.cell_values().unwrap().values(), expected.map(|it| it.repeat(6)).concat());
}

#[test]
fn a_fault_or_a_doubt_shows_only_when_the_conductivity_is_asked_for() {
    let first = ElementId::new(0);
    let by_subroutine = materials(&two_cubes(&format!("*ORIENTATION, NAME=o, SYSTEM=USER\n{PLY}")));
    assert!(by_subroutine.conductivity(first).unwrap_err().to_string().contains("line 18"));
    let varying =
        two_cubes(&format!("*ORIENTATION, NAME=o\n1, 0, 0, 0, 1, 0\n{PLY}, 20\n2, 2, 3, 90"));
    assert_eq!(warnings(mesh(Scratch::new("a.inp", &varying)).notes()), "");
    assert!(materials(&varying).doubt(first).unwrap().to_string().contains("temperature"));
    assert_eq!(materials(&varying).orientation(first), None);
}
