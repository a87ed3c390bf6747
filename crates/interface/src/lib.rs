//! Faces, edges and vertices of a partition, for Wirebasket.
//!
//! They come from the elements, the partition and which nodes are free, never from geometry. An
//! [`Interface`] splits the shared unknowns into [`Component`]s, for any elements. On tetrahedra,
//! [`Topology::entities`] turns a component into the paper's [`Face`], [`Edge`] and vertices.
//!
//! ```
//! use wirebasket_interface::{Entity, Topology};
//! use wirebasket_mesh::{Numbering, Partition, VoxelGrid};
//!
//! let mesh = VoxelGrid::unit_cube(4).tetrahedra()?;
//! let partition = Partition::boxes(&mesh, [2, 2, 2]);
//! let numbering = Numbering::new(&[true; 125]);
//! let topology = Topology::new(&mesh, &partition, &numbering);
//! let interface = topology.interface();
//! let entities = interface.components().flat_map(|component| topology.entities(component));
//! assert_eq!(entities.filter(|entity| matches!(entity, Entity::Face(_))).count(), 12);
//! # Ok::<(), wirebasket_mesh::MeshError>(())
//! ```

mod entity;
mod interface;
mod local_index;
mod sharing;
mod topology;

pub use entity::{Edge, Entity, Face, Patch};
pub use interface::{Component, Interface};
pub use local_index::LocalIndex;
pub use topology::Topology;
