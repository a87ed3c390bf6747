#![doc = include_str!("../README.md")]

mod aggregation;
mod coarsest;
mod cycle;
mod direct;
mod error;
mod hierarchy;
mod level;
mod multigrid;
mod network;
mod octets;
mod parameters;
mod smoothing;
mod tiles;
mod update;

pub use coarsest::{CoarsestLevel, CoarsestSolver, Share};
pub use direct::Direct;
pub use error::MultigridError;
pub use hierarchy::{Hierarchy, LevelSize};
pub use multigrid::Multigrid;
pub use network::Redistribution;
#[doc(hidden)]
pub use octets::OctetTiles;
pub use parameters::Parameters;
pub use tiles::{TileUnknowns, Tiles};
