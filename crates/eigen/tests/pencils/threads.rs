//! Calls from several threads at once.

use std::thread;

use wirebasket_eigen::Wanted;

use crate::METHODS;
use crate::contrast::face;
use crate::network::Network;

#[test]
fn concurrent_solves_give_the_same_bits_as_a_lone_one() {
    // With unit masses the low eigenvalues are lost in rounding, and Lanczos has to restart.
    let faces = [face(13, 5, 1e6), Network { masses: vec![1.0; 169], ..face(13, 5, 1e14) }];
    for (method, face) in METHODS.into_iter().flat_map(|m| faces.iter().map(move |f| (m, f))) {
        let pencil = face.pencil(method);
        let bits = || -> Vec<u64> {
            let pairs = pencil.solve(Wanted::Lowest(6)).unwrap();
            let vectors = (0..pairs.len()).flat_map(|index| pairs.vector(index));
            vectors.chain(pairs.values()).map(|number| number.to_bits()).collect()
        };
        let alone = bits();
        thread::scope(|scope| {
            for index in 0..4 {
                let (alone, bits) = (&alone, &bits);
                scope.spawn(move || {
                    for round in 0..5 {
                        // Moves the solver's allocations to other addresses.
                        let _ballast =
                            std::hint::black_box(vec![0_u8; 1360 + 16 * (index + round)]);
                        assert!(bits() == *alone, "{method:?}");
                    }
                });
            }
        });
    }
}
