//! A tetrahedral mesh as a medium.

use std::sync::Arc;

use wirebasket_mesh::Connectivity;
use wirebasket_solver::{
    Axis, CellField, ElementId, Problem, ProblemBuilder, Region, Scheme, Side, Surface, Tensor,
    TetMesh,
};

use super::stated::Stated;
use super::{Groups, Medium, Regions, Survey};
use crate::conductivity::Measurement;
use crate::contents::MeshContents;
use crate::error::{Error, Result, refuse_if};
use crate::geometry::Geometry;
use crate::loading::{Loading, side_toward};
use crate::materials::{Contact, DEFAULT, Material, Materials};
use crate::pores::{Clusters, PoreSpace, Surroundings};
use crate::remedy::Remedy;
use crate::session::Session;
use crate::text;

pub struct MeshMedium {
    mesh: Arc<TetMesh>,
    /// The share of the bounding box that is not outside.
    filling: f64,
    materials: Vec<Material>,
    by_cell: Option<CellField>,
    contacts: Vec<Contact>,
    /// The names that the user has for regions, the more telling last.
    typed: Vec<String>,
    /// The tetrahedra of the phases, if α comes from those.
    pores: Option<Vec<ElementId>>,
}

impl MeshMedium {
    pub fn new(
        session: &Session,
        contents: MeshContents,
        given: &Materials,
        loading: &Loading,
    ) -> Result<Self> {
        let named = given.named.iter().map(|material| &material.name);
        let sides = loading.conditions.iter().map(|condition| &condition.name);
        let mut names = named.chain(&given.phases).chain(&given.outside).chain(sides);
        names.try_for_each(|name| contents.check_name(name))?;
        let surfaces = given.contacts.iter().map(|contact| contact.name.as_str());
        surfaces.chain(given.contact_sides()).try_for_each(|name| contents.check_name(name))?;
        let mesh = contents.mesh;
        check_no_label_is_a_side(&mesh, loading)?;
        let given =
            &Materials { by_cell: given.by_cell.clone().or(contents.alpha), ..given.clone() };

        let mut materials = given.listed()?;
        let names = materials.iter().map(|material| &material.name).chain(&given.outside);
        refuse_if(
            mesh.regions().is_empty() && { names }.any(|name| name != DEFAULT),
            "the mesh has no regions",
            Remedy::NameRegionArray,
        )?;
        remark_on_connections(session, &mesh);
        check_ends(session, &mesh, loading.conditions.iter().map(|it| it.name.as_str().into()));
        let outside = members(&mesh, &given.outside)?;
        let is_inside = |element: &ElementId| outside.binary_search(element).is_err();
        let count = mesh.tetrahedra().len();
        refuse_if(outside.len() == count, "all is outside the sample", "name less as outside")?;

        let mut by_cell = given.by_cell.clone();
        if let Some(file) = &contents.materials {
            let stated = Stated::new(&mesh, file, given)?;
            if given.are_stated {
                (by_cell, materials) = (Some(stated.alpha()?), Vec::new());
            }
            stated.remark(session);
        }
        if let Some(alpha) = by_cell.as_mut().filter(|_| !outside.is_empty()) {
            let kept = |cell| if is_inside(&cell) { alpha.get(cell) } else { Tensor::default() };
            // The solver refuses a field of another length.
            if alpha.cell_count().is_none_or(|cells| cells == count) {
                *alpha = CellField::from_fn(count, kept);
            }
        } else if !outside.is_empty() {
            let material =
                |name: &str, alpha: f64| Material { name: name.into(), alpha: alpha.into() };
            materials.extend(materials.is_empty().then(|| material(DEFAULT, 1.0)));
            materials.extend(given.outside.iter().map(|name| material(name, 0.0)));
        }
        let pores =
            (!given.phases.is_empty()).then(|| members(&mesh, &given.phases)).transpose()?;
        let pores = pores.map(|pores| pores.into_iter().filter(is_inside).collect());
        let filling = if outside.is_empty() {
            1.0
        } else {
            1.0 - volume_of(&mesh, outside) / box_volume(&mesh)
        };
        let contacts = given.contacts.iter().map(|it| placed(&mesh, it)).collect::<Result<_>>()?;
        let named = given.named.iter().map(|it| &it.name).filter(|name| *name != DEFAULT);
        let typed = named.chain(&given.phases).chain(&given.outside).cloned().collect();
        Ok(Self { mesh, filling, materials, by_cell, contacts, typed, pores })
    }
}

