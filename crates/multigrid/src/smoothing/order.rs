//! The order in which a sweep takes a tile's rows.

use crate::network::{Link, Links, Row};

/// Rows in an order in which long stretches have no links among them, and about equally many links
/// each. SIMD lanes then have equal work, and loops have lengths that the processor can predict.
pub(super) struct Order {
    /// Each row's place in the sweep.
    pub(super) places: Vec<Row>,
    /// By place.
    pub(super) rows: Vec<SweptRow>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct SweptRow {
    pub(super) row: Row,
    /// The rows of one wavefront have no links among them.
    pub(super) wavefront: u16,
    /// Its links to earlier wavefronts, and to later ones.
    pub(super) earlier: u16,
    pub(super) later: u16,
}

impl Order {
    pub(super) fn new(links: &Links) -> Self {
        /// Rows with more links than this are too rare to be worth sorting.
        const LONG: u16 = 31;
        let wavefronts = wavefronts_of(links);
        let swept =
            |(row, &wavefront)| SweptRow { row: Row::new(row), wavefront, earlier: 0, later: 0 };
        let mut rows: Vec<SweptRow> = wavefronts.iter().enumerate().map(swept).collect();
        for &Link { low, high, .. } in links.all() {
            let is_rising = wavefronts[low.index()] < wavefronts[high.index()];
            let (first, second) =
                std::hint::select_unpredictable(is_rising, (low, high), (high, low));
            rows[first.index()].later += 1;
            rows[second.index()].earlier += 1;
        }
        let rows = sorted_by(&rows, |row| {
            let (earlier, later) = (row.earlier.min(LONG), row.later.min(LONG));
            earlier * (LONG + 1) + if earlier % 2 == 0 { later } else { LONG - later }
        });
        let rows = sorted_by(&rows, |row| row.wavefront);
        let mut places = vec![Row::NONE; rows.len()];
        rows.iter().enumerate().for_each(|(place, row)| places[row.row.index()] = Row::new(place));
        Self { places, rows }
    }
}

/// A row comes one wavefront after the last of its lower neighbours, so the sweep gives what one in the
/// order of the rows would. Colours would take one or two more iterations.
fn wavefronts_of(links: &Links) -> Vec<u16> {
    let mut wavefronts = vec![0_u16; links.rows()];
    for Link { low, high, .. } in links.all() {
        wavefronts[high.index()] = wavefronts[high.index()].max(wavefronts[low.index()] + 1);
    }
    wavefronts
}

/// A counting sort, which keeps the order of equal keys.
#[inline(always)]
fn sorted_by(rows: &[SweptRow], key: impl Fn(&SweptRow) -> u16) -> Vec<SweptRow> {
    let mut next = vec![0_u32; rows.iter().map(&key).max().map_or(0, usize::from) + 1];
    rows.iter().for_each(|row| next[usize::from(key(row))] += 1);
    next.iter_mut().fold(0, |start, next| start + std::mem::replace(next, start));
    let mut sorted = vec![SweptRow::default(); rows.len()];
    for row in rows {
        let next = &mut next[usize::from(key(row))];
        sorted[*next as usize] = *row;
        *next += 1;
    }
    sorted
}
