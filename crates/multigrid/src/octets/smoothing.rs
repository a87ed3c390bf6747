//! The octets' part of the cycle.
//!
//! A *half sweep* solves all rows of one colour, so it does not depend on tiles or ranks. After a red and
//! a black one from zero, a red row's residual is what flows in from the black rows, and they have none.
//! Only red rows need the correction, since the way back begins with the black ones.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_comm::Route;
use wirebasket_linalg::{Operator, large_vector};
use wirebasket_octets::{Colour, Lane, OctetTile, Octets};

use super::OctetTiles;
use super::aggregation::TileAggregates;
use super::seam::SeamRows;
use crate::level::{CoarseSolve, Level, Workspace};
use crate::network::{Row, starts};

pub(crate) struct OctetLevel {
    octets: Arc<Octets>,
    transfers: Vec<Transfer>,
    ghosts: [Route; 2],
    /// On any rank.
    has_seam: bool,
}

/// The way between one tile and its aggregates. It is empty for another rank's tile.
struct Transfer {
    of_red: Vec<[Row; 4]>,
    aggregates: Range<usize>,
    seam: [SeamRows; 2],
}

impl Transfer {
    fn new(octets: &Octets, tile: &OctetTile, found: TileAggregates, first: usize) -> Self {
        let TileAggregates { mut of_lane, count } = found;
        let seam = Colour::BOTH.map(|colour| match of_lane.is_empty() {
            true => SeamRows::default(),
            false => SeamRows::new(octets, tile, colour, |octet, lane| {
                std::mem::replace(&mut of_lane[octet][lane.index()], Row::NONE)
            }),
        });
        // A hole has no residual and may take any value, so it saves a branch to give it an aggregate.
        let of_red = of_lane.iter().zip(tile.lanes()).map(|(own, lanes)| {
            let any = own.iter().copied().min().unwrap_or(Row::NONE);
            let lanes_in_order = [0, 1, 2, 3].map(|place| Lane::new(Colour::Red, place));
            lanes_in_order.map(|lane| if lanes.contains(lane) { own[lane.index()] } else { any })
        });
        Self { of_red: of_red.collect(), aggregates: first..first + count, seam }
    }

    fn is_own(&self) -> bool {
        !self.of_red.is_empty()
    }
}

impl OctetLevel {
    pub(super) fn new(tiles: OctetTiles, aggregates: Vec<TileAggregates>) -> Self {
        let OctetTiles { octets, comm, ghosts, .. } = tiles;
        let firsts = starts(aggregates.iter().map(|tile| tile.count));
        let transfers: Vec<Transfer> = (octets.tiles().par_iter().zip(aggregates).zip(firsts))
            .map(|((tile, found), first)| Transfer::new(&octets, tile, found, first))
            .collect();
        let has_seam = transfers.iter().flat_map(|tile| &tile.seam).any(|rows| !rows.is_empty());
        Self { octets, transfers, ghosts, has_seam: comm.any(has_seam) }
    }

    fn half_sweep(&self, colour: Colour, b: &[f64], x: &mut [f64], is_from_zero: bool) {
        let seams = self.transfers.par_iter().map(|transfer| &transfer.seam[colour as usize]);
        let on_seam = if self.has_seam { SeamRows::relaxed(seams, b, x) } else { Vec::new() };
        let (red, black) = x.split_at_mut(x.len() / 2);
        let (own, other) = if colour == Colour::Red { (red, black) } else { (black, red) };
        let other = Some(&*other).filter(|_| !is_from_zero);
        self.own_parts(self.octets.split(own))
            .for_each(|(tile, _, part)| self.octets.relax(tile, colour, b, other, part));
        on_seam.into_iter().for_each(|(row, value)| x[row.index()] = value);
        self.ghosts[colour as usize].refresh(x);
    }

    fn restrict(&self, b: &[f64], x: &[f64], mut coarse_load: &mut [f64]) {
        let lengths = self.transfers.iter().map(|transfer| ..transfer.aggregates.len());
        let loads = lengths.filter_map(|length| coarse_load.split_off_mut(length)).collect();
        self.own_parts(loads).for_each(|(tile, transfer, load): (_, _, &mut [f64])| {
            load.fill(0.0);
            self.octets.for_each_red_inflow(
                tile,
                x,
                #[inline(always)]
                |octet, residuals| add_to(load, transfer.of_red[octet], residuals),
            );
            transfer.seam.iter().for_each(|rows| rows.restrict(b, x, load));
        });
    }

