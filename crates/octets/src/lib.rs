#![doc = include_str!("../README.md")]

mod components;
mod kernels;
mod lane;
mod neighbours;
mod octets;
mod quad;
mod restriction;
mod rows;
mod table;
#[cfg(test)]
mod tests;
mod tile;

#[doc(hidden)]
pub use {
    kernels::LinkSums,
    lane::{Colour, InnerLinks, Lane, Lanes},
    octets::{Octets, SeamLink},
    tile::{FaceLink, Octet, OctetTile},
};
