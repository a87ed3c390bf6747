//! Which unknowns a rank answers for, and which it has in common with others.

use rayon::prelude::*;
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_linalg::{InnerProduct, Network, Operator};

use crate::Placement;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Tenure {
    /// In this rank's subdomains only.
    Exclusive,
    /// Shared, and its first subdomain is this rank's.
    Leading,
    /// Shared, and its first subdomain is another rank's.
    Following,
    /// In none of this rank's subdomains. Its row of the network is incomplete.
    Foreign,
}

/// An unknown is *owned* by the rank of the first subdomain that has it.
#[derive(Clone, Debug)]
pub struct Ownership {
    /// Empty for a single process.
    tenure: Vec<Tenure>,
    border: Vec<UnknownId>,
    product: InnerProduct,
}

impl Ownership {
    /// For a single process.
    pub fn whole(size: usize) -> Self {
        Self { tenure: Vec::new(), border: Vec::new(), product: InnerProduct::whole(size) }
    }

    /// From the unknowns of each closed subdomain that the placement knows, in its order.
    pub fn new<'a>(
        network: &Network,
        placement: &Placement,
        closures: impl Iterator<Item = &'a [UnknownId]>,
    ) -> Self {
        if placement.comm().size() == 1 {
            return Self::whole(network.size());
        }
        let mut tenure = vec![None; network.size()];
        for (subdomain, closure) in closures.enumerate() {
            let own = placement.is_own(SubdomainId::new(subdomain));
            for unknown in closure {
                tenure[unknown.index()] = Some(match (tenure[unknown.index()], own) {
                    (None, true) => Tenure::Exclusive,
                    (None, false) => Tenure::Foreign,
                    (Some(Tenure::Exclusive), false) => Tenure::Leading,
                    (Some(Tenure::Foreign), true) => Tenure::Following,
                    (Some(unchanged), _) => unchanged,
                });
            }
        }
        let tenure: Vec<Tenure> =
            tenure.into_iter().map(|tenure| tenure.unwrap_or(Tenure::Foreign)).collect();
        let mut border = Vec::new();
        for unknown in UnknownId::range(tenure.len())
            .filter(|unknown| tenure[unknown.index()] != Tenure::Exclusive)
        {
            // Links leave a rank's subdomains only from shared unknowns.
            if tenure[unknown.index()] != Tenure::Foreign {
                border.push(unknown);
                network.for_each_link(unknown, |other, _| border.push(other));
            }
        }
        border.par_sort_unstable();
        border.dedup();
        let owned: Vec<bool> = tenure
            .iter()
            .map(|tenure| matches!(tenure, Tenure::Exclusive | Tenure::Leading))
            .collect();
        Self { tenure, border, product: InnerProduct::new(placement.comm(), &owned) }
    }

    /// Whether this rank owns an unknown.
    #[inline]
    pub fn owns(&self, unknown: UnknownId) -> bool {
        !matches!(self.tenure.get(unknown.index()), Some(Tenure::Following | Tenure::Foreign))
    }

    /// Whether an unknown is in one of this rank's subdomains, so that its row is complete.
    #[inline]
    pub fn is_complete(&self, unknown: UnknownId) -> bool {
        self.tenure.get(unknown.index()) != Some(&Tenure::Foreign)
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
