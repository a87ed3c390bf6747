//! The cells that a sample is made of. All that differs between voxels and tetrahedra after α is
//! known lies behind [`Geometry`], with a file for each.

mod frame;
mod grid;
mod mesh;

use wirebasket_io::{Array, PendingFile};
use wirebasket_solver::{Point, Scheme, Tensor, TetMesh, VoxelGrid, Window};

pub use self::frame::{Frame, Plane};
pub use self::grid::VOXELS;
pub use self::mesh::TETRAHEDRA;
use crate::error::Result;
use crate::fields::Fields;
use crate::loading::Loading;
use crate::output::DataSet;

pub trait Geometry: Send + Sync {
    fn kind(&self) -> &'static CellKind;

    /// The grid, if the cells can be addressed by windows.
    fn grid(&self) -> Option<VoxelGrid>;

    fn mesh(&self) -> Option<&TetMesh> {
        None
    }

    fn frame(&self) -> Frame;

    /// The picture through the middle, with these axes across, up and normal to it.
    fn middle_plane(&self, axes: [usize; 3]) -> Plane;

    /// Visits each pixel that lies in one of this rank's cells, for each of the planes in turn.
    fn sample(&self, planes: &[Plane], fields: &Fields<'_>, visit: &mut dyn FnMut(Reading));

    fn write_vtk(
        &self,
        file: &mut PendingFile,
        data_set: DataSet,
        cells: &Window,
        arrays: &[Array<'_>],
    ) -> Result<()>;
}

/// The fields at one pixel of a picture.
pub struct Reading {
    pub plane: usize,
    pub pixel: usize,
    pub alpha: Tensor,
    pub u: f64,
    pub flux: Point,
}

/// What is known of a geometry from its file's format alone, before it is read.
pub struct CellKind {
    /// As in "… cannot be written".
    pub name: &'static str,
    /// Whether it makes a VTK image, and ranks may each hold a window of it.
    pub has_windows: bool,
    /// Those of the result files, in words.
    pub extensions: &'static str,
    /// The default for a conductivity.
    pub scheme: Scheme,
    /// Adds the load that a comparison takes if it is given none.
    pub add_usual_load: fn(Loading) -> Loading,
    /// That load, in words.
    pub usual_load: &'static str,
}
