//! The eigenvalue count of a whole octet.

use wirebasket_octets::{Colour, Lane, Lanes};

use crate::aggregation::negative_pivots;

/// How many modes of a_G v = λ D v lie below the threshold, where a_G holds the links among some of
/// an octet's `lanes`. Each connected part has its constant there.
///
/// It is the inertia of a_G − threshold · D, with pivots that are sums of weights. The red lanes have
/// no links among them, so they are eliminated all at once.
#[inline(always)]
pub(super) fn modes_below(
    inner: &[[f64; 4]; 3],
    diagonals: &[f64; 8],
    lanes: Lanes,
    threshold: f64,
) -> usize {
    let ground = |lane: Lane| match lanes.contains(lane) {
        true => -threshold * diagonals[lane.index()],
        false => 1.0,
    };
    let mut negative = 0;
    let (mut grounds, mut weights) = ([0.0; 4], [[0.0; 4]; 4]);
    for (place, own) in grounds.iter_mut().enumerate() {
        *own = ground(Lane::new(Colour::Black, place));
    }
    for red in (0..4).map(|place| Lane::new(Colour::Red, place)) {
        let (place, own) = (red.place(), ground(red));
        let row = [inner[0][place], inner[1][place], inner[2][place]];
        let pivot = own + row[0] + row[1] + row[2];
        negative += usize::from(pivot <= 0.0);
        let inverse = 1.0 / pivot;
        for a in 0..3 {
            let (first, share) = (red.partner(a).place(), row[a] * inverse);
            grounds[first] += share * own;
            for (b, weight) in row.iter().enumerate().take(a) {
                let second = red.partner(b).place();
                weights[first.max(second)][first.min(second)] += share * weight;
            }
        }
    }
    negative + negative_pivots(weights, grounds)
}
