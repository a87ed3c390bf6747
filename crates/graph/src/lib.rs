//! Index types, connected components, colouring and METIS for Wirebasket.
//!
//! A graph is a [`Lists<u32>`](Lists) of each vertex's neighbours: symmetric, without loops.
//!
//! ```
//! use wirebasket_graph::{Lists, colour};
//!
//! let triangle: Lists<u32> = [[1, 2], [0, 2], [0, 1]].into_iter().collect();
//! assert_eq!(colour(&triangle), [0, 1, 2]);
//! ```

mod colouring;
mod disjoint_sets;
mod index;
mod lists;
mod metis;

pub use colouring::colour;
pub use disjoint_sets::DisjointSets;
pub use index::{ElementId, NodeId, SubdomainId, UnknownId};
pub use lists::Lists;
pub use metis::{MetisError, nested_dissection, partition};
