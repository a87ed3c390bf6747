//! Follows the connected pieces of a slab from layer to layer, in the memory of two layers.
//!
//! A piece is *open* while the latest layer has a part of it. One that reaches the slab's surface
//! becomes a cluster, and the others are forgotten when they close.

use std::mem::take;
use std::ops::Range;

use wirebasket_graph::DisjointSets;

use super::clusters::{Cluster, Clusters, Junction};
use super::runs::{Layer, Touch, VoxelRun};

/// What a sweep has found.
#[derive(Default)]
pub struct Slab {
    pub(super) clusters: Clusters,
    /// Its first and last layer. Their runs' owners are clusters.
    pub(super) ends: [Layer; 2],
}

#[derive(Clone, Copy, Default)]
struct Piece {
    totals: Cluster,
    cluster: Option<u32>,
}

pub struct Sweep {
    shape: [usize; 3],
    layers: Range<usize>,
    touch: Touch,
    next_layer: usize,
    /// Its runs' owners are the pieces below.
    latest: Layer,
    open: Vec<Piece>,
    found: Slab,
}

impl Sweep {
    /// For these layers of an image of this shape.
    pub fn new(shape: [usize; 3], layers: Range<usize>, touch: Touch) -> Self {
        let (latest, open, found) = Default::default();
        Self { shape, next_layer: layers.start, layers, touch, latest, open, found }
    }

    /// Takes the next layers. A voxel's class is `table[code]`, and class 0 is solid.
    pub fn add(&mut self, codes: &[u8], table: &[u8; 256]) {
        let [nx, ny, _] = self.shape;
        for codes in codes.chunks(nx * ny) {
            let mut layer = Layer::of(codes, nx, table);
            let mut pieces = self.join(&mut layer);
            self.mark_surface(&layer, &mut pieces);
            self.count_octets(&layer, &mut pieces);
            self.keep_open(&mut layer, pieces);
            self.latest = layer;
            self.next_layer += 1;
        }
    }

    pub fn finish(mut self) -> Slab {
        let open = take(&mut self.open);
        self.keep_open(&mut Layer::default(), open);
        self.found
    }

    /// The pieces of the new layer and the open ones, which now own the runs of both layers.
    fn join(&mut self, layer: &mut Layer) -> Vec<Piece> {
        let (first, touch) = (self.open.len(), self.touch);
        let mut sets = DisjointSets::new(first + layer.runs.len());
        layer.for_each_pair_below(&self.latest, touch, |here, there| {
            sets.join(first + here, self.latest.runs[there].owner as usize);
        });
        for y in 1..layer.rows() {
            layer.for_each_pair(y, (layer, y - 1), touch, |a, b| sets.join(first + a, first + b));
        }
        let (count, piece_of) = sets.into_labels();
        let mut pieces = vec![Piece::default(); count];
        for (earlier, &number) in self.open.iter().zip(&piece_of) {
            let piece = &mut pieces[number as usize];
            piece.totals.absorb(&earlier.totals);
            if let Some((a, b)) = piece.cluster.zip(earlier.cluster) {
                self.found.clusters.seams.push([a as usize, b as usize]);
            }
            piece.cluster = piece.cluster.or(earlier.cluster);
        }
        self.latest.runs.iter_mut().for_each(|run| run.owner = piece_of[run.owner as usize]);
        for (run, &number) in layer.runs.iter_mut().zip(&piece_of[first..]) {
            let totals = &mut pieces[number as usize].totals;
            totals.volume += f64::from(run.end - run.start);
            (totals.class, run.owner) = (run.class, number);
        }
        pieces
    }

