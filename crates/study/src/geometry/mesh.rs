//! Tetrahedra as a geometry.

use wirebasket_io::{Array, PendingFile, write_vtu};
use wirebasket_mesh::Bounds;
use wirebasket_solver::{ElementId, Scheme, Side, TetMesh, VoxelGrid, Window};

use super::{CellKind, Frame, Geometry, Plane, Reading};
use crate::error::Result;
use crate::fields::Fields;
use crate::loading::Term;
use crate::output::DataSet;

const PIXELS_A_SIDE: usize = 400;
/// A pixel on a face between two tetrahedra must not be lost to rounding.
const BARYCENTRIC_SLACK: f64 = 1e-9;

pub const TETRAHEDRA: CellKind = CellKind {
    name: "a mesh",
    has_windows: false,
    extensions: ".vtu, .pvtu or .npy",
    scheme: Scheme::P1,
    add_usual_load: |loading| loading.source(Term::Uniform(1.0)).dirichlet(Side::All, 0.0),
    usual_load: "f = 1 and u = 0 on the boundary",
};

impl Geometry for TetMesh {
    fn kind(&self) -> &'static CellKind {
        &TETRAHEDRA
    }

    fn grid(&self) -> Option<VoxelGrid> {
        None
    }

    fn mesh(&self) -> Option<&TetMesh> {
        Some(self)
    }

    fn frame(&self) -> Frame {
        let bounds = self.bounds();
        Frame::new(bounds.min(), bounds.max())
    }

    fn middle_plane(&self, axes: [usize; 3]) -> Plane {
        Plane { axes, depth: 0.5, shape: [PIXELS_A_SIDE; 2] }
    }

    fn sample(&self, planes: &[Plane], fields: &Fields<'_>, visit: &mut dyn FnMut(Reading)) {
        let solution = fields.solution;
        let (alpha, flux) = (solution.alpha(), solution.flux_density());
        for (number, plane) in planes.iter().enumerate() {
            for_each_pixel(self, plane, solution.u(), |pixel, cell, u| {
                let (alpha, flux) = (alpha.get(cell), flux[cell.index()]);
                visit(Reading { plane: number, pixel, alpha, u, flux });
            });
        }
    }

    fn write_vtk(
        &self,
        file: &mut PendingFile,
        _: DataSet,
        _: &Window,
        arrays: &[Array<'_>],
    ) -> Result<()> {
        Ok(write_vtu(file, self, arrays)?)
    }
}

/// Visits each pixel that lies in a tetrahedron, with that one and u there.
fn for_each_pixel(
    mesh: &TetMesh,
    plane: &Plane,
    u: &[f64],
    mut visit: impl FnMut(usize, ElementId, f64),
) {
    let (frame, [across, up, normal]) = (mesh.frame(), plane.axes);
    let level = frame.coordinate(normal, plane.depth);
    for (element, nodes) in ElementId::range(mesh.tetrahedra().len()).zip(mesh.tetrahedra()) {
        let tetrahedron = mesh.tetrahedron(element);
        let bounds = Bounds::around(tetrahedron.corners());
        let (min, max) = (bounds.min(), bounds.max());
        if !(min[normal]..=max[normal]).contains(&level) {
            continue;
        }
        let pixel = |axis, at| (frame.fraction(axis, at) * PIXELS_A_SIDE as f64) as usize;
        let [first, last] = [min, max].map(|corner| {
            [across, up].map(|axis| pixel(axis, corner[axis]).min(PIXELS_A_SIDE - 1))
        });
        let covered = Window::new([first[0], first[1], 0], [last[0] + 1, last[1] + 1, 1]);
        for [column, row, _] in covered.places() {
            let fractions = plane.fractions([column, row]);
            let point = [0, 1, 2].map(|axis| frame.coordinate(axis, fractions[axis]));
            let weights = tetrahedron.barycentric(point);
            if weights.iter().all(|&weight| weight > -BARYCENTRIC_SLACK) {
                let terms = nodes.iter().zip(weights).map(|(node, w)| w * u[node.index()]);
                visit(plane.pixel([column, row]), element, terms.sum());
            }
        }
    }
}
