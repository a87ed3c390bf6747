//! How much of a pore space leads through the sample.

mod clusters;
mod runs;
mod sweep;
mod tetrahedra;
mod voxels;

pub use self::clusters::{Clusters, Reach, Surroundings};
pub use self::runs::Touch;
pub use self::sweep::Sweep;

/// Shares of the sample's volume.
#[derive(Clone, Copy)]
pub struct PoreSpace {
    pub porosity: f64,
    /// The part that leads through along x, y and z.
    pub connected: [f64; 3],
}
