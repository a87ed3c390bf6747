//! A mesh in which each side of a contact has its own copy of a node.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_graph::DisjointSets;
use wirebasket_mesh::Lists;

use super::Contact;
use super::faces::{ContactFace, ContactFaces};
use crate::{CellField, ElementId, Error, NodeId, TetMesh};

/// No link is stiffer than with this share of the resistance of a tetrahedron beside it. That moves
/// no figure, whereas a far stiffer link would turn the rounding of u into energy.
const LEAST_SHARE: f64 = 1e-9;

pub(crate) struct SplitMesh {
    /// The caller's tetrahedra and nodes, followed by the further copies. It has no groups.
    pub(crate) mesh: Arc<TetMesh>,
    pub(crate) joints: Vec<Joint>,
    pub(super) resistances: Vec<f64>,
}

/// One of the caller's nodes that lies on a contact.
pub(crate) struct Joint {
    pub(crate) sectors: Vec<Sector>,
    pub(crate) links: Vec<JointLink>,
    pub(super) rim: Vec<RimFace>,
}

/// A contact's face whose two sides are one sector here. No link carries its third of the flow.
pub(super) struct RimFace {
    pub(super) contact: usize,
    /// On the contact's first and second side.
    pub(super) sides: [RimSide; 2],
    /// How much of the flux beside it crosses it: all if the contact's resistance is far below the
    /// tetrahedra's own, and none if far above, when the flow goes round the rim.
    pub(super) crossing: f64,
}

#[derive(Clone, Copy)]
pub(super) struct RimSide {
    pub(super) element: ElementId,
    /// The place of its corner that is not on the face.
    pub(super) apex: usize,
}

/// Conducting tetrahedra round a joint that no contact parts.
pub(crate) struct Sector {
    /// Sectors share one if the contact between them has no resistance.
    pub(crate) node: NodeId,
    pub(crate) elements: Vec<ElementId>,
}

/// A joint's share of a contact's faces between two sectors. On a contact's rim those are the same.
pub(crate) struct JointLink {
    /// On the contact's first and second side.
    pub(crate) sectors: [usize; 2],
    pub(super) contact: usize,
    pub(super) area: f64,
    /// Between the sectors' nodes, or zero if they are one.
    pub(crate) weight: f64,
}

/// The conducting tetrahedra at one node, and the faces that they share.
struct Star<'a> {
    elements: &'a [ElementId],
    /// With the places of their tetrahedra. Those on a contact have them in its order.
    faces: Vec<StarFace>,
}

struct StarFace {
    nodes: [NodeId; 3],
    between: [usize; 2],
    contact: Option<usize>,
}

impl SplitMesh {
    pub(crate) fn new(
        whole: &TetMesh,
        alpha: &CellField,
        contacts: &[Contact],
    ) -> Result<Self, Error> {
        let found = ContactFaces::find(whole, alpha, contacts)?;
        let resistances: Vec<f64> = contacts.iter().map(|contact| contact.resistance).collect();
        let corners = ElementId::range(whole.tetrahedra().len())
            .filter(|&element| alpha.conducts(element))
            .flat_map(|element| {
                whole.tetrahedra()[element.index()].map(|node| (node.index(), element))
            })
            .filter(|&(node, _)| found.is_on_a_contact[node]);
        let stars = Lists::grouped(whole.points().len(), corners);
        let nodes: Vec<NodeId> =
            NodeId::range(stars.len()).filter(|node| found.is_on_a_contact[node.index()]).collect();
        let joint_at = |&node: &NodeId| {
            Star::new(whole, node, &stars[node.index()], &found).joint(
                whole,
                alpha,
                &found,
                &resistances,
            )
        };
        let mut joints: Vec<Joint> = nodes.par_iter().map(joint_at).collect();

        let (mut points, mut tetrahedra) = (whole.points().to_vec(), whole.tetrahedra().to_vec());
        for (joint, original) in joints.iter_mut().zip(nodes) {
            let first = points.len();
            for sector in joint.sectors.iter_mut() {
                let copy = sector.node.index().checked_sub(1);
                sector.node = copy.map_or(original, |copy| NodeId::new(first + copy));
                points.resize(points.len().max(sector.node.index() + 1), points[original.index()]);
                for element in &sector.elements {
                    let corners = tetrahedra[element.index()].iter_mut();
                    corners.filter(|node| **node == original).for_each(|node| *node = sector.node);
                }
            }
        }
        Ok(Self { mesh: Arc::new(TetMesh::new(points, tetrahedra)?), joints, resistances })
    }

    /// The nodes here of a face of one of the `whole` mesh's tetrahedra.
    pub(crate) fn face_of(
        &self,
        whole: &TetMesh,
        element: ElementId,
        face: [NodeId; 3],
    ) -> [NodeId; 3] {
        let [theirs, own] = [whole, &self.mesh].map(|mesh| mesh.tetrahedra()[element.index()]);
        face.map(|node| theirs.iter().position(|&it| it == node).map_or(node, |corner| own[corner]))
    }
}

