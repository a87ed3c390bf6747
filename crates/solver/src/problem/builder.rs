//! Puts a problem together.

use std::sync::Arc;

use super::Problem;
use super::coefficient::Coefficient;
use super::domain::Domain;
use super::loads::{Kind, Loads, PointSource, load_methods};
use super::medium::{Cavity, Extent, LabelReader, Medium};
use super::per_volume::{PerVolume, check_reaction};
use super::sides::Sides;
use crate::contacts::{Contact, Place, SplitMesh, between_labels};
use crate::error::require;
use crate::{Axis, CellField, Comm, Error, Point, Scheme, Tensor, Window};

/// A [`Problem`] in the making. Of several ways to give α, f or c, the last one counts.
#[derive(Clone)]
#[must_use]
pub struct ProblemBuilder<'a> {
    domain: Domain<'a>,
    scheme: Scheme,
    coefficient: Coefficient<'a>,
    cavities: Vec<Cavity<'a>>,
    labels: Option<Arc<LabelReader<'a>>>,
    contacts: Vec<Contact>,
    reaction: Option<PerVolume<'a>>,
    loads: Loads<'a>,
    periodic: [bool; 3],
    probes: Vec<Point>,
    comm: Comm,
}

impl<'a> Problem<'a> {
    /// Starts a problem on a [`VoxelGrid`](crate::VoxelGrid) or a [`TetMesh`](crate::TetMesh), with
    /// α = 1, f = 0 and insulated sides.
    pub fn on(domain: impl Into<Domain<'a>>) -> ProblemBuilder<'a> {
        ProblemBuilder::new(domain.into())
    }
}

impl<'a> ProblemBuilder<'a> {
    fn new(domain: Domain<'a>) -> Self {
        let coefficient = Coefficient::Cells(Arc::new(CellField::uniform(1.0)));
        Self {
            domain,
            scheme: Scheme::default(),
            coefficient,
            cavities: Vec::new(),
            labels: None,
            contacts: Vec::new(),
            reaction: None,
            loads: Loads::new(),
            periodic: [false; 3],
            probes: Vec::new(),
            comm: Comm::default(),
        }
    }

    /// Gives α as a function of position, taken at each cell's centre. It may be a scalar,
    /// `[x, y, z]` or `[xx, yy, zz, xy, yz, xz]`. Zero takes the cell out of the domain.
    pub fn coefficient<T: Into<Tensor>>(
        self,
        alpha: impl Fn(Point) -> T + Send + Sync + 'a,
    ) -> Self {
        Self {
            coefficient: Coefficient::Function(Arc::new(move |point| alpha(point).into())),
            ..self
        }
    }

    /// Gives α for each voxel, with x fastest, or for each tetrahedron.
    pub fn cell_coefficients(self, alpha: impl Into<CellField>) -> Self {
        Self { coefficient: Coefficient::Cells(Arc::new(alpha.into())), ..self }
    }

    /// Gives a grid's α through a function that reads any window of it. Each rank then reads only
    /// what it needs.
    pub fn read_coefficients<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        read: impl Fn(&Window) -> Result<CellField, E> + Send + Sync + 'a,
    ) -> Self {
        Self {
            coefficient: Coefficient::Reader(Arc::new(move |cells| {
                read(cells).map_err(|error| Error::Input(error.into()))
            })),
            ..self
        }
    }

    /// Gives α in a mesh's region, by name or by tag. Every tetrahedron then needs a material.
    pub fn material(mut self, region: impl ToString, alpha: impl Into<Tensor>) -> Self {
        self.coefficient = self.coefficient.with_material(Some(region.to_string()), alpha.into());
        self
    }

    /// Gives α wherever no [`material`](Self::material) does, which on a grid is everywhere.
    pub fn default_material(mut self, alpha: impl Into<Tensor>) -> Self {
        self.coefficient = self.coefficient.with_material(None, alpha.into());
        self
    }

    /// Takes the voxels whose centre is `inside` out of the domain, and makes the faces toward them
    /// a side with this name. Where cavities overlap, the later one wins.
    pub fn cavity(
        self,
        name: impl ToString,
        inside: impl Fn(Point) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.with_cavity(name.to_string(), Extent::Function(Arc::new(inside)))
    }

