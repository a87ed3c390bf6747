//! What a TIFF file says of its voxels' size, order and meaning.

use std::fs::File;
use std::path::Path;

use tiff::encoder::colortype::Gray8;
use tiff::encoder::{Rational, TiffEncoder};
use tiff::tags::{ResolutionUnit, Tag};

use crate::support::*;

/// A page of one pixel.
#[derive(Clone, Default)]
struct Page {
    value: u8,
    description: String,
    resolution: Option<(ResolutionUnit, u32)>,
    tags: Vec<(u16, Vec<u16>)>,
}

fn write(path: &Path, pages: &[Page]) {
    let mut encoder = TiffEncoder::new(File::create(path).unwrap()).unwrap();
    for Page { value, description, resolution, tags } in pages {
        let mut page = encoder.new_image::<Gray8>(1, 1).unwrap();
        resolution.iter().for_each(|&(unit, n)| page.resolution(unit, Rational { n, d: 1 }));
        page.encoder().write_tag(Tag::ImageDescription, &**description).unwrap();
        for (code, values) in tags {
            page.encoder().write_tag(Tag::from_u16_exhaustive(*code), &values[..]).unwrap();
        }
        page.write_data(&[*value]).unwrap();
    }
}

/// Three pages that hold 0, 1 and 2.
fn stack(description: &str, change: impl Fn(&mut Page)) -> Scratch {
    let mut pages = [0, 1, 2].map(|value| Page { value, ..Page::default() });
    pages[0].description = description.into();
    pages.iter_mut().for_each(change);
    let file = Scratch::absent("a.tif");
    write(&file.path, &pages);
    file
}

fn ome(sizes: &str, inside: &str) -> String {
    format!("<OME><Image><Pixels {sizes}>{inside}</Pixels></Image></OME>")
}

#[track_caller]
fn assert_warns(path: impl AsRef<Path>, words: &str) {
    let said = warnings(volume(path).notes());
    assert!(said.contains(words) && said.is_empty() == words.is_empty(), "{words}: {said}");
}

