//! OME's XML, which describes the images of one or more files.

use std::collections::BTreeMap;

use quick_xml::Reader;
use quick_xml::events::Event;

use super::description::{Description, PlaneSource, not_along_z, only_axis};
use super::page::Page;
use crate::Note;
use crate::error::Result;
use crate::volume::geometry::Geometry;
use crate::vtk::xml::Element;

/// A stage reaches its positions to within this share of a step.
const JITTER: f64 = 0.1;

pub(super) fn parse(xml: &str, page: &Page) -> Result<Description> {
    let mut description = Description::default();
    let mut positions = BTreeMap::new();
    let mut reader = Reader::from_str(xml);
    loop {
        let element = match reader.read_event() {
            Ok(Event::Start(tag) | Event::Empty(tag)) => Element::new(&tag, 0).ok(),
            Ok(Event::Eof) => break,
            Ok(_) => continue,
            Err(_) => None,
        };
        let Some(element) = element else {
            let effect = "the size of a voxel and the order of the slices may be missed";
            description.notes.push(Note::ignored("the broken rest of the OME description", effect));
            break;
        };
        let plane = |prefix: &str| {
            let index = |axis| element.count(&format!("{prefix}{axis}")).unwrap_or(0);
            ["Z", "C", "T"].map(index).into_iter().fold(0, usize::saturating_add)
        };
        let is_of_first_image = description.images.len() == 1;
        match element.name.rsplit(':').next().unwrap_or_default() {
            _ if element.get("SizeZ").is_some() => {
                add_image(&mut description, &element, page, xml.contains("Creator=\"tifffile"))?;
            }
            "TiffData" if is_of_first_image => {
                let first_page = element.count("IFD").ok();
                description.sources.push(PlaneSource {
                    first_plane: plane("First"),
                    first_page: first_page.unwrap_or(0),
                    count: element.count("PlaneCount").ok().or(first_page.map(|_| 1)),
                    file: None,
                });
            }
            "UUID" if is_of_first_image => {
                let source = description.sources.last_mut();
                source.into_iter().for_each(|it| it.file = element.get("FileName").map(Into::into));
            }
            "Plane" if is_of_first_image => {
                let position = element.get("PositionZ").and_then(|z| z.parse::<f64>().ok());
                positions.extend(position.map(|position| (plane("The"), position)));
            }
            "BinaryOnly" => {
                let effect =
                    "the slices keep their stored order; give the voxel size with --spacing";
                description
                    .notes
                    .push(Note::ignored("the OME description in another file", effect));
            }
            _ => {}
        }
    }
    let positions: Vec<_> = positions.into_values().collect();
    description.notes.extend(check_positions(&positions, description.geometry.as_ref()));
    Ok(description)
}

fn add_image(
    description: &mut Description,
    pixels: &Element,
    page: &Page,
    is_by_tifffile: bool,
) -> Result<()> {
    let [channels, slices, times] =
        ["SizeC", "SizeZ", "SizeT"].map(|name| pixels.count(name).unwrap_or(1));
    let channels = channels / page.samples;
    description.images.push(only_axis([channels, slices, times].into_iter())?.unwrap_or(1));
    if description.geometry.is_some() {
        return Ok(());
    }
    description.notes.extend(not_along_z(channels > 1 && !is_by_tifffile, times > 1));
    description.geometry = Some(physical_size(|name| pixels.get(name)));
    Ok(())
}

/// From the fields `PhysicalSizeX`, `PhysicalSizeXUnit` and so on.
pub(super) fn physical_size<'a>(get: impl Fn(&str) -> Option<&'a str>) -> Geometry {
    let names = ["PhysicalSizeX", "PhysicalSizeY", "PhysicalSizeZ"];
    let unit = |name| get(&format!("{name}Unit")).unwrap_or("µm").replace("\\u00b5", "µ");
    Geometry {
        lengths: names.map(|name| get(name).and_then(|x| x.parse().ok()).unwrap_or(0.0)),
        units: names.map(|name| Some(unit(name))),
        has_unit_cubes: true,
        ..Geometry::default()
    }
}

/// Warns if the planes' positions say more than the voxel's size does.
fn check_positions(positions: &[f64], geometry: Option<&Geometry>) -> Option<Note> {
    let steps = || positions.windows(2).map(|pair| pair[1] - pair[0]);
    let first = steps().next().filter(|_| steps().any(|step| step != 0.0))?;
    if steps().any(|step| (step - first).abs() > JITTER * first.abs()) {
        return Some(Note::ignored("the planes' uneven PositionZ", "they are stacked evenly"));
    }
    let reason = format!("the planes' PositionZ, in steps of {}, is not used", first as f32);
    geometry.is_none_or(|it| it.lengths[2] == 0.0).then_some(Note::DoubtfulVoxelSize(reason))
}
