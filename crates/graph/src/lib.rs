#![doc = include_str!("../README.md")]

mod closed_paths;
mod colouring;
mod disjoint_sets;
mod index;
mod lists;
mod metis;

pub use closed_paths::{ClosedPaths, PeriodStep};
pub use colouring::colour;
pub use disjoint_sets::DisjointSets;
pub use index::{ElementId, NodeId, SubdomainId, UnknownId};
pub use lists::{CountingSort, Lists, distinct};
pub use metis::{MetisError, nested_dissection, partition};
