//! Mesh, image and result files for Wirebasket.
//!
//! [`open`] reads any supported input: a mesh whole, and a [`Volume`] one window at a time.
//! Each writer fills a [`PendingFile`], which appears at its path only when committed.
//!
//! ```
//! use wirebasket_io::{Array, Input, PendingFile, ReadOptions, Voxels, open, write_vti};
//! use wirebasket_mesh::VoxelGrid;
//!
//! # let folder = tempfile::tempdir()?;
//! # let (image, result) = (folder.path().join("rock.raw"), folder.path().join("alpha.vti"));
//! # std::fs::write(&image, [0, 1, 1, 0, 0, 0, 1, 1])?;
//! let options = ReadOptions::new().shape([2, 2, 2]).data_type("u8".parse()?);
//! let Input::Volume(volume) = open(&image, &options)? else { panic!("not an image") };
//! let grid = VoxelGrid::new(volume.shape(), [1.0; 3])?;
//! let mut output = PendingFile::create(&result)?;
//!
//! let Voxels::Labels(labels) = volume.read(&grid.cells())? else { panic!("not segmented") };
//! assert_eq!(labels.counts()[&0], 4);
//! let alpha = labels.map(|label| if label == 0 { 1.0 } else { 0.0 });
//!
//! write_vti(&mut output, &grid, &grid.cells(), &[Array::on_cells("alpha", &alpha)])?;
//! output.commit()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod data_type;
mod error;
mod format;
mod input;
mod memory;
mod mesh;
mod options;
mod runs;
mod text;
mod volume;
mod write;

pub use data_type::DataType;
pub use error::{ErrorKind, IoError, Place};
pub use format::Format;
pub use input::{Input, open};
pub use mesh::{MeshFile, Note};
pub use options::ReadOptions;
pub use volume::{Labels, Volume, Voxels};
pub use write::{
    Array, ArrayValue, MatrixEntry, PendingFile, create_shared_npy, piece_path, write_matrix,
    write_npy_grid, write_npy_list, write_npy_window, write_pvti, write_pvtu, write_vector,
    write_voxel_vtu, write_vti, write_vtu,
};
