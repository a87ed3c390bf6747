//! Calls from several threads at once.

use std::thread;

use wirebasket_eigen::Wanted;

use crate::METHODS;
use crate::contrast::face;

#[test]
fn concurrent_solves_give_the_same_bits_as_a_lone_one() {
    for method in METHODS {
        let pencil = face(13, 5, 1e6).pencil(method);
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
