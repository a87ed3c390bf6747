//! Finds nodes by their tags, which may have gaps and come in any order.

use rustc_hash::FxHashMap;
use wirebasket_mesh::NodeId;

/// A table for the small tags that most files have, and a map for the others.
#[derive(Default)]
pub(super) struct NodeTags {
    small: Vec<NodeId>,
    others: FxHashMap<i64, NodeId>,
}

impl NodeTags {
    /// Prepares for this many nodes in all.
    pub fn reserve(&mut self, node_count: usize) {
        self.small.resize(self.small.len().max(2 * node_count + 1), NodeId::NONE);
    }

    /// Records a tag, unless it is taken.
    pub fn insert(&mut self, tag: i64, node: NodeId) -> bool {
        if self.get(tag).is_some() {
            return false;
        }
        match usize::try_from(tag).ok().and_then(|tag| self.small.get_mut(tag)) {
            Some(slot) => *slot = node,
            None => drop(self.others.insert(tag, node)),
        }
        true
    }

    #[inline]
    pub fn get(&self, tag: i64) -> Option<NodeId> {
        let small = usize::try_from(tag).ok().and_then(|tag| self.small.get(tag)?.some());
        small.or_else(|| self.others.get(&tag).copied())
    }
}
