//! What a transport has to offer.

/// Numbers on their way to or from one other rank.
#[derive(Clone, Debug)]
pub struct Message {
    pub(crate) peer: usize,
    pub(crate) values: Vec<f64>,
}

impl Message {
    /// The rank at the other end.
    pub fn peer(&self) -> usize {
        self.peer
    }

    /// The numbers to send.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The place for the numbers to receive, already of the right length.
    pub fn values_mut(&mut self) -> &mut [f64] {
        &mut self.values
    }
}

/// A group of ranks. Every rank makes the same calls in the same order, one at a time.
pub trait Communicator: Send + Sync {
    /// This rank's number, from zero.
    fn rank(&self) -> usize;

    /// The number of ranks.
    fn size(&self) -> usize;

    /// Sends `outgoing[r]` to rank r, and returns what each rank sent here.
    fn all_to_all(&self, outgoing: Vec<Vec<u8>>) -> Vec<Vec<u8>>;

    /// Replaces each value by its sum over the ranks, with the same bits on all of them.
    fn sum(&self, values: &mut [f64]);

    /// Swaps messages with some of the other ranks, without waiting for the rest.
    fn exchange(&self, outgoing: &[Message], incoming: &mut [Message]);
}

/// The group of one.
pub(crate) struct Alone;

impl Communicator for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn all_to_all(&self, outgoing: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
        outgoing
    }

    fn sum(&self, _: &mut [f64]) {}

    fn exchange(&self, _: &[Message], _: &mut [Message]) {}
}
