//! The product, the Gauss–Seidel half sweep and the sums over links.

use std::ops::Range;

use rayon::prelude::*;
use wirebasket_linalg::{Operator, large_vector};

use crate::lane::{Colour, Lane};
use crate::neighbours::Half;
use crate::octets::Octets;
use crate::quad::{Quad, with_quad};
use crate::rows::{ColourRows, halves};
use crate::tile::OctetTile;

/// Sums over some rows' links, for two vectors u and v. All rows together have each link once.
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
    /// Adds half of a link, given u and v at its ends.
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
    /// Half of a link from a row to another, and its weight.
    Link([usize; 2], f64),
    /// All of the lattice's links at the red lanes of some of a tile's octets.
    Red(&'a OctetTile, Range<usize>),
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
        let b = &halves(b)[colour as usize][tile.octets()];
        let other = other.map(|other| tile.neighbours.reader(other.as_chunks().0));
        // Each colour gets a loop of its own.
        with_quad!(self.instruction_set, |zero| match colour {
            Colour::Red => ColourRows::new(zero, tile, Colour::Red).relax(b, other, x),
            Colour::Black => ColourRows::new(zero, tile, Colour::Black).relax(b, other, x),
        });
    }

    /// Visits each of a tile's octets with what flows from x's black half into its red lanes, were
    /// they zero. Seam links are left out.
    #[inline]
    pub fn for_each_red_inflow(
        &self,
        tile: &OctetTile,
        x: &[f64],
        mut visit: impl FnMut(usize, [f64; 4]),
    ) {
        with_quad!(self.instruction_set, |zero| {
            let (rows, [_, black]) = (ColourRows::new(zero, tile, Colour::Red), tile.read(x));
            for octet in rows.octets() {
                visit(octet, rows.inflow(octet, black).values());
            }
        });
    }

    /// The sum of all weights at each lane of a tile's octets.
    pub fn diagonals(&self, tile: &OctetTile) -> Vec<[f64; 8]> {
        let mut diagonals = vec![[0.0; 8]; tile.lanes.len()];
        with_quad!(self.instruction_set, |zero| {
            let (red, black) = (
                ColourRows::new(zero, tile, Colour::Red),
                ColourRows::new(zero, tile, Colour::Black),
            );
            for (octet, diagonals) in diagonals.iter_mut().enumerate() {
                diagonals[..4].copy_from_slice(&red.diagonal(octet).values());
                diagonals[4..].copy_from_slice(&black.diagonal(octet).values());
            }
        });
        for link in Colour::BOTH.iter().flat_map(|&c| self.seam_links(self.rows_of(tile, c))) {
            let (octet, lane) = Lane::of_row(link.row.index(), self.count);
            diagonals[octet - tile.first()][lane.index()] += link.weight;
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
                        if tile.lanes[octet].contains(lane) {
                            diagonals[lane.index()]
                        } else {
                            f64::NAN
                        };
                }
            }
        });
        all
    }

    /// Some rows' share of the links' energy. The ground is left out.
    pub fn link_energy(&self, rows: Range<usize>, x: &[f64]) -> f64 {
        let mut energy = 0.0;
        self.for_each_stretch(rows, |stretch| {
            energy += match stretch {
                Stretch::Link([a, b], weight) => weight / 2.0 * (x[a] - x[b]).powi(2),
                Stretch::Red(tile, octets) => with_quad!(self.instruction_set, |zero| {
                    ColourRows::new(zero, tile, Colour::Red).link_energy(octets, tile.read(x))
                }),
            }
        });
        energy
    }

    /// Some rows' share of the sums over links. The ground is left out.
    pub fn link_sums(&self, rows: Range<usize>, u: &[f64], v: &[f64]) -> LinkSums {
        let mut sums = LinkSums::default();
        self.for_each_stretch(rows, |stretch| match stretch {
            Stretch::Link([a, b], weight) => sums.add(weight, [u[a], u[b]], [v[a], v[b]]),
            Stretch::Red(tile, octets) => {
                let [product, energy, size] = with_quad!(self.instruction_set, |zero| {
                    ColourRows::new(zero, tile, Colour::Red).link_sums(
                        octets,
                        tile.read(u),
                        tile.read(v),
                    )
                });
                sums.product += product;
                sums.energy += energy;
                sums.size += size;
            }
        });
        sums
    }

    /// Visits some rows' share of the links. Those of the lattice fall to their red ends. Where the
    /// rows are only a part of an octet's red or black ones, they must be holes.
    fn for_each_stretch(&self, rows: Range<usize>, mut visit: impl FnMut(Stretch<'_>)) {
        let ends = [rows.start..rows.start.next_multiple_of(4), rows.end / 4 * 4..rows.end];
        let mut ragged = ends.into_iter().flatten().filter(|row| rows.contains(row));
        debug_assert!(ragged.all(|row| self.is_hole(row)));
        let (mut octet, end) = (rows.start.div_ceil(4), self.count.min(rows.end / 4));
        while octet < end {
            let tile = &self.tiles[self.tile_of(octet)];
            let last = tile.octets().end.min(end);
            visit(Stretch::Red(tile, octet - tile.first()..last - tile.first()));
            octet = last;
        }
        for link in self.seam_links(rows) {
            visit(Stretch::Link([link.row.index(), link.other.index()], link.weight));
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
                let (x, rows) = (tile.read(x), ColourRows::new(zero, tile, Colour::Red));
                let (red, black) = (&mut red[rows.octets()], &mut black[rows.octets()]);
                let black_rows = ColourRows::new(zero, tile, Colour::Black);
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
                    let (x, rows) = (tile.read(x), ColourRows::new(zero, tile, colour));
                    for octet in rows.octets() {
                        part[octet] = rows.magnitudes(octet, x).values();
                    }
                });
            }
        };
        self.write_rows(x, bound, lattice, |own, other| own.abs() + other.abs());
    }
}
