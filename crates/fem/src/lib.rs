//! Coefficients, element matrices and assembly for Wirebasket.
//!
//! A problem is a sum of small positive semi-definite [`ElementMatrices`]. A voxel grid with a
//! scalar or diagonal α skips them: it is a seven-point lattice, which [`Voxels`] builds directly.
//!
//! ```
//! use wirebasket_fem::{CellField, Tetrahedra, assemble};
//! use wirebasket_mesh::VoxelGrid;
//!
//! let mesh = VoxelGrid::unit_cube(2).tetrahedra()?;
//! let alpha = CellField::uniform(3.0);
//! let matrix: sprs::CsMat<f64> = assemble(&Tetrahedra::new(&mesh, &alpha)).to_matrix();
//! assert!((matrix[[13, 13]] - 9.0).abs() < 1e-12);
//! # Ok::<(), wirebasket_mesh::MeshError>(())
//! ```

mod assembly;
mod cell_field;
mod element;
mod element_list;
mod lattice;
mod tensor;
mod tetrahedra;
mod voxel_flux;
mod voxels;

pub use assembly::assemble;
pub use cell_field::CellField;
pub use element::{ElementMatrices, ElementNetwork};
pub use element_list::{ElementError, ElementList};
pub use tensor::{Tensor, TensorError};
pub use tetrahedra::Tetrahedra;
pub use voxels::{BoundaryShare, Scheme, Voxels};
