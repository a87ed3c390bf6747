//! Whether aggregates that were found for other weights are still good.

use super::quality::Quality;
use super::{Aggregates, GROUNDED, strength};
use crate::network::{Row, Tile};

/// An aggregate is kept down to this share of the threshold. Without slack, any change would fail
/// those that only just passed.
const SLACK: f64 = 0.5;
/// The same for the share of the ground, in a row that has no aggregate.
const GROUND_SLACK: f64 = 0.8;

impl Aggregates {
    /// The `count` aggregates that `of_row` names, if each passes the tests of [`Self::find`] with
    /// some slack.
    pub(crate) fn rechecked(
        tile: &Tile,
        diagonal: &[f64],
        of_row: Vec<Row>,
        count: usize,
        threshold: f64,
        is_stretched: bool,
    ) -> Option<Self> {
        let is_served = |row: usize| {
            of_row[row] != Row::NONE || tile.ground[row] > GROUND_SLACK * GROUNDED * diagonal[row]
        };
        (0..tile.rows()).all(is_served).then_some(())?;
        let kept = Self { links: tile.links.between(&of_row, count), of_row };
        let trusted = is_stretched.then(|| strength::without_cancelled(tile, diagonal, SLACK));
        let trusted = trusted.flatten();
        let links = trusted.as_ref().unwrap_or(&tile.links);
        let (mut quality, members) =
            (Quality::new(links, diagonal, SLACK * threshold), kept.members());
        let mut groups = members.iter().map(|members| members.rows());
        groups.all(|rows| rows.len() == 1 || quality.constant_suffices(rows)).then_some(kept)
    }
}
