//! The tetrahedra that a rank holds: its own, and some layers around them.

use rayon::prelude::*;

use super::adjusted::Originals;
use crate::{CellField, ElementId, TetMesh};

/// In ascending order. The layers have conducting tetrahedra only.
pub(super) fn with_margin(
    mesh: &TetMesh,
    alpha: &CellField,
    originals: &Originals,
    is_own: impl Fn(ElementId) -> bool + Sync,
    layers: usize,
) -> Vec<ElementId> {
    const TASK: usize = 1 << 14;
    let tetrahedra = mesh.tetrahedra();
    let mut is_held: Vec<bool> =
        (0..tetrahedra.len()).into_par_iter().map(|index| is_own(ElementId::new(index))).collect();
    // The tetrahedra whose nodes have yet to be marked.
    let mut newest: Vec<usize> = Vec::new();
    let mut is_reached = Vec::new();
    if layers > 0 {
        newest.extend((0..is_held.len()).filter(|&element| is_held[element]));
        is_reached.resize(mesh.points().len(), false);
    }
    for _ in 0..layers {
        for &node in newest.iter().flat_map(|&element| &tetrahedra[element]) {
            is_reached[originals.of(node).index()] = true;
        }
        let touches = |&element: &usize| {
            let reached = tetrahedra[element].map(|node| is_reached[originals.of(node).index()]);
            reached != [false; 4] && alpha.conducts(ElementId::new(element))
        };
        newest = (is_held.par_chunks(TASK).enumerate())
            .flat_map_iter(|(task, is_held)| {
                let others = (task * TASK..).zip(is_held).filter(|&(_, &is_held)| !is_held);
                others.map(|(element, _)| element).filter(touches).collect::<Vec<_>>()
            })
            .collect();
        newest.iter().for_each(|&element| is_held[element] = true);
    }
    ElementId::range(is_held.len()).filter(|element| is_held[element.index()]).collect()
}