    /// The same through a function that says so for each voxel of any window, with x fastest.
    pub fn read_cavity<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        name: impl ToString,
        read: impl Fn(&Window) -> Result<Vec<bool>, E> + Send + Sync + 'a,
    ) -> Self {
        let read = move |cells: &Window| read(cells).map_err(|error| Error::Input(error.into()));
        self.with_cavity(name.to_string(), Extent::Reader(Arc::new(read)))
    }

    fn with_cavity(mut self, name: String, extent: Extent<'a>) -> Self {
        self.cavities.push(Cavity { name, extent });
        self
    }

    /// Puts a contact between two regions of a mesh, by name or by tag: across it, u jumps by
    /// `resistance` times the flux per area. Zero is no resistance, and infinity insulates. Where
    /// contacts overlap, the later one wins.
    pub fn contact(self, first: impl ToString, second: impl ToString, resistance: f64) -> Self {
        self.with_contact(Place::Regions([first.to_string(), second.to_string()]), resistance)
    }

    /// The same across an inner surface of a mesh. Its first side is the inside if it is closed, and
    /// otherwise the low side along the axis that it faces most.
    pub fn surface_contact(self, surface: impl ToString, resistance: f64) -> Self {
        self.with_contact(Place::Surface(surface.to_string()), resistance)
    }

    /// The same between voxels that have any of the `first` [labels](Self::cell_labels) and those that
    /// have any of the `second`. It needs [`Scheme::Cell`].
    pub fn label_contact(self, first: &[u8], second: &[u8], resistance: f64) -> Self {
        self.with_contact(Place::Labels([first.into(), second.into()]), resistance)
    }

    fn with_contact(mut self, place: Place, resistance: f64) -> Self {
        self.contacts.push(Contact { place, resistance });
        self
    }

    /// Gives each voxel a label, with x fastest. They serve only to place contacts.
    pub fn cell_labels(self, labels: Vec<u8>) -> Self {
        let all = self.domain.cells();
        let read = move |cells: &Window| match labels.len() {
            given if given != all.len() => {
                Err(Error::WrongLength { what: "the list of labels", given, needed: all.len() })
            }
            _ => Ok(cells.places().map(|cell| labels[all.index_of(cell)]).collect()),
        };
        Self { labels: Some(Arc::new(read)), ..self }
    }

    /// The same through a function that reads any window of them.
    pub fn read_labels<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        read: impl Fn(&Window) -> Result<Vec<u8>, E> + Send + Sync + 'a,
    ) -> Self {
        let read = move |cells: &Window| read(cells).map_err(|error| Error::Input(error.into()));
        Self { labels: Some(Arc::new(read)), ..self }
    }

    /// Adds c·u to the equation's left side, wherever no [`region_reaction`](Self::region_reaction)
    /// gives another c. It must not be negative.
    pub fn reaction(self, c: f64) -> Self {
        let reaction = match self.reaction {
            Some(PerVolume::Regions { named, .. }) => PerVolume::Regions { named, elsewhere: c },
            _ => PerVolume::Uniform(c),
        };
        Self { reaction: Some(reaction), ..self }
    }

    /// Gives c in a mesh's region, by name or by tag.
    pub fn region_reaction(self, region: impl ToString, c: f64) -> Self {
        let earlier = match self.reaction {
            Some(PerVolume::Uniform(elsewhere)) => {
                Some(PerVolume::Regions { named: Vec::new(), elsewhere })
            }
            other => other,
        };
        Self { reaction: Some(PerVolume::with_region(earlier, region.to_string(), c)), ..self }
    }

    /// Gives c as a function of position, taken at each cell's centre.
    pub fn reaction_fn(self, c: impl Fn(Point) -> f64 + Send + Sync + 'a) -> Self {
        Self { reaction: Some(PerVolume::Function(Arc::new(c))), ..self }
    }

    /// Gives c for each voxel, with x fastest, or for each tetrahedron.
    pub fn cell_reactions(self, c: Vec<f64>) -> Self {
        Self { reaction: Some(PerVolume::Cells(Arc::new(c))), ..self }
    }

    /// Gives a grid's c through a function that reads any window of it.
    pub fn read_reactions<E: Into<Box<dyn std::error::Error + Send + Sync>>>(
        self,
        read: impl Fn(&Window) -> Result<Vec<f64>, E> + Send + Sync + 'a,
    ) -> Self {
        let read = move |cells: &Window| read(cells).map_err(|error| Error::Input(error.into()));
        Self { reaction: Some(PerVolume::Reader(Arc::new(read))), ..self }
    }

    /// Joins a grid's two sides across an axis, so that u repeats along it. They can then have no
    /// condition, and are no part of [`Side::All`](crate::Side::All).
    pub fn periodic(mut self, axis: Axis) -> Self {
        self.periodic[axis.index()] = true;
        self
    }

    /// Adds a point to those at which [`Solution::probes`](crate::Solution::probes) gives u.
    pub fn probe(mut self, position: Point) -> Self {
        self.probes.push(position);
        self
    }

    load_methods!();

    fn loads_mut(&mut self) -> &mut Loads<'a> {
        &mut self.loads
    }

    /// Sets a grid's discretisation.
    pub fn scheme(self, scheme: Scheme) -> Self {
        Self { scheme, ..self }
    }

    /// Spreads the work over these ranks. All of them must then make the same calls, here and on
    /// the solver, with the same arguments.
    pub fn communicator(self, comm: Comm) -> Self {
        Self { comm, ..self }
    }

    /// Checks the coefficient, the sides and the points.
    pub fn build(self) -> Result<Problem<'a>, Error> {
        self.comm.clone().agree(self.build_here())?.with_points_located()
    }

    fn build_here(self) -> Result<Problem<'a>, Error> {
        let Self {
            domain,
            scheme,
            coefficient,
            cavities,
            labels,
            contacts,
            reaction,
            loads,
            periodic,
            probes,
            comm,
        } = self;
        loads.check()?;
        contacts.iter().try_for_each(Contact::check)?;
        check_constant_reactions(reaction.as_ref())?;
        let known_cells = match domain {
            Domain::Voxels(grid) => {
                let [nx, ny, nz] = grid.checked()?.shape();
                check_spacing(grid.spacing())?;
                Window::new(
                    [0, 0, nz * comm.rank() / comm.size()],
                    [nx, ny, nz * (comm.rank() + 1) / comm.size()],
                )
            }
            Domain::Mesh(_) => domain.cells(),
        };
        let label_contacts = match domain {
            Domain::Voxels(_) => between_labels(&contacts)?.map(Arc::new),
            Domain::Mesh(_) => None,
        };
        require(label_contacts.is_none() || labels.is_some(), || {
            "a contact lies between labels, but the voxels have none\n  give them with cell_labels or read_labels".into()
        })?;
        let medium =
            Medium { coefficient, cavities, labels: labels.filter(|_| label_contacts.is_some()) };
        let known = medium.evaluate(domain, &known_cells)?;
        let split = match domain {
            Domain::Mesh(mesh) if !contacts.is_empty() => {
                Some(Arc::new(SplitMesh::new(mesh, &known.alpha, &contacts)?))
            }
            _ => None,
        };
        let sides = Sides::resolve(
            domain,
            &medium,
            &known.alpha,
            split.as_deref(),
            periodic,
            &loads.conditions,
        )?;
        let problem = Problem {
            domain,
            scheme,
            medium,
            known_cells,
            known_alpha: known.alpha,
            known_cavities: known.cavities,
            known_labels: known.labels,
            label_contacts,
            split,
            reaction: reaction.filter(|c| !matches!(c, PerVolume::Uniform(0.0))),
            loads,
            sides: Arc::new(sides),
            periodic,
            probes,
            probe_stencils: Arc::default(),
            source_stencils: Arc::default(),
            comm,
        };
        problem.check_scheme()?;
        Ok(problem)
    }
}

/// Within these limits no volume or link weight overflows or vanishes, whatever α is.
fn check_spacing(spacing: [f64; 3]) -> Result<(), Error> {
    require(spacing.iter().all(|size| (1e-30..=1e30).contains(size)), || {
        format!(
            "a voxel's size must lie between 1e-30 and 1e30, not {spacing:?}\n  use other units"
        )
    })
}

fn check_constant_reactions(reaction: Option<&PerVolume<'_>>) -> Result<(), Error> {
    match reaction {
        Some(PerVolume::Uniform(c)) => check_reaction(*c, || "everywhere".into()),
        Some(PerVolume::Regions { named, elsewhere }) => {
            for (region, c) in named {
                check_reaction(*c, || format!("in region {region}"))?;
            }
            check_reaction(*elsewhere, || "outside the named regions".into())
        }
        _ => Ok(()),
    }
}
