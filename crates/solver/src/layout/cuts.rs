//! The planes that cut a grid into boxes.

use std::array::from_fn;

use crate::{SubdomainId, Window};

/// The planes of points along each axis, from the first point to the last. Neighbouring boxes share
/// one.
pub(crate) struct Cuts(pub(super) [Vec<usize>; 3]);

impl Cuts {
    /// All boxes.
    pub(super) fn all(&self) -> Window {
        Window::whole(from_fn(|axis| self.0[axis].len() - 1))
    }

    /// The points of a window of closed boxes.
    pub(crate) fn points_of(&self, boxes: &Window) -> Window {
        if boxes.is_empty() {
            return Window::default();
        }
        Window::new(
            from_fn(|axis| self.0[axis][boxes.start()[axis]]),
            from_fn(|axis| self.0[axis][boxes.end()[axis]] + 1),
        )
    }

    /// The points of one closed box.
    pub(crate) fn points_of_box(&self, subdomain: SubdomainId) -> Window {
        let place = self.all().place_of(subdomain.index());
        self.points_of(&Window::new(place, place.map(|start| start + 1)))
    }

    /// The box that a cell belongs to along one axis.
    pub(super) fn slice_of(&self, axis: usize, cell: usize) -> usize {
        let inner = &self.0[axis][1..self.0[axis].len() - 1];
        inner.partition_point(|&cut| cut <= cell)
    }

    /// The box that a cell belongs to.
    pub(crate) fn subdomain_of(&self, cell: [usize; 3]) -> SubdomainId {
        SubdomainId::new(self.all().index_of(from_fn(|axis| self.slice_of(axis, cell[axis]))))
    }

    /// The boxes that these cells belong to.
    pub(super) fn holding(&self, cells: &Window) -> Window {
        if cells.is_empty() {
            return Window::default();
        }
        Window::new(
            from_fn(|axis| self.slice_of(axis, cells.start()[axis])),
            from_fn(|axis| self.slice_of(axis, cells.end()[axis] - 1) + 1),
        )
    }

    /// Along each axis, 1 if the boxes end at even planes, and else 0. A multigrid's tiles all end alike.
    pub(crate) fn parities(&self) -> [usize; 3] {
        self.0.each_ref().map(|cuts| usize::from(cuts.len() > 2 && cuts[1] % 2 == 0))
    }

    /// The boxes that own some of these points, each with those. A plane that two share is the first's.
    pub(crate) fn owners_of(&self, points: &Window) -> Vec<(SubdomainId, Window)> {
        let owned = |place: [usize; 3]| {
            let start = from_fn(|axis| self.0[axis][place[axis]] + usize::from(place[axis] > 0));
            let own = Window::new(start, from_fn(|axis| self.0[axis][place[axis] + 1] + 1));
            (SubdomainId::new(self.all().index_of(place)), own.intersection(points))
        };
        let near = self.holding(points).grown(1, &self.all());
        near.places().map(owned).filter(|(_, own)| !own.is_empty()).collect()
    }

    /// Whether each inner box has points that it shares with no other.
    pub(super) fn are_thick(&self) -> bool {
        self.0
            .iter()
            .all(|cuts| cuts[1..cuts.len() - 1].windows(2).all(|pair| pair[1] - pair[0] >= 2))
    }
}
