//! Folders of slices.

use std::fs::{self, File};

use png::{BitDepth, Encoder};
use tempfile::TempDir;
use wirebasket_io::{ErrorKind, Note};

use crate::support::*;

/// Writes one pixel.
fn write_png(folder: &TempDir, name: &str, depth: BitDepth, byte: u8) {
    let mut encoder = Encoder::new(File::create(folder.path().join(name)).unwrap(), 1, 1);
    encoder.set_depth(depth);
    encoder.write_header().unwrap().write_image_data(&[byte]).unwrap();
}

/// Each slice holds its place in `names`.
fn folder_of(names: &str) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, place) in names.split(' ').zip(0..) {
        write_png(&folder, &format!("{name}.png"), BitDepth::Eight, place);
    }
    folder
}

#[test]
fn strays_are_left_out_and_doubtful_numbering_is_warned_of() {
    for (names, slice_count, words) in [
        ("s1 s2 s3", 3, ""),
        ("a7_1_t30 a7_2_t55 a7_3_t71", 3, ""),
        ("s1 s2 s3 preview", 3, "left out, as not named like the slices: preview.png"),
        ("s1 s2 s3 s2_copy mask1", 3, "mask1.png, s2_copy.png"),
        ("a1_0 a1_1 a1_2 a2_0", 3, "slices: a2_0.png"),
        ("s1 s2 s5 s20", 4, "missing from the numbering: 3, 4, 6 to 19;"),
        ("s0 s5 s10 s15", 4, "in steps of 5"),
        ("z1_c1 z1_c2 z2_c1 z2_c2", 4, "no numbered series"),
        ("s01 s1 s2", 3, "no numbered series"),
        ("z_0.0 z_0.25 z_0.5 z_0.75 z_1.0", 5, ""),
        ("z0um z0.5um z1um z1.5um", 4, ""),
        ("z_0,33 z_0,67 z_1", 3, ""),
        ("z_-1.5 z_-0.5 z_0.5", 3, ""),
        ("z-2 z-1 z0 z1", 4, ""),
        ("s-1 s-2 s-3", 3, ""),
        ("v1.8 v1.9 v1.10 v1.11", 4, ""),
        ("v1.8 v1.9 v1.11", 3, "missing from the numbering: 10;"),
        ("z_0.25 z_0.5 z_1.0", 3, "missing from the numbering: between 0.5 and 1;"),
        ("s1.10 s1.2 s1.3 s1.4 s1.5 s1.6", 6, "could be whole numbers too"),
        ("bottom middle top", 3, "from bottom.png to top.png"),
    ] {
        let folder = folder_of(names);
        let volume = volume(&folder);
        assert_eq!(
            all_numbers(&volume),
            (0..slice_count).map(f64::from).collect::<Vec<_>>(),
            "{names}"
        );
        let notes: String = volume.notes().iter().map(Note::to_string).collect();
        assert!(notes.contains(words) && notes.is_empty() == words.is_empty(), "{names}: {notes}");
    }
    assert!(warnings(volume(trap("slices_with_gap")).notes()).contains("8, 9, 10"));
}

#[test]
fn two_series_or_a_stack_among_slices_are_refused() {
    let folder = folder_of("grey1 grey2 grey3 mask1 mask2");
    assert_refused(&folder, ErrorKind::Unsupported, "3 like grey1.png, and 2 like mask1.png");
    assert_refused(trap("stack_in_folder"), ErrorKind::Unsupported, "a stack of 5 slices");
}

#[test]
fn a_preview_in_another_format_is_left_out() {
    let folder = folder_of("s1 s2");
    fs::copy(sample_path("palette.tif"), folder.path().join("s3.tif")).unwrap();
    assert_eq!(volume(&folder).notes(), [Note::FilesLeftOut(vec!["s3.tif".to_owned()])]);
}

#[test]
fn slices_of_different_depths_are_read_as_greys() {
    let folder = folder_of("s1 s2");
    write_png(&folder, "s3.png", BitDepth::One, 0x80);
    assert_eq!(all_numbers(&volume(&folder)), [0.0, 1.0, 255.0]);
}
