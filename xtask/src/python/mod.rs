//! Building, testing and installing the Python package.

mod distribution;
mod installs;
mod pytest;

pub use distribution::Distributions;
pub use installs::check_installs;
pub use pytest::{test_debug_build, test_environment};
