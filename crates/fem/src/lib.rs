#![doc = include_str!("../README.md")]

mod assembly;
mod block;
mod cell_field;
mod contacts;
mod element;
mod element_list;
mod lattice;
mod tensor;
mod tensor_lattice;
mod tetrahedra;
mod voxel_energy;
mod voxel_flux;
mod voxels;

pub use assembly::assemble;
pub use cell_field::CellField;
pub use contacts::{ContactCrossing, LabelContacts};
pub use element::{ElementMatrices, ElementNetwork};
pub use element_list::{ElementError, ElementList};
pub use tensor::{Tensor, TensorError};
pub use tetrahedra::Tetrahedra;
pub use voxels::{BoundaryShare, Scheme, Voxels};
