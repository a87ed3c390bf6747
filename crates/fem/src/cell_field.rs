//! The coefficient α over many cells.

use rayon::prelude::*;
use wirebasket_mesh::ElementId;

use crate::{Tensor, TensorError};

/// So many bytes are worth a task.
const CHUNK: usize = 1 << 16;

/// α for each voxel or tetrahedron, in as few numbers as it takes: 1, 3 or 6 to a cell, or one
/// byte if it has a [palette](Self::from_palette).
///
/// It converts from a `Vec` of scalars, of `[x, y, z]`, or of `[xx, yy, zz, xy, yz, xz]`.
#[derive(Clone, Debug)]
pub struct CellField {
    values: Vec<f64>,
    components: usize,
    /// Zero if one value serves all cells.
    stride: usize,
    /// Unless it is empty, `values` is a palette, and this is each cell's place in it.
    places: Vec<u8>,
}

impl PartialEq for CellField {
    fn eq(&self, other: &Self) -> bool {
        let mut cells = ElementId::range(self.cell_count().unwrap_or(1));
        (self.components, self.cell_count()) == (other.components, other.cell_count())
            && cells.all(|cell| self.get(cell) == other.get(cell))
    }
}

impl From<Vec<f64>> for CellField {
    fn from(values: Vec<f64>) -> Self {
        Self::dense(values, 1)
    }
}

impl From<Vec<[f64; 3]>> for CellField {
    fn from(values: Vec<[f64; 3]>) -> Self {
        Self::dense(values.into_flattened(), 3)
    }
}

impl From<Vec<[f64; 6]>> for CellField {
    fn from(values: Vec<[f64; 6]>) -> Self {
        Self::dense(values.into_flattened(), 6)
    }
}

impl CellField {
    /// The same value in any number of cells.
    pub fn uniform(alpha: impl Into<Tensor>) -> Self {
        let alpha = alpha.into();
        let components = alpha.component_count();
        Self { stride: 0, ..Self::dense(alpha.components()[..components].to_vec(), components) }
    }

    /// `components` values for each cell in turn. None unless that is 1, 3 or 6 and divides them.
    pub fn from_flat(values: Vec<f64>, components: usize) -> Option<Self> {
        let fits = matches!(components, 1 | 3 | 6) && values.len().is_multiple_of(components);
        fits.then(|| Self::dense(values, components))
    }

    /// One byte for each cell, which is the place of its value in a `palette`. None if one is beyond that.
    pub fn from_palette(places: Vec<u8>, palette: &[Tensor]) -> Option<Self> {
        let last = places.par_chunks(CHUNK).filter_map(|chunk| chunk.iter().copied().max()).max();
        let palette = palette.get(..last.map_or(0, |last| usize::from(last) + 1))?;
        Some(Self { places, ..Self::from_fn(palette.len(), |place| palette[place.index()]) })
    }

    fn dense(values: Vec<f64>, components: usize) -> Self {
        Self { values, components, stride: components, places: Vec::new() }
    }

    /// The value of each of `count` cells. `alpha` may be called more than once for a cell.
    pub fn from_fn(count: usize, alpha: impl Fn(ElementId) -> Tensor + Sync) -> Self {
        let mut components = 1;
        loop {
            let mut values = wirebasket_linalg::large_vector(count * components);
            let fill = |(cell, place): (usize, &mut [f64])| {
                let alpha = alpha(ElementId::new(cell));
                place.iter_mut().zip(alpha.components()).for_each(|(place, value)| *place = value);
                alpha.component_count()
            };
            match values.par_chunks_mut(components).enumerate().map(fill).max() {
                Some(needed) if needed > components => components = needed,
                _ => return Self::dense(values, components),
            }
        }
    }

