//! Subdomains as the tiles of a multigrid.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_linalg::{InnerProduct, Network, Operator};
use wirebasket_multigrid::{TileUnknowns, Tiles};

use crate::placement::Arrangement;
use crate::{Ownership, Placement};

/// One rank's network, split into the [`Tiles`] of a multigrid, and how it shares them with others.
pub struct Tiling<'a> {
    pub(crate) tiles: Tiles<'a>,
    comm: Comm,
    ownership: Ownership,
}

impl<'a> Tiling<'a> {
    /// The unknowns of a tile whose vectors stay in a core's cache.
    pub const BEST_SIZE: usize = Tiles::BEST_SIZE;

    /// A tile for each subdomain, from the ascending unknowns of each closed subdomain that the
    /// placement knows. An unknown goes to the first that has it. Unless they are boxes, subdomains
    /// with close numbers should be close in space.
    pub fn new(network: &'a Network, placement: &Placement, closures: &[Vec<UnknownId>]) -> Self {
        let ownership = Ownership::new(network, placement, closures.iter().map(Vec::as_slice));
        let firsts: Vec<AtomicU32> =
            (0..network.size()).into_par_iter().map(|_| AtomicU32::new(u32::MAX)).collect();
        // Plain stores may race where closures meet, so a second pass settles those few.
        closures.par_iter().zip(0..closures.len() as u32).for_each(|(closure, subdomain)| {
            closure.iter().for_each(|unknown| firsts[unknown.index()].store(subdomain, Relaxed));
        });
        closures.par_iter().zip(0..closures.len() as u32).for_each(|(closure, subdomain)| {
            let firsts = closure.iter().map(|unknown| &firsts[unknown.index()]);
            for first in firsts.filter(|first| first.load(Relaxed) > subdomain) {
                first.fetch_min(subdomain, Relaxed);
            }
        });
        let tile_of = |subdomain: SubdomainId| {
            let is_own = |unknown: &UnknownId| {
                firsts[unknown.index()].load(Relaxed) as usize == subdomain.index()
            };
            let own = closures[subdomain.index()].iter().copied().filter(is_own);
            TileUnknowns::new(placement.tile_name(subdomain), own)
        };
        let (own, comm): (Vec<SubdomainId>, _) = (placement.own().collect(), placement.comm());
        let tiles = Tiles::new(network, comm, own.into_par_iter().map(tile_of).collect());
        Self { tiles, comm: comm.clone(), ownership }
    }

    /// Runs of `length` consecutive unknowns, in a single process. Linked unknowns should have close
    /// numbers.
    pub fn in_order(network: &'a Network, length: usize) -> Self {
        let (tiles, ownership) =
            (Tiles::in_order(network, length), Ownership::whole(network.size()));
        Self { tiles, comm: Comm::default(), ownership }
    }

    /// The same on ranks, whose own unknowns come [before their ghosts](Ownership::with_ghosts).
    pub fn in_runs(network: &'a Network, ownership: &Ownership, length: usize) -> Self {
        /// A tile's name is its rank, and then so many bits for its number there.
        const BITS: u32 = 20;
        let comm = ownership.inner_product().comm();
        let ghosts = ownership.border().iter().filter(|&&unknown| !ownership.owns(unknown));
        let own = network.size() - ghosts.count();
        let length = length.max(own.div_ceil(1 << BITS)).max(1);
        let tile = |tile: usize| {
            let run = tile * length..own.min((tile + 1) * length);
            TileUnknowns::new((comm.rank() as u64) << BITS | tile as u64, run.map(UnknownId::new))
        };
        let tiles = (0..own.div_ceil(length)).into_par_iter().map(tile).collect();
        let tiles = Tiles::new(network, comm, tiles);
        Self { tiles, comm: comm.clone(), ownership: ownership.clone() }
    }

    /// Gives each unknown's name on all ranks, ascending with the unknowns.
    pub fn with_keys(self, key: &'a (dyn Fn(UnknownId) -> u64 + Sync)) -> Self {
        Self { tiles: self.tiles.with_keys(key), ..self }
    }

    /// The number of subdomains that have an unknown, on all ranks.
    pub fn subdomains(&self) -> usize {
        self.tiles.count()
    }

    pub(crate) fn ghosts(&self) -> Ghosts {
        let Self { tiles, comm, ownership } = self;
        let count = if comm.size() > 1 { tiles.network().size() } else { 0 };
        let (offered, wanted): (Vec<UnknownId>, Vec<UnknownId>) =
            ownership.border().iter().partition(|&&unknown| ownership.owns(unknown));
        let slot = |unknown: UnknownId| Slot::new(tiles.key(unknown), unknown.index());
        Ghosts {
            foreign: UnknownId::range(count).filter(|&unknown| !ownership.owns(unknown)).collect(),
            route: Route::new(comm, offered.into_iter().map(slot), wanted.into_iter().map(slot)),
            product: ownership.inner_product().clone(),
        }
    }
}

/// The entries of a rank's vectors that are in other ranks' tiles.
pub(crate) struct Ghosts {
    foreign: Vec<UnknownId>,
    /// From their owners, to those of them that this rank reads.
    route: Route,
    /// It leaves them out.
    pub(crate) product: InnerProduct,
}

impl Ghosts {
    pub(crate) fn complete(&self, x: &mut [f64]) {
        self.foreign.iter().for_each(|unknown| x[unknown.index()] = 0.0);
        self.route.refresh(x);
    }
}

impl Placement {
    /// A subdomain's name as a multigrid's tile. That of a box interleaves the bits of its place.
    #[doc(hidden)]
    pub fn tile_name(&self, subdomain: SubdomainId) -> u64 {
        let id = self.global_id(subdomain).index();
        let (Arrangement::Boxes(boxes) | Arrangement::GroupsOfBoxes(boxes)) = self.arrangement()
        else {
            return id as u64;
        };
        let (place, mut name) = (boxes.place_of(id), 0);
        for bit in (0..usize::BITS).rev() {
            for axis in (0..3).rev().filter(|&axis| (boxes.shape()[axis] - 1) >> bit > 0) {
                name = name << 1 | (place[axis] >> bit & 1) as u64;
            }
        }
        name
    }
}
