//! Tetrahedral meshes, voxel grids and their partitions for Wirebasket.
//!
//! ```
//! use wirebasket_mesh::{Partition, VoxelGrid};
//!
//! let mesh = VoxelGrid::unit_cube(4).tetrahedra()?;
//! let partition = Partition::bisection(&mesh, 8);
//! assert_eq!(partition.subdomain_count(), 8);
//! assert_eq!(mesh.boundary_triangles().len(), 6 * 4 * 4 * 2);
//! # Ok::<(), wirebasket_mesh::MeshError>(())
//! ```

mod bisection;
mod boundary;
mod connectivity;
mod error;
mod geometry;
mod grid;
mod group;
mod numbering;
mod partition;
mod side;
mod tet_mesh;
mod window;

pub use bisection::bisect;
pub use connectivity::Connectivity;
pub use error::MeshError;
pub use geometry::{Bounds, Point, Tetrahedron, Triangle};
pub use grid::VoxelGrid;
pub use group::{Group, Region, Surface};
pub use numbering::Numbering;
pub use partition::Partition;
pub use side::{Axis, Side};
pub use tet_mesh::TetMesh;
pub use window::Window;
pub use wirebasket_graph::{ElementId, Lists, NodeId, SubdomainId, UnknownId};
