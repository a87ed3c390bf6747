//! Connected components by union and find.

/// Sets of the numbers below a count. Each set is named by its smallest member, so the names do
/// not depend on the order of the joins.
#[derive(Clone, Debug)]
pub struct DisjointSets {
    parent: Vec<u32>,
}

impl DisjointSets {
    /// `count` sets of one member each.
    pub fn new(count: usize) -> Self {
        Self { parent: (0..count as u32).collect() }
    }

    /// The smallest member of the set that holds `member`.
    #[inline]
    pub fn find(&mut self, mut member: usize) -> usize {
        while self.parent[member] as usize != member {
            self.parent[member] = self.parent[self.parent[member] as usize];
            member = self.parent[member] as usize;
        }
        member
    }

    /// Merges the sets of `a` and `b`.
    #[inline]
    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parent[a.max(b)] = a.min(b) as u32;
    }

    /// The number of sets, and each member's set. Sets are numbered by their smallest members.
    pub fn into_labels(self) -> (usize, Vec<u32>) {
        let mut labels = self.parent;
        let mut count = 0;
        for member in 0..labels.len() {
            // A parent is never larger than its child, so it already holds its label.
            let parent = labels[member] as usize;
            labels[member] = if parent == member { count } else { labels[parent] };
            count += u32::from(parent == member);
        }
        (count as usize, labels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_numbered_by_their_smallest_members() {
        let mut sets = DisjointSets::new(6);
        for (a, b) in [(5, 3), (4, 0), (3, 1)] {
            sets.join(a, b);
        }
        assert_eq!(sets.into_labels(), (3, vec![0, 1, 2, 1, 0, 1]));
    }
}
