//! One tile's steps of the cycle.
//!
//! Tiles are swept all at once: Gauss–Seidel within each, and with old values from the others.

mod renewal;

use std::ops::Range;

use wirebasket_linalg::{SharedValue, prefetch_beyond, prefetch_entry};

use super::order::Order;
use super::scratch::{LINE, Scratch, Values};
use super::slices::Slices;
use crate::aggregation::Aggregates;
use crate::network::{Crossing, Row, Tile, Weight};

/// A link from a place in the sweep to a slot of the halo.
#[derive(Clone, Copy)]
struct Coupling {
    place: Row,
    aggregate: Row,
    slot: u32,
    weight: Weight,
}

#[derive(Clone, Copy)]
struct HaloRow {
    row: Row,
    place: Row,
    aggregate: Row,
}

/// One right-hand side's parts of the vectors on the way down.
pub(super) struct Descent<'a> {
    pub(super) b: &'a [f64],
    pub(super) swept: &'a mut [f64],
    pub(super) halo: &'a mut [f64],
    pub(super) coarse_load: &'a mut [f64],
}

/// The same on the way up. Only `swept` is the tile's own part.
pub(super) struct Ascent<'a> {
    pub(super) correction: &'a [f64],
    pub(super) halo: &'a [f64],
    pub(super) swept: &'a mut [f64],
    pub(super) solution: &'a [SharedValue],
}

/// A vector with its halo, and where its product goes.
#[derive(Clone, Copy)]
pub(super) struct Multiplication<'a> {
    pub(super) x: &'a [f64],
    pub(super) halo: &'a [f64],
    pub(super) product: &'a [SharedValue],
}

pub(crate) struct Smoother {
    runs: Vec<Range<usize>>,
    /// By row.
    places: Vec<Row>,
    slices: Slices,
    /// These three are by place. Only a level with a W-cycle is multiplied by, and keeps its ground.
    inverses: Vec<f64>,
    aggregates: Vec<Row>,
    ground: Vec<f64>,
    couplings: Vec<Coupling>,
    halo: Vec<HaloRow>,
    own_aggregates: Range<usize>,
}

impl Smoother {
    pub(crate) fn new(
        tile: &Tile,
        mut diagonal: Vec<f64>,
        aggregates: &Aggregates,
        has_w_cycle: bool,
    ) -> Self {
        let order = Order::new(&tile.links);
        let (place, aggregate) =
            (|row: Row| order.places[row.index()], |row: Row| aggregates.of_row[row.index()]);
        let coupling = |&Crossing { row, slot, weight }: &Crossing| Coupling {
            place: place(row),
            aggregate: aggregate(row),
            slot,
            weight,
        };
        let mut couplings: Vec<Coupling> = tile.crossings.iter().map(coupling).collect();
        for damping in l1_damping(tile, &diagonal) {
            diagonal[damping.row.index()] += damping.weight.get();
            couplings.push(coupling(&damping));
        }
        couplings.shrink_to_fit();
        let halo_row = |&row: &Row| HaloRow { row, place: place(row), aggregate: aggregate(row) };
        Self {
            runs: tile.runs.clone(),
            slices: Slices::new(&tile.links, &order),
            inverses: by_place(&order, |row| diagonal[row.index()].recip(), 0.0),
            aggregates: by_place(&order, aggregate, Row::NONE),
            ground: match has_w_cycle {
                true => by_place(&order, |row| tile.ground[row.index()], 0.0),
                false => Vec::new(),
            },
            couplings,
            halo: tile.halo.iter().map(halo_row).collect(),
            own_aggregates: 0..aggregates.count(),
            places: order.places,
        }
    }

    /// Gives its aggregates their place on the next level, and returns where they end.
    pub(super) fn number_aggregates_from(&mut self, first: usize) -> usize {
        self.own_aggregates = first..first + self.own_aggregates.len();
        self.own_aggregates.end
    }

    /// The memory of the links that a sweep forward reads.
    pub(super) fn swept_bytes(&self) -> &[u8] {
        self.slices.earlier_bytes()
    }

    /// The lengths of its parts of the vectors that a cycle keeps.
    pub(super) fn swept_length(&self) -> usize {
        self.inverses.len()
    }

    pub(super) fn halo_length(&self) -> usize {
        self.halo.len()
    }

    pub(crate) fn aggregate_count(&self) -> usize {
        self.own_aggregates.len()
    }

