//! Connected voxels, found by runs along x. There are far fewer of those than of voxels.

use rayon::prelude::*;
use wirebasket_graph::DisjointSets;

/// Pore voxels in a row, from `start` up to `end`.
#[derive(Clone, Copy)]
struct PoreRun {
    start: u32,
    end: u32,
}

/// The pieces of a block of voxels that are joined by faces.
pub struct Pieces {
    rows_in_a_layer: usize,
    runs: Vec<PoreRun>,
    /// Where each row's runs start, and where the last row's end.
    row_starts: Vec<usize>,
    piece_of_run: Vec<u32>,
    /// The voxels in each piece.
    pub sizes: Vec<u64>,
}

impl Pieces {
    /// For layers of `nx` × `ny` voxels.
    pub fn find([nx, ny]: [usize; 2], is_pore: &[bool]) -> Self {
        let rows: Vec<Vec<PoreRun>> = is_pore.par_chunks(nx).map(runs_in).collect();
        let mut row_starts = vec![0];
        row_starts.extend(rows.iter().scan(0, |start, row| {
            *start += row.len();
            Some(*start)
        }));
        let mut sets = DisjointSets::new(row_starts[rows.len()]);
        for (row, runs) in rows.iter().enumerate() {
            let earlier = [(row % ny > 0).then(|| row - 1), row.checked_sub(ny)];
            for other in earlier.into_iter().flatten() {
                for_each_overlap(runs, &rows[other], |here, there| {
                    sets.join(row_starts[row] + here, row_starts[other] + there);
                });
            }
        }
        let (runs, (count, piece_of_run)) = (rows.concat(), sets.into_labels());
        let mut sizes = vec![0; count];
        for (run, &piece) in runs.iter().zip(&piece_of_run) {
            sizes[piece as usize] += u64::from(run.end - run.start);
        }
        Self { rows_in_a_layer: ny, runs, row_starts, piece_of_run, sizes }
    }

    /// The piece of a voxel, if it is pore.
    pub fn at(&self, [x, y, z]: [usize; 3]) -> Option<usize> {
        let row = y + self.rows_in_a_layer * z;
        let first = self.row_starts[row];
        let runs = &self.runs[first..self.row_starts[row + 1]];
        let place = runs.partition_point(|run| run.end as usize <= x);
        (runs.get(place)?.start as usize <= x).then(|| self.piece_of_run[first + place] as usize)
    }
}

fn runs_in(row: &[bool]) -> Vec<PoreRun> {
    let (mut runs, mut start) = (Vec::new(), 0);
    for alike in row.chunk_by(bool::eq) {
        let end = start + alike.len() as u32;
        runs.extend(alike[0].then_some(PoreRun { start, end }));
        start = end;
    }
    runs
}

/// Gives the places of each two runs that lie side by side.
fn for_each_overlap(first: &[PoreRun], second: &[PoreRun], mut visit: impl FnMut(usize, usize)) {
    let (mut i, mut j) = (0, 0);
    while let (Some(a), Some(b)) = (first.get(i), second.get(j)) {
        if a.start < b.end && b.start < a.end {
            visit(i, j);
        }
        if a.end < b.end { i += 1 } else { j += 1 }
    }
}
