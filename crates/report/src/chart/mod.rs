//! What all pictures are made of: a canvas, rulers, a frame, colours.

pub(crate) mod canvas;
pub(crate) mod colour_scale;
pub(crate) mod frame;
pub(crate) mod image;
pub(crate) mod legend;
pub(crate) mod map_frame;
pub(crate) mod ruler;
pub(crate) mod ticks;
