//! Groups subdomains into the subdomains of the next level.

use std::array::from_fn;

use wirebasket_graph::{Lists, SubdomainId};
use wirebasket_mesh::Window;

use crate::{Placement, SchwarzError};

/// How many subdomains a group has along each axis.
const SIDE: usize = 3;

pub(super) enum Grouping {
    /// One group, which is solved directly.
    Whole,
    Boxes {
        members: Window,
        groups: Window,
    },
    Listed {
        group_of: Vec<SubdomainId>,
        count: usize,
    },
}

impl Grouping {
    /// Without boxes, `graph` is that of all subdomains. The groups do not depend on the ranks.
    pub(super) fn new(
        placement: &Placement,
        graph: Option<&Lists<u32>>,
    ) -> Result<Self, SchwarzError> {
        Ok(match (placement.boxes(), graph) {
            (Some(members), _) => {
                let groups =
                    Window::whole(members.shape().map(|count| ((count + SIDE / 2) / SIDE).max(1)));
                Self::Boxes { members, groups }
            }
            (None, Some(graph)) => {
                let count = graph.len().div_ceil(SIDE.pow(3));
                Self::Listed { group_of: wirebasket_graph::partition(graph, count)?, count }
            }
            (None, None) => Self::Whole,
        })
    }

    pub(super) fn count(&self) -> usize {
        match self {
            Self::Whole => 1,
            Self::Boxes { groups, .. } => groups.len(),
            Self::Listed { count, .. } => *count,
        }
    }

    /// The number of groups along each axis, if they are boxes.
    pub(super) fn boxes(&self) -> Option<[usize; 3]> {
        if let Self::Boxes { groups, .. } = self { Some(groups.shape()) } else { None }
    }

    pub(super) fn group_of(&self, subdomain: SubdomainId) -> SubdomainId {
        match self {
            Self::Whole => SubdomainId::new(0),
            Self::Boxes { members, groups } => {
                let place = members.place_of(subdomain.index());
                SubdomainId::new(groups.index_of(from_fn(|axis| {
                    place[axis] * groups.shape()[axis] / members.shape()[axis]
                })))
            }
            Self::Listed { group_of, .. } => group_of[subdomain.index()],
        }
    }
}
