//! What fills the domain: α, and a grid's cavities and labels.

use std::sync::Arc;

use rayon::prelude::*;

use super::coefficient::Coefficient;
use super::domain::Domain;
use crate::error::require;
use crate::{CellField, ElementId, Error, Point, Tensor, VoxelGrid, Window};

type Reader<'a> = dyn Fn(&Window) -> Result<Vec<bool>, Error> + Send + Sync + 'a;
pub(super) type LabelReader<'a> = dyn Fn(&Window) -> Result<Vec<u8>, Error> + Send + Sync + 'a;

/// Which voxels are in a cavity.
#[derive(Clone)]
pub(super) enum Extent<'a> {
    Function(Arc<dyn Fn(Point) -> bool + Send + Sync + 'a>),
    Reader(Arc<Reader<'a>>),
}

/// Voxels outside the domain, whose walls are a side.
#[derive(Clone)]
pub(super) struct Cavity<'a> {
    pub(super) name: String,
    pub(super) extent: Extent<'a>,
}

#[derive(Clone)]
pub(super) struct Medium<'a> {
    pub(super) coefficient: Coefficient<'a>,
    pub(super) cavities: Vec<Cavity<'a>>,
    pub(super) labels: Option<Arc<LabelReader<'a>>>,
}

/// The cavity of each of some cells.
#[derive(Clone, Default)]
pub(crate) struct CavityMap {
    /// One more than the cavity's number, or zero. Empty if there are no cavities.
    marks: Arc<Vec<u16>>,
}

/// The medium on a window of cells.
#[derive(Clone)]
pub(crate) struct Filling {
    pub(crate) alpha: Arc<CellField>,
    pub(crate) cavities: CavityMap,
    /// Empty unless there are contacts between them.
    pub(crate) labels: Arc<Vec<u8>>,
}

impl CavityMap {
    /// The number of the cavity that a cell is in.
    #[inline]
    pub(crate) fn at(&self, cell: usize) -> Option<usize> {
        usize::from(*self.marks.get(cell)?).checked_sub(1)
    }
}

impl Filling {
    /// The filling of `cells` that is known in these `parts`. Nothing conducts between them.
    pub(crate) fn of_parts(cells: &Window, parts: &[(Window, Self)]) -> Self {
        let find = |cell: usize| {
            let place = cells.place_of(cell);
            let (window, part) = parts.iter().find(|(window, _)| window.contains(place))?;
            Some((part, window.index_of(place)))
        };
        let alpha = CellField::from_fn(cells.len(), |cell| {
            find(cell.index())
                .map_or_else(Tensor::default, |(part, cell)| part.alpha.get(ElementId::new(cell)))
        });
        let has_cavities = parts.iter().any(|(_, part)| !part.cavities.marks.is_empty());
        let marks = (0..if has_cavities { cells.len() } else { 0 })
            .into_par_iter()
            .map(|cell| find(cell).map_or(0, |(part, cell)| part.cavities.marks[cell]));
        let has_labels = parts.iter().any(|(_, part)| !part.labels.is_empty());
        let labels = (0..if has_labels { cells.len() } else { 0 })
            .into_par_iter()
            .map(|cell| find(cell).map_or(0, |(part, cell)| part.labels[cell]));
        let labels = Arc::new(labels.collect());
        Self {
            alpha: Arc::new(alpha),
            cavities: CavityMap { marks: Arc::new(marks.collect()) },
            labels,
        }
    }
}

impl Medium<'_> {
    /// Checked values on `cells`, which for a mesh are all.
    pub(super) fn evaluate(&self, domain: Domain<'_>, cells: &Window) -> Result<Filling, Error> {
        let labels = Arc::new(self.labels_of(cells)?);
        let mut alpha = self.coefficient.evaluate(domain, cells)?;
        if self.cavities.is_empty() {
            return Ok(Filling { alpha, cavities: CavityMap::default(), labels });
        }
        let Domain::Voxels(grid) = domain else {
            return Err(Error::Invalid(
                "a cavity needs a voxel grid\n  on a mesh, name its wall as a surface".into(),
            ));
        };
        let marks = self.mark_cavities(grid, cells)?;
        let is_filled =
            |(cell, &mark): (usize, &u16)| mark > 0 && alpha.conducts(ElementId::new(cell));
        if marks.par_iter().enumerate().any(is_filled) {
            alpha = Arc::new(CellField::from_fn(cells.len(), |cell| {
                if marks[cell.index()] > 0 { Tensor::default() } else { alpha.get(cell) }
            }));
        }
        Ok(Filling { alpha, cavities: CavityMap { marks: Arc::new(marks) }, labels })
    }

    fn labels_of(&self, cells: &Window) -> Result<Vec<u8>, Error> {
        let Some(read) = self.labels.as_ref().filter(|_| !cells.is_empty()) else {
            return Ok(Vec::new());
        };
        match read(cells)? {
            labels if labels.len() == cells.len() => Ok(labels),
            wrong => Err(Error::WrongLength {
                what: "the list of labels",
                given: wrong.len(),
                needed: cells.len(),
            }),
        }
    }

    fn mark_cavities(&self, grid: VoxelGrid, cells: &Window) -> Result<Vec<u16>, Error> {
        require(self.cavities.len() <= u16::MAX.into(), || {
            format!("there can be at most {} cavities\n  join those with one condition", u16::MAX)
        })?;
        let mut marks = vec![0; cells.len()];
        for (cavity, mark) in self.cavities.iter().zip(1..=u16::MAX) {
            let inside: Vec<bool> = match &cavity.extent {
                _ if cells.is_empty() => Vec::new(),
                Extent::Function(holds) => (0..cells.len())
                    .into_par_iter()
                    .map(|cell| holds(grid.cell_centre(cells.place_of(cell))))
                    .collect(),
                Extent::Reader(read) => read(cells)?,
            };
            if inside.len() != cells.len() {
                let (given, needed) = (inside.len(), cells.len());
                return Err(Error::WrongLength { what: "a cavity", given, needed });
            }
            marks
                .par_iter_mut()
                .zip(inside)
                .filter(|(_, inside)| *inside)
                .for_each(|(own, _)| *own = mark);
        }
        Ok(marks)
    }
}
