//! The headers of MetaImage and NRRD files. Each describes 2 × 1 × 2 voxels.

use std::fs;
use std::io::Read;

use flate2::Compression;
use flate2::read::GzEncoder;
use wirebasket_io::{ErrorKind, Note, Voxels};
use wirebasket_mesh::Window;

use crate::support::*;

const META: &str = "NDims = 3\nDimSize = 2 1 2\nElementType = MET_UCHAR\n";
const NRRD: &str = "NRRD0005\ntype: unsigned char\ndimension: 3\nsizes: 2 1 2\n";

/// A header in a folder with data files.
fn header(start: &str, rest: &str) -> Scratch {
    let header = Scratch::new(
        if start.starts_with("NRRD") { "a.nhdr" } else { "a.mhd" },
        [start, rest].concat(),
    );
    for (name, contents) in
        [("all of it", "x\ny\n\x01\x02\x03\x04"), ("s08", "\x01\x02"), ("s10", "\x03\x04")]
    {
        fs::write(header.folder.path().join(name), contents).unwrap();
    }
    header
}

#[test]
fn the_voxels_are_found_wherever_the_header_puts_them() {
    for (start, rest) in [
        (META, "ElementDataFile = LOCAL\n\x01\x02\x03\x04"),
        (META, "BinaryData = False\nElementDataFile = Local\n1 2\n3 4\n"),
        (META, "HeaderSize = 4\nElementDataFile = all of it\n"),
        (META, "HeaderSize = -1\r\nElementDataFile = all of it"),
        (META, "ElementDataFile = LIST 2D\ns08\ns10\n"),
        (META, "ElementDataFile = s%02d 8 10 2\n"),
        (NRRD, "# a comment\nkey:=a: b\nencoding: hex\n\n01 0203\n04"),
        (NRRD, "encoding: raw\nline skip: 1\nbyte skip: 2\ndata file: ./all of it\n"),
        (NRRD, "encoding: raw\nbyteskip: -1\ndatafile: all of it\n"),
        (NRRD, "encoding: raw\ndata file: LIST\ns08\ns10\n"),
        (NRRD, "encoding: raw\ndata file: s%02d 8 10 2 2\n"),
    ] {
        let file = header(start, rest);
        let volume = volume(&file);
        assert_eq!(
            (all_numbers(&volume), volume.notes()),
            (vec![1.0, 2.0, 3.0, 4.0], &[][..]),
            "{rest}"
        );
    }
}

#[test]
fn bytes_after_the_voxels_get_a_warning() {
    let file = header(META, "ElementDataFile = all of it\n");
    assert_eq!(volume(&file).notes(), [Note::BytesLeftOver(4)]);
}

#[test]
fn a_header_that_cannot_be_right_is_refused_at_once() {
    let huge = &NRRD.replace("2 1 2", "9999 9999 9999")[..];
    for (start, rest, kind, words) in [
        (META, "ElementDataFile = s08\n", ErrorKind::Truncated, "s08: byte 2"),
        (META, "ElementDataFile = LIST\ns08\ns08\ns10\n", ErrorKind::Malformed, "line 4: 3 files"),
        (META, "DimSize = 4 1 1\n", ErrorKind::Malformed, "line 4: \"DimSize\" should be given"),
        (
            META,
            "ElementSpacing = 0,5 1 1\nElementDataFile = s%02d 8 10 2",
            ErrorKind::Malformed,
            "line 4",
        ),
        (huge, "encoding: gzip\n\nxxxx", ErrorKind::Truncated, "the file holds 4"),
        (huge, "encoding: text\n\n1 2 3", ErrorKind::Truncated, "are declared"),
        (NRRD, "encoding: text\n\n1 2 3 256", ErrorKind::Malformed, "256 does not fit the type u8"),
        (NRRD, "encoding: text\n\n1 2 3 4 5", ErrorKind::Malformed, "line 7: expected nothing"),
        (
            NRRD,
            "encoding: raw\nspace directions: (1,0,0) (1,1,0) (0,0,1)\n\nabcd",
            ErrorKind::Unsupported,
            "right angles",
        ),
        (&NRRD.replace("char", "short"), "encoding: raw\n\n", ErrorKind::Malformed, "endian"),
    ] {
        assert_refused(header(start, rest), kind, words);
    }
}

