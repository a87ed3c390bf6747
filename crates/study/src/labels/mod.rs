//! The labels of an image: how users name them, how many voxels have each, and what they stand for.

mod block;
mod census;
mod label;
mod legend;

pub use self::block::{Block, Classes};
pub use self::census::Census;
pub use self::label::{Label, Notation, Selection};
pub use self::legend::Legend;
