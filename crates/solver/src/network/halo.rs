//! Vectors that ranks hold in consecutive pieces.

use std::sync::OnceLock;

use wirebasket_comm::{Address, Route};
use wirebasket_linalg::InnerProduct;
use wirebasket_schwarz::Ownership;

use crate::{Comm, UnknownId};

/// The layout of a rank's vectors: its own entries, and then the *ghosts*, which are copies of the
/// other ranks' entries that it reads.
pub(crate) struct Halo {
    comm: Comm,
    own: usize,
    ghosts: Vec<Address>,
    route: Route,
    ownership: OnceLock<Ownership>,
}

impl Halo {
    pub(crate) fn new(comm: &Comm, own: usize, ghosts: Vec<Address>) -> Self {
        let route = Route::addressed(comm, ghosts.iter().copied().zip(own..));
        Self { comm: comm.clone(), own, ghosts, route, ownership: OnceLock::new() }
    }

    pub(crate) fn comm(&self) -> &Comm {
        &self.comm
    }

    /// The number of entries before the ghosts.
    #[inline]
    pub(crate) fn own(&self) -> usize {
        self.own
    }

    /// The length of a vector.
    pub(crate) fn len(&self) -> usize {
        self.own + self.ghosts.len()
    }

    pub(crate) fn ghosts(&self) -> &[Address] {
        &self.ghosts
    }

    /// Where an entry is owned.
    pub(crate) fn address(&self, index: usize) -> Address {
        match index.checked_sub(self.own) {
            Some(ghost) => self.ghosts[ghost],
            None => Address::new(self.comm.rank(), index),
        }
    }

    /// An unknown's name on all ranks.
    pub(crate) fn key(&self, unknown: UnknownId) -> u64 {
        let address = self.address(unknown.index());
        (address.rank() as u64) << u32::BITS | address.index() as u64
    }

    /// Each rank that has ghosts of this one's entries, and those entries.
    pub(crate) fn readers(&self) -> impl Iterator<Item = (usize, &[usize])> {
        self.route.readers()
    }

    /// Fetches the ghosts' values.
    pub(crate) fn refresh(&self, values: &mut [f64]) {
        self.route.refresh(values);
    }

    /// The ghosts' values, from what `value` gives for each rank's own entries.
    pub(crate) fn fetch(&self, value: impl Fn(usize) -> u64) -> Vec<u64> {
        let mut outgoing = vec![Vec::new(); self.comm.size()];
        for (rank, entries) in self.readers() {
            outgoing[rank] = entries.iter().map(|&entry| value(entry)).collect();
        }
        let mut answers: Vec<_> =
            self.comm.deliver(outgoing).into_iter().map(Vec::into_iter).collect();
        self.ghosts.iter().filter_map(|ghost| answers[ghost.rank()].next()).collect()
    }

    pub(crate) fn ownership(&self) -> &Ownership {
        self.ownership.get_or_init(|| {
            let shared = self.readers().flat_map(|(_, entries)| entries).copied();
            let shared = shared.map(UnknownId::new);
            Ownership::with_ghosts(&self.comm, self.own, self.ghosts.len(), shared)
        })
    }

    /// Sums and extremes over the own entries of all ranks.
    pub(crate) fn product(&self) -> &InnerProduct {
        self.ownership().inner_product()
    }
}
