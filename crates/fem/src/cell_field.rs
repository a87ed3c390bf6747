//! The coefficient α over many cells.

use rayon::prelude::*;
use wirebasket_mesh::ElementId;

use crate::{Tensor, TensorError};

/// α for each voxel or tetrahedron, in as few numbers as it takes: 1, 3 or 6 to a cell.
///
/// It converts from a `Vec` of scalars, of `[x, y, z]`, or of `[xx, yy, zz, xy, yz, xz]`.
#[derive(Clone, Debug, PartialEq)]
pub struct CellField {
    values: Vec<f64>,
    components: usize,
    /// Zero if one value serves all cells.
    stride: usize,
}

impl From<Vec<f64>> for CellField {
    fn from(values: Vec<f64>) -> Self {
        Self { values, components: 1, stride: 1 }
    }
}

impl From<Vec<[f64; 3]>> for CellField {
    fn from(values: Vec<[f64; 3]>) -> Self {
        Self { values: values.into_flattened(), components: 3, stride: 3 }
    }
}

impl From<Vec<[f64; 6]>> for CellField {
    fn from(values: Vec<[f64; 6]>) -> Self {
        Self { values: values.into_flattened(), components: 6, stride: 6 }
    }
}

impl CellField {
    /// The same value in any number of cells.
    pub fn uniform(alpha: impl Into<Tensor>) -> Self {
        let alpha = alpha.into();
        let components = alpha.component_count();
        Self { values: alpha.components()[..components].to_vec(), components, stride: 0 }
    }

    /// `components` values for each cell in turn. None unless that is 1, 3 or 6 and divides them.
    pub fn from_flat(values: Vec<f64>, components: usize) -> Option<Self> {
        let fits = matches!(components, 1 | 3 | 6) && values.len().is_multiple_of(components);
        fits.then_some(Self { values, components, stride: components })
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
                _ => return Self { values, components, stride: components },
            }
        }
    }

    /// The values of `count` other cells, where `source` names the cell here that each one takes.
    pub fn select(&self, count: usize, source: impl Fn(ElementId) -> ElementId + Sync) -> Self {
        match self.cell_count() {
            Some(_) if self.components == 1 => {
                let mut values = wirebasket_linalg::large_vector(count);
                let take = |(cell, value): (usize, &mut f64)| {
                    *value = self.values[source(ElementId::new(cell)).index()]
                };
                values.par_iter_mut().enumerate().for_each(take);
                Self { values, components: 1, stride: 1 }
            }
            Some(_) => Self::from_fn(count, |cell| self.get(source(cell))),
            None => self.clone(),
        }
    }

    /// The number of cells, unless it is uniform.
    pub fn cell_count(&self) -> Option<usize> {
        self.values.len().checked_div(self.stride)
    }

    /// How many numbers it keeps for a cell: 1, 3 or 6.
    pub fn components(&self) -> usize {
        self.components
    }

    /// The value in one cell.
    #[inline]
    pub fn get(&self, cell: ElementId) -> Tensor {
        match self.values[cell.index() * self.stride..][..self.components] {
            [x, y, z] => [x, y, z].into(),
            [xx, yy, zz, xy, yz, xz] => [xx, yy, zz, xy, yz, xz].into(),
            ref scalar => scalar[0].into(),
        }
    }

    /// One diagonal entry in one cell.
    #[inline]
    pub fn along(&self, cell: ElementId, axis: usize) -> f64 {
        self.values[cell.index() * self.stride + axis * usize::from(self.components > 1)]
    }

    /// Whether a cell is part of the domain.
    #[inline]
    pub fn conducts(&self, cell: ElementId) -> bool {
        self.values[cell.index() * self.stride] != 0.0
    }

    /// Whether no cell has an entry off the diagonal.
    pub fn is_diagonal(&self) -> bool {
        self.components < 6 || self.values.par_chunks(6).all(|tensor| tensor[3..] == [0.0; 3])
    }

    /// The first cell whose value cannot be a coefficient, and why.
    pub fn first_fault(&self) -> Option<(ElementId, TensorError)> {
        let cells = (0..self.cell_count().unwrap_or(1)).into_par_iter().map(ElementId::new);
        cells.find_map_first(|cell| Some((cell, self.get(cell).check().err()?)))
    }
}
