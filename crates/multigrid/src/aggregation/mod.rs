//! Finds the aggregates of a tile by repeated pairing (Napov and Notay, 2012).

mod quality;
mod recheck;
mod strength;

pub(crate) use quality::negative_pivots;
use quality::{LARGEST_AGGREGATE, Quality};

use crate::network::{Link, Links, Row, Tile, Weight};

/// A later neighbour must be this much stronger to be preferred. Among equal links, rounding would
/// otherwise pick the partner, and a regular grid would get ragged aggregates.
const PREFERENCE: f64 = 1.05;
/// A row with this share of its diagonal in the ground needs no coarse level: a sweep solves it.
pub(crate) const GROUNDED: f64 = 0.7;
/// Two aggregates are tried only if their strength is this far above the threshold. It bounds their
/// second eigenvalue from above, so weaker ones would nearly all fail the quality test.
const MARGIN: f64 = 1.2;

/// Each try looks at all of an item's links, so a hub would cost the square of their number.
const MOST_REFUSALS: usize = 32;

pub(crate) struct Aggregates {
    /// The aggregate of each row, if it has one.
    pub(crate) of_row: Vec<Row>,
    pub(crate) links: Links,
}

/// The rows of an aggregate.
#[derive(Clone, Copy, Default)]
struct Members {
    rows: [Row; LARGEST_AGGREGATE],
    count: u8,
}

impl Members {
    #[inline(always)]
    fn rows(&self) -> &[Row] {
        &self.rows[..usize::from(self.count)]
    }

    #[inline(always)]
    fn joined(&self, other: &Self) -> Self {
        const HALF: usize = LARGEST_AGGREGATE / 2;
        let mut rows = self.rows;
        rows[usize::from(self.count)..][..HALF].copy_from_slice(&other.rows[..HALF]);
        Self { rows, count: self.count + other.count }
    }
}

/// One pass's result: the pairs, and those that stayed single.
pub(crate) struct Pairs {
    pub(crate) of_item: Vec<Row>,
    /// The summed diagonal of each.
    pub(crate) masses: Vec<f64>,
}

impl Aggregates {
    /// Aggregates whose second eigenvalue is at least `threshold`.
    pub(crate) fn find(tile: &Tile, diagonal: &[f64], threshold: f64, is_stretched: bool) -> Self {
        let trusted = is_stretched.then(|| strength::without_cancelled(tile, diagonal, 1.0));
        let Some(trusted) = trusted.flatten() else {
            return Self::along(&tile.links, diagonal, &tile.ground, threshold);
        };
        let found = Self::along(&trusted, diagonal, &tile.ground, threshold);
        Self { links: tile.links.between(&found.of_row, found.count()), ..found }
    }

    fn along(links: &Links, diagonal: &[f64], ground: &[f64], threshold: f64) -> Self {
        let (mut aggregates, last) = Self::before_last_pass(links, diagonal, ground, threshold);
        aggregates.regroup(&last);
        aggregates
    }

    /// The same groups of rows, for a caller that sums the links between them itself.
    pub(crate) fn without_links(
        links: &Links,
        diagonal: &[f64],
        ground: &[f64],
        threshold: f64,
    ) -> Pairs {
        let (mut aggregates, last) = Self::before_last_pass(links, diagonal, ground, threshold);
        aggregates.renumber(&last);
        Pairs { of_item: aggregates.of_row, ..last }
    }

    /// Aggregates of up to four rows, and their pairs.
    fn before_last_pass(
        links: &Links,
        diagonal: &[f64],
        ground: &[f64],
        threshold: f64,
    ) -> (Self, Pairs) {
        let mass = |(&diagonal, &ground): (&f64, &f64)| {
            if ground > GROUNDED * diagonal { f64::NAN } else { diagonal }
        };
        let masses: Vec<f64> = diagonal.iter().zip(ground).map(mass).collect();
        // For two rows the strength is the eigenvalue itself.
        let first = pair(links, &masses, MARGIN * threshold, |_, _| true);
        let mut aggregates = Self {
            links: links.between(&first.of_item, first.masses.len()),
            of_row: first.of_item,
        };
        let mut quality = Quality::new(links, diagonal, threshold);
        let mut pair_up = |aggregates: &Self, masses: &[f64]| {
            let members = aggregates.members();
            pair(&aggregates.links, masses, MARGIN * threshold, |a, b| {
                quality.constant_suffices(members[a.index()].joined(&members[b.index()]).rows())
            })
        };
        let second = pair_up(&aggregates, &first.masses);
        aggregates.regroup(&second);
        let last = pair_up(&aggregates, &second.masses);
        (aggregates, last)
    }

