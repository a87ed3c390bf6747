//! How a factor that only one process can build preconditions a network on ranks.

use std::borrow::Cow;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use wirebasket_comm::{Address, Route};
use wirebasket_graph::Lists;

use super::Halo;
use crate::{LevelSize, Network, UnknownId};

/// The most nonzeros that the first rank takes from the others. It bounds that rank's memory.
const MOST_GATHERED: usize = 4_000_000;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct SentLink {
    ends: [u32; 2],
    weight: f64,
}

/// A small network is factored whole, by the first rank. Of a larger one, each rank factors its own
/// block.
pub(super) struct Gathering {
    halo: Arc<Halo>,
    pub(super) size: LevelSize,
    /// To the first rank, unless each rank keeps its block.
    route: Option<Route>,
}

impl Gathering {
    pub(super) fn new(network: &Network, halo: &Arc<Halo>) -> Self {
        let comm = halo.comm();
        let ends = UnknownId::range(halo.own()).map(|row| network.degree(row)).sum();
        let size = LevelSize::new(comm.total(halo.own()), comm.total(ends) / 2);
        let route = (comm.size() > 1 && size.nonzeros() <= MOST_GATHERED).then(|| {
            let counts = comm.gather(&[halo.own()]);
            let taken = counts.into_iter().enumerate().filter(|_| comm.rank() == 0);
            let addresses =
                taken.flat_map(|(rank, count)| (0..count).map(move |at| Address::new(rank, at)));
            Route::addressed(comm, addresses.zip(0..))
        });
        Self { halo: Arc::clone(halo), size, route }
    }

    /// Whether one rank has all of the network.
    pub(super) fn is_whole(&self) -> bool {
        self.route.is_some() || self.halo.comm().size() == 1
    }

    /// What this rank factors. It may be empty.
    pub(super) fn part<'a>(&self, network: &'a Network) -> Cow<'a, Network> {
        match &self.route {
            Some(route) => Cow::Owned(self.gathered(network, route)),
            None if self.is_whole() => Cow::Borrowed(network),
            None => Cow::Owned(self.own_block(network)),
        }
    }

    fn gathered_length(&self) -> usize {
        if self.halo.comm().rank() == 0 { self.size.unknowns() } else { 0 }
    }

    fn gathered(&self, network: &Network, route: &Route) -> Network {
        let (halo, comm) = (&self.halo, self.halo.comm());
        let first: usize = comm.gather(&[halo.own()])[..comm.rank()].iter().sum();
        let mut numbers: Vec<u64> = (first as u64..).take(halo.own()).collect();
        numbers.extend(halo.fetch(|row| (first + row) as u64));
        let mut outgoing = vec![Vec::new(); comm.size()];
        for row in UnknownId::range(halo.own()) {
            network.for_each_link(row, |other, weight| {
                let ends = [row, other].map(|end| numbers[end.index()] as u32);
                outgoing[0].push(SentLink { ends, weight });
            });
        }
        let (links, mut ground) = (comm.deliver(outgoing), vec![0.0; self.gathered_length()]);
        route.pull(network.ground(), &mut ground);
        let by_row = links.iter().flatten().map(|&SentLink { ends: [row, other], weight }| {
            (row as usize, (UnknownId::new(other as usize), weight))
        });
        let rows = Lists::grouped(ground.len(), by_row);
        Network::from_rows(ground, |row, links| {
            links.extend(&rows[row]);
            links.sort_unstable_by_key(|&(other, _)| other);
        })
    }

    /// Its links to other ranks lead to the ground.
    fn own_block(&self, network: &Network) -> Network {
        let own = self.halo.own();
        let mut ground = network.ground()[..own].to_vec();
        for (row, ground) in UnknownId::range(own).zip(&mut ground) {
            network.for_each_link(row, |other, weight| {
                *ground += if other.index() < own { 0.0 } else { weight.abs() };
            });
        }
        Network::from_rows(ground, |row, links| {
            network.for_each_link(UnknownId::new(row), |other, weight| {
                links.extend((other.index() < own).then_some((other, weight)));
            });
        })
    }

    /// Sets `correction` to what `solve` makes of the residual on the [parts](Self::part).
    pub(super) fn apply(
        &self,
        residual: &[f64],
        correction: &mut [f64],
        solve: impl FnOnce(&mut [f64]),
    ) {
        if let Some(route) = &self.route {
            let mut values = vec![0.0; self.gathered_length()];
            route.pull(residual, &mut values);
            solve(&mut values);
            correction.fill(0.0);
            route.push_and_add(&values, correction);
        } else {
            correction.copy_from_slice(residual);
            solve(&mut correction[..self.halo.own()]);
        }
        self.halo.refresh(correction);
    }
}

#[cfg(test)]
mod tests {
    use wirebasket_comm::on_threads;

    use super::*;

    #[test]
    fn a_block_has_its_cut_links_in_the_ground_and_its_result_reaches_the_ghosts() {
        let results = on_threads(2, |comm| {
            // Each rank has a pair, whose second unknown is linked to the other rank's second.
            let halo = Arc::new(Halo::new(&comm, 2, vec![Address::new(1 - comm.rank(), 1)]));
            let links = [([0, 1], 1.0), ([1, 2], -3.0)];
            let links = links.into_iter().map(|(ends, weight)| (ends.map(UnknownId::new), weight));
            let network = Network::from_rows(vec![0.5, 0.0, 0.0], |_, _| {}).with_links(links);
            let blocks = Gathering { route: None, ..Gathering::new(&network, &halo) };
            let (block, mut correction) = (blocks.part(&network), [0.0; 3]);
            assert_eq!(block.to_matrix().data(), [1.5, -1.0, -1.0, 4.0]);
            blocks.apply(&[2.0 + comm.rank() as f64, 1.0, 0.0], &mut correction, <[f64]>::reverse);
            correction
        });
        assert_eq!(results, [[1.0, 2.0, 3.0], [1.0, 3.0, 2.0]]);
    }
}
