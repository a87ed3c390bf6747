//! Which nodes are unknowns.

use rayon::prelude::*;

use crate::{NodeId, UnknownId};

const CHUNK: usize = 1 << 16;

/// Numbers the free nodes, in their order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Numbering {
    unknowns: Vec<UnknownId>,
    nodes: Vec<NodeId>,
}

impl Numbering {
    /// Numbers the nodes that are marked in `free`.
    pub fn new(free: &[bool]) -> Self {
        let counts: Vec<usize> = free
            .par_chunks(CHUNK)
            .map(|chunk| chunk.iter().filter(|&&free| free).count())
            .collect();
        let mut unknowns = bytemuck::zeroed_vec(free.len());
        let mut nodes = bytemuck::zeroed_vec(counts.iter().sum());
        let (mut rest, mut first, mut shares) = (&mut nodes[..], 0, Vec::new());
        for count in counts {
            let share;
            (share, rest) = rest.split_at_mut(count);
            shares.push((first, share));
            first += count;
        }
        unknowns.par_chunks_mut(CHUNK).zip(shares).enumerate().for_each(
            |(chunk, (unknowns, (first, nodes)))| {
                let mut count = 0;
                for (node, unknown) in (chunk * CHUNK..).zip(unknowns) {
                    *unknown = UnknownId::NONE;
                    if free[node] {
                        (*unknown, nodes[count]) =
                            (UnknownId::new(first + count), NodeId::new(node));
                        count += 1;
                    }
                }
            },
        );
        Self { unknowns, nodes }
    }

    /// The unknown at a node, if it is free.
    #[inline]
    pub fn unknown_at(&self, node: NodeId) -> Option<UnknownId> {
        self.unknowns[node.index()].some()
    }

    /// The node of an unknown.
    #[inline]
    pub fn node_of(&self, unknown: UnknownId) -> NodeId {
        self.nodes[unknown.index()]
    }

    /// The unknown at each node, or [`UnknownId::NONE`].
    pub fn unknowns(&self) -> &[UnknownId] {
        &self.unknowns
    }

    /// The node of each unknown.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Keeps those of its unknowns that `kept`, a numbering of them, has free.
    pub fn narrow(&mut self, kept: &Self) {
        self.unknowns
            .par_iter_mut()
            .filter(|unknown| **unknown != UnknownId::NONE)
            .for_each(|unknown| *unknown = kept.unknowns[unknown.index()]);
        self.nodes = kept.nodes.par_iter().map(|unknown| self.nodes[unknown.index()]).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn narrowing_equals_numbering_afresh() {
        let every = |step: usize, count: usize| {
            Numbering::new(&(0..count).map(|node| node % step == 0).collect::<Vec<_>>())
        };
        let mut numbering = every(2, 6 * CHUNK);
        numbering.narrow(&every(3, 3 * CHUNK));
        assert_eq!(numbering, every(6, 6 * CHUNK));
        assert_eq!(numbering.unknown_at(NodeId::new(6 * 20_000)), Some(UnknownId::new(20_000)));
    }
}
