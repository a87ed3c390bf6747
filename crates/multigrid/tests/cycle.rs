//! Whole cycles as dense matrices, with limits so low that small networks get many levels.

use faer::{Mat, Side};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wirebasket_comm::{Comm, on_threads};
use wirebasket_graph::UnknownId;
use wirebasket_linalg::{Network, Operator, Preconditioner};
use wirebasket_multigrid::{Multigrid, Parameters, TileUnknowns, Tiles};

fn small() -> Parameters {
    Parameters::default().coarsest_size(4).joined_tile_size(24).w_cycle_work(2.0)
}

/// A square of `side`² unknowns, held along one edge, with weights over so many `decades`.
fn square(side: usize, decades: f64) -> Network {
    let (mut random, size) = (ChaCha8Rng::seed_from_u64(1), side * side);
    let mut weights = sprs::TriMatI::<f64, u32>::new((size, size));
    for row in 0..size {
        for step in [1, side].into_iter().filter(|step| row / step % side < side - 1) {
            let weight = 10_f64.powf(decades * random.random::<f64>());
            weights.add_triplet(row, row + step, weight);
            weights.add_triplet(row + step, row, weight);
        }
    }
    Network::general(weights.to_csr(), (0..size).map(|row| f64::from(row < side)).collect())
}

/// Lᵀ B L with A = L Lᵀ, which has the eigenvalues of B A.
fn preconditioned(network: &Network, multigrid: &Multigrid) -> Mat<f64> {
    let (size, matrix) = (network.size(), network.to_matrix());
    let dense = Mat::from_fn(size, size, |a, b| matrix.get(a, b).copied().unwrap_or(0.0));
    let (factor, mut applied) = (dense.llt(Side::Lower).unwrap().L().to_owned(), dense);
    for column in 0..size {
        multigrid.apply(factor.col_as_slice(column), applied.col_as_slice_mut(column));
    }
    factor.transpose() * applied
}

fn for_each_cycle(check: impl Fn(Mat<f64>)) {
    for (decades, tile) in [(0.0, 400), (0.0, 60), (4.0, 400), (4.0, 60)] {
        let network = square(20, decades);
        let multigrid = Multigrid::new(&Tiles::in_order(&network, tile), &small()).unwrap();
        let hierarchy = multigrid.hierarchy();
        assert!(multigrid.coarsenings() >= 3, "{multigrid}");
        assert!(hierarchy.cycle_complexity() > hierarchy.operator_complexity(), "{multigrid}");
        check(preconditioned(&network, &multigrid));
    }
}

#[test]
fn the_cycle_is_symmetric() {
    for_each_cycle(|product| assert!((&product - product.transpose()).norm_max() < 1e-9));
}

#[test]
fn the_coarse_correction_lifts_the_smooth_errors_and_overshoots_by_at_most_its_weight() {
    // A sweep alone leaves the least eigenvalue near 0.01, even at no contrast.
    for_each_cycle(|product| {
        let values = product.self_adjoint_eigenvalues(Side::Lower).unwrap();
        let (least, most) = (values[0], values[values.len() - 1]);
        assert!(least > 0.1 && most < 1.151, "from {least} to {most}");
    });
}

#[test]
fn without_coarsening_the_direct_solver_inverts_the_matrix() {
    let network = square(9, 2.0);
    let direct = Multigrid::new(&Tiles::in_order(&network, 20), &small().most_coarsenings(0));
    let error = preconditioned(&network, &direct.unwrap()) - Mat::<f64>::identity(81, 81);
    // The weights are kept to six digits.
    assert!(error.norm_max() < 1e-5);
}

#[test]
fn ranks_get_the_result_of_one_process() {
    let network = square(20, 4.0);
    let b: Vec<f64> = (0..400).map(|row| f64::from(row).sin()).collect();
    let apply = |comm: Comm| {
        let tile =
            |name| TileUnknowns::new(name as u64, (40 * name..).take(40).map(UnknownId::new));
        let own = (0..10).filter(|name| name * comm.size() / 10 == comm.rank()).map(tile);
        let (tiles, mut x) = (Tiles::new(&network, &comm, own.collect()), vec![0.0; 400]);
        Multigrid::new(&tiles, &small()).unwrap().apply(&b, &mut x);
        comm.sum_each(&mut x);
        x
    };
    let (spread, alone) = (on_threads(3, apply).remove(0), apply(Default::default()));
    assert!(spread.iter().zip(alone).all(|(spread, alone)| (spread - alone).abs() < 1e-12));
}

#[test]
fn a_parameter_out_of_range_is_named() {
    let (network, too_heavy) = (square(3, 0.0), small().weight(1.5));
    let error = Multigrid::new(&Tiles::in_order(&network, 9), &too_heavy).err().unwrap();
    assert_eq!(error.to_string(), "the multigrid's weight must lie between 1 and 1.3, not 1.5");
}
