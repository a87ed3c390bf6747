//! A fixed pattern of messages between neighbours.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use crate::{Comm, Message};

/// A place in a rank's vector, with the name by which all ranks know its value.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub struct Slot {
    key: u64,
    index: usize,
}

impl Slot {
    /// The value called `key` is at `index`.
    pub fn new(key: u64, index: usize) -> Self {
        Self { key, index }
    }
}

/// A place in the vector of some rank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct Address {
    rank: usize,
    index: usize,
}

impl Address {
    /// Entry `index` of that rank's vector.
    pub fn new(rank: usize, index: usize) -> Self {
        Self { rank, index }
    }

    /// The rank that has the vector.
    pub fn rank(self) -> usize {
        self.rank
    }

    /// The place in it.
    pub fn index(self) -> usize {
        self.index
    }
}

/// One end of a matched offer and want.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct End {
    peer: usize,
    index: usize,
}

/// One side of a route: the places that go to or come from each rank.
struct Ends {
    own: Vec<usize>,
    remote: Vec<Vec<usize>>,
    messages: Mutex<Vec<Message>>,
}

/// Carries values from the ranks that offer them to the ranks that want them.
///
/// Building it is an all-to-all step. Using it involves neighbours only and allocates nothing.
pub struct Route {
    comm: Comm,
    offers: Ends,
    wants: Ends,
}

impl Ends {
    fn new(comm: &Comm, ends: Vec<Vec<End>>) -> Self {
        let mut by_peer = BTreeMap::<usize, Vec<usize>>::new();
        for end in comm.deliver(ends).into_iter().flatten() {
            by_peer.entry(end.peer).or_default().push(end.index);
        }
        let own = by_peer.remove(&comm.rank()).unwrap_or_default();
        let messages =
            by_peer.iter().map(|(&peer, places)| Message { peer, values: vec![0.0; places.len()] });
        Self {
            own,
            messages: Mutex::new(messages.collect()),
            remote: by_peer.into_values().collect(),
        }
    }

    fn messages(&self) -> std::sync::MutexGuard<'_, Vec<Message>> {
        self.messages.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn pack(&self, values: &[f64]) {
        for (message, places) in self.messages().iter_mut().zip(&self.remote) {
            message
                .values
                .iter_mut()
                .zip(places)
                .for_each(|(value, &place)| *value = values[place]);
        }
    }

    fn unpack(&self, mut take: impl FnMut(usize, f64)) {
        for (message, places) in self.messages().iter().zip(&self.remote) {
            message.values.iter().zip(places).for_each(|(&value, &place)| take(place, value));
        }
    }
}

impl Route {
    /// Matches wants with offers by key. A key is offered at most once over all ranks, and may be
    /// wanted any number of times. A want that nobody offers is left alone.
    pub fn new(
        comm: &Comm,
        offered: impl IntoIterator<Item = Slot>,
        wanted: impl IntoIterator<Item = Slot>,
    ) -> Self {
        let post = |slots: &mut dyn Iterator<Item = Slot>| {
            let mut posted = vec![Vec::new(); comm.size()];
            slots.for_each(|slot| posted[comm.keeper_of(slot.key)].push(slot));
            let kept = comm.deliver(posted).into_iter().enumerate();
            kept.flat_map(|(peer, slots)| {
                slots.into_iter().map(move |Slot { key, index }| (key, End { peer, index }))
            })
        };
        let offers: FxHashMap<u64, End> = post(&mut offered.into_iter()).collect();
        let (mut to_offerers, mut to_wanters) =
            (vec![Vec::new(); comm.size()], vec![Vec::new(); comm.size()]);
        for (key, want) in post(&mut wanted.into_iter()) {
            if let Some(offer) = offers.get(&key) {
                to_offerers[offer.peer].push(End { peer: want.peer, index: offer.index });
                to_wanters[want.peer].push(End { peer: offer.peer, index: want.index });
            }
        }
        Self {
            comm: comm.clone(),
            offers: Ends::new(comm, to_offerers),
            wants: Ends::new(comm, to_wanters),
        }
    }

    /// The same without keys, where a rank knows the address of each value that it wants. It lists
    /// them with their places in its own vector.
    pub fn addressed(comm: &Comm, wanted: impl IntoIterator<Item = (Address, usize)>) -> Self {
        let (mut to_offerers, mut to_itself) =
            (vec![Vec::new(); comm.size()], vec![Vec::new(); comm.size()]);
        for (there, index) in wanted {
            to_offerers[there.rank].push(End { peer: comm.rank(), index: there.index });
            to_itself[comm.rank()].push(End { peer: there.rank, index });
        }
        Self {
            comm: comm.clone(),
            offers: Ends::new(comm, to_offerers),
            wants: Ends::new(comm, to_itself),
        }
    }

