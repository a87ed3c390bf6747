//! Typed collective operations on top of a [`Communicator`].

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytemuck::Pod;
use rustc_hash::FxHashMap;

use crate::communicator::{Alone, Communicator, Message};

/// A cheap handle to a group of ranks. The default is a single process.
///
/// Every method but [`rank`](Self::rank), [`size`](Self::size) and [`traffic`](Self::traffic) is
/// collective: all ranks must call it.
#[derive(Clone)]
pub struct Comm(Arc<Shared>);

struct Shared {
    transport: Box<dyn Communicator>,
    messages: AtomicUsize,
    bytes: AtomicUsize,
    sums: AtomicUsize,
}

/// What one rank has sent to its neighbours, and how many sums it has joined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traffic {
    messages: usize,
    bytes: usize,
    sums: usize,
}

impl Traffic {
    /// The number of messages sent.
    pub fn messages(&self) -> usize {
        self.messages
    }

    /// Their total size.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// The number of sums over all ranks.
    pub fn sums(&self) -> usize {
        self.sums
    }

    /// What came after `earlier`.
    pub fn since(&self, earlier: Self) -> Self {
        Self {
            messages: self.messages - earlier.messages,
            bytes: self.bytes - earlier.bytes,
            sums: self.sums - earlier.sums,
        }
    }
}

/// The error that another rank met.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct RemoteError(String);

impl Default for Comm {
    fn default() -> Self {
        Self::new(Alone)
    }
}

impl fmt::Debug for Comm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "rank {} of {}", self.rank(), self.size())
    }
}

impl Comm {
    /// Wraps a transport.
    pub fn new(transport: impl Communicator + 'static) -> Self {
        let [messages, bytes, sums] = Default::default();
        Self(Arc::new(Shared { transport: Box::new(transport), messages, bytes, sums }))
    }

    /// This rank's number, from zero.
    pub fn rank(&self) -> usize {
        self.0.transport.rank()
    }

    /// The number of ranks.
    pub fn size(&self) -> usize {
        self.0.transport.size()
    }

    /// This rank's traffic so far, set-up's all-to-all steps aside.
    pub fn traffic(&self) -> Traffic {
        let Shared { messages, bytes, sums, .. } = &*self.0;
        Traffic {
            messages: messages.load(Relaxed),
            bytes: bytes.load(Relaxed),
            sums: sums.load(Relaxed),
        }
    }

    /// Replaces each value by its sum over the ranks.
    pub fn sum_each(&self, values: &mut [f64]) {
        self.0.sums.fetch_add(1, Relaxed);
        self.0.transport.sum(values);
    }

    /// The sum of one value from each rank.
    pub fn sum(&self, value: f64) -> f64 {
        let mut values = [value];
        self.sum_each(&mut values);
        values[0]
    }

    /// The sum of one count from each rank.
    pub fn total(&self, count: usize) -> usize {
        self.sum(count as f64) as usize
    }

    /// Whether `condition` holds on any rank.
    pub fn any(&self, condition: bool) -> bool {
        self.total(usize::from(condition)) > 0
    }

    /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
    pub fn deliver<T: Pod>(&self, outgoing: Vec<Vec<T>>) -> Vec<Vec<T>> {
        if self.size() == 1 {
            return outgoing;
        }
        let bytes =
            outgoing.into_iter().map(|items| bytemuck::cast_slice(&items).to_vec()).collect();
        self.0
            .transport
            .all_to_all(bytes)
            .into_iter()
            .map(|bytes| bytemuck::pod_collect_to_vec(&bytes))
            .collect()
    }

    /// The items of all ranks, in the order of the ranks.
    pub fn gather<T: Pod>(&self, items: &[T]) -> Vec<T> {
        self.deliver(vec![items.to_vec(); self.size()]).concat()
    }

    /// The merge of one value from each rank, in the order of the ranks.
    pub fn reduce<T: Pod>(&self, value: T, merge: impl Fn(T, T) -> T) -> T {
        self.gather(&[value]).into_iter().reduce(merge).unwrap_or(value)
    }

