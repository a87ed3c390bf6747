//! Approximate Cholesky (Gao, Kyng and Spielman), whose cost is nearly linear on any graph.

use std::sync::Arc;

use approx_chol::Factor;
use approx_chol::input::{Laplacian, Sddm};

use super::gathering::Gathering;
use super::{Halo, unknowns_per_tile};
use crate::{
    Error, Hierarchy, Network, Operator, Options, Preconditioner, UnknownId, check_memory,
};

/// The graph during the elimination, and the factor.
const BYTES_PER_LINK: usize = 150;

/// A negative link counts with this share of its size. That stiffens the network, and keeps it in one
/// piece.
const SHARE_OF_NEGATIVE: f64 = 1e-3;

/// A network with fewer links for each unknown is nearly a tree, which elimination solves exactly.
/// Aggregation needs many levels on its chains.
const LINKS_OF_A_TREE: f64 = 1.05;
/// Aggregation takes a hub's leaves one at a time, so it stalls above this share of them.
const MOST_LEAVES: f64 = 0.5;
/// Tiles cut a few percent of a mesh's links. They cut more than this share where there is no geometry.
const MOST_CUT: f64 = 0.35;

/// Whether the pattern of a network in order shows that aggregation is not worth a try. The links
/// between ranks say nothing of its geometry.
pub(super) fn suits_elimination(network: &Network, halo: &Halo, options: &Options) -> bool {
    let tile = unknowns_per_tile(halo.own());
    let [size, ends, to_ghosts, cut, leaves] = halo.product().sums(|rows| {
        let (size, [mut ends, mut to_ghosts, mut cut, mut leaves]) = (rows.len(), [0_usize; 4]);
        for row in rows {
            let (first, before) = (row / tile * tile, ends);
            network.for_each_link(UnknownId::new(row), |other, _| {
                let is_ghost = other.index() >= halo.own();
                ends += 1;
                to_ghosts += usize::from(is_ghost);
                cut += usize::from(!is_ghost & (other.index().wrapping_sub(first) >= tile));
            });
            leaves += usize::from(ends == before + 1);
        }
        [size, ends, to_ghosts, cut, leaves].map(|count| count as f64)
    });
    options.multigrid.is_worthwhile(size as usize)
        && (ends / 2.0 < LINKS_OF_A_TREE * size
            || leaves > MOST_LEAVES * size
            || cut > MOST_CUT * (ends - to_ghosts))
}

pub(super) struct ApproximateCholesky {
    gathering: Gathering,
    /// Absent on a rank that has nothing to factor.
    factor: Option<Factor>,
}

impl ApproximateCholesky {
    pub(super) fn new(network: &Network, halo: &Arc<Halo>) -> Result<Self, Error> {
        let gathering = Gathering::new(network, halo);
        let part = gathering.part(network);
        let factor = (part.size() > 0).then(|| Self::factorise(&part)).transpose();
        Ok(Self { factor: halo.comm().agree(factor)?, gathering })
    }

    fn factorise(network: &Network) -> Result<Factor, Error> {
        let rows = UnknownId::range(network.size());
        let links = rows.clone().map(|row| network.degree(row)).sum::<usize>() / 2;
        check_memory(BYTES_PER_LINK * (links + network.size()))?;
        let (mut tails, mut heads, mut weights) = (Vec::new(), Vec::new(), Vec::new());
        for row in rows {
            network.for_each_link(row, |other, weight| {
                if other > row {
                    tails.push(row.index() as u32);
                    heads.push(other.index() as u32);
                    weights.push(weight.max(-SHARE_OF_NEGATIVE * weight));
                }
            });
        }
        let ground: Vec<f64> = network.ground().iter().map(|ground| ground.abs()).collect();
        let failed = |cause: &dyn std::fmt::Display| {
            Error::Invalid(format!(
                "the approximate Cholesky factor failed: {cause}\n  use the Schwarz method"
            ))
        };
        let graph = Laplacian::weighted(network.size(), &tails, &heads, &weights);
        let matrix = graph.and_then(|graph| Sddm::new(graph, &ground));
        approx_chol::factorize(matrix.map_err(|cause| failed(&cause))?)
            .map_err(|cause| failed(&cause))
    }

    pub(super) fn hierarchy(&self) -> Hierarchy {
        let mut hierarchy = Hierarchy::default();
        hierarchy.push(self.gathering.size, 1, "approximate Cholesky");
        hierarchy
    }
}

impl Preconditioner for ApproximateCholesky {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        self.gathering.apply(residual, correction, |values| {
            let Some(factor) = &self.factor else { return };
            let mut scratch = vec![0.0; factor.scratch_len()];
            factor.solve_in_place(values, &mut scratch).expect("the lengths are the factor's");
        });
    }
}
