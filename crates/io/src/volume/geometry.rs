//! The size and the place of the voxels, as a file states them.

use crate::Note;
use crate::error::{IoError, Result};

/// Files round sizes and directions by up to this share: ImageJ keeps six decimals of 1 / size.
const ROUNDING: f64 = 1e-3;

#[derive(Clone, Debug, Default)]
pub(super) struct Geometry {
    /// A voxel's length along x, y and z. One that is zero or not finite counts as not stated.
    pub lengths: [f64; 3],
    /// The unit of each length. An axis with none shares that of the others.
    pub units: [Option<String>; 3],
    /// Whether the distance between the slices is a guess.
    pub is_distance_assumed: bool,
    /// Whether an axis points another way than its namesake in space.
    pub is_turned: bool,
    /// Whether one is not even parallel to it.
    pub is_rotated: bool,
    /// Whether the first voxel is away from the origin.
    pub is_shifted: bool,
    /// Whether cubic voxels have size 1 unless the user asks for the stated one.
    pub has_unit_cubes: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct VoxelSize {
    pub lengths: [f64; 3],
    pub unit: Option<String>,
    /// Whether it applies without being asked for.
    pub is_default: bool,
}

impl Geometry {
    /// For an image with this many pixels per unit along x and y. Nearly every program writes
    /// some such figure for printing, so square pixels count only if the unit is the centimetre.
    pub fn of_print([across, down]: [f64; 2], unit: Option<&str>) -> Self {
        let lengths = if across == down && unit != Some("cm") {
            [0.0; 3]
        } else {
            [1.0 / across, 1.0 / down, 0.0]
        };
        let units = [unit.map(str::to_owned), None, None];
        Self { lengths, units, has_unit_cubes: true, ..Self::default() }
    }

    /// Takes the lengths from a list with one for each axis.
    pub fn set_lengths(&mut self, lengths: &[f64]) {
        self.lengths.iter_mut().zip(lengths).for_each(|(length, &given)| *length = given);
    }

    /// Takes note of the axes' directions in space, which must be at right angles.
    pub fn set_directions(&mut self, directions: &[&[f64]]) -> Result<()> {
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        for (axis, &direction) in directions.iter().enumerate() {
            let length = dot(direction, direction).sqrt();
            let is_slanted = |other: &&[f64]| {
                dot(direction, other).abs() > ROUNDING * length * dot(other, other).sqrt()
            };
            if directions[..axis].iter().any(is_slanted) {
                return Err(refuse_shear());
            }
            self.is_turned |= direction.get(axis).is_none_or(|&x| x < (1.0 - 1e-9) * length);
            self.is_rotated |= direction.get(axis).is_none_or(|x| x.abs() < (1.0 - 1e-9) * length);
        }
        Ok(())
    }

    /// Whether α with this many components differs between the array's axes and those of space.
    pub fn changes_tensors(&self, components: usize) -> bool {
        components > 1 && self.is_rotated || components > 3 && self.is_turned_or_mirrored()
    }

    fn is_turned_or_mirrored(&self) -> bool {
        self.is_turned || self.lengths.iter().any(|&length| length < 0.0)
    }

    /// A warning if these slices cannot all have the first one's pixels.
    pub fn check_slices(slices: &[Self]) -> Option<Note> {
        let (first, others) = slices.split_first()?;
        let differ = |a: f64, b: f64| (a / b - 1.0).abs() > ROUNDING;
        let is_stated = |slice: &Self| slice.lengths[..2].iter().all(|length| length.is_normal());
        let aspect = |it: &Self| if is_stated(it) { it.lengths[0] / it.lengths[1] } else { 1.0 };
        let has_other_size = |slice: &Self| {
            differ(aspect(slice), aspect(first))
                || is_stated(slice)
                    && is_stated(first)
                    && differ(slice.lengths[0], first.lengths[0])
        };
        let z = 1 + others.iter().position(has_other_size)?;
        let reason =
            format!("slice {z} states another size of pixel than slice 0, whose size is used");
        Some(Note::DoubtfulVoxelSize(reason))
    }

    /// The size of a voxel of a volume of this shape, and what the user should know about it.
    pub fn voxel_size(&self, shape: [usize; 3], notes: &mut Vec<Note>) -> Option<VoxelSize> {
        notes.extend(self.is_turned_or_mirrored().then_some(Note::TurnedAxes));
        notes.extend(self.is_shifted.then_some(Note::OriginIgnored));
        let stated = self.lengths.map(|length| Some(length.abs()).filter(|x| x.is_normal()));
        let unit = self.units.iter().flatten().next();
        let in_one_unit = |axis: usize| match (&self.units[axis], unit) {
            (Some(own), Some(unit)) if own != unit => {
                Some(stated[axis]? * metres_in(own)? / metres_in(unit)?)
            }
            _ => stated[axis],
        };
        let lengths = match ([0, 1, 2].map(in_one_unit), stated[2]) {
            _ if stated == [None; 3] => return None,
            ([Some(x), Some(y), Some(z)], _) => [x, y, z],
            ([Some(x), Some(y), _], None) => [x, y, x],
            _ => {
                notes.push(Note::UnusableVoxelSize);
                return None;
            }
        };
        let is_cubic = lengths.iter().all(|length| (length / lengths[0] - 1.0).abs() <= ROUNDING);
        let is_default = !(is_cubic && self.has_unit_cubes);
        let size = lengths.map(|length| (length as f32).to_string()).join(" × ");
        let size = unit.map_or(size.clone(), |unit| format!("{size} {}", unit.escape_debug()));
        let is_guessed = shape[2] > 1 && (stated[2].is_none() || self.is_distance_assumed);
        if is_guessed && !is_cubic {
            notes.push(Note::DoubtfulVoxelSize(format!(
                "the file states no distance between its slices, so a voxel's size is assumed to \
                 be {size}"
            )));
        } else {
            notes.extend((is_guessed && stated[2].is_none()).then_some(Note::NoSliceDistance));
            notes.extend((is_default && lengths != [1.0; 3]).then_some(Note::VoxelSize(size)));
        }
        Some(VoxelSize { lengths, unit: unit.cloned(), is_default })
    }
}

pub(super) fn refuse_shear() -> IoError {
    let cause = "the axes of the voxels are not at right angles";
    IoError::unsupported(cause, "resample the image on a rectangular grid")
}

pub(super) fn metres_in(unit: &str) -> Option<f64> {
    Some(match unit.to_lowercase().trim_end_matches('s') {
        "m" | "meter" | "metre" => 1.0,
        "cm" | "centimeter" | "centimetre" => 1e-2,
        "mm" | "millimeter" | "millimetre" => 1e-3,
        "µm" | "μm" | "um" | "micron" | "micrometer" | "micrometre" => 1e-6,
        "nm" | "nanometer" | "nanometre" => 1e-9,
        "å" | "angstrom" => 1e-10,
        "pm" => 1e-12,
        "in" | "inch" | "inche" => 0.0254,
        _ => return None,
    })
}
