//! The connected pieces of a network, found without gathering the problem.

use bytemuck::Pod;
use wirebasket_linalg::{Network, Operator};
use wirebasket_mesh::Numbering;
use wirebasket_schwarz::Ownership;

use super::labels::Labels;
use super::value_range::{NO_VALUES, widen};
use super::{Halo, Linked};
use crate::{Comm, UnknownId};

/// One rank's pieces. Those that go on in other ranks have a key, which is the same in all.
#[derive(Clone)]
pub(crate) struct Pieces {
    labels: Labels,
    count: usize,
    shared: Vec<usize>,
    keys: Vec<u64>,
}

impl Pieces {
    /// The rows that are not free are in pieces apart, which mean nothing.
    pub(crate) fn find(
        comm: &Comm,
        network: &impl Linked,
        free: &[bool],
        ownership: &Ownership,
        key: impl Fn(UnknownId) -> u64,
    ) -> Self {
        let (count, labels) = network.components(free, ownership);
        let labels = Labels::from_fn(labels.len(), |row| labels[row]);
        let mut pieces = Self { labels, count, shared: Vec::new(), keys: Vec::new() };

        // Each piece takes the least key on its border, and passes it on until none changes.
        let border: Vec<UnknownId> =
            ownership.border().iter().copied().filter(|row| free[row.index()]).collect();
        let border_keys: Vec<u64> = border.iter().map(|&row| key(row)).collect();
        let (mut least, mut heard) = (vec![u64::MAX; count], border_keys.clone());
        loop {
            let mut changed = false;
            for (&row, &key) in border.iter().zip(&heard) {
                changed |= key < least[pieces.of(row)];
                least[pieces.of(row)] = least[pieces.of(row)].min(key);
            }
            if !comm.any(changed) {
                break;
            }
            heard = border.iter().map(|&row| least[pieces.of(row)]).collect();
            comm.merge_by_key(&border_keys, &mut heard, u64::min);
        }
        (pieces.shared, pieces.keys) =
            least.into_iter().enumerate().filter(|&(_, key)| key != u64::MAX).unzip();
        pieces
    }

    /// Those of a whole network, in a single process.
    pub(crate) fn of_whole(network: &Network) -> Self {
        let (free, ownership) = (vec![true; network.size()], Ownership::whole(network.size()));
        Self::find(&Comm::default(), network, &free, &ownership, |row| row.index() as u64)
    }

    /// Those of a network whose rows are all free.
    pub(crate) fn of_all(network: &Network, halo: &Halo) -> Self {
        let free = vec![true; network.size()];
        Self::find(halo.comm(), network, &free, halo.ownership(), |unknown| halo.key(unknown))
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub(crate) fn of(&self, unknown: UnknownId) -> usize {
        self.labels.get(unknown.index()) as usize
    }

    /// Each row with its piece.
    pub(crate) fn by_row(&self) -> impl Iterator<Item = (UnknownId, usize)> + Clone {
        UnknownId::range(self.labels.len()).map(|row| (row, self.of(row)))
    }

    /// Merges a value for each piece with those of its parts on all ranks.
    pub(crate) fn merge<V: Pod>(&self, comm: &Comm, values: &mut [V], merge: impl Fn(V, V) -> V) {
        let mut shared: Vec<V> = self.shared.iter().map(|&piece| values[piece]).collect();
        comm.merge_by_key(&self.keys, &mut shared, merge);
        self.shared.iter().zip(shared).for_each(|(&piece, value)| values[piece] = value);
    }

    /// Whether each piece has one of these unknowns, on any rank.
    pub(crate) fn holding(
        &self,
        comm: &Comm,
        unknowns: impl Iterator<Item = UnknownId>,
    ) -> Vec<bool> {
        let mut marks = vec![0_u8; self.count];
        unknowns.for_each(|unknown| marks[self.of(unknown)] = 1);
        self.merge(comm, &mut marks, u8::max);
        marks.into_iter().map(|mark| mark == 1).collect()
    }

    /// Keeps the rows that `kept` numbers.
    pub(crate) fn narrow(&mut self, kept: &Numbering) {
        let old = kept.nodes();
        self.labels = Labels::from_fn(old.len(), |row| self.labels.get(old[row].index()));
    }

    /// Whether all the ground of some piece is weaker than any of its diagonal entries, and `span`
    /// times weaker than the largest. Its last pivot is then that small, though no row shows it.
    pub(crate) fn have_faint_ground(
        &self,
        comm: &Comm,
        network: &Network,
        ownership: &Ownership,
        span: f64,
    ) -> bool {
        let (mut grounds, mut diagonals) = (vec![0.0; self.count], vec![NO_VALUES; self.count]);
        for row in UnknownId::range(network.size()).filter(|&row| ownership.owns(row)) {
            let piece = self.of(row);
            grounds[piece] += network.ground()[row.index()];
            diagonals[piece] = widen(diagonals[piece], [network.diagonal(row); 2]);
        }
        self.merge(comm, &mut grounds, |a, b| a + b);
        self.merge(comm, &mut diagonals, widen);
        let is_faint = |(ground, [least, most]): (f64, [f64; 2])| ground < least.min(most / span);
        comm.any(grounds.into_iter().zip(diagonals).any(is_faint))
    }
}
