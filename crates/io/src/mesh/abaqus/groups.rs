//! Turns sets, sections and surfaces into regions and surfaces.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use wirebasket_mesh::{ElementId, NodeId};

use super::deck::{Block, Line};
use super::instances::Scope;
use super::labels::Set;
use super::model::{Element, Model, blocks_named};
use super::sections::SolidSection;
use crate::Note;
use crate::error::Result;
use crate::mesh::builder::MeshBuilder;
use crate::mesh::cell::Shape;
use crate::mesh::sides::{BoundaryPart, NamedPart};

pub(super) fn add_groups(model: &mut Model<'_>, sections: &[SolidSection<'_>]) -> Result<()> {
    (model.mesh.regions.ignores_case, model.mesh.surfaces.ignores_case) = (true, true);
    // A surface outranks a set of its name, and a set outranks a material.
    let mut names = Names::new(model);
    for (scope, block) in blocks_named(model.scopes, "surface") {
        for name in names.claim(scope, block.required("name")?, Owner::Surface, false) {
            add_surface(model, scope, block, name)?;
        }
    }
    for set in model.element_labels.sets.iter().filter(|set| !set.is_internal) {
        for are_solids in [true, false] {
            let elements = set.members.iter().map(|&index| &model.elements[index]);
            let elements = elements.filter(|element| {
                element.shape != Shape::PointOrLine && element.shape.is_solid() == are_solids
            });
            if elements.clone().next().is_some() {
                for name in names.claim(set.scope, set.name, Owner::ElementSet, are_solids) {
                    add_elements(&mut model.mesh, &name, are_solids, elements.clone());
                }
            }
        }
    }
    let mut outranked = BTreeMap::<_, Vec<_>>::new();
    for section in sections {
        let solids = section.elements().iter().map(|&index| &model.elements[index]);
        match &names.claim(model.scopes.len() - 1, section.material(), Owner::Material, true)[..] {
            [name] => add_elements(&mut model.mesh, name, true, solids),
            _ => (outranked.entry(section.material().to_lowercase()).or_default())
                .extend(solids.flat_map(|element| element.tetrahedra.clone())),
        }
    }
    for set in model.node_labels.sets.iter().filter(|set| !set.is_internal) {
        for name in names.claim(set.scope, set.name, Owner::NodeSet, false) {
            let part =
                BoundaryPart::Between(set.members.iter().copied().map(NodeId::new).collect());
            model.mesh.boundary_parts.push(NamedPart { name, part, is_expected: false });
        }
    }
    for members in model.mesh.regions.members.values_mut() {
        members.sort();
        members.dedup();
    }
    for (material, mut tetrahedra) in outranked {
        tetrahedra.sort_unstable();
        tetrahedra.dedup();
        let (_, name) = &names.taken[&(material, true)];
        let tag = model.mesh.regions.tag_of(name);
        if !model.mesh.regions.members[&tag].iter().map(|it| it.index()).eq(tetrahedra) {
            model.mesh.notes.push(Note::Assumed(format!(
                "an element set and a material with other elements are both called {name:?}: \
                 that name means the set"
            )));
        }
    }
    Ok(())
}

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Surface,
    ElementSet,
    Material,
    NodeSet,
}

/// The names in use. Abaqus ignores case, so each keeps its first spelling.
struct Names<'a> {
    scopes: &'a [Scope<'a>],
    taken: FxHashMap<(String, bool), (Owner, String)>,
    /// Those of the assembly's own regions and surfaces.
    of_the_assembly: FxHashSet<(String, bool)>,
}

impl<'a> Names<'a> {
    fn new(model: &Model<'a>) -> Self {
        let assembly = model.scopes.len() - 1;
        let is_its = |set: &&Set<'_>| set.scope == assembly && !set.is_internal;
        let surfaces =
            blocks_named(model.scopes, "surface").filter(|&(scope, _)| scope == assembly);
        let mut names: Vec<_> =
            surfaces.filter_map(|(_, it)| Some((it.get("name")?, false))).collect();
        names.extend(model.node_labels.sets.iter().filter(is_its).map(|set| (set.name, false)));
        for set in model.element_labels.sets.iter().filter(is_its) {
            let shapes = || set.members.iter().map(|&index| model.elements[index].shape);
            let has = |&solids: &bool| {
                shapes().any(|it| it != Shape::PointOrLine && it.is_solid() == solids)
            };
            names.extend([true, false].into_iter().filter(has).map(|solids| (set.name, solids)));
        }
        let of_the_assembly =
            names.into_iter().map(|(name, kind)| (name.to_lowercase(), kind)).collect();
        Self { scopes: model.scopes, taken: FxHashMap::default(), of_the_assembly }
    }

