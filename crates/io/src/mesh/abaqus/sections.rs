//! The conductivity and the axes that each `*SOLID SECTION` gives its elements.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::deck::Block;
use super::distribution::{self, Distribution};
use super::model::{Model, blocks_named};
use super::orientation::{Orientation, Orientations};
use crate::cell_values::{CellValues, ValueTable, symmetric, unknown_array};
use crate::error::{IoError, Result};
use crate::frame::{Frame, Tensor};
use crate::mesh::materials::{FileMaterials, Material, Section};
use crate::{Note, memory, text};

/// A `*SOLID SECTION`.
pub(super) struct SolidSection<'a> {
    block: Block<'a>,
    elements: Vec<usize>,
    /// A fault in it matters only where α is not the same in all directions.
    orientation: Option<Result<Rc<Orientation<'a>>>>,
}

/// What a `*CONDUCTIVITY` says, in the material's own axes.
enum Conductivity {
    Uniform(Tensor),
    Distributed(Distribution),
}

impl<'a> SolidSection<'a> {
    pub fn all(model: &Model<'a>) -> Result<Vec<Self>> {
        let (mut sections, mut orientations) = (Vec::new(), Orientations::new(model));
        for (scope, block) in blocks_named(model.scopes, "solidsection") {
            if block.get("material").is_some() {
                let mut elements =
                    model.element_labels.resolve(scope, block.required("elset")?, block.line())?;
                elements.retain(|&index| model.elements[index].shape.is_solid());
                let read = |name| orientations.get(model, scope, name, block.line());
                sections.push(Self {
                    block,
                    elements,
                    orientation: block.get("orientation").map(read),
                });
            }
        }
        Ok(sections)
    }

    pub fn material(&self) -> &'a str {
        self.block.get("material").unwrap_or_default()
    }

    /// The indices of its solids.
    pub fn elements(&self) -> &[usize] {
        &self.elements
    }

    /// The axes of an element's material, unless they are the mesh's.
    fn frame(&self, model: &Model<'_>, element: usize) -> Option<Result<Frame>> {
        let frame = self.orientation.as_ref()?.as_ref().map_err(Clone::clone);
        Some(frame.and_then(|it| it.frame(model, element)))
            .filter(|it| !matches!(it, Ok(Frame::GLOBAL)))
    }
}

/// α in the mesh's axes.
fn turned(local: Tensor, frame: Option<Result<Frame>>) -> Result<Tensor> {
    match frame {
        Some(frame) if local != crate::frame::tensor_of(&local[..1]) => Ok(frame?.apply(local)),
        _ => Ok(local),
    }
}

/// None if no section has a conductivity or an orientation.
pub(super) fn materials(model: &Model<'_>, sections: &[SolidSection<'_>]) -> Option<FileMaterials> {
    let section_of = vec![u32::MAX; model.mesh.tetrahedron_count()];
    let mut all =
        FileMaterials { sections: vec![], section_of, materials: vec![], orientations: vec![] };
    let mut conductivities = FxHashMap::default();
    for (name, card) in conductivity_cards(model) {
        conductivities
            .insert(name.to_lowercase(), (all.materials.len(), Conductivity::read(model, card)));
        all.materials.push(Material { name: name.to_owned(), doubt: doubt_of(name, card) });
    }
    for section in sections {
        let conductivity = conductivities.get(&section.material().to_lowercase());
        all.orientations.extend(section.block.get("orientation").map(str::to_owned));
        let first = all.sections.len();
        for &index in &section.elements {
            let frame = section.frame(model, index);
            let next = Section {
                material: conductivity.map(|&(material, _)| material),
                orientation: frame.as_ref().map(|_| all.orientations.len() - 1),
                alpha: conductivity.map(|(_, read)| {
                    turned(read.as_ref().map_err(Clone::clone)?.at(model, index)?, frame)
                }),
            };
            if all.sections[first..].last().is_none_or(|last| !is_alike(last, &next)) {
                all.sections.push(next);
            }
            all.section_of[model.elements[index].tetrahedra.clone()]
                .fill(all.sections.len() as u32 - 1);
        }
    }
    all.sections.iter().any(|it| it.material.or(it.orientation).is_some()).then_some(all)
}

/// For two of one `*SOLID SECTION`, whose first fault is enough.
fn is_alike(a: &Section, b: &Section) -> bool {
    let alpha = |section: &Section| section.alpha.as_ref().map(|it| it.as_ref().ok().copied());
    a.orientation == b.orientation && alpha(a) == alpha(b)
}

