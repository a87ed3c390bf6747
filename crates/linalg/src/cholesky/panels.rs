//! The pattern of a small factor, as panels of up to four columns with the same rows.
//!
//! A panel's values are its lower triangle, row by row, and then its rows below that. So the
//! kernels load one index for up to four values, and keep the panel's own unknowns in registers.

use wirebasket_graph::Lists;

use super::ordering::inverse;
use crate::SmallNetwork;

pub(super) const WIDEST: usize = 4;

/// How many zeros a panel may take on with each further column.
const ZEROS_PER_COLUMN: usize = 0;

#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub(super) first: u16,
    pub(super) width: u16,
    pub(super) height: u16,
}

impl Panel {
    pub(super) fn columns(self) -> std::ops::Range<usize> {
        usize::from(self.first)..usize::from(self.first + self.width)
    }

    #[inline(always)]
    pub(super) fn entries(self) -> usize {
        triangle(self.width.into()) + usize::from(self.width) * usize::from(self.height)
    }
}

/// The number of entries in the first `rows` of a lower triangle.
#[inline(always)]
pub(super) const fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}

/// Every row and column of a panel is below [`Self::size`]. The kernels rely on it.
pub(super) struct Panels {
    positions: Vec<u16>,
    panels: Vec<Panel>,
    rows: Vec<u16>,
    entries: usize,
}

impl Panels {
    pub(super) fn new(matrix: &SmallNetwork, order: &[u32]) -> Self {
        assert_eq!(order.len(), matrix.size(), "an order lists each row once");
        // Columns with the same rows are neighbours only in a postorder of the elimination tree.
        let mut positions = inverse(order);
        let postorder = inverse(&Fill::new(matrix, &positions).postorder());
        positions.iter_mut().for_each(|position| *position = postorder[*position as usize]);
        let fill = Fill::new(matrix, &positions);

        let (mut panels, mut rows) = (Vec::new(), Vec::new());
        let mut first = 0;
        for last in 0..matrix.size() {
            let (width, height) = (last + 1 - first, fill.count(last));
            let next_joins = width < WIDEST
                && fill.parent(last) == Some(last + 1)
                && width * (fill.count(last + 1) + 1 - height) <= ZEROS_PER_COLUMN;
            if !next_joins {
                panels.push(Panel {
                    first: first as u16,
                    width: width as u16,
                    height: height as u16,
                });
                fill.for_each_row(last, |row| rows.push(row as u16));
                first = last + 1;
            }
        }
        panels.shrink_to_fit();
        rows.shrink_to_fit();
        let entries = panels.iter().map(|panel| panel.entries()).sum();
        Self {
            positions: positions.into_iter().map(|position| position as u16).collect(),
            panels,
            rows,
            entries,
        }
    }

    pub(super) fn size(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn entries(&self) -> usize {
        self.entries
    }

    /// The factor's column for each row of the matrix.
    pub(super) fn positions(&self) -> &[u16] {
        &self.positions
    }

    pub(super) fn panels(&self) -> &[Panel] {
        &self.panels
    }

    /// The rows below each panel's triangle, back to back.
    pub(super) fn rows(&self) -> &[u16] {
        &self.rows
    }
}

/// A panel with its place in the factor.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub(super) panel: Panel,
    pub(super) rows: &'a [u16],
    pub(super) start: usize,
}

impl Placed<'_> {
    /// Where the entries of one of its rows below the triangle start.
    #[inline(always)]
    pub(super) fn row_start(&self, row: usize) -> usize {
        self.start + triangle(self.panel.width.into()) + row * usize::from(self.panel.width)
    }
}

/// Random access to the panels. Solves do without, so it is not kept.
pub(super) struct Directory<'a> {
    pub(super) placed: Vec<Placed<'a>>,
    pub(super) panel_of_column: Vec<u16>,
}

impl<'a> Directory<'a> {
    pub(super) fn new(panels: &'a Panels) -> Self {
        let (mut placed, mut panel_of_column) =
            (Vec::with_capacity(panels.panels.len()), Vec::with_capacity(panels.size()));
        let (mut later_rows, mut start) = (panels.rows(), 0);
        for &panel in panels.panels() {
            let rows;
            (rows, later_rows) = later_rows.split_at(panel.height.into());
            panel_of_column.extend(panel.columns().map(|_| placed.len() as u16));
            placed.push(Placed { panel, rows, start });
            start += panel.entries();
        }
        Self { placed, panel_of_column }
    }

    /// Where the entry between two different columns is.
    #[inline]
    pub(super) fn entry(&self, a: u16, b: u16) -> usize {
        let (column, row) = (usize::from(a.min(b)), a.max(b));
        let placed = &self.placed[usize::from(self.panel_of_column[column])];
        let columns = placed.panel.columns();
        let row_start = if columns.contains(&row.into()) {
            placed.start + triangle(usize::from(row) - columns.start)
        } else {
            placed.row_start(
                placed.rows.binary_search(&row).expect("the link is in the analysed pattern"),
            )
        };
        row_start + column - columns.start
    }
}

/// The rows below the diagonal in each column of the factor, as sets of bits.
struct Fill {
    size: usize,
    words: usize,
    bits: Vec<u64>,
}

impl Fill {
    fn new(matrix: &SmallNetwork, positions: &[u32]) -> Self {
        let (size, words) = (matrix.size(), matrix.size().div_ceil(64));
        let mut fill = Self { size, words, bits: vec![0; size * words] };
        for [a, b] in
            matrix.links().iter().map(|link| link.ends().map(|end| positions[end] as usize))
        {
            fill.bits[a.min(b) * words + a.max(b) / 64] |= 1 << (a.max(b) % 64);
        }
        for column in 0..size {
            if let Some(parent) = fill.parent(column) {
                let (earlier, later) = fill.bits.split_at_mut(parent * words);
                later
                    .iter_mut()
                    .zip(&earlier[column * words..][..words])
                    .for_each(|(sum, word)| *sum |= word);
                later[parent / 64] &= !(1 << (parent % 64));
            }
        }
        fill
    }

    fn column(&self, column: usize) -> &[u64] {
        &self.bits[column * self.words..][..self.words]
    }

    fn parent(&self, column: usize) -> Option<usize> {
        let words = self.column(column);
        let word = (column / 64..self.words).find(|&word| words[word] != 0)?;
        Some(64 * word + words[word].trailing_zeros() as usize)
    }

    fn count(&self, column: usize) -> usize {
        self.column(column)
            .iter()
            .filter(|&&word| word != 0)
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    fn for_each_row(&self, column: usize, mut visit: impl FnMut(usize)) {
        for (index, &(mut word)) in self.column(column).iter().enumerate() {
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }

    /// The columns with each subtree in one run, children in their old order.
    fn postorder(&self) -> Vec<u32> {
        let parents: Vec<usize> =
            (0..self.size).map(|column| self.parent(column).unwrap_or(self.size)).collect();
        let children = Lists::grouped(self.size + 1, parents.iter().copied().zip(0_u32..));
        let (mut reversed, mut pending) =
            (Vec::with_capacity(self.size), children[self.size].to_vec());
        while let Some(column) = pending.pop() {
            reversed.push(column);
            pending.extend(&children[column as usize]);
        }
        reversed.reverse();
        reversed
    }
}
