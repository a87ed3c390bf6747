//! Approximate Cholesky (Gao, Kyng and Spielman), whose cost is nearly linear on any graph.

use approx_chol::Factor;
use approx_chol::input::{Laplacian, Sddm};
use rayon::prelude::*;

use crate::{
    Error, Hierarchy, LevelSize, Network, Operator, Options, Preconditioner, UnknownId,
    check_memory,
};

/// The graph during the elimination, and the factor.
const BYTES_PER_LINK: usize = 150;

/// A negative link counts with this share of its size. That stiffens the network, and keeps it in one
/// piece.
const SHARE_OF_NEGATIVE: f64 = 1e-3;

/// Whether over half of the unknowns have at most two links. Elimination removes those exactly,
/// while aggregation takes a hub's leaves one at a time and needs many levels on a chain.
pub(super) fn is_like_a_tree(network: &Network, options: &Options) -> bool {
    let rows = (0..network.size()).into_par_iter().map(UnknownId::new);
    options.multigrid.is_worthwhile(network.size())
        && 2 * rows.filter(|&row| network.degree(row) <= 2).count() > network.size()
}

pub(super) struct ApproximateCholesky {
    factor: Factor,
    size: LevelSize,
}

impl ApproximateCholesky {
    pub(super) fn new(network: &Network) -> Result<Self, Error> {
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
        let factor = approx_chol::factorize(matrix.map_err(|cause| failed(&cause))?);
        let size = LevelSize::new(network.size(), links);
        Ok(Self { factor: factor.map_err(|cause| failed(&cause))?, size })
    }

    pub(super) fn hierarchy(&self) -> Hierarchy {
        let mut hierarchy = Hierarchy::default();
        hierarchy.push(self.size, 1, "approximate Cholesky");
        hierarchy
    }
}

impl Preconditioner for ApproximateCholesky {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        correction.copy_from_slice(residual);
        let mut scratch = vec![0.0; self.factor.scratch_len()];
        self.factor.solve_in_place(correction, &mut scratch).expect("the lengths are the factor's");
    }
}
