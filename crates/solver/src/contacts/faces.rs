//! Which faces of a mesh lie on which contact.

use std::collections::BTreeMap;

use super::{Contact, Place};
use crate::error::require;
use crate::problem::by_region;
use crate::{CellField, Domain, ElementId, Error, NodeId, Side, TetMesh};

#[derive(Clone, Copy)]
pub(super) struct ContactFace {
    pub(super) contact: usize,
    /// The tetrahedra on the contact's first and second side.
    pub(super) between: [ElementId; 2],
}

pub(super) struct ContactFaces {
    /// By their nodes in ascending order. Both their tetrahedra conduct.
    pub(super) faces: BTreeMap<[NodeId; 3], ContactFace>,
    /// The nodes of those, and those where the regions of a contact touch without a face.
    pub(super) is_on_a_contact: Vec<bool>,
    /// The tetrahedra of the two regions of each contact that resists, in ascending order.
    parted: Vec<[Vec<ElementId>; 2]>,
}

impl ContactFaces {
    /// Where contacts overlap, the later one wins.
    pub(super) fn find(
        mesh: &TetMesh,
        alpha: &CellField,
        contacts: &[Contact],
    ) -> Result<Self, Error> {
        let is_on_a_contact = vec![false; mesh.points().len()];
        let mut found = Self { faces: BTreeMap::new(), is_on_a_contact, parted: Vec::new() };
        for (number, contact) in contacts.iter().enumerate() {
            let faces = match &contact.place {
                Place::Regions(names) => found.between_regions(mesh, alpha, contact, names)?,
                Place::Surface(name) => on_surface(mesh, name)?,
                Place::Labels(_) => {
                    return Err(Error::Invalid(format!(
                        "the contact {} needs a voxel grid\n  on a mesh, put it between regions",
                        contact.place
                    )));
                }
            };
            for (nodes, between) in faces {
                if between.iter().all(|&element| alpha.conducts(element)) {
                    nodes.iter().for_each(|node| found.is_on_a_contact[node.index()] = true);
                    found.faces.insert(nodes, ContactFace { contact: number, between });
                }
            }
        }
        Ok(found)
    }

    /// Whether a contact that resists lies between the regions of two tetrahedra.
    pub(super) fn parts(&self, a: ElementId, b: ElementId) -> bool {
        let holds = |members: &[ElementId], element| members.binary_search(&element).is_ok();
        self.parted.iter().any(|[first, second]| {
            holds(first, a) && holds(second, b) || holds(first, b) && holds(second, a)
        })
    }

    fn between_regions(
        &mut self,
        mesh: &TetMesh,
        alpha: &CellField,
        contact: &Contact,
        names: &[String; 2],
    ) -> Result<Vec<InnerFace>, Error> {
        // A bit for each side that a tetrahedron or a node is on.
        let (mut of_element, mut of_node) =
            (vec![0_u8; mesh.tetrahedra().len()], vec![0_u8; mesh.points().len()]);
        let mut members = [Vec::new(), Vec::new()];
        for (side, name) in names.iter().enumerate() {
            let named = [(name.clone(), ())];
            let chosen = by_region(Domain::Mesh(mesh), &named, "contacts")?;
            for element in ElementId::range(chosen.len()).filter(|it| chosen[it.index()].is_some())
            {
                of_element[element.index()] |= 1 << side;
                members[side].extend(alpha.conducts(element).then_some(element));
            }
            let nodes = members[side].iter().flat_map(|element| mesh.tetrahedra()[element.index()]);
            nodes.for_each(|node| of_node[node.index()] |= 1 << side);
        }
        if of_element.contains(&0b11) {
            return Err(contact.has_one_side());
        }
        if contact.resistance > 0.0 {
            self.is_on_a_contact
                .iter_mut()
                .zip(&of_node)
                .for_each(|(is_on, &sides)| *is_on |= sides == 0b11);
            self.parted.push(members);
        }
        let faces = mesh.inner_faces(|node| of_node[node.index()] == 0b11).into_iter();
        let in_order =
            faces.filter_map(|(nodes, [a, b])| match [a, b].map(|it| of_element[it.index()]) {
                [0b01, 0b10] => Some((nodes, [a, b])),
                [0b10, 0b01] => Some((nodes, [b, a])),
                _ => None,
            });
        Ok(in_order.collect())
    }
}

/// A face's nodes, and the tetrahedra on its first and second side.
type InnerFace = ([NodeId; 3], [ElementId; 2]);

/// The second side of each face is the one that the surface faces.
fn on_surface(mesh: &TetMesh, name: &str) -> Result<Vec<InnerFace>, Error> {
    let triangles = mesh.triangles_on(&Side::Named(name.into()))?;
    let tetrahedra = mesh.tetrahedra_at(&triangles);
    let mut inner = Vec::new();
    for (&nodes, owners) in triangles.iter().zip(tetrahedra.iter()) {
        require(!owners.is_empty(), || {
            let centre = mesh.triangle(nodes).centroid();
            format!(
                "a triangle of the surface {name} near {centre:?} is no face of a tetrahedron\n  mesh the surface and the volume together"
            )
        })?;
        inner.extend(<[ElementId; 2]>::try_from(owners).ok().map(|between| (nodes, between)));
    }
    require(!inner.is_empty(), || {
        format!(
            "the surface {name} has tetrahedra on one side only, so it is no contact\n  merge the nodes of bodies that touch there, or give the surface a Robin condition with H = 1 / R"
        )
    })?;
    let oriented = mesh.oriented(&inner.iter().map(|&(nodes, _)| nodes).collect::<Vec<_>>());
    for ((_, between), triangle) in inner.iter_mut().zip(oriented) {
        if mesh.faces_toward(triangle, between[0]) {
            between.reverse();
        }
    }
    Ok(inner)
}