#[test]
fn the_units_of_the_resolution_and_of_the_description_are_reconciled() {
    use ResolutionUnit::{Centimeter, Inch};
    let imagej = |rest: &str| format!("ImageJ=1.54\nimages=3\nslices=3\n{rest}");
    let tifffile =
        |unit: &str| format!(r#"{{"shape": [3, 1, 1], "spacing": 2, "unit": "{unit}"}}"#);
    for (description, resolution, size, words) in [
        (imagej("unit=inch"), (Inch, 100), [0.01; 3], ""),
        (imagej("unit=cm"), (Centimeter, 50), [0.02; 3], ""),
        (imagej("unit=inch\nspacing=0.5"), (Inch, 100), [0.01, 0.01, 0.5], ""),
        (imagej("unit=micron"), (ResolutionUnit::None, 4), [0.25, 0.25, 1.0], "assumed"),
        (imagej("unit=um\nspacing=4"), (Centimeter, 5000), [2.0, 2.0, 4.0], ""),
        (tifffile("um"), (Centimeter, 5000), [2.0; 3], ""),
        (tifffile("um"), (Centimeter, 2), [0.5, 0.5, 2.0], "taken per um"),
        (tifffile("um"), (Inch, 12700), [2.0; 3], ""),
        (tifffile("um"), (Inch, 2), [0.5, 0.5, 2.0], ""),
        (tifffile("mm"), (Inch, 10), [0.1, 0.1, 2.0], "both per inch and per mm"),
    ] {
        let file = stack(&description, |page| page.resolution = Some(resolution));
        assert_close(volume(&file).stated_spacing().unwrap(), size);
        assert_warns(&file, words);
    }
}

#[test]
fn omes_planes_are_put_in_their_stated_order() {
    let planes = r#"<TiffData IFD="2" FirstZ="0"/><TiffData IFD="0" FirstZ="1" PlaneCount="2"/>"#;
    let file = stack(&ome("SizeZ=\"3\"", planes), |_| {});
    assert_eq!(all_numbers(&volume(&file)), [2.0, 0.0, 1.0]);
    assert_warns(&file, "");
    assert_warns(stack(&ome("SizeZ=\"3\"", "<TiffData/>"), |_| {}), "");
    assert_warns(stack(&ome("SizeZ=\"3\"", "<TiffData IFD=\"1\"/>"), |_| {}), "TiffData");

    let folder = tempfile::tempdir().unwrap();
    let names = ["top.tif", "middle.tif", "bottom.tif"];
    let plane =
        |z: usize| format!(r#"<TiffData FirstZ="{z}"><UUID FileName="{}"/></TiffData>"#, names[z]);
    let description = ome("SizeZ=\"3\"", &[0, 1, 2].map(plane).concat());
    for (name, value) in names.into_iter().zip(0..) {
        let page = Page { value, description: description.clone(), ..Page::default() };
        write(&folder.path().join(name), &[page]);
    }
    assert_eq!(all_numbers(&volume(&folder)), [0.0, 1.0, 2.0]);
    assert_warns(&folder, "");
}

#[test]
fn what_a_description_states_and_is_not_used_is_named() {
    let at = |positions: [u8; 3]| -> String {
        (0..3).map(|z| format!(r#"<Plane TheZ="{z}" PositionZ="{}"/>"#, positions[z])).collect()
    };
    let sized = r#"SizeZ="3" PhysicalSizeX="1" PhysicalSizeY="1" PhysicalSizeZ="2""#;
    for (description, words) in [
        (ome(sized, &at([0, 2, 4])), ""),
        (ome(sized, &at([0, 2, 9])), "uneven PositionZ"),
        (ome("SizeZ=\"3\"", &at([0, 2, 4])), "PositionZ, in steps of 2"),
        (ome("SizeZ=\"1\" SizeT=\"3\"", ""), "calls its pages times"),
        ("<OME><BinaryOnly MetadataFile=\"a.ome\"/></OME>".into(), "another file"),
        ("ImageJ=1.54\nimages=3\nchannels=3".into(), "calls its pages channels"),
        ("ImageJ=1.11a\nimages=3\nchannels=3".into(), ""),
        ("ImageJ=1.54\nimages=3\ncf=0\nc0=-32768.0\nc1=1.0".into(), "calibration"),
        (r#"{"shape": [3, 1, 1], "axes": "XYZ"}"#.into(), "\"XYZ\""),
        (r#"{"shape": [3, 1, 1], "spacing": [2, 1, 1]}"#.into(), "spacing"),
    ] {
        assert_warns(stack(&description, |_| {}), words);
    }
}

#[test]
fn a_tag_that_may_matter_and_is_not_used_is_named() {
    let tagged = |code: u16, values: fn(u16) -> Vec<u16>| {
        stack("", |page| page.tags.push((code, values(page.value.into()))))
    };
    assert_warns(tagged(297, |z| vec![z, 3]), "");
    assert_warns(tagged(297, |z| vec![2 - z, 3]), "PageNumber");
    assert_warns(tagged(274, |z| vec![1 + z]), "Orientation");
    assert_warns(tagged(34412, |_| vec![0]), "Zeiss");
    assert_warns(tagged(33629, |_| vec![0; 5]), "5 planes");
    let finer = |page: &mut Page| {
        page.resolution = Some((ResolutionUnit::Centimeter, 9 + u32::from(page.value)))
    };
    assert_warns(stack("", finer), "slice 1 states another size");
}

#[test]
fn pages_that_show_one_number_as_different_greys_give_their_greys() {
    const PHOTOMETRIC: u16 = 262;
    let last_is_inverted =
        |page: &mut Page| page.tags.push((PHOTOMETRIC, vec![(page.value < 2).into()]));
    let labels = |file: Scratch| all_numbers(&volume(&file));
    assert_eq!(labels(stack("", last_is_inverted)), [0.0, 1.0, 253.0]);
    let with_palette = |page: &mut Page, grey: u16| {
        page.tags = vec![(PHOTOMETRIC, vec![3]), (320, vec![257 * grey; 3 * 256])];
    };
    assert_eq!(labels(stack("", |page| with_palette(page, 7))), [0.0, 1.0, 2.0]);
    let differing = stack("", |page| with_palette(page, 10 + u16::from(page.value)));
    assert_eq!(labels(differing), [10.0, 11.0, 12.0]);
}

#[test]
fn the_files_of_other_programs_give_their_own_voxels() {
    let stack = all_numbers(&volume(trap("t_order.ome.tif")));
    assert!(stack.into_iter().step_by(7 * 6).eq([192.0, 151.0, 247.0, 44.0, 119.0]));
}

#[test]
fn a_resolution_per_millimetre_is_converted() {
    let description = r#"{"shape": [3, 1, 1], "spacing": 2, "unit": "um"}"#;
    let file = stack(description, |page| {
        page.resolution = Some((ResolutionUnit::None, 500));
        page.tags = vec![(Tag::ResolutionUnit.to_u16(), vec![4])];
    });
    assert_close(volume(&file).stated_spacing().unwrap(), [2.0; 3]);
}

#[test]
fn labels_keep_their_numbers_under_palettes_of_different_colours() {
    let file = stack("", |page| {
        let reds = (0..768)
            .map(|entry| if entry < 256 { 200 * entry + u16::from(page.value) * 256 } else { 0 });
        page.tags = vec![
            (Tag::PhotometricInterpretation.to_u16(), vec![3]),
            (Tag::ColorMap.to_u16(), reds.collect()),
        ];
    });
    assert_eq!(all_numbers(&volume(&file)), [0.0, 1.0, 2.0]);
    assert_warns(&file, "palettes");
}
