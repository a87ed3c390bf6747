//! The product, the Gauss–Seidel half sweep and the sums over links, four rows at a time.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Operator, large_vector};

use crate::lane::{Colour, Lane};
use crate::octets::Octets;
use crate::quad::{Quad, with_quad};
use crate::table::View;
use crate::tile::OctetTile;

/// One colour's half of a vector, or a tile's part of that.
type Half = [[f64; 4]];

/// A tile's rows of one colour.
#[derive(Clone, Copy)]
struct Rows<'a, Q> {
    zero: Q,
    colour: Colour,
    first: usize,
    neighbours: &'a [[u32; 6]],
    inner: View<'a, 3>,
    outer: View<'a, 3>,
    ground: View<'a, 1>,
}

impl<'a, Q: Quad> Rows<'a, Q> {
    #[inline(always)]
    fn new(zero: Q, tile: &'a OctetTile, colour: Colour) -> Self {
        let count = tile.neighbours.len();
        Self {
            zero,
            colour,
            first: tile.first,
            neighbours: &tile.neighbours,
            inner: tile.inner.view(count),
            outer: tile.outer[colour as usize].view(count),
            ground: tile.ground[colour as usize].view(count),
        }
    }

    #[inline(always)]
    fn octets(&self) -> Range<usize> {
        0..self.neighbours.len()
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
        let zero = self.zero;
        [zero.load(table.get(octet, 0)), zero.load(table.get(octet, 1)), zero.load(table.get(octet, 2))]
    }

    #[inline(always)]
    fn ground(&self, octet: usize) -> Q {
        self.zero.load(self.ground.get(octet, 0))
    }

    /// The values at the far ends of those links, from the other colour's half of a vector.
    #[inline(always)]
    fn far(&self, octet: usize, other: &Half) -> [Q; 6] {
        let (neighbours, colour) = (&self.neighbours[octet], self.colour as usize);
        let own = self.zero.load(&other[self.first + octet]);
        let beyond = |side: usize| &other[neighbours[side] as usize];
        [
            own,
            own.across_y(own),
            own.across_z(own),
            own.load(beyond(colour)).across_x(own.load(beyond(1 - colour))),
            own.load(beyond(2)).across_y(own.load(beyond(3))),
            own.load(beyond(4)).across_z(own.load(beyond(5))),
        ]
    }

    /// The sum of a row's weights, without its seam links.
    #[inline(always)]
    fn diagonal(&self, octet: usize) -> Q {
        sum(self.weights(octet)) + self.ground(octet)
    }

    #[inline(always)]
    fn own(&self, octet: usize, x: [&Half; 2]) -> Q {
        self.zero.load(&x[self.colour as usize][self.first + octet])
    }

    /// How far x drops along each link.
    #[inline(always)]
    fn drops(&self, octet: usize, x: [&Half; 2]) -> [Q; 6] {
        let own = self.own(octet, x);
        let [a, b, c, d, e, f] = self.far(octet, x[self.colour.other() as usize]);
        [own - a, own - b, own - c, own - d, own - e, own - f]
    }

    /// The rows of A x.
    #[inline(always)]
    fn product(&self, octet: usize, x: [&Half; 2]) -> Q {
        dot(self.weights(octet), self.drops(octet, x)) + self.ground(octet) * self.own(octet, x)
    }

    /// The rows of |A| |x|.
    #[inline(always)]
    fn magnitudes(&self, octet: usize, x: [&Half; 2]) -> Q {
        let own = self.own(octet, x).abs();
        let [a, b, c, d, e, f] = self.far(octet, x[self.colour.other() as usize]);
        let far = [a.abs(), b.abs(), c.abs(), d.abs(), e.abs(), f.abs()];
        dot(self.weights(octet), far) + self.diagonal(octet) * own
    }

    #[inline(always)]
    fn relax(&self, b: &Half, other: Option<&Half>, x: &mut Half) {
        let (b, x) = (&b[self.first..][self.octets()], &mut x[self.octets()]);
        // A hole then gets zero.
        let least = self.zero.load(&[f64::MIN_POSITIVE; 4]);
        let Some(other) = other else {
            for octet in self.octets() {
                x[octet] = (least.load(&b[octet]) / self.diagonal(octet).max(least)).values();
            }
            return;
        };
        for octet in self.octets() {
            let inflow = least.load(&b[octet]) + dot(self.weights(octet), self.far(octet, other));
            x[octet] = (inflow / self.diagonal(octet).max(least)).values();
        }
    }

    #[inline(always)]
    fn link_energy(&self, octets: Range<usize>, x: [&Half; 2]) -> f64 {
        let mut energy = self.zero;
        for octet in octets {
            let [a, b, c, d, e, f] = self.drops(octet, x);
            energy = energy + dot(self.weights(octet), [a * a, b * b, c * c, d * d, e * e, f * f]);
        }
        energy.total()
    }

