//! The methods against each other, on seeded random pencils.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use wirebasket_eigen::{Method, Wanted};

use crate::network::Network;
use crate::{METHODS, assert_close};

/// Grids with contrasts up to 1e14, some filled in by random links, some in identical copies.
fn networks() -> impl Strategy<Value = Network> {
    let shape = (1..9_usize, 1..9_usize, 1..5_usize, prop_oneof![Just(0), 0..300_usize]);
    let weights = (0.0..14.0, any::<bool>(), prop_oneof![Just(0.0), Just(1.0)], any::<u64>());
    (shape, weights).prop_map(|(shape, weights)| {
        let ((width, height, copies, extra), (decades, two_valued, a_in_b, seed)) =
            (shape, weights);
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let weight = |random: &mut ChaCha8Rng| {
            let share: f64 = random.random();
            10_f64.powf(decades * if two_valued { share.round() } else { share })
        };
        let mut network = Network::grid(width, height, |_, _| weight(&mut random));
        for _ in 0..extra {
            let [from, to] = [(); 2].map(|()| random.random_range(0..width * height));
            if from != to {
                network.links.push((from, to, weight(&mut random) / extra as f64));
            }
        }
        Network { a_in_b, ..network }.with_matching_masses().repeated(copies)
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_method_finds_the_same_lowest_pairs(network in networks(), count in 0..14_usize) {
        let all = network.pencil(Method::Dense).solve(Wanted::Lowest(count + 1)).unwrap();
        for method in METHODS {
            let pairs = network.pencil(method).solve(Wanted::Lowest(count)).unwrap();
            let values = [pairs.values(), pairs.first_left_out().as_slice()].concat();
            assert_close(&values, all.values(), 1e-12);
            network.assert_diagonalised_by(&pairs);
        }
    }

    #[test]
    fn a_threshold_splits_the_spectrum(network in networks(), exponent in -11.0..0.5) {
        let threshold = 10_f64.powf(exponent);
        for method in METHODS {
            let pencil = network.pencil(method);
            let pairs = pencil.solve(Wanted::Below(threshold)).unwrap();
            prop_assert_eq!(pencil.count_below(threshold), Ok(pairs.len()));
            prop_assert!(pairs.values().iter().all(|&value| value < threshold + 1e-14));
            prop_assert!(pairs.first_left_out().is_none_or(|value| value > threshold - 1e-14));
            network.assert_diagonalised_by(&pairs);
        }
    }
}
