//! The colours that a slice's stored numbers stand for, which may differ from slice to slice.

use wirebasket_mesh::Window;

use super::channels::refuse_colour;
use super::layout::Layout;
use super::storage::Storage;
use crate::Note;
use crate::error::{IoError, Result};

/// The red, green and blue of each stored number of a byte or less.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Tones {
    colours: Vec<[u8; 3]>,
    is_palette: bool,
}

/// Slices in which one stored number means different greys, as it does after a program has saved
/// each in its smallest form.
#[derive(Debug)]
struct AsGreys {
    stored: Box<dyn Storage>,
    slices: Vec<Tones>,
}

impl Tones {
    pub fn palette(colours: Vec<[u8; 3]>) -> Self {
        Self { colours, is_palette: true }
    }

    /// From black to white.
    pub fn greys(bits: u8) -> Self {
        let white = (1_u16 << bits.clamp(1, 8)) - 1;
        let colours = (0..=white).map(|level| [(level * 255 / white) as u8; 3]).collect();
        Self { colours, is_palette: false }
    }

    pub fn inverted(mut self) -> Self {
        self.colours.reverse();
        self
    }

    /// Whether these differ and one has true colours. They are then ways to show labels, and no greys.
    pub fn differ_in_colour(slices: &[Self]) -> bool {
        let mut colours = slices.iter().flat_map(|tones| &tones.colours);
        colours.any(|&[red, green, blue]| red != green || green != blue)
            && slices
                .iter()
                .any(|tones| !tones.colours.iter().zip(&slices[0].colours).all(|(a, b)| a == b))
    }

    fn grey(&self, number: u8, place: impl Fn() -> [usize; 3]) -> Result<u8> {
        match self.colours.get(usize::from(number)) {
            Some(&[red, green, blue]) if red == green && green == blue => Ok(red),
            Some(_) => Err(refuse_colour(&format!("the voxel {:?}", place()))),
            None => Err(IoError::malformed(format!("the palette has no entry {number}"))),
        }
    }
}

/// Has one label mean the same in all slices: the stored number if it does, and else its grey.
pub(super) fn reconcile(
    stored: Box<dyn Storage>,
    slices: Vec<Tones>,
    notes: &mut Vec<Note>,
) -> Box<dyn Storage> {
    let longest = slices.iter().map(|tones| &tones.colours[..]).max_by_key(|all| all.len());
    let longest = longest.unwrap_or_default();
    if slices.iter().any(|tones| !longest.starts_with(&tones.colours)) {
        notes.push(Note::PaletteGreys);
        return Box::new(AsGreys { stored, slices });
    }
    let are_greys = (0..=u8::MAX).zip(longest).all(|(level, tone)| *tone == [level; 3]);
    let has_palette = slices.iter().any(|tones| tones.is_palette);
    notes.extend((has_palette && !are_greys).then_some(Note::PaletteIndices));
    stored
}

impl Storage for AsGreys {
    fn read(&self, layout: &Layout, window: &Window) -> Result<Vec<u8>> {
        let mut bytes = self.stored.read(layout, window)?;
        for (layer, z) in bytes.chunks_mut(window.layer(0).len()).zip(window.range(2)) {
            for (index, byte) in layer.iter_mut().enumerate() {
                *byte = self.slices[z].grey(*byte, || window.layer(z).place_of(index))?;
            }
        }
        Ok(bytes)
    }
}