    #[inline(always)]
    fn link_sums(&self, octets: Range<usize>, u: [&Half; 2], v: [&Half; 2]) -> [f64; 3] {
        let other = self.colour.other() as usize;
        let [mut product, mut energy, mut size] = [self.zero; 3];
        for octet in octets {
            let (own_u, own_v) = (self.own(octet, u), self.own(octet, v));
            let (far_u, far_v) = (self.far(octet, u[other]), self.far(octet, v[other]));
            for (link, weight) in self.weights(octet).into_iter().enumerate() {
                let flow = weight * (own_v - far_v[link]);
                product = product + flow * (own_u - far_u[link]);
                energy = energy + flow * (own_v - far_v[link]);
                size = size + flow.abs() * (own_u.abs() + far_u[link].abs());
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

#[inline(always)]
fn halves(vector: &[f64]) -> [&Half; 2] {
    let groups = vector.as_chunks().0;
    groups.split_at(groups.len() / 2).into()
}

/// Sums over some rows' links, for two vectors u and v. Each end of a link counts for half of it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LinkSums {
    /// Of w Δu Δv.
    pub product: f64,
    /// Of w Δv².
    pub energy: f64,
    /// Of |w Δv| times |u| at both ends, which tells how far rounding u can move the product.
    pub size: f64,
}

impl LinkSums {
    /// Adds one end of a link, given u and v at it and at the other.
    #[inline(always)]
    pub fn add(&mut self, weight: f64, u: [f64; 2], v: [f64; 2]) {
        let flow = weight / 2.0 * (v[0] - v[1]);
        self.product += flow * (u[0] - u[1]);
        self.energy += flow * (v[0] - v[1]);
        self.size += flow.abs() * (u[0].abs() + u[1].abs());
    }
}

/// Some links of a range of rows.
enum Stretch<'a> {
    /// From a row to another, and its weight.
    Link([usize; 2], f64),
    /// The lattice's links at one colour's lanes of some of a tile's octets.
    Octets(&'a OctetTile, Colour, Range<usize>),
}

impl Octets {
    /// Solves a tile's rows of one colour for `x`, its part of the solution, with seam links left
    /// out. `other` is the other colour's half of that, unless it is zero.
    pub fn relax(
        &self,
        tile: &OctetTile,
        colour: Colour,
        b: &[f64],
        other: Option<&[f64]>,
        x: &mut [[f64; 4]],
    ) {
        let (b, other) = (halves(b)[colour as usize], other.map(|other| other.as_chunks().0));
        // Each colour gets a loop of its own.
        with_quad!(self.instruction_set, |zero| match colour {
            Colour::Red => Rows::new(zero, tile, Colour::Red).relax(b, other, x),
            Colour::Black => Rows::new(zero, tile, Colour::Black).relax(b, other, x),
        });
    }

    /// Visits each of a tile's octets with b − A x at its red lanes, with seam links left out.
    #[inline]
    pub fn for_each_red_residual(
        &self,
        tile: &OctetTile,
        b: &[f64],
        x: &[f64],
        mut visit: impl FnMut(usize, [f64; 4]),
    ) {
        let (b, x) = (&halves(b)[0][tile.octets()], halves(x));
        with_quad!(self.instruction_set, |zero| {
            let rows = Rows::new(zero, tile, Colour::Red);
            for octet in rows.octets() {
                visit(octet, (zero.load(&b[octet]) - rows.product(octet, x)).values());
            }
        });
    }

    /// The sum of all weights at each lane of a tile's octets.
    pub fn diagonals(&self, tile: &OctetTile) -> Vec<[f64; 8]> {
        let mut diagonals = vec![[0.0; 8]; tile.lanes.len()];
        with_quad!(self.instruction_set, |zero| {
            let (red, black) = (Rows::new(zero, tile, Colour::Red), Rows::new(zero, tile, Colour::Black));
            for (octet, diagonals) in diagonals.iter_mut().enumerate() {
                diagonals[..4].copy_from_slice(&red.diagonal(octet).values());
                diagonals[4..].copy_from_slice(&black.diagonal(octet).values());
            }
        });
        for link in Colour::BOTH.iter().flat_map(|&c| self.seam_links(self.rows_of(tile, c))) {
            let (octet, lane) = Lane::of_row(link.row.index(), self.count);
            diagonals[octet - tile.first][lane.index()] += link.weight;
        }
        diagonals
    }

    /// The same for each row, and NaN for a hole.
    pub fn all_diagonals(&self) -> Vec<f64> {
        let mut all = large_vector(self.size());
        self.tiles.par_iter().zip(self.split_both(&mut all)).for_each(|(tile, halves)| {
            for (octet, diagonals) in self.diagonals(tile).into_iter().enumerate() {
                for lane in Lane::IN_ORDER {
                    halves[lane.colour() as usize][octet][lane.place()] =
                        if tile.lanes[octet].contains(lane) { diagonals[lane.index()] } else { f64::NAN };
                }
            }
        });
        all
    }

    /// Half the energy of each link of some rows. The ground is left out.
    pub fn link_energy(&self, rows: Range<usize>, x: &[f64]) -> f64 {
        let mut twice = 0.0;
        self.for_each_stretch(rows, |stretch| match stretch {
            Stretch::Link([a, b], weight) => twice += weight * (x[a] - x[b]).powi(2),
            Stretch::Octets(tile, colour, octets) => {
                twice += with_quad!(self.instruction_set, |zero| {
                    Rows::new(zero, tile, colour).link_energy(octets, halves(x))
                })
            }
        });
        twice / 2.0
    }

    /// The sums over the links of some rows. The ground is left out.
    pub fn link_sums(&self, rows: Range<usize>, u: &[f64], v: &[f64]) -> LinkSums {
        let mut sums = LinkSums::default();
        self.for_each_stretch(rows, |stretch| match stretch {
            Stretch::Link([a, b], weight) => sums.add(weight, [u[a], u[b]], [v[a], v[b]]),
            Stretch::Octets(tile, colour, octets) => {
                let [product, energy, size] = with_quad!(self.instruction_set, |zero| {
                    Rows::new(zero, tile, colour).link_sums(octets, halves(u), halves(v))
                });
                sums.product += product / 2.0;
                sums.energy += energy / 2.0;
                sums.size += size / 2.0;
            }
        });
        sums
    }

    /// Visits all links of some rows, as many at once as it can.
    fn for_each_stretch(&self, rows: Range<usize>, mut visit: impl FnMut(Stretch<'_>)) {
        let mut row = rows.start;
        while row < rows.end {
            let (octet, lane) = Lane::of_row(row, self.count);
            if lane.place() > 0 || rows.end - row < 4 {
                self.for_each_link(UnknownId::new(row), |other, weight| {
                    visit(Stretch::Link([row, other.index()], weight));
                });
                row += 1;
                continue;
            }
            let tile = &self.tiles[self.tile_of(octet)];
            let (first, count) = (octet - tile.first, (tile.octets().end - octet).min((rows.end - row) / 4));
            visit(Stretch::Octets(tile, lane.colour(), first..first + count));
            for link in self.seam_links(row..row + 4 * count) {
                visit(Stretch::Link([link.row.index(), link.other.index()], link.weight));
            }
            row += 4 * count;
        }
    }

    /// Has `lattice` write each tile's red and black rows, and adds a `term` for each seam link from
    /// x at its two ends.
    fn write_rows(
        &self,
        x: &[f64],
        result: &mut [f64],
        lattice: impl Fn(&OctetTile, &mut [&mut Half; 2]) + Sync,
        term: impl Fn(f64, f64) -> f64 + Sync,
    ) {
        assert_eq!([x.len(), result.len()], [self.size(); 2], "a vector needs each row");
        self.tiles.par_iter().zip(self.split_both(result)).for_each(|(tile, mut parts)| {
            lattice(tile, &mut parts);
            for (colour, part) in Colour::BOTH.into_iter().zip(parts) {
                let rows = self.rows_of(tile, colour);
                for link in self.seam_links(rows.clone()) {
                    part.as_flattened_mut()[link.row.index() - rows.start] +=
                        link.weight * term(x[link.row.index()], x[link.other.index()]);
                }
            }
        });
    }
}

impl Operator for Octets {
    fn size(&self) -> usize {
        8 * self.count
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        let lattice = |tile: &OctetTile, [red, black]: &mut [&mut Half; 2]| {
            with_quad!(self.instruction_set, |zero| {
                let (x, rows) = (halves(x), Rows::new(zero, tile, Colour::Red));
                let (red, black) = (&mut red[rows.octets()], &mut black[rows.octets()]);
                let black_rows = Rows::new(zero, tile, Colour::Black);
                for octet in rows.octets() {
                    let products = [rows.product(octet, x), black_rows.product(octet, x)];
                    (red[octet], black[octet]) = (products[0].values(), products[1].values());
                }
            })
        };
        self.write_rows(x, product, lattice, |own, other| own - other);
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        let lattice = |tile: &OctetTile, parts: &mut [&mut Half; 2]| {
            for (colour, part) in Colour::BOTH.into_iter().zip(parts) {
                with_quad!(self.instruction_set, |zero| {
                    let rows = Rows::new(zero, tile, colour);
                    for octet in rows.octets() {
                        part[octet] = rows.magnitudes(octet, halves(x)).values();
                    }
                });
            }
        };
        self.write_rows(x, bound, lattice, |own, other| own.abs() + other.abs());
    }
}
