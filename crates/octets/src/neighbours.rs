//! The octets next to a tile's, and reading a vector there.
//!
//! The kernels are bound by their instructions, of which checks on indices would be a third.

#![allow(unsafe_code)]

use std::ops::Range;

/// One colour's half of a vector, or a tile's part of that.
pub(crate) type Half = [[f64; 4]];

/// For each octet of a tile, those before and after it along x, y and z.
#[derive(Clone)]
pub(crate) struct Neighbours {
    first: usize,
    list: Vec<[u32; 6]>,
    /// Above all of them, and the tile's own.
    reach: usize,
}

/// A half that is long enough for a tile and its neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    list: &'a [[u32; 6]],
    own: &'a Half,
    half: &'a Half,
}

impl Neighbours {
    /// For the octets from `first` on.
    pub(crate) fn new(first: usize, list: Vec<[u32; 6]>) -> Self {
        let last = list.as_flattened().iter().copied().max();
        let reach = last.map_or(0, |last| last as usize + 1).max(first + list.len());
        Self { first, list, reach }
    }

    #[inline(always)]
    pub(crate) fn octets(&self) -> Range<usize> {
        self.first..self.first + self.list.len()
    }

    #[inline(always)]
    pub(crate) fn list(&self) -> &[[u32; 6]] {
        &self.list
    }

    #[inline(always)]
    pub(crate) fn reader<'a>(&'a self, half: &'a Half) -> Reader<'a> {
        let own = &half[self.first..][..self.list.len()];
        Reader { list: &self.list, own, half: &half[..self.reach] }
    }
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub(crate) fn own(&self, octet: usize) -> &'a [f64; 4] {
        &self.own[octet]
    }

    #[inline(always)]
    pub(crate) fn beyond(&self, octet: usize, side: usize) -> &'a [f64; 4] {
        // SAFETY: the half has the length `reach`, which is above every entry of the list.
        unsafe { self.half.get_unchecked(self.list[octet][side] as usize) }
    }
}
