//! Which rank works on which subdomain.

use wirebasket_comm::Comm;
use wirebasket_graph::SubdomainId;
use wirebasket_mesh::Window;

/// How a level's subdomains lie. Their colours, their order and their groups all follow from it.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Arrangement {
    /// Only their graph tells which are coupled.
    Irregular,
    /// Boxes that are coupled to none but those they touch.
    Boxes(Window),
    /// Boxes that may be coupled to others than those they touch: groups of the boxes below, through
    /// coarse functions, or the boxes of a periodic grid.
    GroupsOfBoxes(Window),
}

/// The subdomains that one rank knows: its own, and parts of its neighbours'.
///
/// They are numbered from zero on each rank, in the order of their global numbers.
#[derive(Clone, Debug)]
pub struct Placement {
    comm: Comm,
    total: usize,
    global_ids: Vec<SubdomainId>,
    ranks: Vec<usize>,
    arrangement: Arrangement,
}

impl Placement {
    /// A single process with all `count` subdomains.
    pub fn alone(count: usize) -> Self {
        Self::new(&Comm::default(), count, SubdomainId::range(count).collect(), |_| 0)
    }

    /// This rank knows `global_ids`, in ascending order, out of `total` subdomains.
    pub fn new(
        comm: &Comm,
        total: usize,
        global_ids: Vec<SubdomainId>,
        rank_of: impl Fn(SubdomainId) -> usize,
    ) -> Self {
        let ranks = global_ids.iter().map(|&id| rank_of(id)).collect();
        Self { comm: comm.clone(), total, global_ids, ranks, arrangement: Arrangement::Irregular }
    }

    /// Says that the subdomains are boxes, `counts` along x, y and z and numbered with x fastest.
    /// They must be at least two elements thick. Colours and groups then need no graph.
    pub fn on_boxes(self, counts: [usize; 3]) -> Self {
        self.arranged(Arrangement::Boxes(Window::whole(counts)))
    }

    /// The same where the last box along an axis may touch the first. With an odd number of boxes
    /// those have one parity, so the colours come from the graph.
    pub fn on_periodic_boxes(self, counts: [usize; 3]) -> Self {
        self.arranged(Arrangement::GroupsOfBoxes(Window::whole(counts)))
    }

    /// The ranks.
    pub fn comm(&self) -> &Comm {
        &self.comm
    }

    /// A subdomain's number on all ranks.
    pub fn global_id(&self, subdomain: SubdomainId) -> SubdomainId {
        self.global_ids[subdomain.index()]
    }

    /// The number on this rank of a subdomain that it knows.
    pub fn local_id(&self, global: SubdomainId) -> SubdomainId {
        SubdomainId::new(self.global_ids.partition_point(|&known| known < global))
    }

    /// The number of subdomains that this rank knows.
    pub fn known_count(&self) -> usize {
        self.global_ids.len()
    }

    /// Whether this rank works on a subdomain.
    #[inline]
    pub fn is_own(&self, subdomain: SubdomainId) -> bool {
        self.ranks[subdomain.index()] == self.comm.rank()
    }

    /// Those of this rank.
    #[doc(hidden)]
    pub fn own(&self) -> impl Iterator<Item = SubdomainId> {
        SubdomainId::range(self.ranks.len()).filter(|&subdomain| self.is_own(subdomain))
    }

    pub(crate) fn total(&self) -> usize {
        self.total
    }

    pub(crate) fn arranged(self, arrangement: Arrangement) -> Self {
        Self { arrangement, ..self }
    }

    pub(crate) fn arrangement(&self) -> Arrangement {
        self.arrangement
    }
}
