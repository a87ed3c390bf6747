//! What the several numbers of one voxel mean.

use wirebasket_mesh::Window;

use super::layout::Layout;
use crate::cell_values::symmetric;
use crate::error::{IoError, Result};
use crate::{Note, memory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Channels {
    /// One number, or those of α in the usual order: x, y, z or xx, yy, zz, xy, yz, xz.
    Plain,
    /// Grey, or red, green and blue, and perhaps an opacity after them.
    Colour,
    /// xx, xy, xz, yy, yz, zz.
    UpperRows,
    /// The three rows of a symmetric tensor.
    FullTensor,
}

impl Channels {
    /// For a file that does not say: several integers are a colour, and several floats are α.
    pub fn implied_by(layout: &Layout) -> Result<Self> {
        match layout.components {
            _ if layout.data_type.is_float() => Self::of_alpha(layout.components),
            1 => Ok(Self::Plain),
            3 | 4 => Ok(Self::Colour),
            count => Err(IoError::unsupported(
                format!("each voxel holds {count} integers, but can have only one label"),
                "save one label for each voxel, or a tensor's components as floating-point numbers",
            )),
        }
    }

    pub fn of_alpha(components: usize) -> Result<Self> {
        match components {
            1 | 3 | 6 => Ok(Self::Plain),
            9 => Ok(Self::FullTensor),
            count => Err(IoError::unsupported(
                format!("each voxel holds {count} numbers"),
                "save 1, 3, 6 or 9 numbers for each voxel",
            )),
        }
    }

    /// For the pixels of an image format, which has one to four.
    pub fn of_pixels(layout: &Layout) -> Self {
        if layout.components == 1 { Self::Plain } else { Self::Colour }
    }

    /// How many numbers a voxel has once it is read.
    pub fn components(self, layout: &Layout) -> usize {
        if self == Self::Colour { 1 } else { layout.components.min(6) }
    }

    pub fn in_usual_order(self, mut values: Vec<f64>, window: &Window) -> Result<Vec<f64>> {
        match self {
            Self::Plain | Self::Colour => {}
            Self::UpperRows => {
                for tensor in values.as_chunks_mut().0 {
                    let [xx, xy, xz, yy, yz, zz] = *tensor;
                    *tensor = [xx, yy, zz, xy, yz, xz];
                }
            }
            Self::FullTensor => {
                for index in 0..window.len() {
                    let owner = || format!("the voxel {:?}", window.place_of(index));
                    let tensor = symmetric(values.as_chunks().0[index], owner)?;
                    values.as_chunks_mut().0[index] = tensor;
                }
                values.truncate(6 * window.len());
            }
        }
        Ok(values)
    }
}

/// The first channel of each voxel, provided that the others add nothing to it.
pub(super) fn greys(bytes: &[u8], layout: &Layout, window: &Window) -> Result<Vec<u8>> {
    let bytes_of_size = match layout.data_type.size() {
        1 => greys_of::<1>,
        2 => greys_of::<2>,
        4 => greys_of::<4>,
        _ => greys_of::<8>,
    };
    bytes_of_size(bytes, layout.components, window)
}

fn greys_of<const SIZE: usize>(bytes: &[u8], channels: usize, window: &Window) -> Result<Vec<u8>> {
    let pixels = || bytes.as_chunks::<SIZE>().0.chunks_exact(channels);
    let is_coloured = |pixel: &[_]| matches!(pixel, [r, g, b, ..] if r != g || g != b);
    if let Some(index) = pixels().position(is_coloured) {
        return Err(refuse_colour(&format!("the voxel {:?}", window.place_of(index))));
    }
    if channels.is_multiple_of(2) {
        let first = pixels().next().and_then(<[_]>::last);
        if pixels().any(|pixel| pixel.last() != first)
            && pixels().any(|pixel| pixel.last() != pixel.first())
        {
            let cause = "the last channel, an opacity, differs from voxel to voxel";
            return Err(IoError::unsupported(
                cause,
                "save one channel, with a label for each part",
            ));
        }
    }
    let mut greys = memory::with_capacity(window.len())?;
    greys.extend(pixels().map(|pixel| pixel[0]));
    Ok(greys.into_flattened())
}

pub(super) fn refuse_colour(place: &str) -> IoError {
    IoError::unsupported(
        format!("the image is in colour: the channels of {place} differ"),
        "save it in grey levels, with one label for each colour; \
         with tifffile, pass photometric='minisblack'",
    )
}

/// The warning for a `field` that maps the stored numbers to others.
pub(super) fn unscaled(field: &str) -> Note {
    Note::ignored(format!("the file's scale of values, {field},"), "they are taken as stored")
}

/// The warning for six numbers in a format of ITK's, whose own order is another.
pub(super) fn doubt_of_order(layout: &Layout, channels: Channels) -> Option<Note> {
    (layout.components == 6 && channels == Channels::Plain).then(|| {
        Note::Assumed(
            "the file does not state the order of a voxel's six numbers: it is taken to be xx, yy, \
             zz, xy, yz, xz; for ITK's order, save NRRD with the kind 3D-symmetric-matrix"
                .into(),
        )
    })
}
