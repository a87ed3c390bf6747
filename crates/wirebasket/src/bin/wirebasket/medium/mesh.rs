//! A tetrahedral mesh as a medium.

use wirebasket::{ElementId, Problem, ProblemBuilder, Region, Tensor, TetMesh};
use wirebasket_graph::DisjointSets;

use crate::arguments::{MediumArgs, Named};
use crate::failure::{Result, refuse_if};
use crate::session::Session;
use crate::text;

pub struct MeshMedium {
    mesh: TetMesh,
    materials: Vec<Named<Tensor>>,
    pub porosity: Option<f64>,
}

impl MeshMedium {
    pub fn new(session: &Session, mesh: TetMesh, args: &MediumArgs) -> Result<Self> {
        let materials = args.materials();
        refuse_if(
            mesh.regions().is_empty() && materials.iter().any(|given| given.name != "default"),
            "the mesh has no regions",
            "use --material default=VALUE, or name a VTK file's array with --regions",
        )?;
        remark_on_connections(session, &mesh);
        let porosity = (!args.phase.is_empty()).then(|| share_of_the_box(&mesh, &args.phase));
        Ok(Self { mesh, materials, porosity })
    }

    pub fn problem(&self) -> ProblemBuilder<'_> {
        self.materials.iter().fold(Problem::on(&self.mesh), |problem, Named { name, value }| {
            match name.as_str() {
                "default" => problem.default_material(*value),
                region => problem.material(region, *value),
            }
        })
    }
}

fn remark_on_connections(session: &Session, mesh: &TetMesh) {
    let unused = count_unused_nodes(mesh);
    if unused > 0 {
        session
            .note(format!("left out {} that no tetrahedron uses", text::counted(unused, "node")));
    }
    if let pieces @ 2.. = count_pieces(mesh) {
        session.warn(format!(
            "the mesh is in {} that share no node, so nothing flows between them\n  \
             if they are meant to touch, merge the nodes that coincide",
            text::counted(pieces, "piece")
        ));
    }
}

fn count_unused_nodes(mesh: &TetMesh) -> usize {
    mesh.used_nodes().into_iter().filter(|is_used| !is_used).count()
}

/// The number of parts that share no node.
pub fn count_pieces(mesh: &TetMesh) -> usize {
    let mut sets = DisjointSets::new(mesh.points().len());
    for [first, others @ ..] in mesh.tetrahedra() {
        others.iter().for_each(|other| sets.join(first.index(), other.index()));
    }
    let (sets, _) = sets.into_labels();
    sets - count_unused_nodes(mesh)
}

pub fn volume_of(mesh: &TetMesh, elements: impl IntoIterator<Item = ElementId>) -> f64 {
    elements.into_iter().fold(0.0, |sum, element| sum + mesh.tetrahedron(element).volume())
}

fn share_of_the_box(mesh: &TetMesh, regions: &[String]) -> f64 {
    let regions = regions.iter().flat_map(|key| Region::select(mesh.regions(), key));
    let mut elements: Vec<_> = regions.flat_map(Region::members).copied().collect();
    // Regions may overlap.
    elements.sort_unstable();
    elements.dedup();
    volume_of(mesh, elements) / mesh.bounds().size().iter().product::<f64>()
}