impl Medium for MeshMedium {
    fn geometry(&self) -> Arc<dyn Geometry> {
        self.mesh.clone()
    }

    fn unloaded(&self, _: &Session, scheme: Scheme, _: &Loading) -> Result<ProblemBuilder<'_>> {
        let cause = "the cell scheme is for voxels, and this is a mesh";
        refuse_if(scheme != Scheme::P1, cause, Remedy::LeaveOutScheme)?;
        let mut problem = Problem::on(&*self.mesh);
        if let Some(alpha) = &self.by_cell {
            problem = problem.cell_coefficients(alpha.clone());
        }
        for Material { name, alpha } in &self.materials {
            problem = match name.as_str() {
                DEFAULT => problem.default_material(*alpha),
                region => problem.material(region, *alpha),
            };
        }
        for Contact { name, sides, resistance } in &self.contacts {
            problem = match sides {
                Some([first, second]) => problem.contact(first, second, *resistance),
                None => problem.surface_contact(name, *resistance),
            };
        }
        Ok(problem)
    }

    fn regions(&self) -> Option<&dyn Regions> {
        Some(self)
    }

    fn groups(&self) -> Groups {
        let (typed, contacts) = (self.typed.clone(), self.contacts.clone());
        Groups::Regions { mesh: Arc::clone(&self.mesh), typed, contacts }
    }

    fn filling(&self) -> f64 {
        self.filling
    }

    fn check_cross_sections(&self, session: &Session, axes: &[Axis]) -> Result<()> {
        let ends = axes.iter().flat_map(|axis| [axis.low_side(), axis.high_side()]);
        check_ends(session, &self.mesh, ends);
        Ok(())
    }

    fn survey(&self, _: &Session, _: &Measurement) -> Result<Survey> {
        let Some(pores) = &self.pores else { return Ok(Survey::default()) };
        let whole = self.filling * box_volume(&self.mesh);
        let clusters = Clusters::of_tetrahedra(&self.mesh, pores);
        let pore_space = PoreSpace {
            porosity: volume_of(&self.mesh, pores.iter().copied()) / whole,
            connected: Axis::ALL
                .map(|axis| clusters.reach(axis, Surroundings::Insulated).through / whole),
        };
        Ok(Survey { pore_space: Some(pore_space), ..Survey::default() })
    }
}

impl Regions for MeshMedium {
    fn add_sources<'a>(
        &'a self,
        _: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
    ) -> Result<ProblemBuilder<'a>> {
        Ok(named.iter().fold(problem, |problem, (name, f)| problem.region_source(name, *f)))
    }

    fn add_reactions<'a>(
        &'a self,
        _: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
        _: f64,
    ) -> Result<ProblemBuilder<'a>> {
        Ok(named.iter().fold(problem, |problem, (name, c)| problem.region_reaction(name, *c)))
    }
}

/// A contact as the mesh knows it. A surface's own name may hold a comma.
fn placed(mesh: &TetMesh, contact: &Contact) -> Result<Contact> {
    if !Surface::select(mesh.surfaces(), &contact.name).is_empty() {
        return Ok(Contact { sides: None, ..contact.clone() });
    }
    let Some(sides) = &contact.sides else {
        let known = match mesh.surfaces() {
            [] => "the mesh has none".into(),
            surfaces => format!("use one of: {}", text::list(surfaces.iter())),
        };
        let cause = format!("the surface {:?} of a contact is unknown", contact.name);
        return Err(Error::new(cause, format!("{known}; or name two regions")));
    };
    refuse_if(mesh.regions().is_empty(), "the mesh has no regions", Remedy::NameRegionArray)?;
    members(mesh, sides).map(|_| contact.clone())
}

