//! Connected parts of a pore space, and which of them lead through the box.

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
    /// A bit for each side of the box that it touches, low before high, x first.
    pub sides: u64,
}

/// Two clusters that touch, by their numbers.
pub(super) type Junction = [usize; 2];

/// Those that touch no side and no other cluster may be missing.
#[derive(Default)]
pub struct Clusters {
    pub(super) all: Vec<Cluster>,
    /// Within the box, where the parts of two ranks meet.
    pub(super) seams: Vec<Junction>,
    /// For each axis, from the box's high side to the low side of its next copy.
    pub(super) wraps: [Vec<Junction>; 3],
}

impl Clusters {
    /// The volume that joins the axis's two ends, or in periodic surroundings goes on for ever.
    pub fn volume_through(&self, axis: Axis, around: Surroundings) -> f64 {
        let mut pieces = DisjointSets::new(self.all.len());
        let beside = (0..3).filter(|&other| other != axis.index());
        let beside = beside.filter(|_| around != Surroundings::Insulated);
        for &[a, b] in beside.flat_map(|other| &self.wraps[other]).chain(&self.seams) {
            pieces.join(a, b);
        }
        let (count, piece_of) = pieces.into_labels();
        let mut pieces = vec![Cluster::default(); count];
        for (cluster, &piece) in self.all.iter().zip(&piece_of) {
            pieces[piece as usize].volume += cluster.volume;
            pieces[piece as usize].sides |= cluster.sides;
        }
        let leads_through = if around == Surroundings::Periodic {
            let steps = self.wraps[axis.index()].iter();
            endless(count, steps.map(|ends| ends.map(|cluster| piece_of[cluster] as usize)))
        } else {
            let ends = 0b11 << (2 * axis.index());
            pieces.iter().map(|piece| piece.sides & ends == ends).collect()
        };
        let through = pieces.iter().zip(leads_through).filter(|&(_, leads)| leads);
        through.fold(0.0, |sum, (piece, _)| sum + piece.volume)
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
