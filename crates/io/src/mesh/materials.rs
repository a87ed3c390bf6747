//! The conductivities and material axes that a mesh file states.

use wirebasket_mesh::ElementId;

use crate::Note;
use crate::error::Result;
use crate::frame::Tensor;

/// What an Abaqus deck's sections say of each tetrahedron.
#[derive(Clone, Debug)]
pub struct FileMaterials {
    pub(super) sections: Vec<Section>,
    /// Each tetrahedron's place among them, or one beyond them.
    pub(super) section_of: Vec<u32>,
    pub(super) materials: Vec<Material>,
    pub(super) orientations: Vec<String>,
}

/// What some tetrahedra share.
#[derive(Clone, Debug)]
pub(super) struct Section {
    pub material: Option<usize>,
    /// Unless its axes are x, y and z.
    pub orientation: Option<usize>,
    /// A fault in it matters only to a user who asks for it.
    pub alpha: Option<Result<Tensor>>,
}

#[derive(Clone, Debug)]
pub(super) struct Material {
    pub name: String,
    pub doubt: Option<Note>,
}

impl FileMaterials {
    /// The name of a tetrahedron's material, if that has a conductivity.
    pub fn name(&self, element: ElementId) -> Option<&str> {
        Some(&self.material(element)?.name)
    }

    /// Its conductivity in the mesh's own axes: xx, yy, zz, xy, yz, xz.
    pub fn conductivity(&self, element: ElementId) -> Result<Option<[f64; 6]>> {
        self.section(element).and_then(|section| section.alpha.clone()).transpose()
    }

    /// What a user of that conductivity should be warned of.
    pub fn doubt(&self, element: ElementId) -> Option<&Note> {
        self.material(element)?.doubt.as_ref()
    }

    /// The name of its orientation, if that turns the material's axes away from the mesh's.
    pub fn orientation(&self, element: ElementId) -> Option<&str> {
        Some(&self.orientations[self.section(element)?.orientation?])
    }

    fn material(&self, element: ElementId) -> Option<&Material> {
        Some(&self.materials[self.section(element)?.material?])
    }

    fn section(&self, element: ElementId) -> Option<&Section> {
        self.sections.get(*self.section_of.get(element.index())? as usize)
    }
}
