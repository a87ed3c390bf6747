//! A system's network, in the form that its preconditioner takes.

use std::ops::Range;
use std::sync::Arc;

use wirebasket_linalg::{Network, Operator};
use wirebasket_octets::{LinkSums, Octets};
use wirebasket_schwarz::Ownership;

use super::rows::Kept;
use crate::UnknownId;
use crate::network::Linked;

#[derive(Clone)]
pub(crate) enum Stored {
    General(Arc<Network>),
    Octets(Arc<Octets>),
}

impl Stored {
    /// For the Schwarz method and the general tiles, which never get octets.
    pub(crate) fn general(&self) -> &Arc<Network> {
        match self {
            Self::General(network) => network,
            Self::Octets(_) => unreachable!("only the multigrid's own tiles take octets"),
        }
    }

    #[inline]
    pub(crate) fn for_each_link(&self, row: UnknownId, visit: impl FnMut(UnknownId, f64)) {
        match self {
            Self::General(network) => network.for_each_link(row, visit),
            Self::Octets(octets) => octets.for_each_link(row, visit),
        }
    }

    /// Drops the other rows, and the links to them. There must be no ground yet.
    pub(crate) fn restrict(&mut self, kept: &Kept) {
        match self {
            _ if !kept.drops_any => {}
            Self::General(network) => Arc::make_mut(network).restrict(kept.rows.unknowns()),
            Self::Octets(octets) => Arc::make_mut(octets).restrict(&kept.marks),
        }
    }

    /// With these links as well, each given once by its ends and its weight.
    pub(crate) fn with_links(
        &self,
        links: impl Iterator<Item = ([UnknownId; 2], f64)> + Clone,
    ) -> Self {
        match self {
            Self::General(network) => Self::General(Arc::new(network.with_links(links))),
            Self::Octets(octets) => {
                let mut octets = Octets::clone(octets);
                octets.add_links(links);
                Self::Octets(Arc::new(octets))
            }
        }
    }

    /// These rows' share of the links' energy. The ground is left out.
    pub(crate) fn link_energy(&self, rows: Range<usize>, x: &[f64]) -> f64 {
        match self {
            Self::General(network) => network.link_energy(rows, x),
            Self::Octets(octets) => octets.link_energy(rows, x),
        }
    }

    pub(crate) fn link_sums(&self, rows: Range<usize>, u: &[f64], v: &[f64]) -> LinkSums {
        let network = match self {
            Self::General(network) => network,
            Self::Octets(octets) => return octets.link_sums(rows, u, v),
        };
        let mut sums = LinkSums::default();
        for row in rows {
            network.for_each_link(UnknownId::new(row), |other, weight| {
                sums.add(weight, [u[row], u[other.index()]], [v[row], v[other.index()]]);
            });
        }
        sums
    }

    fn operator(&self) -> &dyn Operator {
        match self {
            Self::General(network) => &**network,
            Self::Octets(octets) => &**octets,
        }
    }
}

/// The general network of some octets' rows, which are listed in their new `order`.
pub(crate) fn reordered(octets: &Octets, order: &[UnknownId]) -> Network {
    let mut places = vec![UnknownId::NONE; octets.size()];
    order.iter().zip(UnknownId::range(order.len())).for_each(|(row, at)| places[row.index()] = at);
    Network::from_rows(order.iter().map(|&row| octets.ground(row)).collect(), |row, links| {
        octets
            .for_each_link(order[row], |other, weight| links.push((places[other.index()], weight)));
        links.sort_by_key(|&(other, _)| other);
        // Across a period of two, a seam link has the ends of another link.
        links.dedup_by(|later, first| {
            first.1 += if later.0 == first.0 { later.1 } else { 0.0 };
            later.0 == first.0
        });
    })
}

impl Operator for Stored {
    fn size(&self) -> usize {
        self.operator().size()
    }

    fn apply(&self, x: &[f64], product: &mut [f64]) {
        self.operator().apply(x, product);
    }

    fn apply_many(&self, x: &[&[f64]], products: &mut [&mut [f64]]) {
        self.operator().apply_many(x, products);
    }

    fn apply_magnitudes(&self, x: &[f64], bound: &mut [f64]) {
        self.operator().apply_magnitudes(x, bound);
    }
}

impl Linked for Stored {
    fn components(&self, free: &[bool], ownership: &Ownership) -> (usize, Vec<u32>) {
        match self {
            Self::General(network) => network.components(free, ownership),
            Self::Octets(octets) => octets.components(free, |row| ownership.is_complete(row)),
        }
    }

    fn diagonals(&self) -> Vec<f64> {
        match self {
            Self::General(network) => network.diagonals(),
            Self::Octets(octets) => octets.all_diagonals(),
        }
    }

    fn add_grounds(&mut self, grounds: impl Iterator<Item = (UnknownId, f64)>) {
        match self {
            Self::General(network) => Arc::make_mut(network).add_grounds(grounds),
            Self::Octets(octets) => Arc::make_mut(octets).add_grounds(grounds),
        }
    }
}
