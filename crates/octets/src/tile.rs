//! The octets that one thread takes alone, with their weights.

use std::ops::Range;

use crate::lane::{Colour, Lane, Lanes};
use crate::neighbours::Neighbours;
use crate::table::{Filling, Table};

/// An octet, as its grid describes it.
pub struct Octet {
    lanes: Lanes,
    neighbours: [u32; 6],
    weights: [[[f64; 4]; 3]; 3],
}

impl Octet {
    /// `neighbours` are the octets before and after it along x, y and z, or any where there is none.
    ///
    /// Along each axis, `weights` has the four links that lead into it, those within it and those that
    /// lead on. The four are in the order of their ends. A link to a hole has weight zero.
    #[inline(always)]
    pub fn new(lanes: Lanes, neighbours: [u32; 6], weights: [[[f64; 4]; 3]; 3]) -> Self {
        Self { lanes, neighbours, weights }
    }

    /// The weights at one colour's lanes along each axis, of the links that stay within or leave it.
    #[inline(always)]
    fn by_lane(&self, colour: Colour, is_inner: bool) -> [[f64; 4]; 3] {
        let mut weights = [[0.0; 4]; 3];
        for (axis, weights) in weights.iter_mut().enumerate() {
            for (place, weight) in weights.iter_mut().enumerate() {
                let corner = Lane::new(colour, place).corner();
                let [low, high] = across(axis);
                let layer = if is_inner { 1 } else { 2 * corner[axis] };
                *weight = self.weights[axis][layer][corner[low] + 2 * corner[high]];
            }
        }
        weights
    }
}

/// The other two axes.
#[inline(always)]
const fn across(axis: usize) -> [usize; 2] {
    [[1, 2], [0, 2], [0, 1]][axis]
}

/// A link from a lane to its partner in a neighbouring octet. It may have weight zero.
#[derive(Clone, Copy)]
pub struct FaceLink {
    /// The lanes at its near and its far end.
    pub ends: [Lane; 2],
    /// Its weight.
    pub weight: f64,
}

/// Consecutive octets. Its methods count them from its first.
#[derive(Clone)]
pub struct OctetTile {
    pub(crate) lanes: Vec<Lanes>,
    pub(crate) neighbours: Neighbours,
    /// The links within an octet, at their red ends.
    pub(crate) inner: Table<3>,
    /// These two are by colour.
    pub(crate) outer: [Table<3>; 2],
    pub(crate) ground: [Table<1>; 2],
}

impl OctetTile {
    /// The most octets. Each lane, and each place in a table, then has a number of 16 bits.
    pub const LIMIT: usize = u16::MAX as usize / 8;

    pub(crate) fn new(octets: Range<usize>, describe: impl Fn(usize) -> Octet) -> Self {
        let (first, count) = (octets.start, octets.len());
        assert!(count <= Self::LIMIT, "a tile has at most {} octets", Self::LIMIT);
        let (mut lanes, mut neighbours) = (Vec::with_capacity(count), Vec::with_capacity(count));
        let [mut inner, mut red, mut black] = [(); 3].map(|()| Filling::new(count));
        for octet in octets.map(describe) {
            lanes.push(octet.lanes);
            neighbours.push(octet.neighbours);
            inner.push(&octet.by_lane(Colour::Red, true));
            red.push(&octet.by_lane(Colour::Red, false));
            black.push(&octet.by_lane(Colour::Black, false));
        }
        let (inner, outer) = (inner.finish(), [red.finish(), black.finish()]);
        let neighbours = Neighbours::new(first, neighbours);
        Self { lanes, neighbours, inner, outer, ground: [count; 2].map(Table::zeros) }
    }

    /// Its octets, among all.
    #[inline(always)]
    pub fn octets(&self) -> Range<usize> {
        self.neighbours.octets()
    }

    /// The first of them.
    #[inline(always)]
    pub fn first(&self) -> usize {
        self.octets().start
    }

    /// The lanes of each octet that are no holes.
    #[inline(always)]
    pub fn lanes(&self) -> &[Lanes] {
        &self.lanes
    }

    /// The weights within an octet along each axis, at their red ends.
    #[inline(always)]
    pub fn inner(&self, octet: usize) -> [[f64; 4]; 3] {
        [*self.inner.get(octet, 0), *self.inner.get(octet, 1), *self.inner.get(octet, 2)]
    }

    /// The weight from a lane to its partner within the octet.
    #[inline(always)]
    pub fn inner_weight(&self, octet: usize, lane: Lane, axis: usize) -> f64 {
        let red = if lane.colour() == Colour::Red { lane } else { lane.partner(axis) };
        self.inner.get(octet, axis)[red.place()]
    }

    /// The weight from a lane to its partner in the [neighbour](Self::beyond).
    #[inline(always)]
    pub fn outer_weight(&self, octet: usize, lane: Lane, axis: usize) -> f64 {
        self.outer[lane.colour() as usize].get(octet, axis)[lane.place()]
    }

    /// The weight from a lane to the ground.
    #[inline(always)]
    pub fn ground(&self, octet: usize, lane: Lane) -> f64 {
        self.ground[lane.colour() as usize].get(octet, 0)[lane.place()]
    }

    /// The octet, among all, before (0) or after (1) one along an axis.
    #[inline(always)]
    pub fn beyond(&self, octet: usize, axis: usize, end: usize) -> usize {
        self.neighbours.list()[octet][2 * axis + end] as usize
    }

    /// The links to that octet, which lists them in the same order.
    #[inline(always)]
    pub fn face(&self, octet: usize, axis: usize, end: usize) -> [FaceLink; 4] {
        let weights = [self.outer[0].get(octet, axis), self.outer[1].get(octet, axis)];
        let link = |a: usize, b: usize| {
            let (mut corner, [low, high]) = ([end; 3], across(axis));
            (corner[low], corner[high]) = (a, b);
            let lane = Lane::at(corner);
            let weight = weights[lane.colour() as usize][lane.place()];
            FaceLink { ends: [lane, lane.partner(axis)], weight }
        };
        [link(0, 0), link(1, 0), link(0, 1), link(1, 1)]
    }

    /// The lanes that are linked to a neighbouring octet along an axis.
    #[inline(always)]
    pub fn outer_links(&self, octet: usize, axis: usize) -> Lanes {
        let weights = [self.outer[0].get(octet, axis), self.outer[1].get(octet, axis)];
        Lanes::passing(|lane| weights[lane.colour() as usize][lane.place()] > 0.0)
    }

    /// Whether any of an octet's lanes has a weight to the ground.
    #[inline(always)]
    pub fn has_ground(&self, octet: usize) -> bool {
        self.ground[0].is_set(octet) | self.ground[1].is_set(octet)
    }

    /// The memory of its links.
    pub fn bytes(&self) -> impl Iterator<Item = &[u8]> {
        let tables = self.outer.iter().chain([&self.inner]).flat_map(Table::bytes);
        tables.chain([bytemuck::cast_slice(self.neighbours.list())])
    }

    /// How many ends of links it has, those of seam links apart.
    pub fn link_ends(&self) -> usize {
        2 * self.inner.nonzeros() + self.outer.iter().map(Table::nonzeros).sum::<usize>()
    }
}
