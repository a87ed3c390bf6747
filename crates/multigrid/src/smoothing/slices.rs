//! A tile's links in slices of rows, one row to a SIMD lane, and the kernels on them.

use bytemuck::{Pod, Zeroable};
use wirebasket_linalg::{prefetch_before, prefetch_beyond};

use super::order::{Order, SweptRow};
use super::scratch::{Values, minus, plus, times};
use crate::network::{Link, Links, Row, Weight};

const LANES: usize = 4;

/// The values of a slice's rows, for each of N right-hand sides.
type Lanes<const N: usize> = [[f64; N]; LANES];

/// Up to [`LANES`] neighbours in the sweep that have no links among them.
#[derive(Clone, Copy)]
struct Slice {
    start: Row,
    rows: u16,
    /// How many columns it has of links to earlier rows, and to later ones.
    earlier: u16,
    later: u16,
}

/// One link of each row of a slice. A row that has run out gets weight zero.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
struct Column {
    weights: [Weight; LANES],
    places: [Row; LANES],
}

/// The links to earlier and to later rows lie apart, since some steps read only one kind.
pub(super) struct Slices {
    slices: Vec<Slice>,
    earlier: Vec<Column>,
    later: Vec<Column>,
}

impl Slices {
    pub(super) fn new(links: &Links, order: &Order) -> Self {
        /// Where a row's next links go.
        #[derive(Clone, Copy, Default)]
        struct Cursor {
            earlier: u32,
            later: u32,
            lane: u8,
        }
        let (mut slices, mut cursors) = (Vec::new(), Vec::with_capacity(order.rows.len()));
        let mut end = Cursor::default();
        let wavefronts = order.rows.chunk_by(|a, b| a.wavefront == b.wavefront);
        for rows in wavefronts.flat_map(|wavefront| wavefront.chunks(LANES)) {
            let most = |count: fn(&SweptRow) -> u16| rows.iter().map(count).max().unwrap_or(0);
            let (earlier, later) = (most(|row| row.earlier), most(|row| row.later));
            let start = Row::new(cursors.len());
            slices.push(Slice { start, rows: rows.len() as u16, earlier, later });
            cursors.extend((0..rows.len() as u8).map(|lane| Cursor { lane, ..end }));
            end.earlier += u32::from(earlier);
            end.later += u32::from(later);
        }
        let [mut earlier, mut later] =
            [end.earlier, end.later].map(|count| vec![Column::default(); count as usize]);
        for &Link { low, high, weight } in links.all() {
            let (a, b) = (order.places[low.index()], order.places[high.index()]);
            let (first, second) = (a.min(b), a.max(b));
            let Cursor { later: column, lane, .. } = &mut cursors[first.index()];
            later[*column as usize].set(*lane, second, weight);
            *column += 1;
            let Cursor { earlier: column, lane, .. } = &mut cursors[second.index()];
            earlier[*column as usize].set(*lane, first, weight);
            *column += 1;
        }
        slices.shrink_to_fit();
        Self { slices, earlier, later }
    }

