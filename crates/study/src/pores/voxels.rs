//! The clusters of an image, of which each rank sees a slab.

use rayon::prelude::*;

use wirebasket_graph::distinct;

use super::clusters::{Clusters, Junction};
use super::runs::{Layer, Touch};
use super::sweep::{Slab, Sweep};
use crate::labels::Classes;
use crate::ranks::Ranks;

/// Threads sweep up to so many parts of a slab. It is fixed so that the octets' count is too.
const PARTS: usize = 16;
const LEAST_DEPTH: usize = 32;

impl Clusters {
    /// Voxels of one class that touch are joined. `classes` covers this rank's slab of `shape`.
    pub fn of_voxels(
        ranks: &Ranks,
        shape: [usize; 3],
        classes: &Classes<'_>,
        touch: Touch,
    ) -> Self {
        let (layers, area) = (ranks.slab(shape).range(2), shape[0] * shape[1]);
        let depth = layers.len().div_ceil(PARTS).next_multiple_of(2).max(LEAST_DEPTH);
        let sweep = |(part, codes): (usize, &[u8])| {
            let first = layers.start + part * depth;
            let mut sweep = Sweep::new(shape, first..first + codes.len() / area, touch);
            sweep.add(codes, &classes.table);
            sweep.finish()
        };
        let parts: Vec<Slab> =
            classes.codes.par_chunks(depth * area).enumerate().map(sweep).collect();
        let slab = parts.into_iter().reduce(|below, above| below.under(above, touch));
        Self::of_slabs(ranks, shape, slab.unwrap_or_default(), touch)
    }

    /// From each rank's own slab. Across the box's sides only faces join.
    pub fn of_slabs(ranks: &Ranks, shape: [usize; 3], mut own: Slab, touch: Touch) -> Self {
        let (comm, layers) = (&ranks.comm, ranks.slab(shape).range(2));
        own.renumber(comm.gather(&[own.clusters.all.len()])[..comm.rank()].iter().sum());
        let Slab { clusters: mut own, ends: [bottom, top] } = own;

        // The top of each slab meets the bottom of the next, and that of the last the first's.
        let next = ranks.owner_of(layers.end % shape[2], shape[2]);
        let below = Layer {
            runs: ranks.pass(next, top.runs),
            row_starts: ranks.pass(next, top.row_starts),
        };
        match layers.start {
            0 => own.wraps[2] = junctions(&below, &bottom, Touch::Faces),
            _ => own.seams.extend(junctions(&below, &bottom, touch)),
        }
        Self {
            all: comm.gather(&own.all),
            seams: comm.gather(&own.seams),
            wraps: own.wraps.map(|wraps| comm.gather(&distinct(wraps))),
            faces: own.faces.map(|faces| comm.total(faces)),
        }
    }
}

impl Slab {
    /// Counts its clusters from `first`.
    fn renumber(&mut self, first: usize) {
        let Clusters { seams, wraps, .. } = &mut self.clusters;
        seams.iter_mut().chain(wraps.iter_mut().flatten()).flatten().for_each(|it| *it += first);
        let runs = self.ends.iter_mut().flat_map(|layer| &mut layer.runs);
        runs.for_each(|run| run.owner += first as u32);
    }

    fn under(mut self, mut above: Self, touch: Touch) -> Self {
        above.renumber(self.clusters.all.len());
        let (own, Self { clusters: more, ends: [bottom, top] }) = (&mut self.clusters, above);
        own.all.extend(more.all);
        own.seams.extend(more.seams.into_iter().chain(junctions(&self.ends[1], &bottom, touch)));
        own.wraps.iter_mut().zip(more.wraps).for_each(|(wraps, more)| wraps.extend(more));
        own.faces.iter_mut().zip(more.faces).for_each(|(faces, more)| *faces += more);
        self.ends[1] = top;
        self
    }
}

