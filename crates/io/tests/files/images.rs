//! Images as other programs write them.

use std::fs;

use proptest::prelude::*;
use wirebasket_io::{ErrorKind, Note, ReadOptions};
use wirebasket_mesh::Window;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_format_gives_its_voxels_and_their_size(window in window_of([19, 18, 2])) {
        for path in samples_in("sized", &IMAGE_EXTENSIONS) {
            let volume = volume(&path);
            prop_assert_eq!(volume.shape(), [19, 18, 2], "{:?}", path);
            let expected: Vec<_> = window.places().map(pattern).collect();
            prop_assert_eq!(numbers(&volume, &window), expected, "{:?}", path);
            assert_close(volume.spacing(), [0.5, 0.25, 2.0]);
            prop_assert!(volume.notes().iter().any(|note| matches!(note, Note::VoxelSize(_))));
            prop_assert_eq!(warnings(volume.notes()), "");
        }
    }

    #[test]
    fn every_kind_of_pixel_gives_one_label(window in window_of([19, 18, 1])) {
        for path in samples_in("pixels", &IMAGE_EXTENSIONS) {
            let modulus = if path.file_stem().unwrap() == "one-bit" { 2.0 } else { 7.0 };
            let expected: Vec<_> = window.places().map(|place| pattern(place) % modulus).collect();
            prop_assert_eq!(numbers(&volume(&path), &window), expected, "{:?}", path);
        }
    }
}

#[test]
fn one_rock_is_the_same_in_every_form() {
    let clean = all_numbers(&volume(trap("clean.npy")));
    for (name, white) in [
        ("m.mhd", 1.0),
        ("m.nrrd", 1.0),
        ("slices_with_stray", 1.0),
        ("slices_png", 255.0),
        ("grey_as_rgb.tif", 255.0),
        ("float_labels.tif", 255.0),
    ] {
        let expected: Vec<_> = clean.iter().map(|label| label * white).collect();
        assert_eq!(all_numbers(&volume(trap(name))), expected, "{name}");
    }
    assert_eq!(volume(trap("slice.npy")).shape(), [28, 24, 1]);
}

#[test]
fn a_compressed_volume_may_be_read_in_any_order() {
    let volume = volume(sample_path("sized/itk-gzip.nrrd"));
    for z in [0, 1, 1, 0] {
        let layer = Window::whole(volume.shape()).layer(z);
        assert_eq!(numbers(&volume, &layer), layer.places().map(pattern).collect::<Vec<_>>());
    }
}

#[test]
fn colour_or_an_opacity_in_any_slice_is_refused() {
    let header = "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 4 1 1 2\nencoding: text\n\n";
    for (pixels, words) in [("1 2 1 9 1 1 1 9\n", "in colour"), ("1 1 1 0 1 1 1 9\n", "opacity")] {
        let file = Scratch::new("a.nrrd", format!("{header}{pixels}"));
        let error = volume(&file).read(&Window::whole([1, 1, 2])).unwrap_err();
        assert_error(&error, ErrorKind::Unsupported, words);
    }
}

#[test]
fn mrc_bytes_are_signed_unless_the_header_shows_otherwise() {
    let first_voxel = |changes: &[(usize, [u8; 4])]| {
        let mut bytes = fs::read(sample_path("sized/reordered.mrc")).unwrap();
        bytes[1024] = 200;
        changes.iter().for_each(|(at, word)| bytes[*at..][..4].copy_from_slice(word));
        all_numbers(&volume(&Scratch::new("a.mrc", bytes).path))[0]
    };
    assert_eq!(first_voxel(&[]), -56.0);
    assert_eq!(first_voxel(&[(80, 200_f32.to_le_bytes())]), 200.0);
    assert_eq!(first_voxel(&[(152, *b"IMOD")]), 200.0);
    assert_eq!(first_voxel(&[(152, *b"IMOD"), (156, [1, 0, 0, 0])]), -56.0);
}

#[test]
fn a_raw_volume_may_have_an_extension_of_mrc() {
    let options = ReadOptions::new().shape([2, 1, 1]).data_type("u8".parse().unwrap());
    assert_eq!(
        all_numbers(&volume_with(&Scratch::new("a.rec", [3, 4]).path, &options)),
        [3.0, 4.0]
    );
}

#[test]
fn bmp_rows_may_run_down_or_be_run_length_encoded() {
    let bitmap = |height: i32, compression: i32, pixels: &[u8]| {
        let words = [0, 0, 54, 40, 3, height, 1 | 8 << 16, compression, 0, 0, 0, 0, 0];
        Scratch::new("a.bmp", [b"BM", words.map(i32::to_le_bytes).as_flattened(), pixels].concat())
    };
    let expected = [1.0, 2.0, 3.0, 7.0, 7.0, 7.0];
    assert_eq!(all_numbers(&volume(&bitmap(-2, 0, &[1, 2, 3, 0, 7, 7, 7, 0]).path)), expected);
    assert_eq!(
        all_numbers(&volume(&bitmap(2, 1, &[3, 7, 0, 0, 0, 3, 1, 2, 3, 0, 0, 1]).path)),
        expected
    );
    assert_refused(bitmap(1 << 30, 0, &[0; 8]), ErrorKind::Truncated, "cannot hold");
}

#[test]
fn the_pixel_size_that_itk_puts_in_a_png_file_is_used() {
    let slice = volume(trap("sitk2d.png"));
    assert_eq!((&slice.spacing()[..2], warnings(slice.notes())), (&[0.5, 0.25][..], String::new()));
    let folder = tempfile::tempdir().unwrap();
    for name in ["s1.png", "s2.png"] {
        fs::copy(trap("sitk2d.png"), folder.path().join(name)).unwrap();
    }
    assert!(warnings(volume(&folder).notes()).contains("assumed to be 0.5 × 0.25 × 0.5"));
}

#[test]
fn imods_own_fields_are_heeded() {
    let with = |at: usize, byte: u8| {
        let mut bytes = fs::read(sample_path("sized/reordered.mrc")).unwrap();
        bytes[152..156].copy_from_slice(b"IMOD");
        bytes[at] = byte;
        Scratch::new("a.mrc", bytes)
    };
    assert!(warnings(volume(with(160, 1)).notes()).contains("tilt series"));
    assert_refused(with(156, 16), ErrorKind::Unsupported, "4 bits");
}

#[test]
fn an_array_that_may_be_one_picture_in_colour_gets_a_warning() {
    let is_doubted = |shape: [usize; 3], label: fn(usize) -> u8| {
        let [nz, ny, nx] = shape;
        let header = format!("{{'descr':'|u1','fortran_order':False,'shape':({nz},{ny},{nx})}}");
        let start = [b"\x93NUMPY\x01\0", &[header.len() as u8, 0][..], header.as_bytes()].concat();
        let bytes: Vec<_> = start.into_iter().chain((0..nz * ny * nx).map(label)).collect();
        warnings(volume(Scratch::new("a.npy", bytes)).notes()).contains("picture in colour")
    };
    assert!(is_doubted([5, 6, 4], |at| (40 * at) as u8));
    assert!(is_doubted([20, 30, 3], |at| (at / 3 % 2) as u8));
    assert!(!is_doubted([4, 4, 4], |at| (at % 3) as u8));
    assert!(!is_doubted([3, 30, 20], |at| at as u8));
}
