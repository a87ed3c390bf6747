//! The eight points of an octet, and sets of them.

use std::ops::{BitAnd, BitOr, Not};

/// A point's colour on the chessboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    /// x + y + z is even.
    Red,
    /// It is odd.
    Black,
}

impl Colour {
    /// In the order of their halves of a vector.
    pub const BOTH: [Self; 2] = [Self::Red, Self::Black];

    /// That of its neighbours.
    #[inline(always)]
    pub const fn other(self) -> Self {
        match self {
            Self::Red => Self::Black,
            Self::Black => Self::Red,
        }
    }
}

/// A point of an octet. Within its colour's SIMD vector it has the place y + 2z.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lane(u8);

impl Lane {
    /// With x fastest.
    pub const IN_ORDER: [Self; 8] =
        [Self(0), Self(4), Self(5), Self(1), Self(6), Self(2), Self(3), Self(7)];

    /// The one at a place from 0 to 3.
    #[inline(always)]
    pub const fn new(colour: Colour, place: usize) -> Self {
        Self((4 * colour as usize + place % 4) as u8)
    }

    /// The one at a corner, whose coordinates are 0 or 1.
    #[inline(always)]
    pub const fn at([x, y, z]: [usize; 3]) -> Self {
        Self((4 * (x ^ y ^ z) + y + 2 * z) as u8)
    }

    /// Its coordinates.
    #[inline(always)]
    pub const fn corner(self) -> [usize; 3] {
        let (y, z) = (self.place() % 2, self.place() / 2);
        [self.colour() as usize ^ y ^ z, y, z]
    }

    /// Its colour.
    #[inline(always)]
    pub const fn colour(self) -> Colour {
        if self.0 & 4 == 0 { Colour::Red } else { Colour::Black }
    }

    /// Its place in that colour's SIMD vector.
    #[inline(always)]
    pub const fn place(self) -> usize {
        self.index() % 4
    }

    /// From 0 to 7, the red ones first.
    #[inline(always)]
    pub const fn index(self) -> usize {
        self.0 as usize % 8
    }

    /// The lane of its two neighbours along an axis: in this octet, and in the next.
    #[inline(always)]
    pub const fn partner(self, axis: usize) -> Self {
        Self(self.0 ^ (4 + axis as u8))
    }

    /// Its row, in one of `count` octets.
    #[inline(always)]
    pub const fn row(self, octet: usize, count: usize) -> usize {
        4 * (self.colour() as usize * count + octet) + self.place()
    }

    /// The octet and the lane of a row.
    #[inline(always)]
    pub const fn of_row(row: usize, count: usize) -> (usize, Self) {
        match row.checked_sub(4 * count) {
            None => (row / 4, Self::new(Colour::Red, row)),
            Some(row) => (row / 4, Self::new(Colour::Black, row)),
        }
    }
}

/// A set of an octet's lanes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lanes(u8);

impl Lanes {
    /// Those that pass a test.
    #[inline(always)]
    pub fn passing(test: impl Fn(Lane) -> bool) -> Self {
        let mut bits = 0;
        for index in 0..8 {
            bits |= u8::from(test(Lane(index))) << index;
        }
        Self(bits)
    }

    /// The four at the low (0) or the high (1) end of an axis.
    #[inline(always)]
    pub fn at_end(axis: usize, end: usize) -> Self {
        Self::passing(|lane| lane.corner()[axis] == end)
    }

    /// One lane or none.
    #[inline(always)]
    pub fn one_if(lane: Lane, is_in: bool) -> Self {
        Self(u8::from(is_in) << lane.index())
    }

    /// Those whose rows are marked, in one of as many octets as the marks cover.
    #[inline(always)]
    pub fn marked(marks: &[bool], octet: usize) -> Self {
        let groups = marks.as_chunks::<4>().0;
        let marks = [groups[octet], groups[groups.len() / 2 + octet]];
        Self::passing(|lane| marks[lane.colour() as usize][lane.place()])
    }

    /// Whether it has this one.
    #[inline(always)]
    pub fn contains(self, lane: Lane) -> bool {
        self.0 >> lane.index() & 1 == 1
    }

    /// Whether it has none.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Its lanes, the red ones first.
    #[inline(always)]
    pub fn iter(mut self) -> impl Iterator<Item = Lane> {
        std::iter::from_fn(move || {
            let first = (!self.is_empty()).then(|| Lane(self.0.trailing_zeros() as u8));
            self.0 &= self.0.wrapping_sub(1);
            first
        })
    }

    /// How many it has.
    #[inline(always)]
    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    /// The same set, seen from each lane's [partner](Lane::partner).
    #[inline(always)]
    pub(crate) fn partners(self, axis: usize) -> Self {
        let bits = self.0.rotate_left(4);
        Self(match axis {
            0 => bits,
            1 => (bits & 0x55) << 1 | bits >> 1 & 0x55,
            _ => (bits & 0x33) << 2 | bits >> 2 & 0x33,
        })
    }
}

impl BitAnd for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Lanes {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        Self(!self.0)
    }
}

/// For each axis, the lanes of an octet that are linked to their partners in it.
#[derive(Clone, Copy)]
pub struct InnerLinks([Lanes; 3]);

impl InnerLinks {
    /// From the weights at the red lanes.
    #[inline(always)]
    pub fn new(weights: &[[f64; 4]; 3]) -> Self {
        let along = |axis: usize| {
            let is_linked = |lane: Lane| weights[axis][lane.place()] > 0.0;
            let red = Lanes::passing(|lane| lane.colour() == Colour::Red && is_linked(lane));
            red | red.partners(axis)
        };
        Self([along(0), along(1), along(2)])
    }

    /// Those with an end among `lanes`.
    #[inline(always)]
    pub(crate) fn touching(self, lanes: Lanes) -> Self {
        let along = |axis: usize| self.0[axis] & (lanes | lanes.partners(axis));
        Self([along(0), along(1), along(2)])
    }

    /// The connected parts of some lanes.
    #[inline(always)]
    pub fn parts(self, mut lanes: Lanes) -> impl Iterator<Item = Lanes> {
        std::iter::from_fn(move || {
            let mut part = Lanes(lanes.0 & lanes.0.wrapping_neg());
            loop {
                let step = |part: Lanes, axis| part | (part & self.0[axis]).partners(axis) & lanes;
                let grown = step(step(step(part, 0), 1), 2);
                if std::mem::replace(&mut part, grown) == grown || grown == lanes {
                    lanes = lanes & !part;
                    return (!part.is_empty()).then_some(part);
                }
            }
        })
    }
}
