//! The description of a problem.

pub(crate) mod builder;
mod coefficient;
mod domain;
mod loads;
mod medium;
mod per_volume;
mod points;
mod regions;
mod sides;

use std::sync::Arc;

pub(crate) use coefficient::check_window;
pub use domain::Domain;
pub(crate) use loads::Kind;
pub use loads::Loads;
use medium::Medium;
pub(crate) use medium::{CavityMap, Filling};
pub(crate) use per_volume::{PerVolume, check_reaction};
use points::Locator;
pub(crate) use points::Stencil;
use rayon::prelude::*;
pub(crate) use regions::by_region;
pub(crate) use sides::Sides;
use wirebasket_fem::LabelContacts;

use crate::contacts::SplitMesh;
use crate::{CellField, Comm, Error, Point, Scheme, TetMesh, Window};

/// −div(α∇u) + c u = f with its boundary conditions, checked and ready for a
/// [`Solver`](crate::Solver). Clones share their data.
#[derive(Clone)]
pub struct Problem<'a> {
    pub(crate) domain: Domain<'a>,
    pub(crate) scheme: Scheme,
    medium: Medium<'a>,
    /// The cells that this rank has checked: a slab of a grid, or a whole mesh.
    pub(crate) known_cells: Window,
    pub(crate) known_alpha: Arc<CellField>,
    known_cavities: CavityMap,
    known_labels: Arc<Vec<u8>>,
    pub(crate) label_contacts: Option<Arc<LabelContacts>>,
    /// If a mesh has contacts.
    pub(crate) split: Option<Arc<SplitMesh>>,
    pub(crate) reaction: Option<PerVolume<'a>>,
    pub(crate) loads: Loads<'a>,
    pub(crate) sides: Arc<Sides>,
    pub(crate) periodic: [bool; 3],
    probes: Vec<Point>,
    pub(crate) probe_stencils: Arc<Vec<Stencil>>,
    /// Those of the loads' point sources.
    pub(crate) source_stencils: Arc<Vec<Stencil>>,
    pub(crate) comm: Comm,
}