fn junctions(below: &Layer, above: &Layer, touch: Touch) -> Vec<Junction> {
    let mut junctions = Vec::new();
    above.for_each_pair_below(below, touch, |upper, lower| {
        junctions.push([below.runs[lower], above.runs[upper]].map(|run| run.owner as usize));
    });
    distinct(junctions)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use wirebasket_comm::on_threads;
    use wirebasket_solver::{Axis, Window};

    use super::super::clusters::Surroundings;
    use super::*;
    use crate::labels::Block;

    /// Random voxels of classes 1 and 2, each with `percent` of them.
    #[derive(Clone, Copy)]
    struct Noise {
        shape: [usize; 3],
        seed: u64,
        percent: u64,
    }

    impl Noise {
        fn class(self, place: [usize; 3]) -> u8 {
            let hash = xxhash_rust::xxh3::xxh3_64_with_seed(&place.map(|at| at as u8), self.seed);
            [1, 2].get((hash % 100 / self.percent) as usize).copied().unwrap_or(0)
        }

        fn clusters(self, ranks: usize, touch: Touch) -> Clusters {
            let on_each = on_threads(ranks, |comm| {
                let ranks = Ranks { comm };
                let own: Vec<u8> =
                    ranks.slab(self.shape).places().map(|at| self.class(at)).collect();
                let own = Block::from(own);
                Clusters::of_voxels(&ranks, self.shape, &own.classes(|it| it.0 as u8), touch)
            });
            on_each.into_iter().next_back().unwrap().by_class().remove(&1).unwrap()
        }

        /// The voxels of class 1 that floods from the two ends of `axis` reach.
        fn flooded(self, axis: usize, touch: Touch, wraps: bool) -> [BTreeSet<[usize; 3]>; 2] {
            let shape = self.shape;
            [0, shape[axis] - 1].map(|end| {
                let mut front =
                    Vec::from_iter(Window::whole(shape).places().filter(|at| at[axis] == end));
                let mut wet = BTreeSet::new();
                while let Some(from) = front.pop() {
                    if self.class(from) != 1 || !wet.insert(from) {
                        continue;
                    }
                    for step in Window::whole([3; 3]).places() {
                        let to = [0, 1, 2].map(|i| (from[i] + step[i] + shape[i] - 1) % shape[i]);
                        let is_open =
                            |i: usize| to[i] + 1 == from[i] + step[i] || wraps && i != axis;
                        let is_straight = step.iter().filter(|&&by| by != 1).count() == 1;
                        let touches = is_straight || touch == Touch::Corners;
                        front.extend((touches && (0..3).all(is_open)).then_some(to));
                    }
                }
                wet
            })
        }
    }

    #[test]
    fn the_connected_volume_is_what_floods_from_both_ends_on_any_ranks() {
        let cases = [
            (Touch::Faces, Surroundings::Insulated, 36),
            (Touch::Faces, Surroundings::PeriodicSides, 36),
            (Touch::Corners, Surroundings::Insulated, 14),
        ];
        for (seed, ranks) in (0..12).zip([1, 2, 3, 6].into_iter().cycle()) {
            for (touch, around, percent) in cases {
                let noise =
                    Noise { shape: if seed < 9 { [11, 7, 4] } else { [5, 6, 70] }, seed, percent };
                let clusters = noise.clusters(ranks, touch);
                for axis in Axis::ALL {
                    let wraps = around != Surroundings::Insulated;
                    let [low, high] = noise.flooded(axis.index(), touch, wraps);
                    let reach = clusters.reach(axis, around);
                    assert_eq!(reach.through, low.intersection(&high).count() as f64);
                    assert_eq!(reach.volume, low.union(&high).count() as f64);
                }
            }
        }
    }

    #[test]
    fn the_octets_are_about_those_that_a_flood_from_either_end_reaches() {
        for percent in [33, 45] {
            let noise = Noise { shape: [131, 15, 17], seed: 1, percent };
            let wet = noise.flooded(1, Touch::Faces, false).into_iter().flatten();
            let octets = BTreeSet::from_iter(wet.map(|place| place.map(|at| at / 2))).len();
            let reach = noise.clusters(1, Touch::Faces).reach(Axis::Y, Surroundings::Insulated);
            let ratio = reach.octets as f64 / octets as f64;
            assert!((0.85..=1.0).contains(&ratio), "{ratio}");
        }
    }
}
