#![doc = include_str!("../README.md")]

mod coarse;
mod coarse_space;
mod coarsest;
mod elements;
mod error;
mod factor_cache;
mod function_id;
mod levels;
mod local;
mod memory;
mod options;
mod ownership;
mod placement;
mod reordering;
mod schwarz;
mod setting;
pub mod snapshot;
mod spaces;
mod spectrum;
mod tiling;
mod vector;

#[doc(hidden)]
pub use coarse::sampled_dimension;
pub use coarse_space::{CoarseSpace, Traces};
pub use error::SchwarzError;
pub use factor_cache::FactorCache;
pub use function_id::FunctionId;
pub use options::{Combination, SchwarzOptions};
pub use ownership::Ownership;
pub use placement::Placement;
#[doc(hidden)]
pub use reordering::Reordering;
pub use schwarz::{Schwarz, spectra};
pub use setting::Setting;
pub use spaces::{Energy, Gdsw, Geneo, Overlapping, Vertex, WireBasket};
pub use spectrum::{Eigenproblem, Modes, Spectrum};
pub use tiling::Tiling;