    /// Groups of up to 2^`passes` linked rows, whatever their weights.
    pub(crate) fn by_pattern(links: &Links, passes: u32) -> Self {
        let of_row: Vec<Row> = (0..links.rows()).map(Row::new).collect();
        let unit = |link: &Link| Link { weight: Weight::at_least(1.0), ..*link };
        let links = Links::new(of_row.len(), links.all().iter().map(unit).collect());
        let (mut masses, mut aggregates) = (vec![1.0; of_row.len()], Self { of_row, links });
        for _ in 0..passes {
            let pairs = pair(&aggregates.links, &masses, 0.0, |_, _| true);
            aggregates.regroup(&pairs);
            masses = pairs.masses;
        }
        aggregates
    }

    pub(crate) fn count(&self) -> usize {
        self.links.rows()
    }

    fn regroup(&mut self, pairs: &Pairs) {
        self.links = self.links.between(&pairs.of_item, pairs.masses.len());
        self.renumber(pairs);
    }

    fn renumber(&mut self, pairs: &Pairs) {
        for aggregate in &mut self.of_row {
            *aggregate = pairs.of_item.get(aggregate.index()).copied().unwrap_or(Row::NONE);
        }
    }

    fn members(&self) -> Vec<Members> {
        let mut members = vec![Members::default(); self.count()];
        for (row, aggregate) in self.of_row.iter().enumerate() {
            if let Some(Members { rows, count }) = members.get_mut(aggregate.index()) {
                rows[usize::from(*count)] = Row::new(row);
                *count += 1;
            }
        }
        members
    }
}

/// Each item in turn takes the free neighbour with the largest strength w (1/mᵢ + 1/mⱼ) above
/// `least` that `accepts` allows. An item whose mass is NaN takes no part.
#[inline(always)]
fn pair(
    links: &Links,
    masses: &[f64],
    least: f64,
    mut accepts: impl FnMut(Row, Row) -> bool,
) -> Pairs {
    // NaN marks what is not free, and fails every comparison.
    let mut inverses: Vec<f64> = masses.iter().map(|mass| mass.recip()).collect();
    let mut pairs =
        Pairs { of_item: vec![Row::NONE; masses.len()], masses: Vec::with_capacity(masses.len()) };
    let mut refused: Vec<Row> = Vec::new();
    for item in (0..masses.len()).map(Row::new) {
        let own = inverses[item.index()];
        if own.is_nan() {
            continue;
        }
        let (label, mut mass) = (Row::new(pairs.masses.len()), masses[item.index()]);
        pairs.of_item[item.index()] = label;
        loop {
            let (mut best, mut partner) = (least, Row::NONE);
            for link in links.after(item) {
                let strength = link.weight.get() * (own + inverses[link.high.index()]);
                (best, partner) = std::hint::select_unpredictable(
                    strength > best,
                    (PREFERENCE * strength, link.high),
                    (best, partner),
                );
            }
            let Some(partner) = partner.some() else { break };
            inverses[partner.index()] = f64::NAN;
            if accepts(item, partner) {
                pairs.of_item[partner.index()] = label;
                mass += masses[partner.index()];
                break;
            }
            refused.push(partner);
            if refused.len() == MOST_REFUSALS {
                break;
            }
        }
        refused.drain(..).for_each(|other| inverses[other.index()] = masses[other.index()].recip());
        pairs.masses.push(mass);
    }
    pairs
}