impl<'a> Star<'a> {
    fn new(mesh: &TetMesh, node: NodeId, elements: &'a [ElementId], found: &ContactFaces) -> Self {
        let mut sides = Vec::new();
        for (place, element) in elements.iter().enumerate() {
            let mut corners = mesh.tetrahedra()[element.index()];
            corners.sort_unstable();
            let [a, b, c, d] = corners;
            let faces = [[a, b, c], [a, b, d], [a, c, d], [b, c, d]].into_iter();
            sides.extend(faces.filter(|face| face.contains(&node)).map(|face| (face, place)));
        }
        sides.sort_unstable();
        let face = |pair: &[([NodeId; 3], usize)]| {
            let ((nodes, a), (_, b)) = (pair[0], pair[1]);
            let on_contact: Option<&ContactFace> = found.faces.get(&nodes);
            let is_turned = on_contact.is_some_and(|face| face.between[0] == elements[b]);
            let between = if is_turned { [b, a] } else { [a, b] };
            StarFace { nodes, between, contact: on_contact.map(|face| face.contact) }
        };
        Self {
            elements,
            faces: sides.windows(2).filter(|it| it[0].0 == it[1].0).map(face).collect(),
        }
    }

    /// Its sectors' nodes are counted from zero.
    fn joint(
        &self,
        mesh: &TetMesh,
        alpha: &CellField,
        found: &ContactFaces,
        resistances: &[f64],
    ) -> Joint {
        let mut sets = self.sectors(found);
        let (count, sector_of) = sets.clone().into_labels();
        for StarFace { between: [a, b], contact, .. } in &self.faces {
            if contact.is_some_and(|contact| resistances[contact] == 0.0) {
                sets.join(*a, *b);
            }
        }
        let (_, copy_of) = sets.into_labels();
        let empty = || Sector { node: NodeId::NONE, elements: Vec::new() };
        let mut joint = Joint {
            sectors: (0..count).map(|_| empty()).collect(),
            links: Vec::new(),
            rim: Vec::new(),
        };
        for (place, &element) in self.elements.iter().enumerate() {
            let sector = &mut joint.sectors[sector_of[place] as usize];
            sector.node = NodeId::new(copy_of[place] as usize);
            sector.elements.push(element);
        }
        for &StarFace { nodes, between, contact } in &self.faces {
            let Some(contact) = contact else { continue };
            let (area, sectors) =
                (mesh.triangle(nodes).area(), between.map(|it| sector_of[it] as usize));
            let own_resistance = |place: usize| {
                let element = self.elements[place];
                let height = 3.0 * mesh.tetrahedron(element).volume() / area;
                height / alpha.get(element).largest_eigenvalue()
            };
            let least = LEAST_SHARE * own_resistance(between[0]).max(own_resistance(between[1]));
            let is_parted = copy_of[between[0]] != copy_of[between[1]];
            let weight = if is_parted { area / 3.0 / resistances[contact].max(least) } else { 0.0 };
            if sectors[0] == sectors[1] {
                let side = |element: ElementId| {
                    let apex = mesh.tetrahedra()[element.index()]
                        .iter()
                        .position(|it| !nodes.contains(it));
                    RimSide { element, apex: apex.expect("a face has three of four corners") }
                };
                let (sides, own) = (
                    between.map(|place| side(self.elements[place])),
                    own_resistance(between[0]).min(own_resistance(between[1])),
                );
                joint.rim.push(RimFace {
                    contact,
                    sides,
                    crossing: own / (own + resistances[contact]),
                });
            }
            joint.add(JointLink { sectors, contact, area: area / 3.0, weight });
        }
        joint
    }

    /// Joins the tetrahedra across the faces that are on no contact. Those that touch only by an
    /// edge or at the node stay joined as in any mesh, unless a contact parts their regions.
    fn sectors(&self, found: &ContactFaces) -> DisjointSets {
        let count = self.elements.len();
        let (mut sectors, mut touching) = (DisjointSets::new(count), DisjointSets::new(count));
        for &StarFace { between: [a, b], contact, .. } in &self.faces {
            touching.join(a, b);
            if contact.is_none() {
                sectors.join(a, b);
            }
        }
        if (0..count).all(|place| touching.find(place) == 0) {
            return sectors;
        }
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            if touching.find(a) == touching.find(b) {
                continue;
            }
            let [first, second] = [a, b].map(|one| -> Vec<ElementId> {
                let members = (0..count).filter(|&it| sectors.find(it) == sectors.find(one));
                members.map(|place| self.elements[place]).collect()
            });
            if !first.iter().any(|&a| second.iter().any(|&b| found.parts(a, b))) {
                sectors.join(a, b);
                touching.join(a, b);
            }
        }
        sectors
    }
}

impl Joint {
    fn add(&mut self, link: JointLink) {
        let is_alike =
            |it: &&mut JointLink| (it.sectors, it.contact) == (link.sectors, link.contact);
        match self.links.iter_mut().find(is_alike) {
            Some(known) => {
                (known.area, known.weight) = (known.area + link.area, known.weight + link.weight)
            }
            None => self.links.push(link),
        }
    }
}
