//! A number for each row, of which neighbours mostly have the same.

use rayon::prelude::*;

/// So many consecutive rows share an entry.
const GROUP: usize = 4;

#[derive(Clone)]
pub(super) struct Labels {
    /// The label of all of a group's rows, or else the complement of its place in `mixed`.
    groups: Vec<i32>,
    mixed: Vec<[u32; GROUP]>,
    len: usize,
}

impl Labels {
    pub(super) fn from_fn(len: usize, label: impl Fn(usize) -> u32 + Sync) -> Self {
        let all = |group: usize| -> [u32; GROUP] {
            std::array::from_fn(|row| label((GROUP * group + row).min(len - 1)))
        };
        let shared = |all: [u32; GROUP]| if all == [all[0]; GROUP] { all[0] as i32 } else { -1 };
        let mut groups: Vec<i32> =
            (0..len.div_ceil(GROUP)).into_par_iter().map(|group| shared(all(group))).collect();
        let mut mixed = Vec::new();
        for (group, entry) in groups.iter_mut().enumerate().filter(|(_, entry)| **entry < 0) {
            *entry = !(mixed.len() as i32);
            mixed.push(all(group));
        }
        Self { groups, mixed, len }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(super) fn get(&self, row: usize) -> u32 {
        let entry = self.groups[row / GROUP];
        u32::try_from(entry).unwrap_or_else(|_| self.mixed[!entry as usize][row % GROUP])
    }
}
