//! Linear elements on tetrahedra.

use std::array::from_fn;

use wirebasket_mesh::{Connectivity, ElementId, NodeId, Point, TetMesh};

use crate::{CellField, ElementMatrices, ElementNetwork};

/// The form ∫ α∇u·∇v for piecewise linear functions on a mesh.
#[derive(Clone, Copy, Debug)]
pub struct Tetrahedra<'a> {
    mesh: &'a TetMesh,
    alpha: &'a CellField,
}

impl<'a> Tetrahedra<'a> {
    /// `alpha` has a value for each tetrahedron.
    pub fn new(mesh: &'a TetMesh, alpha: &'a CellField) -> Self {
        Self { mesh, alpha }
    }

    /// The mesh.
    pub fn mesh(&self) -> &'a TetMesh {
        self.mesh
    }

    /// The coefficient.
    pub fn alpha(&self) -> &'a CellField {
        self.alpha
    }

    /// −α∇u in one tetrahedron, from u at each node of the mesh.
    pub fn flux(&self, element: ElementId, u: &[f64]) -> Point {
        self.alpha.get(element).apply(self.descent(element, u))
    }

    /// ∫ α∇u·∇u over one tetrahedron.
    pub fn energy(&self, element: ElementId, u: &[f64]) -> f64 {
        let descent = self.descent(element, u);
        let terms = self.alpha.get(element).apply(descent).into_iter().zip(descent);
        self.mesh.tetrahedron(element).volume() * terms.map(|(a, b)| a * b).sum::<f64>()
    }

    /// −∇u.
    fn descent(&self, element: ElementId, u: &[f64]) -> Point {
        let values = self.mesh.tetrahedra()[element.index()].map(|node| u[node.index()]);
        let gradients = self.mesh.tetrahedron(element).gradients();
        from_fn(|axis| {
            (1..4).map(|corner| (values[0] - values[corner]) * gradients[corner][axis]).sum()
        })
    }
}

impl Connectivity for Tetrahedra<'_> {
    fn node_count(&self) -> usize {
        self.mesh.node_count()
    }

    fn element_count(&self) -> usize {
        self.mesh.element_count()
    }

    #[inline]
    fn nodes_of(&self, element: ElementId) -> &[NodeId] {
        self.mesh.nodes_of(element)
    }
}

impl ElementMatrices for Tetrahedra<'_> {
    #[inline(always)]
    fn matrix(&self, element: ElementId, network: &mut ElementNetwork) {
        let (shape, alpha) = (self.mesh.tetrahedron(element), self.alpha.get(element));
        let (gradients, volume) = (shape.gradients(), shape.volume());
        let weight = |a: usize, b: usize| {
            let (flux, gradient) = (alpha.apply(gradients[a]), gradients[b]);
            -volume * (flux[0] * gradient[0] + flux[1] * gradient[1] + flux[2] * gradient[2])
        };
        #[rustfmt::skip]
        network.set_packed(4, &[
            0.0,
            weight(1, 0), 0.0,
            weight(2, 0), weight(2, 1), 0.0,
            weight(3, 0), weight(3, 1), weight(3, 2), 0.0,
        ]);
    }
}
