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
        for [a, b] in locals.iter().flat_map(|local| &local.crossings) {
            sets.join(component(*a), component(*b));
        }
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
        let own = &marks[self.octets()];
        let (mut parts, mut count) = (vec![[0_u16; 8]; own.len()], 1);
        for (octet, (own, parts)) in own.iter().zip(&mut parts).enumerate() {
            let links = InnerLinks::new(&self.inner(octet)).touching(own.complete);
            for (number, part) in links.parts(own.free).enumerate() {
                // Holes go with the first part, so that most octets have one label.
                let part = if number == 0 { part | !self.lanes[octet] } else { part };
                for lane in Lane::IN_ORDER.into_iter().filter(|&lane| part.contains(lane)) {
                    parts[lane.index()] = count;
                }
                count += 1;
            }
        }

        let (mut sets, mut crossings) = (DisjointSets::new(count.into()), Vec::new());
        for (octet, near) in own.iter().enumerate() {
            let mut join_along = |axis: usize| {
                let beyond = self.beyond(octet, axis, 1);
                let (far, far_parts) = (marks[beyond], parts.get(beyond.wrapping_sub(self.first)));
                let trusted = near.complete | far.complete.partners(axis);
                let (usable, mut last) = (near.free & far.free.partners(axis) & trusted, [0; 2]);
                for link in self.face(octet, axis, 1) {
                    let [from, to] = link.ends;
                    if !(usable.contains(from) & (link.weight > 0.0)) {
                        continue;
                    }
                    let Some(far_parts) = far_parts else {
                        let count = marks.len();
                        crossings.push([from.row(self.first + octet, count), to.row(beyond, count)]);
                        continue;
                    };
                    let pair = [parts[octet][from.index()], far_parts[to.index()]];
                    if std::mem::replace(&mut last, pair) != pair {
                        sets.join(pair[0].into(), pair[1].into());
                    }
                }
            };
            join_along(0);
            join_along(1);
            join_along(2);
        }

        let (count, joined) = sets.into_labels();
        for (colour, labels) in Colour::BOTH.into_iter().zip(labels) {
            for (labels, parts) in labels.iter_mut().zip(&parts) {
                let part = |place| usize::from(parts[Lane::new(colour, place).index()]);
                *labels = std::array::from_fn(|place| joined[part(place)]);
            }
        }
        Local { count, crossings }
    }
}