/// A mesh may have a surface whose name looks like a label's side.
fn check_no_label_is_a_side(mesh: &TetMesh, loading: &Loading) -> Result<()> {
    let is_surface = |side: &String| mesh.surfaces().iter().any(|it| it.name() == Some(side));
    match loading.cavities().iter().map(|label| side_toward(label)).find(|side| !is_surface(side)) {
        Some(side) => Err(Error::new(
            format!("the side {side} is for the labels of an image, and this is a mesh"),
            "make that wall a surface of the mesh, and give its tag or name",
        )),
        None => Ok(()),
    }
}

/// Warns of those of these sides that are uneven, or leave a part of their end of the mesh bare.
fn check_ends(session: &Session, mesh: &TetMesh, sides: impl Iterator<Item = Side>) {
    /// The rest may be the facets of a rounded edge.
    const WHOLE: f64 = 0.999;
    /// A relief above this share of the size may be a feature, such as a contact.
    const FLAT: f64 = 1e-4;
    let sides: Vec<Side> = sides.collect();
    for side in &sides {
        if let Some(depth) = mesh.unevenness_of_end(side).filter(|&depth| depth > FLAT) {
            session.warn(format!(
                "{side} is not quite flat: it takes faces that lie up to {} of the size behind its \
                 end\n  if that is not meant, name a surface of the mesh",
                text::percent(depth)
            ));
        }
    }
    // A side with no triangle at all is an error of its own.
    let share_of = |side: Side| {
        let share = mesh.share_of_end(&side).filter(|&share| 0.0 < share && share < WHOLE)?;
        Some(format!("{side} covers only {} of its end", text::percent(share)))
    };
    let partial: Vec<_> = sides.into_iter().filter_map(share_of).collect();
    if !partial.is_empty() {
        session.warn(format!(
            "{}: the rest stands back from the bounding box, and is no part of that side\n  \
             if that is not meant, make the end flat, or name a surface of the mesh",
            partial.join(", ")
        ));
    }
}

fn remark_on_connections(session: &Session, mesh: &TetMesh) {
    let unused = mesh.used_nodes().into_iter().filter(|is_used| !is_used).count();
    if unused > 0 {
        session
            .note(format!("left out {} that no tetrahedron uses", text::counted(unused, "node")));
    }
    if let pieces @ 2.. = mesh.piece_count() {
        session.warn(format!(
            "the mesh is in {} that share no node, so nothing flows between them\n  \
             if they are meant to touch, merge the nodes that coincide",
            text::counted(pieces, "piece")
        ));
    }
}

pub fn volume_of(mesh: &TetMesh, elements: impl IntoIterator<Item = ElementId>) -> f64 {
    elements.into_iter().fold(0.0, |sum, element| sum + mesh.tetrahedron(element).volume())
}

fn box_volume(mesh: &TetMesh) -> f64 {
    mesh.bounds().size().iter().product()
}

/// In ascending order, and each once, although regions may overlap.
pub(super) fn members(mesh: &TetMesh, regions: &[String]) -> Result<Vec<ElementId>> {
    let mut elements = Vec::new();
    for key in regions {
        let found = Region::select(mesh.regions(), key);
        if found.is_empty() {
            let remedy = format!("use one of: {}", text::list(mesh.regions().iter()));
            return Err(Error::new(format!("the region {key:?} is unknown"), remedy));
        }
        elements.extend(found.into_iter().flat_map(Region::members));
    }
    elements.sort_unstable();
    elements.dedup();
    Ok(elements)
}