/// Each material's name, with its `*CONDUCTIVITY`.
fn conductivity_cards<'a>(model: &Model<'a>) -> Vec<(&'a str, Block<'a>)> {
    let (mut cards, mut material) = (Vec::new(), None);
    for &block in model.scopes.iter().flat_map(|scope| &scope.blocks) {
        match block.name() {
            "material" => material = block.get("name"),
            "conductivity" if block.get("porefluid").is_none() => {
                cards.extend(material.map(|it| (it, block)))
            }
            _ => {}
        }
    }
    cards
}

/// How many numbers of each row are the conductivity.
fn components_of(card: Block<'_>) -> Option<usize> {
    match card.choice("type", &["isotropic", "orthotropic", "anisotropic"])? {
        "isotropic" => Some(1),
        "orthotropic" => Some(3),
        _ => Some(6),
    }
}

/// A warning if the conductivity varies with the temperature, or with a field.
fn doubt_of(material: &str, card: Block<'_>) -> Option<Note> {
    const FIELDS_PER_LINE: usize = 8;
    let components = components_of(card)?;
    let fields = card.get("dependencies").and_then(|count| count.parse::<u16>().ok()).unwrap_or(0);
    let lines_per_row = (components + 1 + usize::from(fields)).div_ceil(FIELDS_PER_LINE);
    let mut rows = card.data().step_by(lines_per_row).map(|line| {
        line.fields()
            .take(components)
            .map(|it| text::parse_float(it.as_bytes()))
            .collect::<Vec<_>>()
    });
    let first = rows.next()?;
    rows.any(|row| row != first).then(|| {
        let what =
            format!("how the conductivity of {material:?} varies with temperature or fields");
        Note::ignored(what, "its first row is used")
    })
}

impl Conductivity {
    fn read(model: &Model<'_>, card: Block<'_>) -> Result<Self> {
        let components = components_of(card).ok_or_else(|| {
            card.line()
                .unexpected("the TYPE ISO, ORTHO or ANISO", card.get("type").unwrap_or_default())
        })?;
        let line = card
            .data()
            .next()
            .ok_or_else(|| card.line().malformed("the conductivity has no value"))?;
        let first = line.fields().next().unwrap_or_default();
        if text::parse_float(first.as_bytes()).is_none()
            && let Some(found) =
                Distribution::read(model, first)?.filter(|it| it.width() == components)
        {
            return Ok(Self::Distributed(found));
        }
        let mut numbers = line.floats(0)?;
        numbers.resize(components, 0.0);
        Ok(Self::Uniform(distribution::tensor_of(&numbers)))
    }

    fn at(&self, model: &Model<'_>, element: usize) -> Result<Tensor> {
        match self {
            Self::Uniform(tensor) => Ok(*tensor),
            Self::Distributed(all) => Ok(distribution::tensor_of(row_of(all, model, element)?)),
        }
    }
}

fn row_of<'d>(all: &'d Distribution, model: &Model<'_>, element: usize) -> Result<&'d [f64]> {
    all.get(element).ok_or_else(|| {
        let cause =
            format!("the array has no value for element {}", model.elements[element].number);
        IoError::unsupported(cause, "give a value for each cell of the volume")
    })
}

/// α from the `*DISTRIBUTION` of this name, which is in the axes of each element's section.
pub(super) fn distributed_alpha(
    model: &Model<'_>,
    sections: &[SolidSection<'_>],
    name: &str,
    notes: &mut Vec<Note>,
) -> Result<CellValues> {
    let all = Distribution::read(model, name)?;
    let all = all.ok_or_else(|| unknown_array(name, &distribution::names(model)))?;
    let width = ValueTable::new(name, all.width())?.components;
    let mut frames = vec![None; model.elements.len()];
    for section in sections.iter().filter(|_| width > 1) {
        section.elements.iter().for_each(|&index| frames[index] = section.frame(model, index));
    }
    let is_turned = frames.iter().any(Option::is_some);
    notes.extend(is_turned.then_some(Note::TurnedTensors));
    let components = if is_turned { 6 } else { width.min(6) };
    let mut values = memory::with_capacity(components * model.mesh.tetrahedron_count())?;
    for (index, (element, frame)) in model.elements.iter().zip(frames).enumerate() {
        if element.shape.is_solid() {
            let row = row_of(&all, model, index)?;
            let local = match row.try_into() {
                Ok(full) => symmetric(full, || format!("element {}", element.number))?,
                Err(_) => distribution::tensor_of(row),
            };
            let alpha = turned(local, frame)?;
            element.tetrahedra.clone().for_each(|_| values.extend(&alpha[..components]));
        }
    }
    Ok(CellValues::new(components, values))
}
