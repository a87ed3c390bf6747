//! The eigenvalue count that an aggregate has to pass.

use crate::network::{Links, Row};

/// The most unknowns of an aggregate.
pub(super) const LARGEST_AGGREGATE: usize = 8;

/// Tests aggregates of one tile.
pub(super) struct Quality<'a> {
    links: &'a Links,
    diagonal: &'a [f64],
    threshold: f64,
    /// Each row's place in the aggregate under test, or [`LARGEST_AGGREGATE`].
    places: Vec<u8>,
}

impl<'a> Quality<'a> {
    pub(super) fn new(links: &'a Links, diagonal: &'a [f64], threshold: f64) -> Self {
        Self { links, diagonal, threshold, places: vec![LARGEST_AGGREGATE as u8; diagonal.len()] }
    }

    /// Whether the constant is the only mode of a_G v = λ D v below the threshold. a_G holds the
    /// links within the aggregate G, and D is the diagonal.
    #[inline(always)]
    pub(super) fn constant_suffices(&mut self, aggregate: &[Row]) -> bool {
        match aggregate.len() {
            ..=4 => self.modes_below::<4, 5>(aggregate) == 1,
            _ => self.modes_below::<LARGEST_AGGREGATE, { LARGEST_AGGREGATE + 1 }>(aggregate) == 1,
        }
    }

    /// The inertia of a_G − threshold · D, padded to N rows. Each pivot is a sum of weights, so no
    /// contrast makes it cancel. Column N takes the links that leave the aggregate.
    #[inline(always)]
    fn modes_below<const N: usize, const COLUMNS: usize>(&mut self, aggregate: &[Row]) -> usize {
        aggregate.iter().zip(0..).for_each(|(row, place)| self.places[row.index()] = place);
        let (mut found, mut ground) = ([[0.0; COLUMNS]; N], [1.0; N]);
        for ((&row, found), ground) in aggregate.iter().zip(&mut found).zip(&mut ground) {
            *ground = -self.threshold * self.diagonal[row.index()];
            for link in self.links.after(row) {
                found[usize::from(self.places[link.high.index()]).min(N)] = link.weight.get();
            }
        }
        aggregate.iter().for_each(|row| self.places[row.index()] = LARGEST_AGGREGATE as u8);

        let mut weights = [[0.0; N]; N];
        (0..N).for_each(|a| (0..a).for_each(|b| weights[a][b] = found[a][b] + found[b][a]));
        negative_pivots(weights, ground)
    }
}

/// The inertia of a small network, from the `weights` below its diagonal.
#[inline(always)]
pub(crate) fn negative_pivots<const N: usize>(
    mut weights: [[f64; N]; N],
    mut ground: [f64; N],
) -> usize {
    let mut negative = 0;
    for last in (0..N).rev() {
        let row = weights[last];
        let pivot = row[..last].iter().fold(ground[last], |sum, weight| sum + weight);
        negative += usize::from(pivot <= 0.0 || pivot.is_nan());
        let inverse = 1.0 / pivot;
        for a in 0..last {
            let share = row[a] * inverse;
            ground[a] += share * ground[last];
            (0..a).for_each(|b| weights[a][b] += share * row[b]);
        }
    }
    negative
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::{Link, Weight};

    #[test]
    fn a_chain_passes_just_below_its_second_eigenvalue() {
        for length in 2..=8 {
            let link = |low| Link {
                low: Row::new(low),
                high: Row::new(low + 1),
                weight: Weight::at_least(1.0),
            };
            let links = Links::new(length, (0..length - 1).map(link).collect());
            let (aggregate, diagonal): (Vec<Row>, _) =
                ((0..length).rev().map(Row::new).collect(), vec![2.0; length]);
            let second = 1.0 - (std::f64::consts::PI / length as f64).cos();
            let passes = |threshold| {
                Quality::new(&links, &diagonal, threshold).constant_suffices(&aggregate)
            };
            assert!(passes(0.999 * second) && !passes(1.001 * second), "{length} rows");
        }
    }
}
