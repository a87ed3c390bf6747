//! Voxels as a geometry.

use wirebasket_io::{Array, PendingFile, write_voxel_vtu, write_vti};
use wirebasket_solver::{ElementId, Scheme, Side, VoxelGrid, Window};

use super::frame::centre_of;
use super::{CellKind, Frame, Geometry, Plane, Reading};
use crate::error::Result;
use crate::fields::Fields;
use crate::output::DataSet;

const MOST_PIXELS_A_SIDE: usize = 512;

pub const VOXELS: CellKind = CellKind {
    name: "voxels",
    has_windows: true,
    extensions: ".vti, .pvti, .vtu, .pvtu or .npy",
    scheme: Scheme::Cell,
    add_usual_load: |loading| loading.dirichlet(Side::XMin, 1.0).dirichlet(Side::XMax, 0.0),
    usual_load: "u = 1 on xmin and 0 on xmax",
};

impl Geometry for VoxelGrid {
    fn kind(&self) -> &'static CellKind {
        &VOXELS
    }

    fn grid(&self) -> Option<VoxelGrid> {
        Some(*self)
    }

    fn frame(&self) -> Frame {
        Frame::new([0.0; 3], self.size())
    }

    fn middle_plane(&self, axes @ [across, up, normal]: [usize; 3]) -> Plane {
        let cells = self.shape();
        let shape = [across, up].map(|axis| cells[axis].min(MOST_PIXELS_A_SIDE));
        Plane { axes, depth: centre_of(cells[normal] / 2, cells[normal]), shape }
    }

    fn sample(&self, planes: &[Plane], fields: &Fields<'_>, visit: &mut dyn FnMut(Reading)) {
        let &Fields { solution, scheme, .. } = fields;
        let corners = if scheme == Scheme::Cell { 1 } else { 8 };
        for (number, plane) in planes.iter().enumerate() {
            let cell_at = |place| {
                let fractions = plane.fractions(place);
                [0, 1, 2].map(|axis| (fractions[axis] * self.shape()[axis] as f64) as usize)
            };
            let [columns, rows] = plane.shape;
            let [first, last] = [[0, 0], [columns - 1, rows - 1]].map(cell_at);
            let cells = Window::new(first, last.map(|at| at + 1)).intersection(&solution.cells());
            let points = scheme.points(&cells);
            let (u, alpha, flux) = (
                solution.u_at(&points),
                solution.alpha_in(&cells),
                solution.flux_density_in(&cells),
            );
            for [column, row, _] in Window::whole([columns, rows, 1]).places() {
                let cell = cell_at([column, row]);
                if cells.contains(cell) {
                    let at = |corner| u[points.index_of(VoxelGrid::corner_of(cell, corner))];
                    visit(Reading {
                        plane: number,
                        pixel: plane.pixel([column, row]),
                        alpha: alpha.get(ElementId::new(cells.index_of(cell))),
                        u: (0..corners).map(at).sum::<f64>() / corners as f64,
                        flux: flux[cells.index_of(cell)],
                    });
                }
            }
        }
    }

    fn write_vtk(
        &self,
        file: &mut PendingFile,
        data_set: DataSet,
        cells: &Window,
        arrays: &[Array<'_>],
    ) -> Result<()> {
        Ok(match data_set {
            DataSet::Image => write_vti(file, self, cells, arrays),
            DataSet::Unstructured => write_voxel_vtu(file, self, cells, arrays),
        }?)
    }
}
