//! A level for new weights, which keeps the aggregates of the old one where they are still good.

use rayon::prelude::*;

use crate::Parameters;
use crate::aggregation::Aggregates;
use crate::network::{Tile, TiledNetwork};
use crate::smoothing::{SmoothedLevel, Smoother};

/// If a tile's diagonal entries have changed by factors that differ more than this, its aggregates may
/// be good and yet far from the best.
const WIDEST_CHANGE: f64 = 4.0;

/// Each tile's smoother and aggregates, unless the level is better built afresh.
pub(crate) fn renewed(
    network: &TiledNetwork,
    old: &SmoothedLevel,
    has_w_cycle: bool,
    parameters: &Parameters,
) -> Option<(Vec<Smoother>, Vec<Aggregates>)> {
    let (comm, is_stretched) = (&network.comm, parameters.stretched_elements);
    let keep = |(place, tile): (usize, &Tile)| {
        let smoother = old.smoothers.get(place).filter(|old| old.rows() == tile.rows())?;
        let diagonal = tile.diagonal();
        (smoother.spread_of_change(&diagonal) <= WIDEST_CHANGE).then_some(())?;
        let (of_row, count) = (smoother.aggregate_of_each_row(), smoother.aggregate_count());
        let aggregates =
            Aggregates::rechecked(tile, &diagonal, of_row, count, old.threshold, is_stretched)?;
        Some((Smoother::new(tile, diagonal, &aggregates, has_w_cycle), aggregates))
    };
    let kept: Vec<_> = network.tiles.par_iter().enumerate().with_max_len(1).map(keep).collect();
    let failures = comm.total(kept.iter().filter(|tile| tile.is_none()).count());
    if 2 * failures >= comm.total(kept.len()) {
        return None;
    }

    let build = |tile: &Tile| {
        let diagonal = tile.diagonal();
        let aggregates = Aggregates::find(tile, &diagonal, old.threshold, is_stretched);
        (Smoother::new(tile, diagonal, &aggregates, has_w_cycle), aggregates)
    };
    let tiles = kept.into_par_iter().zip(&network.tiles).with_max_len(1);
    let (smoothers, aggregates): (_, Vec<Aggregates>) =
        tiles.map(|(kept, tile)| kept.unwrap_or_else(|| build(tile))).unzip();
    let count = comm.total(aggregates.iter().map(Aggregates::count).sum());
    (failures == 0 || !Parameters::is_slow(comm.total(network.rows()), count))
        .then_some((smoothers, aggregates))
}