    /// Makes clusters of the pieces that reach the slab's surface in the new layer.
    fn mark_surface(&mut self, layer: &Layer, pieces: &mut [Piece]) {
        let ([nx, ny, nz], z) = (self.shape, self.next_layer);
        let (is_at_end, clusters) =
            ([z == self.layers.start, z + 1 == self.layers.end], &mut self.found.clusters);
        for y in 0..ny {
            for run in &layer.runs[layer.row(y)] {
                let touches = [
                    run.start == 0,
                    run.end as usize == nx,
                    y == 0,
                    y + 1 == ny,
                    z == 0,
                    z + 1 == nz,
                ];
                if touches == [false; 6] && is_at_end == [false; 2] {
                    continue;
                }
                let piece = &mut pieces[run.owner as usize];
                for side in (0..6).filter(|&side| touches[side]) {
                    piece.totals.sides |= 1 << side;
                    clusters.faces[side] +=
                        if side < 2 { 1 } else { (run.end - run.start) as usize };
                }
                piece.cluster.get_or_insert_with(|| {
                    clusters.all.push(Cluster { class: run.class, ..Cluster::default() });
                    clusters.all.len() as u32 - 1
                });
            }
        }
        let cluster_of =
            |run: &VoxelRun| pieces[run.owner as usize].cluster.expect("it was marked");
        let junction =
            |runs: [&VoxelRun; 2]| -> Junction { runs.map(|run| cluster_of(run) as usize) };
        let [along_x, along_y, _] = &mut clusters.wraps;
        for row in (0..ny).map(|y| &layer.runs[layer.row(y)]) {
            if let Some((low, high)) = row.first().zip(row.last())
                && (low.start, high.end as usize, low.class) == (0, nx, high.class)
            {
                along_x.push(junction([high, low]));
            }
        }
        layer.for_each_pair(ny - 1, (layer, 0), Touch::Faces, |high, low| {
            along_y.push(junction([&layer.runs[high], &layer.runs[low]]));
        });
        for (end, _) in self.found.ends.iter_mut().zip(is_at_end).filter(|(_, is_here)| *is_here) {
            *end = layer.clone();
            end.runs.iter_mut().for_each(|run| run.owner = cluster_of(run));
        }
    }

    /// Once a layer of octets is complete, gives each to one piece of each class in it. Pieces that
    /// are known to reach a side come first, since they are those whose octets are asked for.
    fn count_octets(&self, layer: &Layer, pieces: &mut [Piece]) {
        let ([nx, ny, _], z, none) = (self.shape, self.next_layer, Layer::default());
        if z.is_multiple_of(2) && z + 1 < self.layers.end {
            return;
        }
        let both = [if z.is_multiple_of(2) { &none } else { &self.latest }, layer];
        let classes = both.iter().flat_map(|layer| &layer.runs).map(|run| run.class as usize).max();
        let words = nx.div_ceil(2).div_ceil(64);
        let mut taken = vec![0; words * classes.unwrap_or(0)];
        for y in (0..ny).step_by(2) {
            taken.fill(0);
            for reaches_a_side in [true, false] {
                for (layer, y) in both.into_iter().flat_map(|layer| [(layer, y), (layer, y + 1)]) {
                    for run in &layer.runs[layer.row(y)] {
                        let totals = &mut pieces[run.owner as usize].totals;
                        if (totals.sides != 0) == reaches_a_side {
                            let bits = &mut taken[words * (run.class as usize - 1)..];
                            totals.octets += set_bits(bits, run.start / 2, (run.end - 1) / 2);
                        }
                    }
                }
            }
        }
    }

    /// Keeps the pieces that have a run in `layer`, and closes the others.
    fn keep_open(&mut self, layer: &mut Layer, pieces: Vec<Piece>) {
        let mut places = vec![None; pieces.len()];
        self.open.clear();
        for run in &mut layer.runs {
            run.owner = *places[run.owner as usize].get_or_insert_with(|| {
                self.open.push(pieces[run.owner as usize]);
                self.open.len() as u32 - 1
            });
        }
        for (piece, _) in pieces.iter().zip(places).filter(|(_, place)| place.is_none()) {
            if let Some(cluster) = piece.cluster {
                self.found.clusters.all[cluster as usize] = piece.totals;
            }
        }
    }
}

/// Sets the bits from `first` to `last`, and counts those that were not set before.
fn set_bits(words: &mut [u64], first: u32, last: u32) -> u64 {
    let set_word = |place: u32| {
        let (low, high) = (first.max(64 * place) % 64, last.min(64 * place + 63) % 64);
        let new = (u64::MAX << low) & (u64::MAX >> (63 - high)) & !words[place as usize];
        words[place as usize] |= new;
        u64::from(new.count_ones())
    };
    (first / 64..=last / 64).map(set_word).sum()
}
