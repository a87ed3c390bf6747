//! The ways to give α, and their values on cells.

use std::sync::Arc;

use super::domain::Domain;
use super::regions::by_region;
use crate::{CellField, ElementId, Error, Point, Tensor, Window, check_memory};

type Reader<'a> = dyn Fn(&Window) -> Result<CellField, Error> + Send + Sync + 'a;

#[derive(Clone)]
pub(super) enum Coefficient<'a> {
    Cells(Arc<CellField>),
    Function(Arc<dyn Fn(Point) -> Tensor + Send + Sync + 'a>),
    Reader(Arc<Reader<'a>>),
    Materials { named: Vec<(String, Tensor)>, default: Option<Tensor> },
}

impl Coefficient<'_> {
    pub(super) fn with_material(self, region: Option<String>, alpha: Tensor) -> Self {
        let (mut named, mut default) = if let Self::Materials { named, default } = self {
            (named, default)
        } else {
            Default::default()
        };
        match region {
            Some(region) => named.push((region, alpha)),
            None => default = Some(alpha),
        }
        Self::Materials { named, default }
    }

    /// Checked values on `cells`, which for a mesh are all.
    pub(super) fn evaluate(
        &self,
        domain: Domain<'_>,
        cells: &Window,
    ) -> Result<Arc<CellField>, Error> {
        // Only a function is sure to give a whole number for each cell.
        let least_bytes = if matches!(self, Self::Function(_)) { size_of::<f64>() } else { 1 };
        match domain {
            Domain::Voxels(_) => check_window(cells, least_bytes)?,
            Domain::Mesh(_) => check_memory(cells.len() * size_of::<f64>())?,
        }
        let place = |cell: ElementId| cells.place_of(cell.index());
        let alpha = match self {
            Self::Cells(whole) => {
                check_length(whole, &domain.cells())?;
                if *cells == domain.cells() {
                    Arc::clone(whole)
                } else {
                    Arc::new(whole.select(cells.len(), |cell| {
                        ElementId::new(domain.cells().index_of(place(cell)))
                    }))
                }
            }
            Self::Function(alpha) => {
                Arc::new(CellField::from_fn(cells.len(), |cell| match domain {
                    Domain::Voxels(grid) => alpha(grid.cell_centre(place(cell))),
                    Domain::Mesh(mesh) => alpha(mesh.tetrahedron(cell).centroid()),
                }))
            }
            Self::Reader(_) if cells.is_empty() => Arc::new(Vec::<f64>::new().into()),
            Self::Reader(read) => Arc::new(read(cells)?),
            Self::Materials { named, default } => Arc::new(materials(domain, named, *default)?),
        };
        check_length(&alpha, cells)?;
        let Some((cell, cause)) = alpha.first_fault() else { return Ok(alpha) };
        let place = match (alpha.cell_count(), domain) {
            (None, _) => "everywhere".to_owned(),
            (_, Domain::Voxels(_)) => {
                let [x, y, z] = place(cell);
                format!("in the voxel at x = {x}, y = {y}, z = {z}")
            }
            (_, Domain::Mesh(mesh)) => {
                format!("in tetrahedron {cell} near {:?}", mesh.tetrahedron(cell).centroid())
            }
        };
        Err(Error::BadCoefficient { place, value: alpha.get(cell), cause })
    }
}

/// Fails unless one process can hold this window of a grid.
pub(crate) fn check_window(cells: &Window, bytes_per_cell: usize) -> Result<(), Error> {
    check_memory(cells.len() * bytes_per_cell)?;
    crate::error::require(cells.corners().len() < ElementId::LIMIT, || {
        format!(
            "one process can hold at most {} grid nodes\n  spread the grid over more MPI ranks",
            ElementId::LIMIT
        )
    })
}

fn check_length(alpha: &CellField, cells: &Window) -> Result<(), Error> {
    match alpha.cell_count() {
        Some(given) if given != cells.len() => {
            Err(Error::WrongLength { what: "α", given, needed: cells.len() })
        }
        _ => Ok(()),
    }
}

fn materials(
    domain: Domain<'_>,
    named: &[(String, Tensor)],
    default: Option<Tensor>,
) -> Result<CellField, Error> {
    let places = named.iter().map(|(region, alpha)| (format!("in region {region}"), *alpha));
    for (place, value) in
        places.chain(default.map(|alpha| ("in the default material".to_owned(), alpha)))
    {
        value.check().map_err(|cause| Error::BadCoefficient { place, value, cause })?;
    }
    if let ([], Some(default)) = (named, default) {
        return Ok(CellField::uniform(default));
    }
    let chosen = by_region(domain, named, "coefficients")?;
    if let (None, Domain::Mesh(mesh)) = (default, domain) {
        let lacks_material = |element: &ElementId| chosen[element.index()].is_none();
        if let Some(region) =
            mesh.regions().iter().find(|region| region.members().iter().any(lacks_material))
        {
            let key = region.name().map_or_else(|| region.tag().to_string(), str::to_owned);
            return Err(Error::MissingMaterial { region: region.to_string(), key });
        }
        if let count @ 1.. = chosen.iter().filter(|alpha| alpha.is_none()).count() {
            return Err(Error::OutsideAllRegions { count });
        }
    }
    Ok(CellField::from_fn(chosen.len(), |cell| {
        chosen[cell.index()].copied().or(default).unwrap_or_default()
    }))
}
