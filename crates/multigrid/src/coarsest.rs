//! What a solver of the coarsest level gets, and what it must do.

use rayon::prelude::*;
use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_graph::{Lists, UnknownId};
use wirebasket_linalg::Network;

use crate::aggregation::Aggregates;
use crate::network::{Directory, Tile, TiledNetwork, Triplet, distinct, starts};
use crate::{Hierarchy, LevelSize, Parameters, Redistribution};

/// Solves, or nearly solves, the coarsest level. It is set up on a [`Share`] of that level.
///
/// The cycle is definite if this solver B is symmetric, and the eigenvalues of B A lie in (0, 1].
pub trait CoarsestSolver: Send + Sync {
    /// The [way](Share::redistribution) to its vectors.
    fn redistribution(&self) -> &Redistribution;

    /// Sets each of `solutions` to its load's. A load is zero where another rank owns the unknown,
    /// and may be overwritten.
    fn solve(&self, loads: &mut [&mut [f64]], solutions: &mut [&mut [f64]]);

    /// Its own levels, the coarsest level itself first.
    fn hierarchy(&self) -> Hierarchy;
}

/// The network that coarsening has left.
pub struct CoarsestLevel<'a> {
    pub(crate) network: &'a TiledNetwork,
    pub(crate) size: LevelSize,
    pub(crate) has_stalled: bool,
    pub(crate) parameters: &'a Parameters,
}

impl CoarsestLevel<'_> {
    /// The ranks.
    pub fn comm(&self) -> &Comm {
        &self.network.comm
    }

    /// How large it is.
    pub fn size(&self) -> LevelSize {
        self.size
    }

    /// Whether it is within the [size](Parameters::coarsest_size) for a direct solve.
    pub fn is_small(&self) -> bool {
        self.size.unknowns <= self.parameters.coarsest_size
    }

    /// Whether it is the coarsest only because aggregation could not shrink it. It may then be of
    /// any size.
    pub fn has_stalled(&self) -> bool {
        self.has_stalled
    }

    /// All of it on the first rank, as one block.
    pub fn gathered(&self) -> Share {
        let directory = Directory::new(self.network);
        let blocks = self.network.tiles.iter().map(|tile| vec![0; tile.rows()]).collect();
        self.share(&directory, |_| vec![0], blocks, vec![0])
    }

    /// On each rank, its own tiles and those that they are linked to. Tiles are cut into blocks.
    pub fn in_blocks(&self) -> Share {
        let (directory, tiles) = (Directory::new(self.network), &self.network.tiles);
        let mut blocks: Vec<Vec<usize>> =
            tiles.par_iter().map(|tile| blocks_of(tile, self.parameters.block_size)).collect();
        let mut counts = vec![0.0; directory.ranks().len()];
        for (tile, blocks) in tiles.iter().zip(&blocks) {
            counts[directory.place_of(tile)] =
                blocks.iter().max().map_or(0, |last| last + 1) as f64;
        }
        self.comm().sum_each(&mut counts);
        let counts = counts.iter().map(|&count| count as usize);
        let firsts = starts(counts.clone());
        for (tile, blocks) in tiles.iter().zip(&mut blocks) {
            let first = firsts[directory.place_of(tile)];
            blocks.iter_mut().for_each(|block| *block += first);
        }
        let ranks = directory.ranks().zip(counts);
        let ranks = ranks.flat_map(|(rank, count)| std::iter::repeat_n(rank, count)).collect();
        self.share(&directory, |tile| directory.ranks_around(tile), blocks, ranks)
    }

    /// `blocks` has the block of each row of each of this rank's tiles.
    fn share(
        &self,
        directory: &Directory<'_>,
        takers: impl Fn(&Tile) -> Vec<usize>,
        blocks: Vec<Vec<usize>>,
        block_ranks: Vec<usize>,
    ) -> Share {
        let triplets = directory.send(takers).concat();
        let is_crossing =
            |link: &&Triplet| Directory::locate(link.from).0 != Directory::locate(link.to).0;
        let ends = triplets.iter().filter(|link| link.from == link.to || is_crossing(link));
        let keys = distinct(ends.map(|link| link.to).collect());
        let network = network_of(&keys, &triplets);

        let rows: Vec<Slot> = directory.rows().collect();
        let mut own_blocks = Vec::new();
        for (tile, blocks) in self.network.tiles.iter().zip(blocks) {
            for (index, block) in tile.runs.iter().cloned().flatten().zip(blocks) {
                own_blocks.resize(own_blocks.len().max(index + 1), 0.0);
                own_blocks[index] = block as f64;
            }
        }
        let mut blocks = vec![0.0; keys.len()];
        Route::new(self.comm(), rows.iter().copied(), slots(&keys)).pull(&own_blocks, &mut blocks);
        let blocks = blocks.into_iter().map(|block| block as usize).collect();
        Share { comm: self.comm().clone(), network, keys, blocks, block_ranks, rows }
    }
}

