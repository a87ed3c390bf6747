#![doc = include_str!("../README.md")]

mod cell_values;
mod compression;
mod cursor;
mod data_type;
mod detection;
mod disk;
mod error;
mod format;
mod frame;
mod input;
mod matrix;
mod memory;
mod mesh;
mod note;
mod npy;
mod numbers;
mod options;
mod runs;
mod text;
mod volume;
mod vtk;
mod write;

pub use cell_values::CellValues;
pub use data_type::DataType;
pub use error::{ErrorKind, IoError, Place};
pub use format::Format;
pub use input::{Input, open};
pub use matrix::{Csr, SparseMatrix, Vectors, check_vector_path, read_matrix, read_vectors};
pub use mesh::{CellBlock, FileMaterials, MeshArrays, MeshFile};
pub use note::Note;
pub use options::ReadOptions;
pub use volume::{Labels, Volume, Voxels};
pub use vtk::looks_like_regions;
pub use write::{
    Array, ArrayValue, MatrixEntry, PendingFile, create_shared_npy, discard_pending_files,
    piece_path, write_matrix, write_npy_grid, write_npy_list, write_npy_parts, write_npy_window,
    write_pvti, write_pvtu, write_vector, write_vectors, write_voxel_vtu, write_vti, write_vtu,
};
