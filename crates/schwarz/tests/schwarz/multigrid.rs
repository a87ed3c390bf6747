//! Whole cycles as dense matrices, with limits so low that small networks get many levels.

use std::array::from_fn;

use faer::{Mat, Side};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Network, Operator, Preconditioner};
use wirebasket_mesh::Window;
use wirebasket_multigrid::Parameters;
use wirebasket_schwarz::{Placement, Schwarz, SchwarzOptions, Tiling};

/// A sum of small random elements on a grid, each of which leaves constants alone. With `skew`, some
/// of its links are negative.
fn random_network(seed: u64, shape: [usize; 3], decades: f64, skew: f64) -> Network {
    let (mut random, grid) = (ChaCha8Rng::seed_from_u64(seed), Window::whole(shape));
    let mut weights = sprs::TriMatI::<f64, u32>::new((grid.len(), grid.len()));
    let mut link = |a: usize, b: usize, weight: f64| {
        weights.add_triplet(a, b, weight);
        weights.add_triplet(b, a, weight);
    };
    for place in grid.places() {
        let next = (0..3).map(|axis| from_fn(|along| place[along] + usize::from(along == axis)));
        let next: Vec<usize> =
            next.filter(|&next| grid.contains(next)).map(|next| grid.index_of(next)).collect();
        let alpha = 10_f64.powf(decades * random.random::<f64>());
        next.iter().for_each(|&other| link(grid.index_of(place), other, alpha));
        if let [a, b, ..] = next[..] {
            link(a, b, -0.49 * skew * alpha * random.random::<f64>());
        }
    }
    let ground = grid.places().map(|[x, y, _]| f64::from(x + y == 0)).collect();
    Network::general(weights.to_csr(), ground)
}

fn in_slabs(network: &Network, rows: usize) -> Schwarz {
    let unknowns: Vec<UnknownId> = UnknownId::range(network.size()).collect();
    let closures: Vec<Vec<UnknownId>> = unknowns.chunks(rows).map(<[_]>::to_vec).collect();
    let tiling = Tiling::new(network, &Placement::alone(closures.len()), &closures);
    let small = Parameters::default().coarsest_size(6).block_size(8).joined_tile_size(24);
    Schwarz::merged(&tiling, &SchwarzOptions::default().multigrid(small)).unwrap()
}

/// The eigenvalues of B A, as those of Lᵀ B L with A = L Lᵀ. It checks that B is symmetric.
fn eigenvalues(network: &Network, multigrid: &Schwarz) -> Vec<f64> {
    let (size, matrix) = (network.size(), network.to_matrix());
    let dense = Mat::from_fn(size, size, |a, b| matrix.get(a, b).copied().unwrap_or(0.0));
    let factor = dense.llt(Side::Lower).unwrap().L().to_owned();
    let mut applied = Mat::<f64>::zeros(size, size);
    for column in 0..size {
        multigrid.apply(factor.col_as_slice(column), applied.col_as_slice_mut(column));
    }
    let product = factor.transpose() * applied;
    let asymmetry = (&product - product.transpose()).norm_max();
    assert!(asymmetry < 1e-7, "asymmetry {asymmetry:e}");
    product.self_adjoint_eigenvalues(Side::Lower).unwrap()
}

#[test]
fn cycles_are_symmetric_and_positive_on_random_networks() {
    let mut deepest = 0;
    for seed in 0..12 {
        let (decades, skew) = ([0.0, 2.0, 6.0][seed as usize % 3], (seed % 2) as f64);
        let network = random_network(seed, [7, 6, 6], decades, skew);
        let multigrid = in_slabs(&network, [5, 42, 100, 252][seed as usize / 3]);
        let values = eigenvalues(&network, &multigrid);
        let (least, most) = (values[0], values[values.len() - 1]);
        assert!(least > 0.01 && most < 1.151, "seed {seed}: from {least} to {most}");
        deepest = deepest.max(multigrid.merged_levels());
    }
    assert!(deepest >= 4, "only {deepest} levels");
}

/// The first unknown is linked to all others.
fn star(ground: Vec<f64>) -> Network {
    let size = ground.len();
    let mut weights = sprs::TriMatI::<f64, u32>::new((size, size));
    for leaf in 1..size {
        weights.add_triplet(0, leaf, 1.0);
        weights.add_triplet(leaf, 0, 1.0);
    }
    Network::general(weights.to_csr(), ground)
}

#[test]
fn a_network_that_cannot_be_coarsened_goes_to_the_schwarz_levels() {
    // Pairing takes one leaf of a star in each pass.
    let size = 120;
    let ground = (0..size).map(|row| f64::from(row == 0)).collect();
    let network = star(ground);
    let multigrid = in_slabs(&network, size);
    assert_eq!(multigrid.merged_levels(), 1);
    assert!(eigenvalues(&network, &multigrid)[0] > 0.5);
}

#[test]
fn a_network_that_is_mostly_ground_needs_no_coarse_level() {
    let mut network = random_network(0, [5; 3], 0.0, 0.0);
    UnknownId::range(network.size()).for_each(|row| network.add_ground(row, 100.0));
    let multigrid = in_slabs(&network, 50);
    assert_eq!(multigrid.coarse_dimensions(), []);
    assert!(eigenvalues(&network, &multigrid)[0] > 0.9);
}

#[test]
fn a_hub_brings_no_neighbours_into_its_subdomain_wherever_they_are() {
    // The hub comes first, and only a tenth of its leaves are in its tile.
    let size = 2000;
    let network = star(vec![1e-3; size]);
    let (tiling, space) = (Tiling::in_order(&network, 200), wirebasket_schwarz::Energy::default());
    let blocks = std::num::NonZeroUsize::new(100);
    let schwarz = Schwarz::from_links(&tiling, blocks, Some(&space), &SchwarzOptions::default());
    // The hub is then the whole interface.
    assert_eq!(schwarz.unwrap().coarse_dimensions(), [1]);
}