    /// The groups that something called `name` goes into: one that all instances share, unless the
    /// assembly has its own of that name. Then, or if there are several instances, it goes into
    /// one called `instance.name`.
    fn claim(&mut self, scope: usize, name: &str, owner: Owner, is_region: bool) -> Vec<String> {
        let (instance, is_in_a_part) = (self.scopes[scope].name, scope + 1 < self.scopes.len());
        let is_hidden =
            is_in_a_part && self.of_the_assembly.contains(&(name.to_lowercase(), is_region));
        let shared = (!is_hidden).then(|| name.to_owned());
        let own = (is_hidden || is_in_a_part && self.scopes.len() > 2)
            .then(|| format!("{instance}.{name}"));
        let claim = |name: String| {
            let key = (name.to_lowercase(), is_region);
            let (first_owner, spelling) = self.taken.entry(key).or_insert((owner, name));
            (*first_owner == owner).then(|| spelling.clone())
        };
        shared.into_iter().chain(own).filter_map(claim).collect()
    }
}

fn add_elements<'a>(
    mesh: &mut MeshBuilder,
    name: &str,
    are_solids: bool,
    elements: impl Iterator<Item = &'a Element>,
) {
    let tag = if are_solids { mesh.regions.tag_of(name) } else { mesh.surfaces.tag_of(name) };
    for Element { number, shape, corners, tetrahedra, .. } in elements {
        mesh.add_to_group(tag, *number, *shape, *corners, tetrahedra);
    }
}

fn add_surface(model: &mut Model<'_>, scope: usize, block: Block<'_>, name: String) -> Result<()> {
    let kind = block.choice("type", &["element", "node"]).unwrap_or_default();
    let is_plain = block.get("combine").or(block.get("crop")).is_none();
    let tag = model.mesh.surfaces.tag_of(&name);
    let (mut nodes, mut solids) = (Vec::new(), Vec::new());
    for line in block.data().filter(|_| is_plain) {
        let mut fields = line.fields();
        let (members, face) =
            (fields.next().unwrap_or_default(), fields.next().unwrap_or_default());
        if kind == "node" {
            nodes.extend(
                model.node_labels.resolve(scope, members, line)?.into_iter().map(NodeId::new),
            );
        } else if kind == "element" && members.is_empty() {
            solids.extend(model.elements.iter().flat_map(|element| element.tetrahedra.clone()));
        } else if kind == "element" {
            for index in model.element_labels.resolve(scope, members, line)? {
                let element = &model.elements[index];
                if face.is_empty() && element.shape.is_solid() {
                    solids.extend(element.tetrahedra.clone());
                } else {
                    add_face(&mut model.mesh, tag, element, face, line)?;
                }
            }
        }
    }
    nodes.sort_unstable();
    solids.sort_unstable();
    let part = match solids.is_empty() {
        true => BoundaryPart::Between(nodes),
        false => BoundaryPart::Of(solids.into_iter().map(ElementId::new).collect()),
    };
    let is_expected = !model.mesh.surfaces.members.contains_key(&tag);
    model.mesh.boundary_parts.push(NamedPart { name, part, is_expected });
    Ok(())
}

/// Adds face `S1`, `S2` and so on of a solid, or all of a shell.
fn add_face(
    mesh: &mut MeshBuilder,
    tag: i64,
    element: &Element,
    face: &str,
    line: Line<'_>,
) -> Result<()> {
    let (mut shape, mut corners) = (element.shape, element.corners);
    if shape.is_solid() {
        let number = face.strip_prefix(['S', 's']).and_then(|number| number.parse::<usize>().ok());
        let places = number.and_then(|number| shape.faces().get(number.checked_sub(1)?));
        let places = places.ok_or_else(|| {
            line.unexpected(&format!("a face of element {}", element.number), face)
        })?;
        corners.iter_mut().zip(*places).for_each(|(corner, &at)| *corner = element.corners[at]);
        shape = if places.len() == 3 { Shape::Triangle } else { Shape::Quadrilateral };
    }
    mesh.add_to_group(tag, element.number, shape, corners, &(0..0));
    Ok(())
}
