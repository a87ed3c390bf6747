//! Connected parts of a pore space, and which of them lead through the box.

use std::collections::BTreeMap;

use wirebasket_graph::{ClosedPaths, DisjointSets, PeriodStep};
use wirebasket_solver::Axis;

/// What lies beyond the box's sides, as seen by a flow along one axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Surroundings {
    /// Nothing: the two ends are fixed, and the four sides insulated.
    Insulated,
    /// Copies of the box beside it, with the two ends fixed.
    PeriodicSides,
    /// Copies of the box on all sides.
    Periodic,
}

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct Cluster {
    pub volume: f64,
    /// About how many aligned blocks of 2 × 2 × 2 hold its voxels.
    pub octets: u64,
    /// A bit for each side of the box that it touches, low before high, x first.
    pub sides: u32,
    pub class: u32,
}

impl Cluster {
    pub fn absorb(&mut self, other: &Self) {
        self.volume += other.volume;
        self.octets += other.octets;
        self.sides |= other.sides;
        self.class = other.class;
    }
}

/// What a flow along one axis has to do with.
#[derive(Clone, Copy, Default)]
pub struct Reach {
    /// The volume that joins the axis's two ends, or in periodic surroundings goes on for ever.
    pub through: f64,
    /// The volume that touches either end, and its octets. A solver leaves out the rest.
    pub volume: f64,
    pub octets: u64,
}

/// Two clusters that touch, by their numbers.
pub(super) type Junction = [usize; 2];

/// Those that touch no side and no other cluster may be missing.
#[derive(Default)]
pub struct Clusters {
    pub(super) all: Vec<Cluster>,
    /// Within the box.
    pub(super) seams: Vec<Junction>,
    /// For each axis, from the box's high side to the low side of its next copy.
    pub(super) wraps: [Vec<Junction>; 3],
    /// How many voxels of any class lie at each side of the box.
    pub faces: [usize; 6],
}

impl Clusters {
    /// Those of each class that has any.
    pub fn by_class(self) -> BTreeMap<u32, Self> {
        let mut classes = BTreeMap::<u32, Self>::new();
        let place_in_class = |cluster: &Cluster| {
            let all = &mut classes.entry(cluster.class).or_default().all;
            all.push(*cluster);
            all.len() - 1
        };
        let places: Vec<usize> = self.all.iter().map(place_in_class).collect();
        for (list, junctions) in self.wraps.iter().chain([&self.seams]).enumerate() {
            for junction in junctions {
                let class = classes.entry(self.all[junction[0]].class).or_default();
                let own = class.wraps.get_mut(list).unwrap_or(&mut class.seams);
                own.push(junction.map(|cluster| places[cluster]));
            }
        }
        classes
    }

    pub fn reach(&self, axis: Axis, around: Surroundings) -> Reach {
        let mut pieces = DisjointSets::new(self.all.len());
        let beside = (0..3).filter(|&other| other != axis.index());
        let beside = beside.filter(|_| around != Surroundings::Insulated);
        for &[a, b] in beside.flat_map(|other| &self.wraps[other]).chain(&self.seams) {
            pieces.join(a, b);
        }
        let (count, piece_of) = pieces.into_labels();
        let mut pieces = vec![Cluster::default(); count];
        for (cluster, &piece) in self.all.iter().zip(&piece_of) {
            pieces[piece as usize].absorb(cluster);
        }
        let ends = 0b11 << (2 * axis.index());
        let leads_through = if around == Surroundings::Periodic {
            let steps = self.wraps[axis.index()].iter();
            endless(count, steps.map(|ends| ends.map(|cluster| piece_of[cluster] as usize)))
        } else {
            pieces.iter().map(|piece| piece.sides & ends == ends).collect()
        };
        let mut reach = Reach::default();
        for (piece, leads) in pieces.iter().zip(leads_through).filter(|it| it.0.sides & ends != 0) {
            reach.through += if leads { piece.volume } else { 0.0 };
            reach.volume += piece.volume;
            reach.octets += piece.octets;
        }
        reach
    }
}

/// Whether each piece is joined to a copy of itself, if each of `steps` leads one box further.
fn endless(count: usize, steps: impl Iterator<Item = Junction> + Clone) -> Vec<bool> {
    let paths = ClosedPaths::find(count, steps.map(|ends| PeriodStep::new(ends, [1, 0, 0])));
    (0..count).map(|piece| paths.axes_of(piece) != 0).collect()
}

#[test]
fn a_ring_across_the_boxs_side_is_not_endless_but_a_helix_is() {
    let steps = [[0, 1], [0, 1], [2, 3], [3, 2], [3, 4], [5, 5]];
    assert_eq!(endless(7, steps.into_iter()), [false, false, true, true, true, true, false]);
}
