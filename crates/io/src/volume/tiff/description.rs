//! What ImageJ, tifffile and OME say about a stack in a page's description.

use super::calibration::Calibration;
use super::ome;
use super::page::Page;
use crate::Note;
use crate::error::{IoError, Result};
use crate::volume::channels::unscaled;
use crate::volume::geometry::Geometry;

#[derive(Default)]
pub(super) struct Description {
    /// The number of slices of each image that it describes.
    pub images: Vec<usize>,
    /// Whether its page is the only one that has a header.
    pub has_one_header: bool,
    /// Whether its program may save a stack with a header for the first page alone.
    pub may_lack_headers: bool,
    /// Whether a page's columns are y and its rows z, since the array is one voxel wide.
    pub is_one_wide: bool,
    /// What it says of the voxels, if it is of a program that knows their size.
    pub geometry: Option<Geometry>,
    /// Where the slices of its first image are, if it says.
    pub sources: Vec<PlaneSource>,
    pub notes: Vec<Note>,
}

/// Successive pages that hold successive slices.
pub(super) struct PlaneSource {
    pub first_plane: usize,
    pub first_page: usize,
    /// Without it, they are all the rest.
    pub count: Option<usize>,
    pub file: Option<String>,
}

impl Description {
    /// Stacks with more than one axis beyond those of `page` are refused.
    pub fn parse(text: &str, page: &Page) -> Result<Self> {
        if text.starts_with("ImageJ=") || text.starts_with("SCIFIO=") {
            Self::of_imagej(text, page)
        } else if let Some(shape) = shape_in(text) {
            Self::of_tifffile(text, shape, page)
        } else if text.contains(" SizeZ=") || text.contains("<OME") || text.contains(":OME") {
            ome::parse(text, page)
        } else {
            Ok(Self::default())
        }
    }

    fn of_imagej(text: &str, page: &Page) -> Result<Self> {
        let get = |key: &str| {
            text.lines().find_map(|line| Some(line.strip_prefix(key)?.strip_prefix('=')?.trim()))
        };
        let count = |key| get(key)?.parse::<usize>().ok();
        let channels =
            count("channels").filter(|&channels| page.samples == 1 || channels != page.samples);
        only_axis([channels, count("slices"), count("frames")].into_iter().flatten())?;
        let number = |key| get(key)?.parse::<f64>().ok();
        let unit = |key| get(key).map(|unit| unit.replace("\\u00B5", "µ").replace("\\u00C5", "Å"));
        // tifffile calls itself this version. It leaves out what it is not told, and ImageJ a 1.
        let is_by_tifffile = get("ImageJ") == Some("1.11a");
        let has_channels = channels > Some(1) && !is_by_tifffile;
        let mut notes = Vec::from_iter(not_along_z(has_channels, count("frames") > Some(1)));
        const STRAIGHT_LINE: &str = "0";
        const NO_FUNCTION: &str = "20";
        match (get("cf"), number("c0"), number("c1")) {
            (None | Some(NO_FUNCTION), ..) | (Some(STRAIGHT_LINE), Some(0.0), Some(1.0)) => {}
            _ => notes.push(unscaled("ImageJ's calibration function")),
        }
        let calibration = Calibration {
            distance: number("spacing"),
            omits_one: get("unit").is_some() && count("slices") > Some(1) && !is_by_tifffile,
            units: ["unit", "yunit", "zunit"].map(unit),
        };
        notes.extend(check_spacing(get("spacing")));
        let is_calibrated = calibration.distance.is_some() || get("unit").is_some();
        let geometry = is_calibrated.then(|| Geometry {
            is_shifted: ["xorigin", "yorigin", "zorigin"].into_iter().any(|key| get(key).is_some()),
            ..calibration.geometry(page, &mut notes)
        });
        let images = Vec::from_iter(count("images"));
        Ok(Self { images, may_lack_headers: true, geometry, notes, ..Self::default() })
    }

    fn of_tifffile(text: &str, shape: Vec<usize>, page: &Page) -> Result<Self> {
        let get = |key: &str| {
            let (_, rest) = text.split_once(&format!("\"{key}\":"))?;
            Some(rest.split([',', '}']).next()?.trim().trim_matches('"'))
        };
        let long_axes: Vec<_> = shape.iter().copied().filter(|&length| length > 1).collect();
        let in_page =
            [page.width, page.height, page.samples].iter().filter(|&&length| length > 1).count();
        let slices = only_axis(long_axes.into_iter().rev().skip(in_page))?;
        let axes = get("axes").unwrap_or_default();
        let is_long =
            |letter| axes.chars().zip(&shape).any(|(it, &n)| it == letter && Some(n) == slices);
        let mut notes = Vec::from_iter(not_along_z(is_long('C'), is_long('T')));
        if !axes.chars().filter(|letter| matches!(letter, 'X'..='Z')).rev().is_sorted() {
            let what = format!("the order {axes:?} of the axes");
            notes.push(Note::ignored(what, "the array is taken as (z, y, x)"));
        }
        notes.extend(check_spacing(get("spacing")));
        let distance = get("spacing").and_then(|spacing| spacing.parse().ok());
        let units = [get("unit").map(|unit| unit.replace("\\u00b5", "µ")), None, None];
        // tifffile writes a resolution of 1 when it is given none.
        let has_resolution = page.resolution != [1.0; 2] || distance == Some(1.0);
        let geometry = match distance {
            None => Some(ome::physical_size(get)),
            Some(_) if has_resolution => {
                Some(Calibration { distance, omits_one: false, units }.geometry(page, &mut notes))
            }
            Some(distance) => {
                Some(Geometry { lengths: [0.0, 0.0, distance], ..Geometry::default() })
            }
        };
        Ok(Self {
            images: vec![slices.unwrap_or(1)],
            has_one_header: get("truncated") == Some("true"),
            may_lack_headers: true,
            is_one_wide: shape == [page.height, page.width, 1] && !axes.ends_with(['S', 'C']),
            geometry,
            sources: Vec::new(),
            notes,
        })
    }
}

fn check_spacing(spacing: Option<&str>) -> Option<Note> {
    let reason = "the spacing in the file's description is not one number, and is not used";
    spacing?.parse::<f64>().is_err().then(|| Note::DoubtfulVoxelSize(reason.into()))
}

/// The warning for pages that the file calls channels or times. tifffile calls them channels
/// whenever it is not told, which then says nothing.
pub(super) fn not_along_z(are_channels: bool, are_times: bool) -> Option<Note> {
    let kind = if are_times { Some("times") } else { are_channels.then_some("channels") }?;
    Some(Note::Assumed(format!(
        "the file calls its pages {kind}, but they are taken as slices along z"
    )))
}

/// The array's shape, in tifffile's present form or its earlier one.
fn shape_in(text: &str) -> Option<Vec<usize>> {
    let in_json = || Some(text.strip_prefix('{')?.split_once("\"shape\": [")?.1);
    let lengths = text.strip_prefix("shape=(").or_else(in_json)?.split([']', ')']).next()?;
    Some(lengths.split(',').filter_map(|length| length.trim().parse().ok()).collect())
}

/// The one length above 1, whatever its name: writers often call z a channel or a time.
pub(super) fn only_axis(lengths: impl Iterator<Item = usize>) -> Result<Option<usize>> {
    let mut long = lengths.filter(|&length| length > 1);
    match (long.next(), long.next()) {
        (Some(first), Some(second)) => Err(IoError::unsupported(
            format!("the pages form a hyperstack of {first} × {second} slices, channels or times"),
            "save one channel at one time as a plain stack",
        )),
        (only, _) => Ok(only),
    }
}
