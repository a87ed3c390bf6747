//! The paper's wire basket space (section 4.1).

use wirebasket_interface::{Component, Entity};

use super::patch_problem::PatchProblem;
use crate::{CoarseSpace, Eigenproblem, Modes, SchwarzError, Setting, Traces};

/// A function for each node of the wire basket, extended over the faces by a_F, and the lowest
/// eigenfunctions of a_F on each face.
#[derive(Clone, Copy, Debug, Default)]
pub struct WireBasket {
    faces: Modes,
}

impl WireBasket {
    /// Keeps these modes on each face.
    pub fn new(faces: Modes) -> Self {
        Self { faces }
    }
}

impl CoarseSpace for WireBasket {
    fn traces(
        &self,
        setting: &Setting<'_>,
        component: Component<'_>,
    ) -> Result<Traces, SchwarzError> {
        let mut traces = Traces::on(component);
        if let [Entity::Face(face)] = &setting.topology()?.entities(component)[..] {
            let problem =
                PatchProblem::new(setting, component, face, |medium, face| medium.face(face))?;
            problem.extend_from_rim(&mut traces)?;
            problem.enrich(Eigenproblem::Face, self.faces, &mut traces)?;
        } else {
            for (place, &unknown) in component.unknowns().iter().enumerate() {
                traces.function(setting.function_at(unknown))[place] = 1.0;
            }
        }
        Ok(traces)
    }

    fn needs_tetrahedra(&self) -> bool {
        true
    }
}
