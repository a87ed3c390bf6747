//! The clusters of an image, of which each rank sees a slab.

use std::array::from_fn;

use wirebasket_solver::Window;

use super::clusters::{Cluster, Clusters, Junction};
use super::runs::Pieces;
use crate::ranks::Ranks;

/// The cluster of each voxel in the layer at one side of a slab.
type Face = Vec<usize>;
const SOLID: usize = usize::MAX;

impl Clusters {
    /// Voxels that share a face are joined. `is_pore` covers this rank's slab of `shape`.
    pub fn of_voxels(ranks: &Ranks, shape: [usize; 3], is_pore: &[bool]) -> Self {
        let (comm, slab) = (&ranks.comm, ranks.slab(shape));
        let is_on_the_box = |side: usize| match side {
            4 => slab.start()[2] == 0,
            5 => slab.end()[2] == shape[2],
            _ => true,
        };
        let (own, mut faces) = at_the_sides(slab.shape(), is_pore, is_on_the_box);
        let first: usize = comm.gather(&[own.len()])[..comm.rank()].iter().sum();
        faces
            .iter_mut()
            .flatten()
            .filter(|cluster| **cluster != SOLID)
            .for_each(|own| *own += first);

        // The top of each slab meets the bottom of the next, and that of the last the first's.
        let mut outgoing = vec![Face::new(); comm.size()];
        outgoing[ranks.owner_of(slab.end()[2] % shape[2], shape[2])] = faces[5].clone();
        let from_below = junctions(&comm.deliver(outgoing).concat(), &faces[4]);
        let [along_z, seams] =
            if is_on_the_box(4) { [&*from_below, &[]] } else { [&[], &*from_below] };
        let [along_x, along_y] = [0, 2].map(|low| junctions(&faces[low + 1], &faces[low]));
        Self {
            all: comm.gather(&own),
            seams: comm.gather(seams),
            wraps: [&along_x, &along_y, along_z].map(|wraps| comm.gather(wraps)),
        }
    }
}

/// The pieces that reach a side of the slab, and where.
fn at_the_sides(
    shape: [usize; 3],
    is_pore: &[bool],
    is_on_the_box: impl Fn(usize) -> bool,
) -> (Vec<Cluster>, [Face; 6]) {
    if is_pore.is_empty() {
        return Default::default();
    }
    let pieces = Pieces::find([shape[0], shape[1]], is_pore);
    let (mut clusters, mut numbers) = (Vec::new(), vec![SOLID; pieces.sizes.len()]);
    let faces = from_fn(|side| {
        let (axis, mut start, mut end) = (side / 2, [0; 3], shape);
        start[axis] = side % 2 * (shape[axis] - 1);
        end[axis] = start[axis] + 1;
        let cluster_at = |place| {
            let Some(piece) = pieces.at(place) else { return SOLID };
            if numbers[piece] == SOLID {
                numbers[piece] = clusters.len();
                clusters.push(Cluster { volume: pieces.sizes[piece] as f64, sides: 0 });
            }
            clusters[numbers[piece]].sides |= u64::from(is_on_the_box(side)) << side;
            numbers[piece]
        };
        Window::new(start, end).places().map(cluster_at).collect()
    });
    (clusters, faces)
}

fn junctions(high: &Face, low: &Face) -> Vec<Junction> {
    let pairs = high.iter().zip(low).map(|(&from, &to)| [from, to]);
    let mut junctions: Vec<_> = pairs.filter(|pair| !pair.contains(&SOLID)).collect();
    junctions.sort_unstable();
    junctions.dedup();
    junctions
}

#[cfg(test)]
mod tests {
    use wirebasket_comm::on_threads;
    use wirebasket_solver::Axis;

    use super::super::clusters::Surroundings;
    use super::*;

    const SHAPE: [usize; 3] = [9, 7, 4];

    fn is_pore(seed: u64, place: [usize; 3]) -> bool {
        xxhash_rust::xxh3::xxh3_64_with_seed(&place.map(|at| at as u8), seed) % 100 < 36
    }

    /// The voxels that a flood from one end of `axis` reaches.
    fn flooded(seed: u64, axis: usize, end: usize, wraps: bool) -> Vec<[usize; 3]> {
        let places = Window::whole(SHAPE).places();
        let mut wet: Vec<_> = places.filter(|&at| at[axis] == end && is_pore(seed, at)).collect();
        let mut next = 0;
        while let Some(&from) = wet.get(next) {
            for (along, step) in (0..3).flat_map(|along| [(along, 1), (along, SHAPE[along] - 1)]) {
                let mut to = from;
                to[along] = (from[along] + step) % SHAPE[along];
                let is_open = to[along].abs_diff(from[along]) == 1 || wraps && along != axis;
                wet.extend((is_open && is_pore(seed, to) && !wet.contains(&to)).then_some(to));
            }
            next += 1;
        }
        wet
    }

    #[test]
    fn the_connected_volume_is_what_floods_from_both_ends_on_any_ranks() {
        for (seed, count) in (0..12).zip([1, 2, 3, 6].into_iter().cycle()) {
            let clusters = on_threads(count, |comm| {
                let ranks = Ranks { comm };
                let own: Vec<_> = ranks.slab(SHAPE).places().map(|at| is_pore(seed, at)).collect();
                Clusters::of_voxels(&ranks, SHAPE, &own)
            });
            for (axis, along) in Axis::ALL.into_iter().zip(0..) {
                for around in [Surroundings::Insulated, Surroundings::PeriodicSides] {
                    let flood = |end| flooded(seed, along, end, around != Surroundings::Insulated);
                    let [from_low, from_high] = [0, SHAPE[along] - 1].map(flood);
                    let both = from_low.iter().filter(|place| from_high.contains(place)).count();
                    assert_eq!(clusters[count - 1].volume_through(axis, around), both as f64);
                }
            }
        }
    }
}
