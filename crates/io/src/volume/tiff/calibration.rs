//! The size of a voxel, from a page's resolution and the distance and unit in its description.

use super::page::Page;
use crate::Note;
use crate::volume::geometry::{Geometry, metres_in};

/// A voxel that is this many times as long as it is wide comes from a mistake about units.
const ABSURD_ASPECT: f64 = 100.0;
/// Screens and printers have at least this many pixels per inch or centimetre.
const COARSEST_PRINT: f64 = 20.0;

/// What ImageJ or tifffile says of a voxel.
pub(super) struct Calibration {
    /// Between the slices.
    pub distance: Option<f64>,
    /// Whether a missing distance means 1, as it does in ImageJ.
    pub omits_one: bool,
    /// Along x, y and z.
    pub units: [Option<String>; 3],
}

impl Calibration {
    pub fn geometry(self, page: &Page, notes: &mut Vec<Note>) -> Geometry {
        // ImageJ takes over a printer's resolution as a calibration, and leaves the distance at 1.
        let is_for_print = self.units[0]
            .as_deref()
            .and_then(metres_in)
            .is_some_and(|unit| ["inch", "cm"].map(metres_in).contains(&Some(unit)))
            && page.resolution[0] >= COARSEST_PRINT;
        let implied = (self.omits_one && !is_for_print).then_some(1.0);
        let distance = self.distance.or(implied);
        let scale = self.scale_of_pixels(page, distance, notes);
        let [x, y] = page.resolution.map(|pixels| scale / pixels);
        Geometry {
            lengths: [x, y, distance.unwrap_or(0.0)],
            is_distance_assumed: self.distance.is_none(),
            units: self.units,
            has_unit_cubes: true,
            ..Geometry::default()
        }
    }

    /// The length that the resolution counts its pixels in, in the description's unit.
    ///
    /// The page may name another unit for that. Metric ones are written on purpose, but tifffile
    /// writes inches whenever it is not told.
    fn scale_of_pixels(&self, page: &Page, distance: Option<f64>, notes: &mut Vec<Note>) -> f64 {
        let Some(tagged) = page.unit else { return 1.0 };
        let is_on_purpose = tagged != "inch";
        let unit = self.units[0].as_deref();
        let Some((ratio, unit)) =
            unit.and_then(|it| Some((metres_in(tagged)? / metres_in(it)?, it)))
        else {
            let is_cubic = distance.is_none_or(|it| (it * page.resolution[0] - 1.0).abs() < 1e-3);
            let reason = format!(
                "the resolution is per {tagged}, and the slices' distance is taken in {tagged} too"
            );
            notes.extend((is_on_purpose && !is_cubic).then_some(Note::DoubtfulVoxelSize(reason)));
            return 1.0;
        };
        let (usual, other) = if is_on_purpose { (ratio, 1.0) } else { (1.0, ratio) };
        let z_unit = self.units[2].as_deref().and_then(metres_in).zip(metres_in(unit));
        let Some(distance) = distance.map(|it| it * z_unit.map_or(1.0, |(own, x)| own / x)) else {
            return usual;
        };
        let aspect = |scale: f64| (distance * page.resolution[0] / scale).abs().ln().abs().exp();
        let is_doubtful = aspect(other) < aspect(usual);
        let scale = if is_doubtful && aspect(usual) > ABSURD_ASPECT { other } else { usual };
        // Only the tag's own reading, where the other is absurd, needs no word.
        if is_doubtful && (scale != ratio || aspect(1.0) <= ABSURD_ASPECT) {
            let taken = if scale == ratio { tagged } else { unit };
            notes.push(Note::DoubtfulVoxelSize(format!(
                "the file gives its pixels both per {tagged} and per {unit}, and they are taken per {taken}"
            )));
        }
        scale
    }
}
