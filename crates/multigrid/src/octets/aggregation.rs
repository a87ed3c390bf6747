//! The aggregates of a tile of octets.
//!
//! The connected parts of an octet are aggregates if they pass the quality test. The lanes of the
//! other octets are paired as on any level, across octets too. So are all lanes of a sparse tile.

use wirebasket_octets::{InnerLinks, Lane, Lanes, OctetTile, Octets};

use super::quality::modes_below;
use crate::aggregation::{Aggregates, GROUNDED};
use crate::network::{Link, Links, Row, Weight};

/// With fewer unknowns in a tile's mean octet, pairing gives far larger aggregates than the parts are.
const FULL: usize = 5;

/// A number for each lane of an octet, or none.
pub(super) type ByLane = [Row; 8];

#[derive(Default)]
pub(super) struct TileAggregates {
    pub(super) of_lane: Vec<ByLane>,
    pub(super) count: usize,
}

impl TileAggregates {
    /// Aggregates whose second eigenvalue is at least `threshold`, in the order of their octets.
    pub(super) fn find(octets: &Octets, tile: &OctetTile, threshold: f64) -> Self {
        let diagonals = octets.diagonals(tile);
        let mut found = Self { of_lane: vec![[Row::NONE; 8]; diagonals.len()], count: 0 };
        let unknowns: usize = tile.lanes().iter().map(|lanes| lanes.len()).sum();
        let (is_full, mut left) = (unknowns >= FULL * diagonals.len(), Vec::new());
        for (octet, diagonals) in diagonals.iter().enumerate() {
            if !(is_full && found.take_parts(tile, octet, diagonals, threshold)) {
                left.push((octet, tile.lanes()[octet]));
            }
        }
        if !left.is_empty() {
            found.pair(tile, &left, &diagonals, threshold);
            found.number_in_order();
        }
        found
    }

    /// Makes aggregates of an octet's parts, and returns whether they have passed.
    #[inline(always)]
    fn take_parts(
        &mut self,
        tile: &OctetTile,
        octet: usize,
        diagonals: &[f64; 8],
        threshold: f64,
    ) -> bool {
        let (lanes, inner) = (tile.lanes()[octet], tile.inner(octet));
        let is_grounded = |lane| tile.ground(octet, lane) > GROUNDED * diagonals[lane.index()];
        if tile.has_ground(octet) && !Lanes::passing(is_grounded).is_empty() {
            return false;
        }
        let (mut own, mut count) = ([Row::NONE; 8], self.count);
        for part in InnerLinks::new(&inner).parts(lanes) {
            for lane in Lane::IN_ORDER {
                let own = &mut own[lane.index()];
                *own = std::hint::select_unpredictable(part.contains(lane), Row::new(count), *own);
            }
            count += 1;
        }
        if modes_below(&inner, diagonals, lanes, threshold) != count - self.count {
            return false;
        }
        (self.of_lane[octet], self.count) = (own, count);
        true
    }

    /// Makes aggregates of the lanes that are `left` in some octets.
    fn pair(
        &mut self,
        tile: &OctetTile,
        left: &[(usize, Lanes)],
        diagonals: &[[f64; 8]],
        threshold: f64,
    ) {
        let mut rows = vec![[Row::NONE; 8]; diagonals.len()];
        let (mut diagonal, mut ground) = (Vec::new(), Vec::new());
        for_each_lane(left, |octet, lane| {
            rows[octet][lane.index()] = Row::new(diagonal.len());
            diagonal.push(diagonals[octet][lane.index()]);
            ground.push(tile.ground(octet, lane));
        });
        let mut links = Vec::with_capacity(3 * diagonal.len());
        for_each_lane(left, |octet, lane| {
            for (axis, end) in lane.corner().into_iter().enumerate() {
                let (far, weight) = match end {
                    0 => (octet, tile.inner_weight(octet, lane, axis)),
                    _ => (
                        tile.beyond(octet, axis, 1).wrapping_sub(tile.first()),
                        tile.outer_weight(octet, lane, axis),
                    ),
                };
                let high = rows.get(far).map_or(Row::NONE, |far| far[lane.partner(axis).index()]);
                if high != Row::NONE && weight > 0.0 {
                    let low = rows[octet][lane.index()];
                    links.push(Link { low, high, weight: Weight::at_least(weight) });
                }
            }
        });
        let links = Links::new(diagonal.len(), links);
        let paired = Aggregates::without_links(&links, &diagonal, &ground, threshold);
        let mut of_row = paired.of_item.iter();
        for_each_lane(left, |octet, lane| {
            let aggregate = of_row.next().and_then(|aggregate| aggregate.some());
            self.of_lane[octet][lane.index()] =
                aggregate.map_or(Row::NONE, |aggregate| Row::new(self.count + aggregate.index()));
        });
        self.count += paired.masses.len();
    }

    /// The next level's sweep and pairing then go through the tile as they would through a grid.
    fn number_in_order(&mut self) {
        let (mut numbers, mut count) = (vec![Row::NONE; self.count], 0);
        for aggregate in self.of_lane.as_flattened_mut() {
            if let Some(number) = numbers.get_mut(aggregate.index()) {
                let is_new = *number == Row::NONE;
                *number = std::hint::select_unpredictable(is_new, Row::new(count), *number);
                (*aggregate, count) = (*number, count + usize::from(is_new));
            }
        }
    }
}

/// Later lanes along an axis come later.
#[inline(always)]
fn for_each_lane(octets: &[(usize, Lanes)], mut visit: impl FnMut(usize, Lane)) {
    for &(octet, lanes) in octets {
        for lane in Lane::IN_ORDER {
            if lanes.contains(lane) {
                visit(octet, lane);
            }
        }
    }
}
