//! The paper's vertex space (section 4.2).

use wirebasket_interface::{Component, Entity};

use super::patch_problem::PatchProblem;
use crate::{CoarseSpace, Eigenproblem, Modes, SchwarzError, Setting, Traces};

/// A function for each vertex, extended along the edges by a_E, and the lowest eigenfunctions of
/// a_E on each edge and of a_{F,I} on each face.
#[derive(Clone, Copy, Debug, Default)]
pub struct Vertex {
    faces: Modes,
    edges: Modes,
}

impl Vertex {
    /// Keeps these modes on each face and on each edge.
    pub fn new(faces: Modes, edges: Modes) -> Self {
        Self { faces, edges }
    }
}

impl CoarseSpace for Vertex {
    fn traces(
        &self,
        setting: &Setting<'_>,
        component: Component<'_>,
    ) -> Result<Traces, SchwarzError> {
        let (topology, mut traces) = (setting.topology()?, Traces::on(component));
        for entity in topology.entities(component) {
            if let Entity::Face(face) = &entity {
                let problem = PatchProblem::new(setting, component, face, |medium, face| {
                    medium.face_interior(face)
                })?;
                problem.enrich(Eigenproblem::FaceInterior, self.faces, &mut traces)?;
            } else if let Entity::Edge(edge) = &entity {
                let problem =
                    PatchProblem::new(setting, component, edge, |medium, edge| medium.edge(edge))?;
                problem.extend_from_rim(&mut traces)?;
                problem.enrich(Eigenproblem::Edge, self.edges, &mut traces)?;
            } else if let Entity::Vertex(node) = entity {
                let place = component
                    .unknowns()
                    .partition_point(|&unknown| topology.numbering().node_of(unknown) < node);
                traces.function(setting.function_at(component.unknowns()[place]))[place] = 1.0;
            }
        }
        Ok(traces)
    }

    fn needs_tetrahedra(&self) -> bool {
        true
    }
}
