//! VTK's images, in the XML and the legacy format.

mod appended;
mod choice;
pub(super) mod legacy;
mod marks;
mod pieces;
pub(super) mod xml;
