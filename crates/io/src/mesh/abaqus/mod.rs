//! Abaqus's input files.

mod deck;
mod distribution;
mod element_type;
mod groups;
mod instances;
mod keywords;
mod labels;
mod model;
mod orientation;
mod sections;

use std::path::Path;

use self::deck::Deck;
use self::model::Model;
use self::sections::SolidSection;
use super::builder::MeshBuilder;
use crate::Note;
use crate::cell_values::unused_alpha;
use crate::error::Result;

pub(super) fn parse(bytes: &[u8], path: &Path, array: Option<&str>) -> Result<MeshBuilder> {
    let deck = Deck::new(bytes, path)?;
    let mut notes = keywords::check(&deck)?;
    notes.extend(deck.ends_in_a_number().then_some(Note::EndsInANumber));
    let scopes = instances::scopes_of(&deck)?;
    let mut model = Model::read(&scopes)?;
    let sections = SolidSection::all(&model)?;
    groups::add_groups(&mut model, &sections)?;
    notes.extend(model.what_is_left_out());
    model.mesh.materials = sections::materials(&model, &sections);
    if let Some(name) = array {
        model.mesh.cell_values =
            Some(sections::distributed_alpha(&model, &sections, name, &mut notes)?);
    } else if model.mesh.materials.is_none() {
        notes.extend(unused_alpha(distribution::names(&model).iter().map(|name| &**name)));
    }
    model.mesh.notes.extend(notes);
    Ok(model.mesh)
}
