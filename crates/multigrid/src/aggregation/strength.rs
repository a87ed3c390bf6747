//! Which links only seem strong.
//!
//! A stretched element has large negative links. They cancel its lesser positive ones, along which a
//! smooth error is then far from constant.

use crate::network::{Link, Links, Row, Tile};

/// A row's negative links can cancel others once they add up to this share of its diagonal. Those of
/// well-shaped elements stay below it.
const CANCELLING: f64 = 0.2;
/// The lesser links are those below this share of the strongest. On a stretched brick the cancelled
/// ones have a quarter, or a half beside a side.
const LESSER: f64 = 0.6;

/// The tile's links without those that may be cancelled, if there are any such. A `slack` below
/// one takes out only the clearer cases.
pub(super) fn without_cancelled(tile: &Tile, diagonal: &[f64], slack: f64) -> Option<Links> {
    let links = tile.links.all();
    if links.iter().all(|link| link.weight.get() >= 0.0) {
        return None;
    }
    let (mut strongest, mut negative) = (vec![0.0_f64; tile.rows()], vec![0.0; tile.rows()]);
    let mut note = |row: Row, weight: f64| {
        strongest[row.index()] = strongest[row.index()].max(weight);
        negative[row.index()] -= weight.min(0.0);
    };
    for link in links {
        note(link.low, link.weight.get());
        note(link.high, link.weight.get());
    }
    tile.crossings.iter().for_each(|crossing| note(crossing.row, crossing.weight.get()));
    let least = |row: Row| match slack * negative[row.index()] > CANCELLING * diagonal[row.index()]
    {
        true => slack * LESSER * strongest[row.index()],
        false => 0.0,
    };
    let is_trusted = |link: &&Link| {
        link.weight.get() <= 0.0 || link.weight.get() >= least(link.low).min(least(link.high))
    };
    let trusted: Vec<Link> = links.iter().filter(is_trusted).copied().collect();
    (trusted.len() < links.len()).then(|| Links::new(tile.rows(), trusted))
}