    /// Sweeps forward from zero, and no more.
    pub(super) fn sweep(&self, b: &[f64], solution: &[SharedValue], scratch: &mut Scratch) {
        let [x, _] = scratch.lists();
        self.load([b], x);
        self.slices.sweep_forward(&self.inverses, x);
        self.store(x, [solution]);
    }

    /// Sweeps forward from zero. The coarse load gets the residual that arises within the tile.
    #[inline(always)]
    pub(super) fn descend<const N: usize>(
        &self,
        parts: &mut [Descent<'_>; N],
        scratch: &mut Scratch,
    ) {
        let [x, sums] = scratch.lists();
        self.load(parts.each_ref().map(|part| part.b), x);
        self.slices.sweep_forward(&self.inverses, x);
        sums[..self.aggregate_count()].fill([0.0; N]);
        self.slices.restrict_residual(x, &self.aggregates, sums);
        separate(
            &sums[..self.aggregate_count()],
            parts.each_mut().map(|part| &mut *part.coarse_load),
        );
        separate(&x[..self.swept_length()], parts.each_mut().map(|part| &mut *part.swept));
        for (slot, row) in self.halo.iter().enumerate() {
            let values = x[row.place.index()];
            parts.iter_mut().zip(values).for_each(|(part, value)| part.halo[slot] = value);
        }
    }

    /// Adds the residual that the other tiles' sweeps leave.
    pub(super) fn restrict_couplings(&self, halo: &[f64], coarse_load: &mut [f64]) {
        for coupling in &self.couplings {
            prefetch_beyond(coupling);
            if let Some(load) = coarse_load.get_mut(coupling.aggregate.index()) {
                *load += coupling.weight.get() * halo[coupling.slot as usize];
            }
        }
    }

    /// Adds `weight` times the coarse correction to its part of the halo.
    pub(super) fn correct_halo(&self, weight: f64, correction: &[f64], halo: &mut [f64]) {
        let correction = &correction[self.own_aggregates.clone()];
        for (value, row) in halo.iter_mut().zip(&self.halo) {
            *value += weight * correction.get(row.aggregate.index()).unwrap_or(&0.0);
        }
    }

    /// Adds `weight` times the coarse correction, and sweeps back.
    #[inline(always)]
    pub(super) fn ascend<const N: usize>(
        &self,
        weight: f64,
        parts: &mut [Ascent<'_>; N],
        scratch: &mut Scratch,
    ) {
        let [x, corrections] = scratch.lists::<N>();
        for (load, part) in parts.iter().enumerate() {
            let own = corrections.iter_mut().zip(&part.correction[self.own_aggregates.clone()]);
            own.for_each(|(to, value)| to[load] = weight * value);
        }
        corrections[Row::NONE.index()] = [0.0; N];
        let lines =
            x.as_chunks_mut::<LINE>().0.iter_mut().zip(self.aggregates.as_chunks::<LINE>().0);
        for ((x, aggregates), place) in lines.zip((0..).step_by(LINE)) {
            // The couplings are about to read these in no order.
            prefetch_entry(&self.inverses, place);
            parts.iter().for_each(|part| prefetch_entry(part.swept, place));
            prefetch_beyond(aggregates);
            (0..LINE).for_each(|entry| x[entry] = corrections[aggregates[entry].index()]);
        }
        for coupling @ &Coupling { place, slot, weight, .. } in &self.couplings {
            prefetch_beyond(coupling);
            let share = self.inverses[place.index()] * weight.get();
            for part in &mut *parts {
                part.swept[place.index()] += share * part.halo[slot as usize];
            }
        }
        self.slices.sweep_back(&self.inverses, parts.each_ref().map(|part| &*part.swept), x);
        self.store(x, parts.each_ref().map(|part| part.solution));
    }

    /// Copies its halo rows out of a vector of a coarse level, where its rows are one run.
    pub(super) fn publish(&self, x: &[f64], halo: &mut [f64]) {
        let x = &x[self.runs[0].clone()];
        halo.iter_mut().zip(&self.halo).for_each(|(value, row)| *value = x[row.row.index()]);
    }

    /// Its rows of A x.
    #[inline(always)]
    pub(super) fn multiply<const N: usize>(
        &self,
        parts: &[Multiplication<'_>; N],
        scratch: &mut Scratch,
    ) {
        let [x, sums] = scratch.lists();
        self.load(parts.map(|part| part.x), x);
        self.slices.multiply(&self.ground, x, sums);
        for &Coupling { place, slot, weight, .. } in &self.couplings {
            for (load, part) in parts.iter().enumerate() {
                let drop = x[place.index()][load] - part.halo[slot as usize];
                sums[place.index()][load] += weight.get() * drop;
            }
        }
        self.store(sums, parts.map(|part| part.product));
    }

    #[inline(always)]
    fn load<const N: usize>(&self, vectors: [&[f64]; N], by_place: &mut Values<N>) {
        self.for_each_run(vectors, |load, values, places| {
            values.iter().zip(places).for_each(|(value, at)| by_place[at.index()][load] = *value)
        });
    }

    #[inline(always)]
    fn store<const N: usize>(&self, by_place: &Values<N>, vectors: [&[SharedValue]; N]) {
        self.for_each_run(vectors, |load, values, places| {
            values.iter().zip(places).for_each(|(value, at)| value.set(by_place[at.index()][load]))
        });
    }

    /// Visits a few rows of each vector in turn, with the vector's number and the rows' places. A
    /// grid's tile has a short run in each line, which the processor cannot foresee.
    #[inline(always)]
    fn for_each_run<T, const N: usize>(
        &self,
        vectors: [&[T]; N],
        mut visit: impl FnMut(usize, &[T], &[Row]),
    ) {
        const LEAD: usize = 6;
        const PIECE: usize = 4 * LINE;
        const LONG: usize = 32 * LINE;
        let mut places = &self.places[..];
        for (index, run) in self.runs.iter().enumerate() {
            if let Some(later) = self.runs.get(index + LEAD) {
                for entry in (later.start..later.end + LINE - 1).step_by(LINE).take(16) {
                    vectors.iter().for_each(|vector| prefetch_entry(vector, entry));
                }
            }
            let own;
            (own, places) = places.split_at(run.len());
            for (first, own) in run.clone().step_by(PIECE).zip(own.chunks(PIECE)) {
                prefetch_beyond(&own[0]);
                for (load, vector) in vectors.iter().enumerate() {
                    let values = &vector[first..][..own.len()];
                    if run.len() > LONG {
                        values.iter().step_by(LINE).for_each(prefetch_beyond);
                    }
                    visit(load, values, own);
                }
            }
        }
    }
}

/// Copies each right-hand side's values to its own vector.
#[inline(always)]
fn separate<const N: usize>(values: &[[f64; N]], mut vectors: [&mut [f64]; N]) {
    /// So many stay in the cache until the last vector has had its turn.
    const PIECE: usize = 512;
    for (values, first) in values.chunks(PIECE).zip((0..).step_by(PIECE)) {
        for (load, vector) in vectors.iter_mut().enumerate() {
            vector[first..].iter_mut().zip(values).for_each(|(to, value)| *to = value[load]);
        }
    }
}

/// ℓ1 damping: links from rows to their own old values, which damp the rows that hang mostly on other tiles.
fn l1_damping(tile: &Tile, diagonal: &[f64]) -> Vec<Crossing> {
    let damping = |crossings: &[Crossing]| {
        let row = crossings[0].row;
        let outside: f64 = crossings.iter().map(|crossing| crossing.weight.get().abs()).sum();
        let needed = l1_excess(outside, diagonal[row.index()]);
        (needed > 0.0).then(|| Crossing {
            row,
            slot: (tile.first_slot + tile.halo.partition_point(|&other| other < row)) as u32,
            weight: Weight::at_least(needed),
        })
    };
    tile.crossings.chunk_by(|a, b| a.row == b.row).filter_map(damping).collect()
}

/// The δ that a sweep adds to a diagonal D. It converges if D + 2δ exceeds the `lagging` weights, along
/// which it takes old values (Baker, Falgout, Kolev and Yang, 2011). That keeps the cycle definite.
pub(crate) fn l1_excess(lagging: f64, diagonal: f64) -> f64 {
    /// At the bare limit, such a row's error would change sign in a sweep and not shrink.
    const MARGIN: f64 = 2.0;
    ((MARGIN * lagging - diagonal) / 2.0).max(0.0)
}

/// With spare entries, so that the last slice and the last line are whole.
fn by_place<T: Copy>(order: &Order, value: impl Fn(Row) -> T, spare: T) -> Vec<T> {
    order.rows.iter().map(|row| value(row.row)).chain([spare; LINE]).collect()
}
