//! A grid's octets as the finest level: red–black Gauss–Seidel, and aggregates that are mostly whole
//! octets.

mod aggregation;
mod galerkin;
mod quality;
mod seam;
mod smoothing;

use std::sync::Arc;

use aggregation::TileAggregates;
use rayon::prelude::*;
use smoothing::OctetLevel;
use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_linalg::Operator;
use wirebasket_octets::{Colour, OctetTile, Octets};

use crate::network::TiledNetwork;
use crate::{LevelSize, Parameters, TileUnknowns};

/// One rank's octets, and how it shares them with others.
pub struct OctetTiles {
    octets: Arc<Octets>,
    comm: Comm,
    /// That of each tile, unless it is another rank's or empty.
    names: Vec<Option<u64>>,
    /// For each colour, from the rows of their owners to the copies that this rank reads.
    ghosts: [Route; 2],
}

impl OctetTiles {
    /// `names` has one for each tile that is this rank's, as for [`TileUnknowns::new`]. Neighbours in
    /// the list may share one. The `offered` rows are this rank's, and it needs the `wanted` ones.
    pub fn new(
        octets: Arc<Octets>,
        comm: &Comm,
        names: &[Option<u64>],
        offered: [Vec<Slot>; 2],
        wanted: [Vec<Slot>; 2],
    ) -> Self {
        let parts = names.chunk_by(|a, b| a == b).flat_map(|alike| alike.iter().zip(0..));
        let name = |((name, part), tile): ((&Option<u64>, u64), &OctetTile)| {
            name.filter(|_| !tile.lanes().is_empty())
                .map(|it| it << TileUnknowns::SPARE_BITS | part)
        };
        let names = parts.zip(octets.tiles()).map(name).collect();
        let route =
            |colour: usize| Route::new(comm, offered[colour].clone(), wanted[colour].clone());
        Self { names, ghosts: [route(0), route(1)], comm: comm.clone(), octets }
    }

    /// The number of tiles that have an unknown, on all ranks.
    pub fn count(&self) -> usize {
        self.comm.total(self.names.iter().flatten().count())
    }

    /// The length of this rank's vectors.
    pub(crate) fn rows(&self) -> usize {
        self.octets.size()
    }

    /// On all ranks.
    pub(crate) fn size(&self) -> LevelSize {
        let count = |tile: &OctetTile| {
            let seam = Colour::BOTH.map(|c| self.octets.seam_links(self.octets.rows_of(tile, c)));
            let unknowns = tile.lanes().iter().map(|lanes| lanes.len()).sum();
            LevelSize::new(unknowns, tile.link_ends() + seam[0].len() + seam[1].len())
        };
        let sizes = self.map_own(count);
        let total = |part: fn(LevelSize) -> usize| {
            self.comm.total(sizes.iter().flatten().copied().map(part).sum())
        };
        LevelSize::new(total(LevelSize::unknowns), total(LevelSize::links) / 2)
    }

    /// The smoothed level, and the network of its aggregates.
    pub(crate) fn coarsen(
        self,
        size: LevelSize,
        parameters: &Parameters,
    ) -> (OctetLevel, TiledNetwork) {
        let mut aggregates = Vec::new();
        for threshold in parameters.thresholds() {
            let found = self.map_own(|tile| TileAggregates::find(&self.octets, tile, threshold));
            aggregates = found.into_iter().map(Option::unwrap_or_default).collect();
            let count = aggregates.iter().map(|tile: &TileAggregates| tile.count).sum();
            if !Parameters::is_slow(size.unknowns, self.comm.total(count)) {
                break;
            }
        }
        let coarse = galerkin::network_of(&self, &aggregates);
        (OctetLevel::new(self, aggregates), coarse)
    }

    /// For each tile, unless it has no name.
    fn map_own<T: Send>(&self, work: impl Fn(&OctetTile) -> T + Sync) -> Vec<Option<T>> {
        let tiles = self.octets.tiles().par_iter().zip(&self.names).with_max_len(1);
        tiles.map(|(tile, name)| name.map(|_| work(tile))).collect()
    }
}
