//! Approximate Cholesky (Gao, Kyng and Spielman), whose cost is nearly linear on any graph.

use approx_chol::Factor;
use approx_chol::input::{Laplacian, Sddm};
use wirebasket_linalg::InnerProduct;

use super::unknowns_per_tile;
use crate::{
    Error, Hierarchy, LevelSize, Network, Operator, Options, Preconditioner, UnknownId,
    check_memory,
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

/// Whether the pattern of a network in order shows that aggregation is not worth a try.
pub(super) fn suits_elimination(network: &Network, options: &Options) -> bool {
    let (size, tile) = (network.size(), unknowns_per_tile(network.size()));
    let [ends, cut, leaves] = InnerProduct::whole(size).sums(|rows| {
        rows.fold([0.0; 3], |[ends, mut cut, leaves], row| {
            let (own_tile, mut degree) = (row / tile * tile..(row / tile + 1) * tile, 0.0);
            network.for_each_link(UnknownId::new(row), |other, _| {
                degree += 1.0;
                cut += f64::from(!own_tile.contains(&other.index()));
            });
            [ends + degree, cut, leaves + f64::from(degree == 1.0)]
        })
    });
    options.multigrid.is_worthwhile(size)
        && (ends / 2.0 < LINKS_OF_A_TREE * size as f64
            || leaves > MOST_LEAVES * size as f64
            || cut > MOST_CUT * ends)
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
