//! The connected components, found tile by tile and then joined.

use rayon::prelude::*;
use wirebasket_graph::{DisjointSets, UnknownId};
use wirebasket_linalg::{Operator, large_vector};

use crate::lane::{Colour, InnerLinks, Lane, Lanes};
use crate::octets::Octets;
use crate::tile::OctetTile;

/// The rows that take part, and those whose links can be trusted.
#[derive(Clone, Copy)]
struct Marks {
    free: Lanes,
    complete: Lanes,
}

/// The components within one tile.
struct Local {
    count: usize,
    /// The links to other tiles, by the rows at their ends.
    crossings: Vec<[usize; 2]>,
}

impl Octets {
    /// The number of components of the `free` rows, and that of each row. A link counts if it has an
    /// end that `is_complete`. Other rows are in components apart, and holes in any.
    pub fn components(
        &self,
        free: &[bool],
        is_complete: impl Fn(UnknownId) -> bool + Sync,
    ) -> (usize, Vec<u32>) {
        let marks_of = |(octet, &lanes): (usize, &Lanes)| Marks {
            free: lanes & Lanes::marked(free, octet),
            complete: Lanes::passing(|at| is_complete(UnknownId::new(at.row(octet, self.count)))),
        };
        let tiles = self.tiles.par_iter();
        let marks: Vec<Marks> =
            tiles.flat_map_iter(|tile| tile.octets().zip(&tile.lanes).map(marks_of)).collect();

        let mut labels: Vec<u32> = large_vector(self.size());
        let locals: Vec<Local> = (self.tiles.par_iter().zip(self.split_both(&mut labels)))
            .map(|(tile, labels)| tile.components(&marks, labels))
            .collect();
        let firsts: Vec<usize> = locals
            .iter()
            .scan(0, |end, local| Some(std::mem::replace(end, *end + local.count)))
            .collect();
        let mut sets = DisjointSets::new(locals.iter().map(|local| local.count).sum());
        let component = |row: usize| {
            firsts[self.tile_of(Lane::of_row(row, self.count).0)] + labels[row] as usize
        };
        let pairs = |local: &Local| {
            let mut pairs: Vec<_> =
                local.crossings.iter().map(|ends| ends.map(component)).collect();
            pairs.dedup();
            pairs
        };
        let pairs: Vec<[usize; 2]> = locals.par_iter().flat_map_iter(pairs).collect();
        pairs.into_iter().for_each(|[a, b]| sets.join(a, b));
        for ends in self.seam.iter().map(|link| [link.row, link.other]) {
            if ends.iter().all(|end| free[end.index()]) && ends.into_iter().any(&is_complete) {
                sets.join(component(ends[0].index()), component(ends[1].index()));
            }
        }
        let (count, joined) = sets.into_labels();
        self.split_both(&mut labels).into_par_iter().zip(firsts).for_each(|(halves, first)| {
            for label in halves.into_iter().flat_map(|half| half.as_flattened_mut()) {
                *label = joined[first + *label as usize];
            }
        });
        (count, labels)
    }
}

impl OctetTile {
    /// Labels its rows from zero on. Component 0 is for the rows that are not free.
    fn components(&self, marks: &[Marks], labels: [&mut [[u32; 4]]; 2]) -> Local {
        let (parts, count) = self.parts(&marks[self.octets()]);
        let mut joining = Joining {
            tile: self,
            marks,
            parts: &parts,
            sets: DisjointSets::new(count),
            crossings: Vec::new(),
        };
        for octet in 0..parts.len() {
            joining.join_along(octet, 0);
            joining.join_along(octet, 1);
            joining.join_along(octet, 2);
        }
        let (count, joined) = joining.sets.into_labels();
        for (colour, labels) in Colour::BOTH.into_iter().zip(labels) {
            for (labels, parts) in labels.iter_mut().zip(&parts) {
                let part = |place| usize::from(parts.of_lane[Lane::new(colour, place).index()]);
                *labels = std::array::from_fn(|place| joined[part(place)]);
            }
        }
        Local { count, crossings: joining.crossings }
    }

    /// Those of each octet, and their number.
    fn parts(&self, marks: &[Marks]) -> (Vec<Parts>, usize) {
        let mut count = 1;
        let parts = marks.iter().zip(&self.lanes).enumerate().map(|(octet, (marks, &lanes))| {
            let links = InnerLinks::new(&self.inner(octet)).touching(marks.complete);
            let (mut parts, first) = (Parts::default(), count);
            for part in links.parts(marks.free) {
                // Holes go with the first part, so that most octets have one label.
                let part = if count == first { part | !lanes } else { part };
                for lane in Lane::IN_ORDER {
                    parts.of_lane[lane.index()] |= count * u16::from(part.contains(lane));
                }
                count += 1;
            }
            Parts { only: (count == first + 1).then_some(first), ..parts }
        });
        (parts.collect(), count.into())
    }
}

/// The connected parts of an octet, numbered within its tile.
#[derive(Clone, Copy, Default)]
struct Parts {
    of_lane: [u16; 8],
    only: Option<u16>,
}

struct Joining<'a> {
    tile: &'a OctetTile,
    marks: &'a [Marks],
    parts: &'a [Parts],
    sets: DisjointSets,
    crossings: Vec<[usize; 2]>,
}

impl Joining<'_> {
    /// Follows the links to the next octet along an axis.
    #[inline(always)]
    fn join_along(&mut self, octet: usize, axis: usize) {
        let (tile, near_parts) = (self.tile, self.parts[octet]);
        let (own, beyond) = (tile.first() + octet, tile.beyond(octet, axis, 1));
        let (near, far) = (self.marks[own], self.marks[beyond]);
        let linked = tile.outer_links(octet, axis) & Lanes::at_end(axis, 1);
        let trusted = near.complete | far.complete.partners(axis);
        let usable = linked & near.free & far.free.partners(axis) & trusted;
        let Some(far_parts) = self.parts.get(beyond.wrapping_sub(tile.first())) else {
            let count = self.marks.len();
            let rows = |lane: Lane| [lane.row(own, count), lane.partner(axis).row(beyond, count)];
            return self.crossings.extend(usable.iter().map(rows));
        };
        if let (Some(a), Some(b)) = (near_parts.only, far_parts.only) {
            let b = std::hint::select_unpredictable(usable.is_empty(), a, b);
            return self.sets.join(a.into(), b.into());
        }
        for lane in usable.iter() {
            let (a, b) =
                (near_parts.of_lane[lane.index()], far_parts.of_lane[lane.partner(axis).index()]);
            self.sets.join(a.into(), b.into());
        }
    }
}
