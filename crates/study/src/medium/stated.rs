//! The materials that a mesh's file states, beside those that the user gives.

use std::collections::BTreeSet;

use wirebasket_io::FileMaterials;
use wirebasket_solver::{CellField, ElementId, Region, Tensor, TetMesh};

use super::mesh::members;
use crate::error::{Error, Result};
use crate::materials::{DEFAULT, Materials};
use crate::message::Message;
use crate::remedy::Remedy;
use crate::session::Session;
use crate::text;

/// Where a tetrahedron's α comes from.
#[derive(Clone, Copy)]
enum Source<'a> {
    /// The user names a region of it.
    Named(&'a Tensor),
    Outside,
    File,
    /// The user's default, if any.
    Default(Option<&'a Tensor>),
}

pub struct Stated<'a> {
    mesh: &'a TetMesh,
    file: &'a FileMaterials,
    given: &'a Materials,
    sources: Vec<Source<'a>>,
}

impl<'a> Stated<'a> {
    pub fn new(mesh: &'a TetMesh, file: &'a FileMaterials, given: &'a Materials) -> Result<Self> {
        let default = given.named.iter().rfind(|it| it.name == DEFAULT).map(|it| &it.alpha);
        let source = |cell| match file.name(cell) {
            Some(_) if given.are_stated => Source::File,
            _ => Source::Default(default),
        };
        let mut sources: Vec<_> = ElementId::range(mesh.tetrahedra().len()).map(source).collect();
        for material in given.named.iter().filter(|material| material.name != DEFAULT) {
            for cell in members(mesh, std::slice::from_ref(&material.name))? {
                sources[cell.index()] = Source::Named(&material.alpha);
            }
        }
        members(mesh, &given.outside)?.iter().for_each(|it| sources[it.index()] = Source::Outside);
        Ok(Self { mesh, file, given, sources })
    }

    fn cells(&self) -> impl Iterator<Item = (ElementId, Source<'a>)> {
        ElementId::range(self.sources.len()).zip(self.sources.iter().copied())
    }

    /// The file's α, but where the user gives another.
    pub fn alpha(&self) -> Result<CellField> {
        let alpha = |(cell, source)| match source {
            Source::Named(alpha) | Source::Default(Some(alpha)) => Ok(*alpha),
            Source::Outside => Ok(Tensor::default()),
            Source::File => Ok(self.file.conductivity(cell)?.map(Tensor::from).unwrap_or_default()),
            Source::Default(None) => Err(self.lacks_a_material(cell)),
        };
        let alphas = self.cells().map(alpha).collect::<Result<Vec<_>>>()?;
        Ok(CellField::from_fn(alphas.len(), |cell| alphas[cell.index()]))
    }

    fn lacks_a_material(&self, cell: ElementId) -> Error {
        let regions = self.mesh.regions().iter().filter(|it| it.members().contains(&cell));
        let Some(region) = regions.min_by_key(|region| region.members().len()) else {
            let cause = "the file states no conductivity for some elements outside all regions";
            return Error::new(cause, Remedy::AddDefaultMaterial);
        };
        let key = Region::name(region).map_or(region.tag().to_string(), str::to_owned);
        let cause = format!("the file states no conductivity for region {region}");
        Error::new(cause, Remedy::AddMaterial(key))
    }

    /// Says what the file states and the solve does not use.
    pub fn remark(&self, session: &Session) {
        let (mut ignored, mut replaced, mut turned) =
            (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
        let mut doubts = Vec::new();
        let is_given_otherwise = self.given.by_cell.is_some() || !self.given.phases.is_empty();
        for (cell, source) in self.cells() {
            match source {
                Source::Outside => {}
                Source::File => {
                    doubts.extend(self.file.doubt(cell).filter(|it| !doubts.contains(it)))
                }
                Source::Default(_) if !is_given_otherwise => ignored.extend(self.file.name(cell)),
                _ => replaced.extend(self.file.name(cell)),
            }
            if let Source::Named(alpha) | Source::Default(Some(alpha)) = source {
                turned.extend(self.file.orientation(cell).filter(|_| alpha.component_count() > 1));
            }
        }
        session.pass_on(doubts);
        if !ignored.is_empty() {
            let fact = format!(
                "the file's conductivities are ignored, for {}",
                text::list(ignored.iter())
            );
            session.warn(Message::new(fact, Remedy::UseStatedMaterials));
        }
        if !replaced.is_empty() {
            let names = text::list(replaced.iter());
            session
                .note(format!("the α that is given replaces the file's conductivity for {names}"));
        }
        if !turned.is_empty() {
            session.warn(format!(
                "the file's orientation is ignored where α is given (*ORIENTATION {})\n  \
                 give that α along x, y and z, or state it in the file as a *CONDUCTIVITY",
                text::list(turned.iter())
            ));
        }
    }
}