    pub(super) fn earlier_bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.earlier)
    }

    /// A Gauss–Seidel sweep from zero, which turns the load in `x` into the solution.
    #[inline(always)]
    pub(super) fn sweep_forward<const N: usize>(&self, inverses: &[f64], x: &mut Values<N>) {
        let mut columns = &self.earlier[..];
        for slice in &self.slices {
            let own;
            (own, columns) = columns.split_at(usize::from(slice.earlier));
            prefetch_beyond(&inverses[slice.start.index()]);
            let (sums, inverses) = (sum(own, x, slice.lanes_of(x)), slice.lanes_of(inverses));
            slice.store(by_lane(|lane| times(inverses[lane], sums[lane])), x);
        }
    }

    /// Adds the residual after [`Self::sweep_forward`] to each row's aggregate. Only the links to
    /// later rows are left in it.
    #[inline(always)]
    pub(super) fn restrict_residual<const N: usize>(
        &self,
        x: &Values<N>,
        aggregates: &[Row],
        sums: &mut Values<N>,
    ) {
        let mut columns = &self.later[..];
        for slice in self.slices.iter().filter(|slice| slice.later > 0) {
            let own;
            (own, columns) = columns.split_at(usize::from(slice.later));
            prefetch_beyond(&aggregates[slice.start.index()]);
            let (residuals, aggregates) =
                (sum(own, x, [[0.0; N]; LANES]), slice.lanes_of(aggregates));
            for (aggregate, residual) in aggregates.into_iter().zip(residuals) {
                sums[aggregate.index()] = plus(sums[aggregate.index()], 1.0, residual);
            }
        }
    }

    /// The sweep back, which turns the coarse correction in `x` into the solution. The load is not
    /// needed: with the links to earlier rows it is what gave `swept`, the sweep forward's result.
    #[inline(always)]
    pub(super) fn sweep_back<const N: usize>(
        &self,
        inverses: &[f64],
        swept: [&[f64]; N],
        x: &mut Values<N>,
    ) {
        let (mut earlier, mut later) = (&self.earlier[..], &self.later[..]);
        for slice in self.slices.iter().rev() {
            let (own_earlier, own_later);
            (earlier, own_earlier) = earlier.split_at(earlier.len() - usize::from(slice.earlier));
            (later, own_later) = later.split_at(later.len() - usize::from(slice.later));
            let sums = sum_back(own_later, x, sum_back(own_earlier, x, [[0.0; N]; LANES]));
            let (inverses, mut starts) = (slice.lanes_of(inverses), [[0.0; N]; LANES]);
            for (load, swept) in swept.iter().enumerate() {
                let swept = slice.lanes_of(swept);
                (0..LANES).for_each(|lane| starts[lane][load] = swept[lane]);
            }
            slice.store(by_lane(|lane| plus(starts[lane], inverses[lane], sums[lane])), x);
        }
    }

    /// The product with the links and the ground, on differences.
    #[inline(always)]
    pub(super) fn multiply<const N: usize>(
        &self,
        ground: &[f64],
        x: &Values<N>,
        product: &mut Values<N>,
    ) {
        let (mut earlier, mut later) = (&self.earlier[..], &self.later[..]);
        for slice in &self.slices {
            let (own_earlier, own_later);
            (own_earlier, earlier) = earlier.split_at(usize::from(slice.earlier));
            (own_later, later) = later.split_at(usize::from(slice.later));
            let (own, ground) = (slice.lanes_of(x), slice.lanes_of(ground));
            let mut sums = by_lane(|lane| times(ground[lane], own[lane]));
            for columns in [own_earlier, own_later] {
                for column in columns {
                    prefetch_beyond(column);
                    let (weights, others) = column.read(x);
                    sums = by_lane(|lane| {
                        plus(sums[lane], weights[lane], minus(own[lane], others[lane]))
                    });
                }
            }
            slice.store(sums, product);
        }
    }
}

impl Slice {
    /// `by_place` has spare entries at its end.
    #[inline(always)]
    fn lanes_of<T: Copy>(&self, by_place: &[T]) -> [T; LANES] {
        let lanes = &by_place[self.start.index()..][..LANES];
        by_lane(|lane| lanes[lane])
    }

    #[inline(always)]
    fn store<const N: usize>(&self, lanes: Lanes<N>, by_place: &mut Values<N>) {
        let (target, rows) = (&mut by_place[self.start.index()..][..LANES], usize::from(self.rows));
        if rows == LANES {
            target.copy_from_slice(&lanes);
        } else {
            let old = by_lane(|lane| target[lane]);
            target.copy_from_slice(&by_lane(
                |lane| if lane < rows { lanes[lane] } else { old[lane] },
            ));
        }
    }
}

impl Column {
    #[inline(always)]
    fn set(&mut self, lane: u8, place: Row, weight: Weight) {
        let lane = usize::from(lane) % LANES;
        (self.weights[lane], self.places[lane]) = (weight, place);
    }

    /// The weights, and the values at the links' other ends.
    #[inline(always)]
    fn read<const N: usize>(&self, x: &Values<N>) -> ([f64; LANES], Lanes<N>) {
        (by_lane(|lane| self.weights[lane].get()), by_lane(|lane| x[self.places[lane].index()]))
    }

    #[inline(always)]
    fn add_to<const N: usize>(&self, sums: Lanes<N>, x: &Values<N>) -> Lanes<N> {
        let (weights, others) = self.read(x);
        by_lane(|lane| plus(sums[lane], weights[lane], others[lane]))
    }
}

/// Unlike `array::from_fn`, it is sure to be inlined, and so to get the kernel's instruction set.
#[inline(always)]
fn by_lane<T>(value: impl Fn(usize) -> T) -> [T; LANES] {
    [value(0), value(1), value(2), value(3)]
}

/// The processor's own prefetching loses track of these short loops, and waiting for the columns
/// then takes half of the time.
#[inline(always)]
fn sum<const N: usize>(columns: &[Column], x: &Values<N>, mut sums: Lanes<N>) -> Lanes<N> {
    for column in columns {
        prefetch_beyond(column);
        sums = column.add_to(sums, x);
    }
    sums
}

#[inline(always)]
fn sum_back<const N: usize>(columns: &[Column], x: &Values<N>, mut sums: Lanes<N>) -> Lanes<N> {
    for column in columns.iter().rev() {
        prefetch_before(column);
        sums = column.add_to(sums, x);
    }
    sums
}