    fn prolong(&self, weight: f64, correction: &[f64], x: &mut [f64]) {
        let red = self.octets.split(&mut x[..self.octets.size() / 2]);
        self.own_parts(red).for_each(|(_, transfer, red)| {
            let correction = &correction[transfer.aggregates.clone()];
            for (x, aggregate) in
                red.as_flattened_mut().iter_mut().zip(transfer.of_red.as_flattened())
            {
                *x += weight * correction.get(aggregate.index()).unwrap_or(&0.0);
            }
        });
        if self.has_seam {
            for Transfer { seam, aggregates, .. } in &self.transfers {
                seam.iter()
                    .for_each(|rows| rows.prolong(weight, &correction[aggregates.clone()], x));
            }
            self.ghosts[Colour::Black as usize].refresh(x);
        }
        self.ghosts[Colour::Red as usize].refresh(x);
    }

    /// This rank's tiles, each with its part of something.
    fn own_parts<T: Send>(
        &self,
        parts: Vec<T>,
    ) -> impl ParallelIterator<Item = (&OctetTile, &Transfer, T)> {
        let all = (self.octets.tiles(), &self.transfers, parts).into_par_iter();
        all.filter(|(_, transfer, _)| transfer.is_own())
    }
}

impl Level for OctetLevel {
    fn workspace(&self) -> Workspace {
        let count = self.transfers.last().map_or(0, |last| last.aggregates.end);
        let [coarse_load, correction] = [count; 2].map(large_vector);
        Workspace { coarse_load, correction, ..Workspace::default() }
    }

    fn cycle(
        &self,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        weight: f64,
        work: &mut [Workspace],
        solve_coarse: &mut CoarseSolve<'_>,
    ) {
        for ((b, x), work) in b.iter().zip(&mut *x).zip(&mut *work) {
            self.sweep(b, x);
            self.restrict(b, x, &mut work.coarse_load);
        }
        Workspace::solve_all(work, solve_coarse);
        for ((b, x), work) in b.iter().zip(x).zip(work) {
            self.prolong(weight, &work.correction, x);
            self.half_sweep(Colour::Black, b, x, false);
            self.half_sweep(Colour::Red, b, x, false);
        }
    }

    fn multiply(&self, x: &[&mut [f64]], products: &mut [&mut [f64]], _: &mut [Workspace]) {
        x.iter().zip(products).for_each(|(x, product)| self.octets.apply(x, product));
    }

    fn sweep(&self, b: &[f64], x: &mut [f64]) {
        // The kernels write this rank's rows before they read them, but a seam's rows look further.
        for half in x.chunks_mut((self.octets.size() / 2).max(1)) {
            let parts = self.octets.split(half).into_par_iter().zip(&self.transfers);
            let stale = parts.filter(|(_, transfer)| self.has_seam || !transfer.is_own());
            stale.for_each(|(part, _)| part.fill([0.0; 4]));
        }
        self.half_sweep(Colour::Red, b, x, true);
        self.half_sweep(Colour::Black, b, x, false);
    }

    fn swept_bytes(&self) -> Vec<&[u8]> {
        self.octets.tiles().iter().flat_map(OctetTile::bytes).collect()
    }
}

/// Adds each of four terms to its aggregate's sum, if it has one.
#[inline(always)]
fn add_to(sums: &mut [f64], aggregates: [Row; 4], terms: [f64; 4]) {
    let mut add = |aggregate: Row, term: f64| {
        if let Some(sum) = sums.get_mut(aggregate.index()) {
            *sum += term;
        }
    };
    // Four additions to one sum would wait for each other.
    if aggregates == [aggregates[0]; 4] {
        return add(aggregates[0], (terms[0] + terms[2]) + (terms[1] + terms[3]));
    }
    aggregates.into_iter().zip(terms).for_each(|(aggregate, term)| add(aggregate, term));
}