#[test]
#[cfg(unix)]
fn a_pipe_named_as_data_is_refused_without_waiting() {
    for (start, rest) in
        [(META, "ElementDataFile = pipe"), (NRRD, "encoding: raw\ndata file: pipe")]
    {
        let file = header(start, rest);
        let made =
            std::process::Command::new("mkfifo").arg(file.folder.path().join("pipe")).status();
        assert!(made.unwrap().success());
        assert_refused(&file, ErrorKind::Unsupported, "a pipe or a device");
    }
}

#[test]
fn turned_axes_keep_their_lengths() {
    let file = header(NRRD, "encoding: raw\nspace directions: (3,4,0) (-8,6,0) (0,0,-2)\n\nabcd");
    assert_eq!(volume(&file).spacing(), [5.0, 10.0, 2.0]);
    assert!(volume(&file).notes().contains(&Note::TurnedAxes));
}

#[test]
fn a_tensor_is_put_in_the_usual_order() {
    for (size, kind, stored) in
        [(6, "3D-symmetric-matrix", "1 4 6 2 5 3"), (9, "3D-matrix", "1 4 6 4 2 5 6 5 3")]
    {
        let start = format!("NRRD0004\ntype: float\ndimension: 4\nsizes: {size} 1 1 1\n");
        let file = header(
            &start,
            &format!("kinds: {kind} space space space\nencoding: text\n\n{stored}\n"),
        );
        assert_eq!(all_numbers(&volume(&file)), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    }
}

#[test]
fn compressed_data_may_be_gzip_but_must_end_with_the_voxels() {
    let read = |voxels: &[u8]| {
        let file = header(META, "CompressedData = True\nElementDataFile = a.gz\n");
        fs::write(file.folder.path().join("a.gz"), gzipped(voxels)).unwrap();
        volume(&file).read(&Window::whole([2, 1, 2]))
    };
    assert!(matches!(read(&[1, 2, 3, 4]), Ok(Voxels::Labels(labels)) if labels.get(3) == Some(4)));
    assert_error(&read(&[1; 3]).unwrap_err(), ErrorKind::Truncated, "ends too early");
    assert_error(&read(&[1; 5]).unwrap_err(), ErrorKind::Malformed, "longer than the header says");
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    GzEncoder::new(bytes, Compression::fast()).read_to_end(&mut packed).unwrap();
    packed
}

#[test]
fn gzip_is_found_whether_or_not_the_header_says_so() {
    for (start, rest, unpacked) in [
        (META, "ElementDataFile = v.raw.gz\n", &[1, 2, 3, 4][..]),
        (META, "ElementDataFile = v.raw\n", &[1, 2, 3, 4]),
        (NRRD, "encoding: raw\ndata file: v.raw.gz\n", &[1, 2, 3, 4]),
        (NRRD, "encoding: gzip\nbyte skip: -1\ndata file: v.raw.gz\n", &[9, 9, 9, 1, 2, 3, 4]),
    ] {
        let file = header(start, rest);
        fs::write(file.folder.path().join("v.raw.gz"), gzipped(unpacked)).unwrap();
        let volume = volume(&file);
        assert_eq!((all_numbers(&volume), volume.notes()), (vec![1.0, 2.0, 3.0, 4.0], &[][..]));
    }
    let by_chance = [META.as_bytes(), b"ElementDataFile = LOCAL\n\x1f\x8b\x08\x00"].concat();
    let by_chance = Scratch::new("a.mha", by_chance);
    assert_eq!(all_numbers(&volume(&by_chance)), [31.0, 139.0, 8.0, 0.0]);
}

#[test]
fn a_pattern_may_lack_its_range_or_its_end() {
    for (pattern, first) in [("t%d", 1), ("t%d 7", 7)] {
        let file = header(META, &format!("ElementDataFile = {pattern}\n"));
        for (number, slice) in (first..).zip([[1, 2], [3, 4]]) {
            fs::write(file.folder.path().join(format!("t{number}")), slice).unwrap();
        }
        assert_eq!(all_numbers(&volume(&file)), [1.0, 2.0, 3.0, 4.0]);
    }
}

#[test]
fn a_description_of_many_lines_changes_nothing() {
    let description = "Offset = 0 0 0\nImageDescription = ImageJ=1.54\nunit=mm\nunit=cm\n\
        two words\n\norientation: upright\noffset=3\nOffset = 2 mm\nElemental map\nElements: Fe\n\
        ElementSpacing = 1 2 3\n";
    let file = header(description, &format!("{META}ElementDataFile = LOCAL\nabcd"));
    assert_eq!(volume(&file).spacing(), [1.0, 2.0, 3.0]);
    assert_eq!(warnings(volume(&file).notes()), "");
    let file = header(META, "Modality = MET_MOD_CT\nElementSpacing 1 2 3\n");
    assert_refused(file, ErrorKind::Malformed, "line 5");
}

#[test]
fn a_field_that_may_matter_and_is_not_used_is_named() {
    for (start, field, words) in [
        (META, "ElementToIntensityFunctionSlope = 2", "ElementToIntensityFunctionSlope"),
        (META, "ElementSpaceing = 1 1 2", "ElementSpaceing"),
        (META, "ElementToIntensityFunctionSlope = 1\nElementMax = 4\nOwn = 1", ""),
        (NRRD, "old min: 0\nold max: 0.5", "old min"),
        (NRRD, "thicknesses: nan nan 2", "thicknesses"),
        (NRRD, "spacing: 1 1 2", "\"spacing\""),
        (NRRD, "kinds: domain domain time", "time"),
        (NRRD, "spacings: 1 2 nan", "assumed to be 1 × 2 × 1"),
        (NRRD, "spacings: 1 1 2\nthicknesses: nan nan 3\ncontent: x\nmin: 0\nown:=1", ""),
    ] {
        let end = if start == META { "ElementDataFile = LOCAL" } else { "encoding: raw\n" };
        let said = warnings(volume(header(start, &format!("{field}\n{end}\nabcd"))).notes());
        assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{field}: {said}");
    }
}

fn one_tensor(kind: &str, fields: &str, numbers: &str) -> Scratch {
    let size = numbers.split(' ').count();
    let start = format!("NRRD0005\ntype: double\ndimension: 4\nsizes: {size} 1 1 1\n");
    header(
        &start,
        &format!("kinds: {kind} space space space\n{fields}encoding: text\n\n{numbers}\n"),
    )
}

#[test]
fn a_tensor_is_turned_from_its_measurement_frame_to_the_axes_of_the_array() {
    let cyclic = "(0,1,0) (0,0,1) (1,0,0)\n";
    let [frame, axes] =
        ["measurement frame:", "space directions: none"].map(|it| format!("{it} {cyclic}"));
    let global = "measurement frame: (1,0,0) (0,1,0) (0,0,1)\n";
    for (fields, expected) in [
        (frame.clone(), [3.0, 1.0, 2.0, 6.0, 4.0, 5.0]),
        (format!("{axes}{global}"), [2.0, 3.0, 1.0, 5.0, 6.0, 4.0]),
        (format!("{axes}{frame}"), [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]),
    ] {
        let volume = volume(one_tensor("3D-symmetric-matrix", &fields, "1 4 6 2 5 3"));
        assert_eq!((all_numbers(&volume), warnings(volume.notes())), (expected.into(), "".into()));
    }
    let slanted = "measurement frame: (0.6,0.8,0) (-0.8,0.6,0) (0,0,1)\n";
    let turned = all_numbers(&volume(one_tensor("vector", slanted, "26 1 1")));
    assert_close(turned.try_into().unwrap(), [10.0, 17.0, 1.0, 12.0, 0.0, 0.0]);
    assert!(warnings(volume(one_tensor("vector", &axes, "1 2 3")).notes()).contains("own axes"));
}

#[test]
fn components_of_an_unstated_order_are_warned_of_and_those_of_a_plane_refused() {
    let six = volume(one_tensor("vector", "", "1 2 3 4 5 6"));
    assert!(warnings(six.notes()).contains("xx, yy, zz, xy, yz, xz"));
    let plane = one_tensor("2D-symmetric-matrix", "", "1 0 2");
    assert_refused(plane, ErrorKind::Unsupported, "2d-symmetric-matrix");
}
