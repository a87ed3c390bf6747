//! VTK's arrays of bits, marks of blanked points and cells, and names of components.

use wirebasket_io::{Note, ReadOptions};
use wirebasket_mesh::Window;

use crate::support::*;

fn array(kind: &str, name: &str, numbers: &str) -> String {
    format!(r#"<DataArray type="{kind}" Name="{name}" format="ascii">{numbers}</DataArray>"#)
}

/// A row of four points and three cells.
fn row(on_points: &[String], on_cells: &[String]) -> Scratch {
    let (on_points, on_cells) = (on_points.concat(), on_cells.concat());
    let text = format!(
        r#"<VTKFile type="ImageData"><ImageData WholeExtent="0 3 0 0 0 0"><Piece Extent="0 3 0 0 0 0">
        <PointData>{on_points}</PointData><CellData>{on_cells}</CellData></Piece></ImageData></VTKFile>"#
    );
    Scratch::new("a.vti", text)
}

#[test]
fn blanked_voxels_get_a_label_that_no_other_has() {
    let ghosts = |numbers| array("UInt8", "vtkGhostType", numbers);
    let (points, cells) = (array("UInt8", "a", "0 7 255 9"), array("Int8", "a", "-3 4 5"));
    for (file, expected, label) in [
        (
            row(&[points.clone(), array("Int8", "vtkValidPointMask", "1 1 0 1")], &[]),
            &[0, 7, 10, 9][..],
            Some("10"),
        ),
        (row(&[points.clone(), ghosts("2 1 0 0")], &[]), &[256, 7, 255, 9], Some("256")),
        (row(&[points.clone(), ghosts("1 1 0 0")], &[]), &[0, 7, 255, 9], None),
        (row(&[], &[cells.clone(), ghosts("0 32 1")]), &[-3, 6, 5], Some("6")),
        (row(&[ghosts("0 0 2 0")], &[cells]), &[-3, 1, 1], Some("1")),
    ] {
        let volume = volume(&file);
        let expected: Vec<_> = expected.iter().copied().map(f64::from).collect();
        assert_eq!(numbers(&volume, &Window::new([1, 0, 0], [3, 1, 1])), expected[1..3]);
        assert_eq!((all_numbers(&volume), volume.blanked_label().as_deref()), (expected, label));
        assert_eq!(warnings(volume.notes()), "");
    }
    let on_cells_only = volume(row(&[points], &[ghosts("0 32 0")]));
    assert!(warnings(on_cells_only.notes()).contains("blanking of cells"));
}

#[test]
fn blanked_values_of_a_legacy_file_are_nan() {
    let text = "# vtk DataFile Version 5.1\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1
POINT_DATA 2\nFIELD f 2\nk 1 2 double\n0.5 0\nvtkValidPointMask 1 2 char\n1 0\n";
    let volume = volume(Scratch::new("a.vtk", text));
    assert!(matches!(all_numbers(&volume)[..], [0.5, blank] if blank.is_nan()));
    assert_eq!(volume.blanked_label().as_deref(), Some("nan"));
}

#[test]
fn bits_are_labels_as_text_or_in_binary() {
    assert_eq!(
        all_numbers(&volume(row(&[array("Bit", "a", "1 0 1 1")], &[]))),
        [1.0, 0.0, 1.0, 1.0]
    );
    // A length of 1, and then 0b1011_0000.
    let inline = array("Bit", "a", "AQAAALA=").replace("ascii", "binary");
    assert_eq!(all_numbers(&volume(row(&[inline], &[]))), [1.0, 0.0, 1.0, 1.0]);
    let appended = volume(trap("v_bit2.vti"));
    let first_byte = [1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 1.0];
    assert_eq!((appended.shape(), &all_numbers(&appended)[..8]), ([5, 4, 3], &first_byte[..]));
}

#[test]
fn components_that_are_named_in_another_order_get_a_warning() {
    for (names, is_usual) in [(["Kx", "Ky", "Kz"], true), (["zz", "yy", "xx"], false)] {
        let attributes: String =
            (0..3).map(|at| format!("ComponentName{at}=\"{}\" ", names[at])).collect();
        let tensors = array("Float64", "k", &"1 ".repeat(9));
        let tensors =
            tensors.replace("format", &format!("NumberOfComponents=\"3\" {attributes} format"));
        assert_eq!(warnings(volume(row(&[], &[tensors])).notes()).is_empty(), is_usual);
    }
}

const TWO_TETRAHEDRA: &str = "# vtk DataFile Version 2.0\n\nASCII\nDATASET UNSTRUCTURED_GRID
POINTS 5 double 0 0 0 1 0 0 0 1 0 0 0 1 1 1 1\nCELLS 2 10 4 0 1 2 3 4 4 1 2 3\nCELL_TYPES 2 10 10\n";

#[test]
fn a_hidden_cell_is_left_out_of_a_mesh() {
    let arrays = "CELL_DATA 2 FIELD f 2 region 1 2 int 1 2 vtkGhostType 1 2 unsigned_char 0 32\n";
    let file = mesh(Scratch::new("a.vtk", [TWO_TETRAHEDRA, arrays].concat()));
    assert_eq!(sizes(file.mesh().regions()), [(1, 1)]);
    assert!(file.notes().contains(&Note::HiddenCells(1)));
}

#[test]
fn a_meshs_arrays_that_seem_meant_but_are_not_used_are_named() {
    let named = "METADATA\nCOMPONENT_NAMES\nz\ny\nx\n\n";
    let cells = format!("CELL_DATA 2 FIELD f 2 k 3 2 int 1 1 1 1 1 1\n{named}region 1 2 int 1 2\n");
    let points = "POINT_DATA 5 FIELD f 1 material 1 5 int 1 1 1 2 2\n";
    for (arrays, options, words) in [
        (&*cells, ReadOptions::new(), "[\"k\"] are not used"),
        (&*cells, ReadOptions::new().array("k"), "the order [\"z\", \"y\", \"x\"]"),
        (points, ReadOptions::new(), "the point array \"material\""),
    ] {
        let file = mesh_with(Scratch::new("a.vtk", [TWO_TETRAHEDRA, arrays].concat()), &options);
        assert!(warnings(file.notes()).contains(words), "{:?}", file.notes());
    }
}
