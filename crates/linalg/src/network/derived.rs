//! Networks made row by row, as those with fewer unknowns than another or with more links.

use rayon::prelude::*;
use sprs::CsMatI;
use wirebasket_graph::{Lists, UnknownId};

use super::{LatticeRow, Links, Network};
use crate::inner_product::CHUNK;
use crate::{Operator, large_vector};

/// The other end of a link, and its weight.
type HalfLink = (UnknownId, f64);

impl Network {
    /// The network of the unknowns that have a new number, without their links to the rest. The
    /// new numbers keep the old order; [`UnknownId::NONE`] drops an unknown.
    pub fn restricted(&self, renumbered: &[UnknownId]) -> Self {
        let kept: Vec<usize> = (0..self.size())
            .into_par_iter()
            .filter(|&row| renumbered[row] != UnknownId::NONE)
            .collect();
        let mut ground = large_vector(kept.len());
        ground.par_iter_mut().zip(&kept).for_each(|(ground, &row)| *ground = self.ground[row]);
        match &self.links {
            Links::Lattice(rows) => {
                let mut new_rows = large_vector(kept.len());
                new_rows.par_iter_mut().zip(&kept).for_each(|(new_row, &row)| {
                    let LatticeRow { mut weights, before, after } = rows[row];
                    if renumbered.get(row + 1) == Some(&UnknownId::NONE) {
                        weights[0] = 0.0;
                    }
                    let renumber = |other: UnknownId| {
                        renumbered[other.index()].some().unwrap_or(renumbered[row])
                    };
                    *new_row = LatticeRow {
                        weights,
                        before: before.map(renumber),
                        after: after.map(renumber),
                    };
                });
                Self::lattice(new_rows, ground)
            }
            Links::General(_) => Self::from_rows(ground, |row, entries| {
                self.for_each_link(UnknownId::new(kept[row]), |other, weight| {
                    entries.extend(renumbered[other.index()].some().map(|other| (other, weight)));
                });
            }),
        }
    }

    /// Makes it its [restriction](Self::restricted). General links move up within their memory, since
    /// a second copy of them would be a set-up's peak.
    pub fn restrict(&mut self, renumbered: &[UnknownId]) {
        let Links::General(matrix) = &mut self.links else {
            return *self = self.restricted(renumbered);
        };
        let (mut starts, mut others, mut weights) =
            std::mem::replace(matrix, CsMatI::zero((0, 0))).into_raw_storage();
        let (mut rows, mut links, mut start) = (0, 0, 0);
        for (row, new_row) in renumbered[..self.ground.len()].iter().enumerate() {
            let span = std::mem::replace(&mut start, starts[row + 1])..start;
            if *new_row == UnknownId::NONE {
                continue;
            }
            for place in span {
                if let Some(other) = renumbered[others[place] as usize].some() {
                    (others[links], weights[links]) = (other.index() as u32, weights[place]);
                    links += 1;
                }
            }
            (self.ground[rows], starts[rows + 1]) = (self.ground[row], links);
            rows += 1;
        }
        starts.truncate(rows + 1);
        let matrix = CsMatI::new((rows, rows), starts, cut(others, links), cut(weights, links));
        *self = Self::general(matrix, cut(std::mem::take(&mut self.ground), rows));
    }

    /// The network with these links as well, each given once by its ends and its weight. They add
    /// to any that join the same unknowns. A link from an unknown to itself does nothing.
    pub fn with_links(&self, links: impl Iterator<Item = ([UnknownId; 2], f64)> + Clone) -> Self {
        let both_ways = links
            .filter(|([a, b], _)| a != b)
            .flat_map(|([a, b], weight)| [(a.index(), (b, weight)), (b.index(), (a, weight))]);
        let added: Lists<HalfLink> = Lists::grouped(self.size(), both_ways);
        if added.items().is_empty() {
            return self.clone();
        }
        Self::from_rows(self.ground.clone(), |row, entries| {
            self.for_each_link(UnknownId::new(row), |other, weight| entries.push((other, weight)));
            for &(other, weight) in &added[row] {
                match entries.binary_search_by_key(&other, |entry| entry.0) {
                    Ok(place) => entries[place].1 += weight,
                    Err(place) => entries.insert(place, (other, weight)),
                }
            }
        })
    }

    /// Any links: `list` puts the other end and the weight of each of a row's in an empty list, in
    /// ascending order. Both ends must list a link. It is called twice for each row, first to count
    /// them, so that the rows are written in place and in parallel.
    pub fn from_rows(
        ground: Vec<f64>,
        list: impl Fn(usize, &mut Vec<(UnknownId, f64)>) + Sync,
    ) -> Self {
        let size = ground.len();
        let mut starts: Vec<usize> = large_vector(size + 1);
        starts[1..].par_chunks_mut(CHUNK).enumerate().for_each(|(chunk, counts)| {
            let mut entries = Vec::new();
            for (row, count) in (chunk * CHUNK..).zip(counts) {
                list(row, &mut entries);
                *count = entries.drain(..).len();
            }
        });
        (0..size).for_each(|row| starts[row + 1] += starts[row]);
        let (mut others, mut weights) = (large_vector(starts[size]), large_vector(starts[size]));
        let (mut later_others, mut later_weights) = (&mut others[..], &mut weights[..]);
        let chunks: Vec<_> = (0..size)
            .step_by(CHUNK)
            .filter_map(|first| {
                let rows = first..size.min(first + CHUNK);
                let own = ..starts[rows.end] - starts[first];
                Some((rows, later_others.split_off_mut(own)?, later_weights.split_off_mut(own)?))
            })
            .collect();
        chunks.into_par_iter().for_each(|(rows, others, weights)| {
            let (mut entries, mut places) = (Vec::new(), others.iter_mut().zip(weights));
            for row in rows {
                list(row, &mut entries);
                for (entry, (other, weight)) in entries.drain(..).zip(&mut places) {
                    (*other, *weight) = (entry.0.index() as u32, entry.1);
                }
            }
        });
        Self::general(CsMatI::new((size, size), starts, others, weights), ground)
    }
}

fn cut<T>(mut items: Vec<T>, length: usize) -> Vec<T> {
    items.truncate(length);
    items.shrink_to_fit();
    items
}