/// The part of the coarsest level that has been sent to one rank.
pub struct Share {
    comm: Comm,
    network: Network,
    keys: Vec<u64>,
    blocks: Vec<usize>,
    block_ranks: Vec<usize>,
    /// Where this rank's rows were before.
    rows: Vec<Slot>,
}

impl Share {
    /// The rows that were sent here, and an empty row for each other unknown that they are linked to.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The same, which leaves an empty one here.
    pub fn take_network(&mut self) -> Network {
        std::mem::replace(&mut self.network, Network::from_rows(Vec::new(), |_, _| {}))
    }

    /// Each unknown's name on all ranks, in ascending order.
    pub fn keys(&self) -> &[u64] {
        &self.keys
    }

    /// An unknown's block, numbered on all ranks. A *block* is a set of linked unknowns in one tile.
    pub fn block_of(&self, unknown: UnknownId) -> usize {
        self.blocks[unknown.index()]
    }

    /// The rank of each block. That rank has the rows of the block and of its neighbours.
    pub fn block_ranks(&self) -> &[usize] {
        &self.block_ranks
    }

    /// The way from the cycle's vectors to those on these unknowns. One rank `owns` each unknown: it
    /// gets the load, and gives the solution.
    pub fn redistribution(&self, owns: impl Fn(UnknownId) -> bool) -> Redistribution {
        let owned = UnknownId::range(self.keys.len()).zip(slots(&self.keys));
        let owned = owned.filter_map(|(unknown, slot)| owns(unknown).then_some(slot));
        let route = Route::new(&self.comm, owned, self.rows.iter().copied());
        Redistribution { route, length: self.keys.len() }
    }
}

fn slots(keys: &[u64]) -> impl Iterator<Item = Slot> {
    keys.iter().enumerate().map(|(index, &key)| Slot::new(key, index))
}

fn network_of(keys: &[u64], triplets: &[Triplet]) -> Network {
    let number = |key: u64| keys.partition_point(|&other| other < key);
    let (mut ground, mut links) = (vec![0.0; keys.len()], Vec::new());
    for &Triplet { from, to, weight } in triplets.iter().filter(|link| link.weight != 0.0) {
        let (row, other) = (number(from), number(to));
        if row == other {
            ground[row] = weight;
            continue;
        }
        links.push((row, (UnknownId::new(other), weight)));
        if Directory::locate(from).0 == Directory::locate(to).0 {
            links.push((other, (UnknownId::new(row), weight)));
        }
    }
    let rows = Lists::grouped(keys.len(), links.iter().copied());
    Network::from_rows(ground, |row, links| {
        links.extend(&rows[row]);
        links.sort_unstable_by_key(|&(other, _)| other);
    })
}

/// The block of each row, counted within its tile.
fn blocks_of(tile: &Tile, most_rows: usize) -> Vec<usize> {
    if tile.rows() <= most_rows {
        return vec![0; tile.rows()];
    }
    let groups = Aggregates::by_pattern(&tile.links, most_rows.ilog2());
    let mut sizes = vec![0; groups.count()];
    groups.of_row.iter().for_each(|group| sizes[group.index()] += 1);
    // Loose pieces would each make a tiny block, so neighbours in the list share one.
    let (mut block, mut filled) = (0, 0);
    let pack = |size: usize| {
        if filled + size > most_rows {
            (block, filled) = (block + 1, 0);
        }
        filled += size;
        block
    };
    let block_of: Vec<usize> = sizes.into_iter().map(pack).collect();
    groups.of_row.iter().map(|group| block_of[group.index()]).collect()
}
