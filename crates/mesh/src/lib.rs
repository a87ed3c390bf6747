#![doc = include_str!("../README.md")]

mod bisection;
mod boundary;
mod connectivity;
mod cracks;
mod ends;
mod error;
mod geometry;
mod grid;
mod group;
mod numbering;
mod orientation;
mod partition;
mod shares;
mod side;
mod tet_mesh;
mod window;

pub use bisection::bisect;
pub use connectivity::Connectivity;
pub use error::{MeshError, Rejection};
pub use geometry::{Bounds, Point, Tetrahedron, Triangle};
pub use grid::VoxelGrid;
pub use group::{Group, Region, Surface};
pub use numbering::Numbering;
pub use partition::Partition;
pub use side::{Axis, Side};
pub use tet_mesh::TetMesh;
pub use window::Window;
pub use wirebasket_graph::{ElementId, Lists, NodeId, SubdomainId, UnknownId};
