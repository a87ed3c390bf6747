//! Along which axes each piece of a periodic network wraps round.
//!
//! A piece may cross the seam and still end, as a pore that is cut by the sample's side does. It
//! wraps only if some closed path in it comes back to another period. The seam cuts a piece into
//! *fragments*, and each rank follows the small graph between the fragments of all ranks.

use std::array::from_fn;

use bytemuck::{Pod, Zeroable};
use wirebasket_graph::Lists;
use wirebasket_linalg::Operator;
use wirebasket_schwarz::Ownership;

use super::seam::Seam;
use crate::geometry::SeamLink;
use crate::network::Pieces;
use crate::{Axis, Comm, UnknownId};

/// A number of periods along each axis.
type Periods = [i64; 3];

/// Some links from one fragment to another, by their names on all ranks.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
struct Crossing {
    fragments: [u64; 2],
    shift: Periods,
}

pub(crate) struct Winding {
    /// For each piece, a bit for each axis that it wraps along.
    axes: Vec<u8>,
    /// Independent displacements that span those of all closed paths.
    span: Vec<Periods>,
}

impl Winding {
    pub(super) fn find(
        comm: &Comm,
        seam: &Seam,
        pieces: &Pieces,
        ownership: &Ownership,
        key: impl Fn(UnknownId) -> u64,
    ) -> Self {
        let fragments =
            Pieces::find(comm, &seam.open, &vec![true; seam.open.size()], ownership, &key);
        let links = || seam.links.iter().filter(|link| ownership.owns(link.ends[0]));
        let mut names = vec![u64::MAX; fragments.count()];
        for end in links().flat_map(|link| link.ends) {
            names[fragments.of(end)] = names[fragments.of(end)].min(key(end));
        }
        fragments.merge(comm, &mut names, u64::min);
        let crossing = |link: &SeamLink<UnknownId>| Crossing {
            fragments: link.ends.map(|end| names[fragments.of(end)]),
            shift: link.shift.map(i64::from),
        };
        let graph = Graph::new(&distinct(comm.gather(&distinct(links().map(crossing).collect()))));
        let (of_fragment, span) = graph.follow();
        let mut axes = vec![0; pieces.count()];
        for link in links() {
            axes[pieces.of(link.ends[0])] =
                of_fragment[graph.place_of(crossing(link).fragments[0])];
        }
        pieces.merge(comm, &mut axes, u8::max);
        Self { axes, span }
    }

    /// Whether a piece wraps at all.
    pub(super) fn wraps(&self, piece: usize) -> bool {
        self.axes[piece] != 0
    }

    #[inline]
    pub(super) fn wraps_along(&self, piece: usize, axis: Axis) -> bool {
        self.axes[piece] >> axis.index() & 1 == 1
    }

    /// Whether any piece on any rank does.
    pub(crate) fn any_wraps_along(&self, axis: Axis) -> bool {
        self.span.iter().any(|periods| periods[axis.index()] != 0)
    }

    /// The number of independent directions that conduct.
    pub(crate) fn dimension(&self) -> usize {
        self.span.len()
    }
}

struct Graph {
    names: Vec<u64>,
    steps: Lists<(usize, Periods)>,
}

impl Graph {
    fn new(crossings: &[Crossing]) -> Self {
        let names = distinct(crossings.iter().flat_map(|crossing| crossing.fragments).collect());
        let unlinked = Self { names, steps: Lists::default() };
        let both_ways = crossings.iter().flat_map(|&Crossing { fragments, shift }| {
            let [a, b] = fragments.map(|name| unlinked.place_of(name));
            [(a, (b, shift)), (b, (a, shift.map(|periods| -periods)))]
        });
        Self { steps: Lists::grouped(unlinked.names.len(), both_ways), ..unlinked }
    }

    fn place_of(&self, name: u64) -> usize {
        self.names.partition_point(|&other| other < name)
    }

    /// The axes of each fragment's piece, and the span of all closed paths. Each fragment is laid in
    /// the period where it is first reached. A step that reaches it in another closes such a path.
    fn follow(&self) -> (Vec<u8>, Vec<Periods>) {
        let mut laid: Vec<Option<Periods>> = vec![None; self.names.len()];
        let (mut axes, mut span) = (vec![0; laid.len()], Vec::new());
        for first in 0..laid.len() {
            if laid[first].is_some() {
                continue;
            }
            laid[first] = Some([0; 3]);
            let (mut piece, mut next, mut of_piece) = (vec![(first, [0; 3])], 0, 0);
            while let Some(&(fragment, period)) = piece.get(next) {
                for &(other, shift) in &self.steps[fragment] {
                    let reached: Periods = from_fn(|axis| period[axis] + shift[axis]);
                    if let Some(earlier) = laid[other] {
                        let path: Periods = from_fn(|axis| reached[axis] - earlier[axis]);
                        (0..3).for_each(|axis| of_piece |= u8::from(path[axis] != 0) << axis);
                        span.extend(is_independent(&span, path).then_some(path));
                    } else {
                        laid[other] = Some(reached);
                        piece.push((other, reached));
                    }
                }
                next += 1;
            }
            piece.into_iter().for_each(|(fragment, _)| axes[fragment] = of_piece);
        }
        (axes, span)
    }
}

fn is_independent(span: &[Periods], path: Periods) -> bool {
    let cross = |a: Periods, b: Periods| -> Periods {
        from_fn(|axis| {
            a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]
        })
    };
    match *span {
        [] => path != [0; 3],
        [line] => cross(line, path) != [0; 3],
        [a, b] => {
            cross(a, b).iter().zip(path).map(|(normal, path)| normal * path).sum::<i64>() != 0
        }
        _ => false,
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items.dedup();
    items
}
