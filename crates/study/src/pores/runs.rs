//! A layer of voxels as runs along x. There are far fewer of those than of voxels.

use std::ops::Range;

/// How two voxels must touch to be joined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Touch {
    Faces,
    /// Linear elements join voxels that share a node.
    Corners,
}

/// Voxels of one class in a row, from `start` up to `end`.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct VoxelRun {
    pub start: u32,
    pub end: u32,
    pub class: u32,
    /// The number of what it belongs to.
    pub owner: u32,
}

/// It leaves out the voxels of class 0.
#[derive(Clone, Default)]
pub(super) struct Layer {
    pub runs: Vec<VoxelRun>,
    /// Where each row's runs start, and where the last row's end. Empty for no layer.
    pub row_starts: Vec<usize>,
}

impl Layer {
    /// From rows of `nx` codes, whose classes are in `table`.
    pub fn of(codes: &[u8], nx: usize, table: &[u8; 256]) -> Self {
        let (mut runs, mut row_starts) = (Vec::<VoxelRun>::new(), vec![0]);
        for row in codes.chunks(nx) {
            let (first, mut start) = (runs.len(), 0);
            while let Some(&code) = row.get(start) {
                let (end, class) =
                    (start + leading(&row[start..], code), table[code as usize].into());
                match runs[first..].last_mut() {
                    Some(last) if last.end as usize == start && last.class == class => {
                        last.end = end as u32;
                    }
                    _ if class == 0 => {}
                    _ => runs.push(VoxelRun {
                        start: start as u32,
                        end: end as u32,
                        class,
                        owner: 0,
                    }),
                }
                start = end;
            }
            row_starts.push(runs.len());
        }
        Self { runs, row_starts }
    }

    pub fn rows(&self) -> usize {
        self.row_starts.len().saturating_sub(1)
    }

    /// The places of a row's runs. A row beyond the layer has none.
    pub fn row(&self, y: usize) -> Range<usize> {
        if y < self.rows() { self.row_starts[y]..self.row_starts[y + 1] } else { 0..0 }
    }

    /// Gives the places of each run in row `y` and each of its class that it touches in a
    /// neighbouring row of `other`.
    pub fn for_each_pair(
        &self,
        y: usize,
        (other, other_y): (&Self, usize),
        touch: Touch,
        mut visit: impl FnMut(usize, usize),
    ) {
        let (reach, mut rest) = (u32::from(touch == Touch::Corners), other.row(other_y));
        for here in self.row(y) {
            let run = self.runs[here];
            while !rest.is_empty() && other.runs[rest.start].end + reach <= run.start {
                rest.start += 1;
            }
            let near = rest.clone().take_while(|&there| other.runs[there].start < run.end + reach);
            near.filter(|&there| other.runs[there].class == run.class)
                .for_each(|there| visit(here, there));
        }
    }

    /// The same for all its runs, and those of the layer `below`.
    pub fn for_each_pair_below(
        &self,
        below: &Self,
        touch: Touch,
        mut visit: impl FnMut(usize, usize),
    ) {
        let reach = usize::from(touch == Touch::Corners);
        for y in 0..self.rows() {
            for other_y in y.saturating_sub(reach)..=y + reach {
                self.for_each_pair(y, (below, other_y), touch, &mut visit);
            }
        }
    }
}

/// How many of the first bytes are `code`. It compares eight at a time.
fn leading(bytes: &[u8], code: u8) -> usize {
    let (words, rest) = bytes.as_chunks::<8>();
    for (place, &word) in words.iter().enumerate() {
        let difference = u64::from_le_bytes(word) ^ u64::from_le_bytes([code; 8]);
        if difference != 0 {
            return 8 * place + difference.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&byte| byte == code).count()
}
