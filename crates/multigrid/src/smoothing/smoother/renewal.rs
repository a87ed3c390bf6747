//! What a smoother tells of the tile that it was built for.

use super::Smoother;
use crate::network::Row;

impl Smoother {
    pub(crate) fn rows(&self) -> usize {
        self.places.len()
    }

    pub(crate) fn aggregate_of_each_row(&self) -> Vec<Row> {
        self.places.iter().map(|place| self.aggregates[place.index()]).collect()
    }

    /// The greatest ratio of a new diagonal entry to the old, over the least.
    pub(crate) fn spread_of_change(&self, diagonal: &[f64]) -> f64 {
        let (mut least, mut most) = (f64::INFINITY, 0.0);
        for (place, entry) in self.places.iter().zip(diagonal) {
            let ratio = (entry * self.inverses[place.index()]).abs();
            least = if ratio < least { ratio } else { least };
            most = if ratio > most { ratio } else { most };
        }
        most / least
    }
}
