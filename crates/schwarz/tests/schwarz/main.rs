//! The preconditioner on settings that are put together by hand.

mod geneo;
mod levels;
mod multigrid;
mod resources;
mod settings;
