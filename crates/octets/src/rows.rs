//! A tile's rows of one colour, four at a time.

use std::ops::Range;

use crate::lane::Colour;
use crate::neighbours::{Half, Reader};
use crate::quad::Quad;
use crate::table::View;
use crate::tile::OctetTile;

#[derive(Clone, Copy)]
pub(crate) struct ColourRows<'a, Q> {
    zero: Q,
    colour: Colour,
    count: usize,
    inner: View<'a, 3>,
    outer: View<'a, 3>,
    ground: View<'a, 1>,
}

/// A vector's red and black half.
pub(crate) type Vector<'a> = [Reader<'a>; 2];

#[inline(always)]
pub(crate) fn halves(vector: &[f64]) -> [&Half; 2] {
    let groups = vector.as_chunks().0;
    groups.split_at(groups.len() / 2).into()
}

impl OctetTile {
    #[inline(always)]
    pub(crate) fn read<'a>(&'a self, vector: &'a [f64]) -> Vector<'a> {
        let [red, black] = halves(vector);
        [self.neighbours.reader(red), self.neighbours.reader(black)]
    }
}

impl<'a, Q: Quad> ColourRows<'a, Q> {
    #[inline(always)]
    pub(crate) fn new(zero: Q, tile: &'a OctetTile, colour: Colour) -> Self {
        let count = tile.neighbours.list().len();
        Self {
            zero,
            colour,
            count,
            inner: tile.inner.view(count),
            outer: tile.outer[colour as usize].view(count),
            ground: tile.ground[colour as usize].view(count),
        }
    }

    #[inline(always)]
    pub(crate) fn octets(&self) -> Range<usize> {
        0..self.count
    }

    /// The weights within the octet along x, y and z, and then those that leave it.
    #[inline(always)]
    fn weights(&self, octet: usize) -> [Q; 6] {
        let [x, y, z] = self.three(self.inner, octet);
        let [y, z] = match self.colour {
            Colour::Red => [y, z],
            Colour::Black => [y.across_y(y), z.across_z(z)],
        };
        let outer = self.three(self.outer, octet);
        [x, y, z, outer[0], outer[1], outer[2]]
    }

    #[inline(always)]
    fn three(&self, table: View<'_, 3>, octet: usize) -> [Q; 3] {
        let [x, y, z] = [table.get(octet, 0), table.get(octet, 1), table.get(octet, 2)];
        [self.zero.load(x), self.zero.load(y), self.zero.load(z)]
    }

    #[inline(always)]
    fn ground(&self, octet: usize) -> Q {
        self.zero.load(self.ground.get(octet, 0))
    }

    #[inline(always)]
    fn own(&self, octet: usize, x: Vector<'_>) -> Q {
        self.zero.load(x[self.colour as usize].own(octet))
    }

    /// The values at the far ends of the links, from the other colour's half of a vector.
    #[inline(always)]
    fn far(&self, octet: usize, other: Reader<'_>) -> [Q; 6] {
        let (inner, colour) = (self.zero.load(other.own(octet)), self.colour as usize);
        let beyond = |side: usize| other.beyond(octet, side);
        [
            inner,
            inner.across_y(inner),
            inner.across_z(inner),
            inner.load(beyond(colour)).across_x(inner.load(beyond(1 - colour))),
            inner.load(beyond(2)).across_y(inner.load(beyond(3))),
            inner.load(beyond(4)).across_z(inner.load(beyond(5))),
        ]
    }

    /// How far x drops along each link.
    #[inline(always)]
    fn drops(&self, octet: usize, x: Vector<'_>) -> [Q; 6] {
        let own = self.own(octet, x);
        let [a, b, c, d, e, f] = self.far(octet, x[self.colour.other() as usize]);
        [own - a, own - b, own - c, own - d, own - e, own - f]
    }

    #[inline(always)]
    pub(crate) fn diagonal(&self, octet: usize) -> Q {
        sum(self.weights(octet)) + self.ground(octet)
    }

    /// What would flow in from the other colour, were these rows zero.
    #[inline(always)]
    pub(crate) fn inflow(&self, octet: usize, other: Reader<'_>) -> Q {
        dot(self.weights(octet), self.far(octet, other))
    }

    /// The rows of A x, on differences.
    #[inline(always)]
    pub(crate) fn product(&self, octet: usize, x: Vector<'_>) -> Q {
        dot(self.weights(octet), self.drops(octet, x)) + self.ground(octet) * self.own(octet, x)
    }

    /// The rows of |A| |x|.
    #[inline(always)]
    pub(crate) fn magnitudes(&self, octet: usize, x: Vector<'_>) -> Q {
        let [a, b, c, d, e, f] = self.far(octet, x[self.colour.other() as usize]);
        let far = [a.abs(), b.abs(), c.abs(), d.abs(), e.abs(), f.abs()];
        dot(self.weights(octet), far) + self.diagonal(octet) * self.own(octet, x).abs()
    }

    /// Solves for `x`. That and `b` are the tile's parts. No `other` half stands for zero.
    #[inline(always)]
    pub(crate) fn relax(&self, b: &Half, other: Option<Reader<'_>>, x: &mut Half) {
        let (b, x) = (&b[self.octets()], &mut x[self.octets()]);
        // A hole then gets zero.
        let least = self.zero.load(&[f64::MIN_POSITIVE; 4]);
        let Some(other) = other else {
            for octet in self.octets() {
                x[octet] = (least.load(&b[octet]) / self.diagonal(octet).max(least)).values();
            }
            return;
        };
        for octet in self.octets() {
            let inflow = least.load(&b[octet]) + self.inflow(octet, other);
            x[octet] = (inflow / self.diagonal(octet).max(least)).values();
        }
    }

    #[inline(always)]
    pub(crate) fn link_energy(&self, octets: Range<usize>, x: Vector<'_>) -> f64 {
        let mut energy = self.zero;
        for octet in octets {
            let [a, b, c, d, e, f] = self.drops(octet, x);
            energy = energy + dot(self.weights(octet), [a * a, b * b, c * c, d * d, e * e, f * f]);
        }
        energy.total()
    }

    /// The parts of [`LinkSums`](crate::LinkSums).
    #[inline(always)]
    pub(crate) fn link_sums(&self, octets: Range<usize>, u: Vector<'_>, v: Vector<'_>) -> [f64; 3] {
        let [mut product, mut energy, mut size] = [self.zero; 3];
        for octet in octets {
            let (own, far) = (self.own(octet, u), self.far(octet, u[self.colour.other() as usize]));
            let (weights, drops) = (self.weights(octet), self.drops(octet, v));
            for link in 0..6 {
                let flow = weights[link] * drops[link];
                product = product + flow * (own - far[link]);
                energy = energy + flow * drops[link];
                size = size + flow.abs() * (own.abs() + far[link].abs());
            }
        }
        [product.total(), energy.total(), size.total()]
    }
}

#[inline(always)]
fn sum<Q: Quad>([a, b, c, d, e, f]: [Q; 6]) -> Q {
    (a + b + c) + (d + e + f)
}

#[inline(always)]
fn dot<Q: Quad>(a: [Q; 6], b: [Q; 6]) -> Q {
    sum([a[0] * b[0], a[1] * b[1], a[2] * b[2], a[3] * b[3], a[4] * b[4], a[5] * b[5]])
}
