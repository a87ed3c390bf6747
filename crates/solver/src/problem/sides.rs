//! Which boundary condition holds where.

use std::array::from_fn;
use std::collections::BTreeMap;

use wirebasket_mesh::MeshError;

use super::domain::Domain;
use super::loads::Condition;
use super::medium::{Cavity, Medium};
use crate::contacts::SplitMesh;
use crate::error::require;
use crate::{Axis, CellField, Error, NodeId, Side, TetMesh};

/// The condition, by its number, on each facet that has one.
#[derive(Default)]
pub(crate) struct Sides {
    /// By place in [`Side::OF_A_BOX`].
    pub(crate) of_a_grid: [Option<usize>; 6],
    /// By the cavity's number.
    pub(crate) of_cavities: Vec<Option<usize>>,
    /// Only triangles of tetrahedra that conduct. Their nodes are those of the split mesh, if any.
    pub(crate) of_a_mesh: Vec<([NodeId; 3], usize)>,
}

impl Sides {
    pub(super) fn resolve(
        domain: Domain<'_>,
        medium: &Medium<'_>,
        alpha: &CellField,
        split: Option<&SplitMesh>,
        periodic: [bool; 3],
        conditions: &[Condition<'_>],
    ) -> Result<Self, Error> {
        let Domain::Mesh(mesh) = domain else {
            return Self::on_grid(&medium.cavities, periodic, conditions);
        };
        if periodic.contains(&true) {
            domain.periodic_grid()?;
        }
        Self::on_mesh(mesh, alpha, split, conditions)
    }

    fn on_grid(
        cavities: &[Cavity<'_>],
        periodic: [bool; 3],
        conditions: &[Condition<'_>],
    ) -> Result<Self, Error> {
        let walls: Vec<Side> = cavities.iter().map(|cavity| cavity.name.as_str().into()).collect();
        if let Some(taken) = walls.iter().find(|wall| !matches!(wall, Side::Named(_))) {
            return Err(Error::Invalid(format!(
                "a cavity is named {taken}, like a side of the grid\n  give it another name"
            )));
        }
        let mut sides = Self { of_cavities: vec![None; walls.len()], ..Self::default() };
        for (number, Condition { side, .. }) in conditions.iter().enumerate() {
            if let Some(place) = side.place_on_a_box() {
                require(!periodic[place / 2], || {
                    let axis = Axis::ALL[place / 2];
                    format!(
                        "the side {side} has a condition, but the grid is periodic along {axis}\n  drop one of the two"
                    )
                })?;
                sides.of_a_grid[place] = Some(number);
            } else if *side == Side::All {
                sides.of_a_grid = from_fn(|place| (!periodic[place / 2]).then_some(number));
            } else if walls.contains(side) {
                let named =
                    sides.of_cavities.iter_mut().zip(&walls).filter(|(_, wall)| *wall == side);
                named.for_each(|(condition, _)| *condition = Some(number));
            } else {
                let known = Side::OF_A_BOX.iter().chain([&Side::All]).chain(&walls);
                let known = known.map(Side::to_string).collect::<Vec<_>>().join(", ");
                return Err(MeshError::UnknownSide { side: side.to_string(), known }.into());
            }
        }
        Ok(sides)
    }

    fn on_mesh(
        mesh: &TetMesh,
        alpha: &CellField,
        split: Option<&SplitMesh>,
        conditions: &[Condition<'_>],
    ) -> Result<Self, Error> {
        let (mut sides, mut triangles) = (Self::default(), BTreeMap::new());
        for (number, Condition { side, .. }) in conditions.iter().enumerate() {
            triangles
                .extend(mesh.triangles_on(side)?.into_iter().map(|triangle| (triangle, number)));
        }
        let tetrahedra = mesh.tetrahedra_at(&triangles.keys().copied().collect::<Vec<_>>());
        for ((triangle, number), tetrahedra) in triangles.into_iter().zip(tetrahedra.iter()) {
            require(!tetrahedra.is_empty(), || {
                let (side, centre) = (&conditions[number].side, mesh.triangle(triangle).centroid());
                format!(
                    "a triangle of the side {side} near {centre:?} is no face of a tetrahedron\n  mesh the surface and the volume together"
                )
            })?;
            let conducting = tetrahedra.iter().filter(|&&element| alpha.conducts(element));
            let mut faces = conducting
                .map(|&it| split.map_or(triangle, |split| split.face_of(mesh, it, triangle)));
            let Some(face) = faces.next() else { continue };
            require(faces.all(|other| other == face), || {
                let side = &conditions[number].side;
                format!(
                    "the side {side} lies on a contact, where u has two values\n  drop its condition, or the contact"
                )
            })?;
            sides.of_a_mesh.push((face, number));
        }
        Ok(sides)
    }
}
