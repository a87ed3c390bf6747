//! Drops unknowns, and with them the octets that become empty.

use rayon::prelude::*;
use wirebasket_graph::UnknownId;

use crate::lane::{Colour, Lane, Lanes};
use crate::neighbours::Neighbours;
use crate::octets::Octets;
use crate::table::Table;
use crate::tile::OctetTile;

/// What becomes of an octet.
#[derive(Clone, Copy)]
struct Fate {
    kept: Lanes,
    dropped: Lanes,
    /// Its new number, if it has one.
    number: u32,
}

impl Octets {
    /// Keeps the rows that are marked, without their links to the rest. The others become holes.
    /// Octets keep their order and their tiles. There must be no ground yet.
    pub fn restrict(&mut self, is_kept: &[bool]) {
        let fate = |(octet, &lanes): (usize, &Lanes)| {
            let kept = lanes & Lanes::marked(is_kept, octet);
            Fate { kept, dropped: lanes & !kept, number: 0 }
        };
        let tiles = self.tiles.par_iter();
        let mut fates: Vec<Fate> =
            tiles.flat_map_iter(|tile| tile.octets().zip(&tile.lanes).map(fate)).collect();
        let mut count = 0;
        for fate in &mut fates {
            fate.number = count as u32;
            count += usize::from(!fate.kept.is_empty());
        }
        self.tiles.par_iter_mut().with_max_len(1).for_each(|tile| {
            let first = fates.get(tile.first()).map_or(count, |fate| fate.number as usize);
            *tile = tile.restricted(&fates, first);
        });
        let new_row = |row: UnknownId| {
            let (octet, lane) = Lane::of_row(row.index(), self.count);
            UnknownId::new(lane.row(fates[octet].number as usize, count))
        };
        self.seam.retain(|link| is_kept[link.row.index()] && is_kept[link.other.index()]);
        for link in &mut self.seam {
            (link.row, link.other) = (new_row(link.row), new_row(link.other));
        }
        self.count = count;
    }
}

impl OctetTile {
    fn restricted(&self, fates: &[Fate], first: usize) -> Self {
        let own = &fates[self.octets()];
        let beyond = |octet: usize| self.neighbours.list()[octet].map(|far| fates[far as usize]);
        let is_touched = |octet: usize| {
            !beyond(octet).iter().fold(own[octet].dropped, |all, far| all | far.dropped).is_empty()
        };
        let kept = (0..own.len()).filter(|&octet| !own[octet].kept.is_empty());
        let kept: Vec<(usize, bool)> = kept.map(|octet| (octet, is_touched(octet))).collect();

        let is_cut = |near: Fate, far: Fate, lane: Lane, axis: usize| {
            !near.kept.contains(lane) || !far.kept.contains(lane.partner(axis))
        };
        let inner = self.inner.restricted(kept.iter().copied(), |octet, axis, place| {
            is_cut(own[octet], own[octet], Lane::new(Colour::Red, place), axis)
        });
        let outer = Colour::BOTH.map(|colour| {
            self.outer[colour as usize].restricted(kept.iter().copied(), |octet, axis, place| {
                let lane = Lane::new(colour, place);
                is_cut(own[octet], fates[self.beyond(octet, axis, lane.corner()[axis])], lane, axis)
            })
        });
        let renumbered = |&(octet, _): &(usize, bool)| {
            beyond(octet).map(|far| if far.kept.is_empty() { own[octet] } else { far }.number)
        };
        Self {
            lanes: kept.iter().map(|&(octet, _)| own[octet].kept).collect(),
            neighbours: Neighbours::new(first, kept.iter().map(renumbered).collect()),
            inner,
            outer,
            ground: [kept.len(); 2].map(Table::zeros),
        }
    }
}
