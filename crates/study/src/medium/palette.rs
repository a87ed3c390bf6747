//! The α that each label of an image stands for.

use std::array::from_fn;

use wirebasket_solver::{CellField, Tensor};

use crate::error::{Error, Result};
use crate::labels::{Block, Census, Label, Legend, Notation};
use crate::materials::{DEFAULT, Material};
use crate::remedy::Remedy;
use crate::session::Session;

pub struct Palette {
    named: Legend<Tensor>,
    default: Option<Tensor>,
    /// The most that any voxel's α has.
    components: usize,
    /// The values that voxels have, as far as a byte can tell them apart, and one more.
    distinct: Vec<Tensor>,
}

impl Palette {
    /// Checks that every label has a material, and every material a label.
    pub fn new(session: &Session, materials: &[Material], census: &Census) -> Result<Self> {
        let (mut named, mut default) = (Vec::new(), None);
        // A sample may well be all solid. With several labels, a slip is more likely.
        let is_uniform = census.entries().len() == 1 && census.notation == Notation::Integer;
        for Material { name, alpha } in materials {
            match census.find(name) {
                Ok(labels) => named.push((labels, *alpha)),
                Err(_) if name == DEFAULT => default = Some(*alpha),
                Err(error) if is_uniform && census.notation.select(name).is_some() => {
                    let fact = error.message().fact();
                    session.warn(format!("{fact}: all have {}", census.listed()));
                }
                Err(error) => return Err(error),
            }
        }
        let mut palette = Self {
            named: named.into_iter().collect(),
            default,
            components: 1,
            distinct: Vec::new(),
        };
        for (label, _) in census.entries() {
            let alpha = palette.alpha(label).ok_or_else(|| {
                let label = census.notation.spell(label);
                Error::new(format!("label {label} has no coefficient"), Remedy::AddMaterial(label))
            })?;
            palette.components = palette.components.max(alpha.component_count());
            if palette.distinct.len() <= u8::MAX.into() && !palette.distinct.contains(&alpha) {
                palette.distinct.push(alpha);
            }
        }
        Ok(palette)
    }

    pub fn conducts(&self, label: Label) -> bool {
        self.alpha(label).is_some_and(|alpha| alpha != Tensor::default())
    }

    pub fn paint(&self, labels: &Block) -> CellField {
        if let Some(field) = self.by_places(labels) {
            return field;
        }
        match self.components {
            6 => self.leading_components::<6>(labels).into(),
            3 => self.leading_components::<3>(labels).into(),
            _ => self.leading_components::<1>(labels).into_flattened().into(),
        }
    }

    /// With one byte for each voxel, unless there are too many materials.
    fn by_places(&self, labels: &Block) -> Option<CellField> {
        // Only a file that changes while it is read has other labels. NaN gets it refused.
        let palette = [&self.distinct[..], &[f64::NAN.into()]].concat();
        u8::try_from(self.distinct.len()).ok()?;
        let place_of = |label| {
            let alpha = self.alpha(label);
            self.distinct.iter().take_while(|&&known| Some(known) != alpha).count() as u8
        };
        CellField::from_palette(labels.map(place_of), &palette)
    }

    pub fn alpha(&self, label: Label) -> Option<Tensor> {
        self.named.get(label).or(self.default)
    }

    fn leading_components<const N: usize>(&self, labels: &Block) -> Vec<[f64; N]> {
        labels.map(|label| {
            // Only a file that changes while it is read has other labels. NaN gets it refused.
            let components = self.alpha(label).map_or([f64::NAN; 6], |alpha| alpha.components());
            from_fn(|component| components[component])
        })
    }
}
