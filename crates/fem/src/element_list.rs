//! Stored element matrices: the caller's own, or those of a coarse level.

use wirebasket_mesh::{Connectivity, ElementId, Lists, NodeId};

use crate::{ElementMatrices, ElementNetwork};

/// Entries may differ from symmetry and semi-definiteness by this share of the diagonal.
const ROUNDING: f64 = 1e-10;

/// An element that cannot be used.
#[derive(Clone, Debug, thiserror::Error)]
#[error("element {element} {cause}")]
pub struct ElementError {
    element: ElementId,
    cause: String,
}

/// Elements with any numbers of nodes, and their matrices.
#[derive(Clone, Debug, Default)]
pub struct ElementList {
    node_count: usize,
    nodes: Lists<NodeId>,
    matrices: Vec<Box<[f64]>>,
}

impl ElementList {
    /// No elements yet, on this many nodes.
    pub fn new(node_count: usize) -> Self {
        Self { node_count, ..Self::default() }
    }

    /// Adds an element with its symmetric positive semi-definite matrix, given row by row.
    pub fn push(&mut self, nodes: &[NodeId], matrix: &[f64]) -> Result<(), ElementError> {
        if let Some(cause) = self.fault_in(nodes, matrix) {
            return Err(ElementError { element: ElementId::new(self.nodes.len()), cause });
        }
        let mut network = ElementNetwork::default();
        network.set_matrix(nodes.len(), matrix);
        self.push_packed(nodes.iter().copied(), network.packed().into());
        Ok(())
    }

    /// Adds an element without checks. See [`ElementNetwork::packed`].
    pub fn push_packed(&mut self, nodes: impl IntoIterator<Item = NodeId>, packed: Box<[f64]>) {
        self.nodes.push(nodes);
        self.matrices.push(packed);
    }

    fn fault_in(&self, nodes: &[NodeId], matrix: &[f64]) -> Option<String> {
        let size = nodes.len();
        if let Some(node) = nodes.iter().find(|node| node.index() >= self.node_count) {
            return Some(format!("uses node {node}, but there are only {} nodes", self.node_count));
        }
        if let Some(place) = (0..size).find(|&place| nodes[..place].contains(&nodes[place])) {
            return Some(format!("lists node {} twice", nodes[place]));
        }
        if matrix.len() != size * size {
            return Some(format!(
                "has {size} nodes, so it needs {} entries, not {}",
                size * size,
                matrix.len()
            ));
        }
        let scale =
            (0..size).map(|row| matrix[row * size + row].abs()).fold(f64::MIN_POSITIVE, f64::max);
        let skew =
            |entry: usize| (matrix[entry] - matrix[entry % size * size + entry / size]).abs();
        let cause = if !matrix.iter().all(|entry| entry.is_finite()) {
            "has an entry that is not a finite number"
        } else if (0..matrix.len()).any(|entry| skew(entry) > ROUNDING * scale) {
            "is not symmetric"
        } else if !has_positive_pivots(size, matrix.iter().map(|entry| entry / scale).collect()) {
            "is not positive semi-definite"
        } else {
            return None;
        };
        Some(cause.to_owned())
    }
}

fn has_positive_pivots(size: usize, mut matrix: Vec<f64>) -> bool {
    (0..size).all(|column| {
        let pivot = matrix[column * size + column] + ROUNDING;
        for row in column + 1..size {
            let share = matrix[row * size + column] / pivot;
            (column + 1..=row).for_each(|other| {
                matrix[row * size + other] -= share * matrix[other * size + column]
            });
        }
        pivot > 0.0
    })
}

impl Connectivity for ElementList {
    fn node_count(&self) -> usize {
        self.node_count
    }

    fn element_count(&self) -> usize {
        self.nodes.len()
    }

    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        &self.nodes[element.index()]
    }
}

impl ElementMatrices for ElementList {
    fn matrix(&self, element: ElementId, network: &mut ElementNetwork) {
        network.set_packed(self.nodes_of(element).len(), &self.matrices[element.index()]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn faulty_elements_are_refused_by_cause() {
        let refusal = |nodes: [usize; 2], matrix: &[f64]| {
            ElementList::new(2).push(&nodes.map(NodeId::new), matrix).unwrap_err().to_string()
        };
        assert!(refusal([0, 2], &[0.0; 4]).contains("node 2"));
        assert!(refusal([1, 1], &[0.0; 4]).contains("twice"));
        assert!(refusal([0, 1], &[0.0; 3]).contains("4 entries"));
        assert!(refusal([0, 1], &[1.0, 0.5, 0.0, 1.0]).contains("symmetric"));
        assert!(refusal([0, 1], &[1.0, 2.0, 2.0, 1.0]).contains("semi-definite"));
        assert!(refusal([0, 1], &[1.0, 0.0, 0.0, f64::NAN]).contains("finite"));
    }
}
