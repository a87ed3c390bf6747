//! Which unknowns a rank answers for, and which it has in common with others.

use rayon::prelude::*;
use wirebasket_comm::Comm;
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_linalg::{InnerProduct, Network, Operator};

use crate::Placement;

/// How this rank shares an unknown with others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sharing {
    /// In this rank's subdomains only.
    Private,
    /// Shared, and its first subdomain is this rank's.
    SharedAndOwned,
    /// Shared, and its first subdomain is another rank's.
    SharedCopy,
    /// In none of this rank's subdomains. Its row of the network is incomplete.
    Outside,
}

/// An unknown is *owned* by the rank of the first subdomain that has it.
#[derive(Clone, Debug)]
pub struct Ownership {
    /// Empty for a single process.
    sharing: Vec<Sharing>,
    border: Vec<UnknownId>,
    product: InnerProduct,
}

impl Ownership {
    /// For a single process.
    pub fn whole(size: usize) -> Self {
        Self { sharing: Vec::new(), border: Vec::new(), product: InnerProduct::whole(size) }
    }

    /// For a rank whose own unknowns come first, and then the ghosts: copies of other ranks'. Those
    /// ranks have copies of the `shared` ones.
    pub fn with_ghosts(
        comm: &Comm,
        own: usize,
        ghosts: usize,
        shared: impl Iterator<Item = UnknownId>,
    ) -> Self {
        if comm.size() == 1 {
            return Self::whole(own);
        }
        let (mut sharing, mut owned) = (vec![Sharing::Private; own], vec![true; own]);
        sharing.resize(own + ghosts, Sharing::Outside);
        owned.resize(own + ghosts, false);
        let mut border: Vec<UnknownId> = shared.collect();
        border.sort_unstable();
        border.dedup();
        border.iter().for_each(|unknown| sharing[unknown.index()] = Sharing::SharedAndOwned);
        border.extend((own..own + ghosts).map(UnknownId::new));
        Self { sharing, border, product: InnerProduct::new(comm, &owned) }
    }

    /// From the unknowns of each closed subdomain that the placement knows, in its order.
    pub fn new<'a>(
        network: &Network,
        placement: &Placement,
        closures: impl Iterator<Item = &'a [UnknownId]>,
    ) -> Self {
        Self::with_neighbours(network.size(), placement, closures, |unknown, neighbours| {
            network.for_each_link(unknown, |other, _| neighbours.push(other));
        })
    }

    /// The same for `size` unknowns, where `neighbours` adds those of one to a list.
    #[doc(hidden)]
    pub fn with_neighbours<'a>(
        size: usize,
        placement: &Placement,
        closures: impl Iterator<Item = &'a [UnknownId]>,
        neighbours: impl Fn(UnknownId, &mut Vec<UnknownId>),
    ) -> Self {
        if placement.comm().size() == 1 {
            return Self::whole(size);
        }
        let mut sharing = vec![None; size];
        for (subdomain, closure) in closures.enumerate() {
            let own = placement.is_own(SubdomainId::new(subdomain));
            for unknown in closure {
                sharing[unknown.index()] = Some(match (sharing[unknown.index()], own) {
                    (None, true) => Sharing::Private,
                    (None, false) => Sharing::Outside,
                    (Some(Sharing::Private), false) => Sharing::SharedAndOwned,
                    (Some(Sharing::Outside), true) => Sharing::SharedCopy,
                    (Some(unchanged), _) => unchanged,
                });
            }
        }
        let sharing: Vec<Sharing> =
            sharing.into_iter().map(|sharing| sharing.unwrap_or(Sharing::Outside)).collect();
        let mut border = Vec::new();
        for unknown in UnknownId::range(sharing.len())
            .filter(|unknown| sharing[unknown.index()] != Sharing::Private)
        {
            // Links leave a rank's subdomains only from shared unknowns.
            if sharing[unknown.index()] != Sharing::Outside {
                border.push(unknown);
                neighbours(unknown, &mut border);
            }
        }
        border.par_sort_unstable();
        border.dedup();
        let owned: Vec<bool> = sharing
            .iter()
            .map(|sharing| matches!(sharing, Sharing::Private | Sharing::SharedAndOwned))
            .collect();
        Self { sharing, border, product: InnerProduct::new(placement.comm(), &owned) }
    }

    /// Whether this rank owns an unknown.
    #[inline]
    pub fn owns(&self, unknown: UnknownId) -> bool {
        !matches!(self.sharing.get(unknown.index()), Some(Sharing::SharedCopy | Sharing::Outside))
    }

    /// Whether an unknown is in one of this rank's subdomains, so that its row is complete.
    #[inline]
    pub fn is_complete(&self, unknown: UnknownId) -> bool {
        self.sharing.get(unknown.index()) != Some(&Sharing::Outside)
    }

    /// The unknowns that both this rank and another need, in ascending order.
    pub fn border(&self) -> &[UnknownId] {
        &self.border
    }

    /// The dot product that counts each unknown once.
    pub fn inner_product(&self) -> &InnerProduct {
        &self.product
    }
}