impl<'a> Problem<'a> {
    /// The grid or the mesh.
    pub fn domain(&self) -> Domain<'a> {
        self.domain
    }

    /// If the domain is a mesh with contacts: the mesh at whose nodes u is given. It has the same
    /// tetrahedra and no groups. Its nodes are the domain's, followed by a copy of a node for each
    /// further side that contacts give it.
    pub fn split_mesh(&self) -> Option<&Arc<TetMesh>> {
        self.split.as_ref().map(|split| &split.mesh)
    }

    /// The discretisation.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The same problem under another scheme.
    pub fn with_scheme(&self, scheme: Scheme) -> Result<Self, Error> {
        let problem = Self { scheme, ..self.clone() };
        problem.comm.agree(problem.check_scheme())?;
        problem.with_points_located()
    }

    /// The same problem with some of its loads changed.
    pub(crate) fn with_loads(&self, changes: &Loads<'a>) -> Result<Self, Error> {
        changes.check()?;
        let mut problem = Self { loads: self.loads.changed_by(changes)?, ..self.clone() };
        if !changes.point_sources.is_empty() {
            problem.source_stencils = problem.locate_sources()?;
        }
        Ok(problem)
    }

    /// The same medium with these periodic axes and conditions alone. `loads` has no point sources.
    pub(crate) fn with_conditions(
        &self,
        periodic: [bool; 3],
        loads: Loads<'a>,
    ) -> Result<Self, Error> {
        let Self { domain, medium, known_alpha, split, .. } = self;
        let sides = Sides::resolve(
            *domain,
            medium,
            known_alpha,
            split.as_deref(),
            periodic,
            &loads.conditions,
        )?;
        let (sides, probes) = (Arc::new(sides), Vec::new());
        Self { loads, sides, periodic, reaction: None, probes, ..self.clone() }
            .with_points_located()
    }

    /// Whether some cell's α conducts far better along a direction that is skew to the axes. Linear
    /// elements that do not follow it are then much too stiff. All ranks must ask.
    pub fn has_skew_anisotropy(&self) -> bool {
        /// That of the tensor scaled to a unit diagonal. An anisotropy of 18 at 45° has this.
        const DETERMINANT: f64 = 0.2;
        let is_skew = |cell: usize| {
            let [xx, yy, zz, xy, yz, xz] =
                self.known_alpha.get(crate::ElementId::new(cell)).components();
            let [a, b, c] = [xy / (xx * yy).sqrt(), yz / (yy * zz).sqrt(), xz / (xx * zz).sqrt()];
            1.0 + 2.0 * a * b * c - a * a - b * b - c * c < DETERMINANT
        };
        self.comm.any(!self.known_alpha.is_diagonal() && (0..self.known_cells.len()).any(is_skew))
    }

    /// Whether a contact may leave parts of a grid nearly afloat. All ranks must ask.
    pub(crate) fn has_isolating_contact(&self) -> bool {
        /// In units of a voxel's own resistance.
        const ISOLATING: f64 = 10.0;
        let (Domain::Voxels(grid), Some(contacts)) = (self.domain, &self.label_contacts) else {
            return false;
        };
        let finite = contacts.resistances().iter().copied().filter(|it| it.is_finite());
        let (resistance, spacing) = (finite.fold(0.0, f64::max), grid.spacing());
        let is_isolated = |cell: usize| {
            let alpha = |axis| self.known_alpha.along(crate::ElementId::new(cell), axis);
            (0..3).any(|axis| resistance * alpha(axis) > ISOLATING * spacing[axis])
        };
        self.comm.any((0..self.known_cells.len()).into_par_iter().any(is_isolated))
    }

    /// The medium in some of the cells. It is read afresh unless they are the known ones.
    pub(crate) fn filling_of(&self, cells: &Window) -> Result<Filling, Error> {
        if *cells == self.known_cells {
            let (alpha, cavities) = (Arc::clone(&self.known_alpha), self.known_cavities.clone());
            return Ok(Filling { alpha, cavities, labels: Arc::clone(&self.known_labels) });
        }
        self.medium.evaluate(self.domain, cells)
    }

    fn with_points_located(self) -> Result<Self, Error> {
        let probe_stencils = Arc::new(self.locator().locate("the probe", &self.probes)?);
        Ok(Self { probe_stencils, source_stencils: self.locate_sources()?, ..self })
    }

    fn locate_sources(&self) -> Result<Arc<Vec<Stencil>>, Error> {
        let points: Vec<_> =
            self.loads.point_sources.iter().map(|source| source.position).collect();
        self.locator().locate("the point source", &points).map(Arc::new)
    }

    fn locator(&self) -> Locator<'_> {
        let Self { domain, scheme, periodic, known_cells: cells, .. } = *self;
        let domain = self.split_mesh().map_or(domain, |mesh| Domain::Mesh(mesh));
        let contacts =
            self.label_contacts.as_deref().map(|table| (table, self.known_labels.as_slice()));
        Locator {
            domain,
            scheme,
            periodic,
            cells,
            alpha: &self.known_alpha,
            contacts,
            comm: &self.comm,
        }
    }

    fn check_scheme(&self) -> Result<(), Error> {
        if self.scheme == Scheme::P1 {
            return crate::error::require(self.label_contacts.is_none(), || {
                "the p1 scheme cannot have a contact between voxels\n  use the cell scheme".into()
            });
        }
        crate::error::require(matches!(self.domain, Domain::Voxels(_)), || {
            "the cell scheme needs a voxel grid\n  use the p1 scheme on a mesh".into()
        })?;
        crate::error::require(self.known_alpha.is_diagonal(), || {
            "the cell scheme needs a scalar or diagonal α\n  use the p1 scheme for a full tensor"
                .into()
        })
    }
}

impl std::fmt::Debug for Problem<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter
            .debug_struct("Problem")
            .field("cells", &self.domain.cells().shape())
            .field("scheme", &self.scheme)
            .finish_non_exhaustive()
    }
}
