//! The tags of a page that say what its numbers mean, rather than where they are.

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::as_stored::AsStored;
use super::page::{Page, tag_or};
use crate::volume::tones::Tones;
use crate::{Note, text};

/// Tags in which an instrument or a map states the size of a voxel, and whose they are.
const FOREIGN_SIZES: [(u16, &str); 7] = [
    (33550, "GeoTIFF's"),
    (34264, "GeoTIFF's"),
    (34118, "Zeiss's"),
    (34412, "Zeiss's"),
    (34361, "Olympus's"),
    (34680, "FEI's"),
    (34682, "FEI's"),
];
const METAMORPH_PLANES: Tag = Tag::Unknown(33629);

/// The current page's description in any encoding, or nothing if it has no readable one.
pub(super) fn description(decoder: &mut Decoder<AsStored>, file_size: u64) -> String {
    let mut tags = decoder.image_ifd();
    let length = tags.find_entry(Tag::ImageDescription).map_or(0, |entry| entry.count());
    let mut bytes = vec![0; if length <= file_size { length as usize } else { 0 }];
    if tags.find_tag_bytes(Tag::ImageDescription, &mut bytes, 0).is_err() {
        bytes.clear();
    }
    text::decode(bytes.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
}

/// The colours of the current page's numbers. Those of wider numbers only tell pages apart.
pub(super) fn tones(decoder: &mut Decoder<AsStored>, page: &Page) -> Tones {
    const WHITE_IS_ZERO: u32 = 0;
    const PALETTE: u32 = 3;
    let greys = Tones::greys(page.bits as u8);
    match tag_or(decoder, Tag::PhotometricInterpretation, 1) {
        Ok(WHITE_IS_ZERO) => greys.inverted(),
        Ok(PALETTE) => decoder.get_tag_u16_vec(Tag::ColorMap).map_or(greys, |map| palette(&map)),
        _ => greys,
    }
}

/// From all the reds, then all the greens, and then all the blues.
fn palette(map: &[u16]) -> Tones {
    // Some programs put 8 bits where the format asks for 16.
    let shift = if map.iter().all(|&level| level <= 0xff) { 0 } else { 8 };
    let count = map.len() / 3;
    let colour = |index| [0, 1, 2].map(|channel| (map[channel * count + index] >> shift) as u8);
    Tones::palette((0..count).map(colour).collect())
}

/// Warns of what the current page states and is not used.
pub(super) fn unread(decoder: &mut Decoder<AsStored>) -> Vec<Note> {
    let mut tags = decoder.image_ifd();
    let has =
        |&&(code, _): &&(u16, &str)| tags.find_entry(Tag::from_u16_exhaustive(code)).is_some();
    let mut notes = Vec::from_iter(FOREIGN_SIZES.iter().find(has).map(|(code, owner)| {
        Note::DoubtfulVoxelSize(format!("the size of a voxel in {owner} tag {code} is not read"))
    }));
    if let Some(planes @ 2..) = tags.find_entry(METAMORPH_PLANES).map(|entry| entry.count()) {
        let effect = "only the first is read; save it as a plain stack";
        notes.push(Note::ignored(format!("MetaMorph's stack of {planes} planes"), effect));
    }
    if let Ok(value) = tags.get_tag_ascii_string(Tag::GdalNodata) {
        let what = format!("GDAL's mark for no data, {},", text::excerpt(value.trim().as_bytes()));
        notes.push(Note::ignored(what, "such voxels count, unless --outside names that label"));
    }
    notes
}