    /// Each other rank that wants some of this rank's values, with their places.
    pub fn readers(&self) -> impl Iterator<Item = (usize, &[usize])> {
        let peers: Vec<usize> = self.offers.messages().iter().map(Message::peer).collect();
        peers.into_iter().zip(self.offers.remote.iter().map(Vec::as_slice))
    }

    /// Copies each offered value into the places that want it.
    pub fn pull(&self, offered: &[f64], wanted: &mut [f64]) {
        self.offers.pack(offered);
        self.own_pairs().for_each(|(offer, want)| wanted[want] = offered[offer]);
        self.receive_offers(wanted);
    }

    /// The same as [`Self::pull`], where offers and wants are places in one vector.
    pub fn refresh(&self, values: &mut [f64]) {
        self.offers.pack(values);
        self.own_pairs().for_each(|(offer, want)| values[want] = values[offer]);
        self.receive_offers(values);
    }

    /// The transpose of [`Self::pull`]: adds each wanting place's value to the offering place.
    pub fn push_and_add(&self, wanted: &[f64], offered: &mut [f64]) {
        self.wants.pack(wanted);
        self.own_pairs().for_each(|(offer, want)| offered[offer] += wanted[want]);
        self.receive_wants(offered);
    }

    /// The same as [`Self::push_and_add`], where offers and wants are places in one vector.
    pub fn accumulate(&self, values: &mut [f64]) {
        self.wants.pack(values);
        self.own_pairs().for_each(|(offer, want)| values[offer] += values[want]);
        self.receive_wants(values);
    }

    /// Like [`Self::pull`], for records of any length. This is an all-to-all step.
    pub fn pull_records(
        &self,
        record_at: impl Fn(usize) -> Vec<u64>,
        mut take: impl FnMut(usize, &[u64]),
    ) {
        let mut outgoing = vec![Vec::new(); self.comm.size()];
        for (message, places) in self.offers.messages().iter().zip(&self.offers.remote) {
            for record in places.iter().map(|&place| record_at(place)) {
                outgoing[message.peer].push(record.len() as u64);
                outgoing[message.peer].extend(record);
            }
        }
        let incoming = self.comm.deliver(outgoing);
        self.own_pairs().for_each(|(offer, want)| take(want, &record_at(offer)));
        for (message, places) in self.wants.messages().iter().zip(&self.wants.remote) {
            let mut rest = &incoming[message.peer][..];
            for &place in places {
                let record;
                (record, rest) = rest[1..].split_at(rest[0] as usize);
                take(place, record);
            }
        }
    }

    fn own_pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.offers.own.iter().copied().zip(self.wants.own.iter().copied())
    }

    fn receive_wants(&self, offered: &mut [f64]) {
        // Always in this order, or two threads that go opposite ways could wait for each other.
        let (mut incoming, outgoing) = (self.offers.messages(), self.wants.messages());
        self.comm.exchange(&outgoing, &mut incoming);
        drop((incoming, outgoing));
        self.offers.unpack(|place, value| offered[place] += value);
    }

    fn receive_offers(&self, wanted: &mut [f64]) {
        self.comm.exchange(&self.offers.messages(), &mut self.wants.messages());
        self.wants.unpack(|place, value| wanted[place] = value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::on_threads;

    /// Each rank offers its own number, and wants its own, the next and one that nobody has.
    fn ring(comm: &Comm) -> Route {
        let rank = comm.rank() as u64;
        Route::new(
            comm,
            [Slot::new(rank, 0)],
            [Slot::new(rank, 0), Slot::new((rank + 1) % 3, 1), Slot::new(9, 2)],
        )
    }

    #[test]
    fn wants_get_the_offered_values() {
        let pulled = on_threads(3, |comm| {
            let mut wanted = [-1.0; 3];
            ring(&comm).pull(&[comm.rank() as f64], &mut wanted);
            wanted
        });
        assert_eq!(pulled, [[0.0, 1.0, -1.0], [1.0, 2.0, -1.0], [2.0, 0.0, -1.0]]);
    }

    #[test]
    fn an_address_needs_no_offer() {
        let pulled = on_threads(3, |comm| {
            let wanted = [(Address::new((comm.rank() + 1) % 3, 1), 0), (Address::new(0, 0), 1)];
            let (first, mut values) = (10.0 * comm.rank() as f64, [-1.0; 2]);
            Route::addressed(&comm, wanted).pull(&[first, first + 1.0], &mut values);
            values
        });
        assert_eq!(pulled, [[11.0, 0.0], [21.0, 0.0], [1.0, 0.0]]);
    }

    #[test]
    fn pushing_sums_at_the_offering_rank() {
        let sums = on_threads(3, |comm| {
            let mut offered = [100.0];
            ring(&comm).push_and_add(&[10.0, comm.rank() as f64, 1e9], &mut offered);
            offered[0]
        });
        assert_eq!(sums, [112.0, 110.0, 111.0]);
    }
}