    /// Replaces each value by the merge of all values with its key, on any rank. No rank sees
    /// more than its share of the keys.
    pub fn merge_by_key<V: Pod>(&self, keys: &[u64], values: &mut [V], merge: impl Fn(V, V) -> V) {
        let mut posted_keys = vec![Vec::new(); self.size()];
        let mut posted_values = vec![Vec::new(); self.size()];
        for (&key, &value) in keys.iter().zip(&*values) {
            posted_keys[self.keeper_of(key)].push(key);
            posted_values[self.keeper_of(key)].push(value);
        }
        let (kept_keys, kept_values) = (self.deliver(posted_keys), self.deliver(posted_values));
        let mut merged = FxHashMap::<u64, V>::default();
        for (&key, &value) in kept_keys.iter().flatten().zip(kept_values.iter().flatten()) {
            merged.entry(key).and_modify(|sum| *sum = merge(*sum, value)).or_insert(value);
        }
        let answers =
            kept_keys.iter().map(|keys| keys.iter().map(|key| merged[key]).collect()).collect();
        let mut answers: Vec<_> = self.deliver(answers).into_iter().map(Vec::into_iter).collect();
        for (&key, value) in keys.iter().zip(values) {
            *value = answers[self.keeper_of(key)].next().expect("each key gets one answer");
        }
    }

    /// Of the `[key, value]` pairs of all ranks, those whose key is among this rank's.
    pub fn share_by_key(&self, pairs: &[[u64; 2]]) -> FxHashMap<u64, Vec<u64>> {
        let mut posted = vec![Vec::new(); self.size()];
        pairs.iter().for_each(|&pair| posted[self.keeper_of(pair[0])].push(pair));
        let kept = self.deliver(posted);
        let by_key = distinct_values(&kept);
        let answer = |&[key, _]: &[u64; 2]| by_key[&key].iter().map(move |&value| [key, value]);
        distinct_values(
            &self.deliver(
                kept.iter().map(|pairs| pairs.iter().flat_map(answer).collect()).collect(),
            ),
        )
    }

    /// Fails on every rank if `result` is an error on any, so that none waits for the others.
    /// A rank without an error of its own gets that of the lowest rank with one.
    pub fn agree<T, E: fmt::Display + From<RemoteError>>(
        &self,
        result: Result<T, E>,
    ) -> Result<T, E> {
        if !self.any(result.is_err()) {
            return result;
        }
        let text = result.as_ref().err().map_or(String::new(), |error| format!("{error:#}"));
        let texts = self.deliver(vec![text.into_bytes(); self.size()]);
        let first = texts.into_iter().find(|text| !text.is_empty()).unwrap_or_default();
        result.and(Err(RemoteError(String::from_utf8_lossy(&first).into_owned()).into()))
    }

    /// The rank where all that concerns one key meets.
    pub(crate) fn keeper_of(&self, key: u64) -> usize {
        (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize % self.size()
    }

    pub(crate) fn exchange(&self, outgoing: &[Message], incoming: &mut [Message]) {
        self.0.messages.fetch_add(outgoing.len(), Relaxed);
        self.0
            .bytes
            .fetch_add(outgoing.iter().map(|message| size_of_val(message.values())).sum(), Relaxed);
        self.0.transport.exchange(outgoing, incoming);
    }
}

fn distinct_values(pairs: &[Vec<[u64; 2]>]) -> FxHashMap<u64, Vec<u64>> {
    let mut by_key = FxHashMap::<u64, Vec<u64>>::default();
    for &[key, value] in pairs.iter().flatten() {
        let values = by_key.entry(key).or_default();
        if !values.contains(&value) {
            values.push(value);
        }
    }
    by_key
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::on_threads;

    #[test]
    fn values_with_one_key_are_merged_across_ranks() {
        let merged = on_threads(3, |comm| {
            let mut values = [1_u32, 10];
            comm.merge_by_key(&[7, 100 + comm.rank() as u64 / 2], &mut values, |a, b| a + b);
            values
        });
        assert_eq!(merged, [[3, 20], [3, 20], [3, 10]]);
    }

    #[test]
    fn an_error_on_one_rank_reaches_all() {
        let texts = on_threads(3, |comm| {
            let result =
                if comm.rank() == 1 { Err(RemoteError("full disk".into())) } else { Ok(()) };
            comm.agree(result).unwrap_err().to_string()
        });
        assert_eq!(texts, ["full disk"; 3]);
    }
}
