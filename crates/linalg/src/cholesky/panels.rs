//! The pattern of a small factor, as panels of up to four columns with the same rows.
//!
//! A panel's values are its lower triangle, row by row, and then its rows below that. So the
//! kernels load one index for up to four values, and keep the panel's own unknowns in registers.

use super::bit_rows::{BitRows, for_each_bit};
use super::ordering::inverse;
use crate::SmallNetwork;

pub(super) const WIDEST: usize = 4;
/// The kernels take the rows of a lone column in groups of this many.
pub(super) const ROWS_AT_ONCE: usize = 4;

/// What a pattern is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    /// Memory limits a batch's speed, so its panels hold no zeros.
    Batches,
    /// Mispredicted loops limit a single matrix's, so zeros make its panels wider and more alike.
    Singles,
}

/// How many zeros a single matrix's panel may take on with each further column.
const ZEROS_PER_COLUMN: usize = 10;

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
    pub(super) fn new(matrix: &SmallNetwork, order: &[u32], usage: Usage) -> Self {
        assert_eq!(order.len(), matrix.size(), "an order lists each row once");
        let shapes = shapes(&fill(matrix, &inverse(order)), order.len(), usage);
        let mut positions = vec![0; order.len()];
        let columns = shapes.iter().flat_map(|shape| &shape.columns[..shape.width]);
        columns.zip(0..).for_each(|(&column, position)| {
            positions[order[usize::from(column)] as usize] = position
        });

        let fill = fill(matrix, &positions);
        let mut rows = Vec::with_capacity(shapes.iter().map(|shape| shape.height).sum());
        let (mut panels, mut first) = (Vec::with_capacity(shapes.len()), 0);
        for Shape { width, height, .. } in shapes {
            let end = rows.len() + height;
            for_each_bit(fill.row(first + width - 1), |row| rows.push(row as u16));
            rows.resize(end, first as u16);
            panels.push(Panel { first: first as u16, width: width as u16, height: height as u16 });
            first += width;
        }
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

    /// The rows below each panel's triangle, back to back. Padding names the panel's own column.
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
            let padded;
            (padded, later_rows) = later_rows.split_at(panel.height.into());
            let padding = padded.iter().rev().take_while(|&&row| row == panel.first).count();
            let rows = &padded[..padded.len() - padding];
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

/// The rows below the diagonal in each column of the factor.
fn fill(matrix: &SmallNetwork, positions: &[u32]) -> BitRows {
    let mut fill = BitRows::new(matrix.size());
    for [a, b] in matrix.links().iter().map(|link| link.ends().map(|end| positions[end] as usize)) {
        fill.insert(a.min(b), a.max(b));
    }
    for column in 0..matrix.size() {
        if let Some(parent) = fill.first(column) {
            fill.pass_on(column, parent);
        }
    }
    fill
}

/// A chain of columns in the elimination tree that will be one panel.
#[derive(Clone, Copy, Default)]
struct Shape {
    columns: [u16; WIDEST],
    width: usize,
    height: usize,
    /// The length of the longest chain of panels that must come before it.
    depth: usize,
}

/// The panels, by depth and then by shape. Neighbours are then independent and mostly alike, so
/// the processor overlaps them and predicts their loops.
fn shapes(fill: &BitRows, size: usize, usage: Usage) -> Vec<Shape> {
    let zeros = if usage == Usage::Singles { ZEROS_PER_COLUMN } else { 0 };
    // For each column, the panel that it extends if any, and the depth that its children force.
    let (mut growing, mut shapes) = (vec![Shape::default(); size], Vec::with_capacity(size));
    let heights: Vec<usize> = (0..size).map(|column| fill.count(column)).collect();
    for column in 0..size {
        let mut shape = growing[column];
        shape.columns[shape.width] = column as u16;
        (shape.width, shape.height) = (shape.width + 1, heights[column]);
        let Some(parent) = fill.first(column) else {
            shapes.push(shape);
            continue;
        };
        let next = &mut growing[parent];
        let added_zeros = shape.width * (heights[parent] + 1 - shape.height);
        if shape.width < WIDEST && next.width == 0 && added_zeros <= zeros {
            *next = Shape { depth: next.depth.max(shape.depth), ..shape };
        } else {
            next.depth = next.depth.max(shape.depth + 1);
            shapes.push(shape);
        }
    }
    for shape in shapes.iter_mut().filter(|shape| usage == Usage::Singles && shape.width == 1) {
        shape.height = shape.height.next_multiple_of(ROWS_AT_ONCE);
    }
    shapes
        .sort_by_cached_key(|shape| (shape.depth << 20 | shape.width << 16 | shape.height) as u32);
    shapes
}
