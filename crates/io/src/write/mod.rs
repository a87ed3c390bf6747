//! Result files, each written whole or not at all.

mod array;
mod matrix_market;
mod npy;
mod pending;
mod sibling;
mod vectors;
mod vti;
mod vtk_xml;
mod vtu;

pub use self::array::{Array, ArrayValue};
pub use self::matrix_market::{MatrixEntry, write_matrix, write_vector};
pub use self::npy::{
    create_shared_npy, write_npy_grid, write_npy_list, write_npy_parts, write_npy_window,
};
pub use self::pending::PendingFile;
pub use self::sibling::discard_pending_files;
pub use self::vectors::write_vectors;
pub use self::vti::{write_pvti, write_vti};
pub use self::vtk_xml::piece_path;
pub use self::vtu::{write_pvtu, write_voxel_vtu, write_vtu};