    /// The values of `count` other cells, where `source` names the cell here that each one takes.
    pub fn select(&self, count: usize, source: impl Fn(ElementId) -> ElementId + Sync) -> Self {
        match self.cell_count() {
            Some(_) if !self.places.is_empty() && count > 0 => {
                let place = |cell| self.places[source(ElementId::new(cell)).index()];
                let places = (0..count).into_par_iter().map(place).collect();
                Self { places, values: self.values.clone(), ..*self }
            }
            Some(_) if self.components == 1 => {
                let mut values = wirebasket_linalg::large_vector(count);
                let take = |(cell, value): (usize, &mut f64)| {
                    *value = self.values[source(ElementId::new(cell)).index()]
                };
                values.par_iter_mut().enumerate().for_each(take);
                Self::dense(values, 1)
            }
            Some(_) => Self::from_fn(count, |cell| self.get(source(cell))),
            None => self.clone(),
        }
    }

    /// The number of cells, unless it is uniform.
    pub fn cell_count(&self) -> Option<usize> {
        match self.places.len() {
            0 => self.values.len().checked_div(self.stride),
            count => Some(count),
        }
    }

    /// How many numbers it keeps for a cell: 1, 3 or 6.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The value in one cell.
    #[inline]
    pub fn get(&self, cell: ElementId) -> Tensor {
        match self.values[self.start_of(cell)..][..self.components] {
            [x, y, z] => [x, y, z].into(),
            [xx, yy, zz, xy, yz, xz] => [xx, yy, zz, xy, yz, xz].into(),
            ref scalar => scalar[0].into(),
        }
    }

    /// One diagonal entry in one cell.
    #[inline]
    pub fn along(&self, cell: ElementId, axis: usize) -> f64 {
        self.values[self.start_of(cell) + axis * usize::from(self.components > 1)]
    }

    /// Whether a cell is part of the domain.
    #[inline]
    pub fn conducts(&self, cell: ElementId) -> bool {
        self.values[self.start_of(cell)] != 0.0
    }

    /// One diagonal entry in four consecutive cells.
    #[inline(always)]
    pub(crate) fn along_four(&self, first: usize, axis: usize) -> [f64; 4] {
        let values = &self.values[axis * usize::from(self.components > 1)..];
        let [a, b, c, d] = match self.places.get(first..first + 4) {
            Some(&[a, b, c, d]) => [a.into(), b.into(), c.into(), d.into()],
            _ => [first, first + 1, first + 2, first + 3],
        };
        let value = |place: usize| values[place * self.stride];
        [value(a), value(b), value(c), value(d)]
    }

    /// Sets the marks of those that conduct, among consecutive cells.
    pub(crate) fn mark_conductors(&self, first: usize, marks: &mut [bool]) {
        let conducts = |place: usize| self.values[place * self.stride] != 0.0;
        match self.places.get(first..first + marks.len()) {
            Some(places) => {
                marks.iter_mut().zip(places).for_each(|(mark, &at)| *mark |= conducts(at.into()))
            }
            None => marks.iter_mut().zip(first..).for_each(|(mark, cell)| *mark |= conducts(cell)),
        }
    }

    /// Where a cell's numbers begin.
    #[inline(always)]
    fn start_of(&self, cell: ElementId) -> usize {
        let place =
            if self.places.is_empty() { cell.index() } else { self.places[cell.index()].into() };
        place * self.stride
    }

    /// Whether no cell has an entry off the diagonal.
    pub fn is_diagonal(&self) -> bool {
        self.components < 6
            || self.find(|alpha| (alpha.components()[3..] != [0.0; 3]).then_some(())).is_none()
    }

    /// The first cell whose value cannot be a coefficient, and why.
    pub fn first_fault(&self) -> Option<(ElementId, TensorError)> {
        self.find(|alpha| alpha.check().err())
    }

    /// The first cell in whose value `look` finds something. A palette mostly shows that there is none.
    fn find<T: Send>(&self, look: impl Fn(Tensor) -> Option<T> + Sync) -> Option<(ElementId, T)> {
        let first_in = |field: &Self| {
            let cells = (0..field.cell_count().unwrap_or(1)).into_par_iter().map(ElementId::new);
            cells.find_map_first(|cell| Some((cell, look(field.get(cell))?)))
        };
        if !self.places.is_empty() {
            first_in(&Self::dense(self.values.clone(), self.components))?;
        }
        first_in(self)
    }
}
