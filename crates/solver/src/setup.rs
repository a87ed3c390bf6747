//! From a problem and a layout to its system, and on to the setting that coarse spaces see.

use std::ops::Deref;
use std::sync::Arc;

use wirebasket_comm::Slot;
use wirebasket_interface::Interface;
use wirebasket_linalg::{InnerProduct, SymbolicCache, release_freed_memory};
use wirebasket_multigrid::OctetTiles;
use wirebasket_octets::Lane;
use wirebasket_schwarz::{Reordering, SchwarzOptions, Tiling};

use crate::discretisation::lattice::Lattice;
use crate::discretisation::tetrahedra::Tetrahedral;
use crate::discretisation::{Discretisation, Rows, Stored};
use crate::geometry::grid::GridPart;
use crate::geometry::mesh::SortedMesh;
use crate::layout::Layout;
use crate::memory::check_room_to_set_up;
use crate::network::{Decomposition, NetworkSolver};
use crate::prepared::Prepared;
use crate::stopwatch::{ASSEMBLY, Stopwatch};
use crate::system::System;
use crate::{Domain, Error, Options, Point, Precision, Problem, Schwarz, Setting, Spectrum};

/// A [`Spectrum`], and where on the interface it belongs.
#[derive(Clone, Debug)]
pub struct PlacedSpectrum {
    spectrum: Spectrum,
    centre: Point,
}

impl PlacedSpectrum {
    /// The mean position of the unknowns of its component or subdomain.
    pub fn centre(&self) -> Point {
        self.centre
    }
}

impl Deref for PlacedSpectrum {
    type Target = Spectrum;

    fn deref(&self) -> &Spectrum {
        &self.spectrum
    }
}

pub(crate) struct Setup {
    pub(crate) layout: Layout,
    pub(crate) system: System,
    pub(crate) discretisation: Box<dyn Discretisation>,
}

impl Setup {
    /// Cuts the problem's domain afresh unless it is given a layout.
    pub(crate) fn new(
        problem: &Problem<'_>,
        options: &Options,
        layout: Option<Layout>,
        stopwatch: &Stopwatch<'_>,
    ) -> Result<Self, Error> {
        options.check()?;
        stopwatch.begin("partitioning");
        let layout = layout.map_or_else(|| Layout::new(problem, options), Ok)?;
        let discretisation = discretise(problem, options, &layout, stopwatch)?;
        let system = System::new(problem, &*discretisation)?;
        problem.comm.agree(check_room_to_set_up(&system.network))?;
        stopwatch.begin(if layout.is_tiled() { "tiles" } else { "interface" });
        Ok(Self { layout, system, discretisation })
    }

    /// Finds the interface, and lends the setting to `work`.
    pub(crate) fn with_setting<T>(&self, work: impl FnOnce(&Setting<'_>) -> T) -> T {
        let (numbering, network) = (self.system.numbering.plain(), self.system.network.general());
        let (mut work, mut result) = (Some(work), None);
        let ground = self.system.ground_beyond_elements();
        self.discretisation.lend_setting(numbering, network, ground.as_deref(), &mut |setting| {
            result = work.take().map(|work| work(setting));
        });
        result.expect("a discretisation lends its setting once")
    }

    /// Builds the preconditioner, and drops what only that needed.
    pub(crate) fn prepare(
        self,
        options: &Options,
        cache: &SymbolicCache,
        previous: Option<&Prepared>,
        stopwatch: &Stopwatch<'_>,
    ) -> Result<Prepared, Error> {
        let observer = |phase| stopwatch.begin(phase);
        let mut schwarz_options = options.for_schwarz().cache(cache).observer(&observer);
        schwarz_options = schwarz_options.previous(previous.map(|old| old.solver.schwarz()));
        if !self.layout.is_tiled() && self.system.needs_double_precision() {
            schwarz_options = schwarz_options.precision(Precision::Double);
        }
        let (system, stored) = (&self.system, Arc::new(self.system.network.clone()));
        let solver_on = |cut: Decomposition<'_>| -> Result<_, Error> {
            let solver = NetworkSolver::new(stored.general(), cut, options, &schwarz_options)?;
            Ok(solver.for_network(&stored))
        };
        let (solver, spectra) = if let Some(solver) = self.on_octets(&stored, &schwarz_options) {
            (solver?, Vec::new())
        } else if self.layout.is_tiled() {
            let (key, placement) = (|unknown| system.key(unknown), self.discretisation.placement());
            let closures = self.discretisation.closures(&system.numbering);
            let tiling = Tiling::new(stored.general(), placement, &closures);
            drop(closures);
            (solver_on(Decomposition::Tiles(&tiling.with_keys(&key)))?, Vec::new())
        } else {
            self.with_setting(|setting| -> Result<_, Error> {
                let solver = solver_on(Decomposition::Subdomains(setting))?;
                let spectra = self.place(setting.interface(), solver.schwarz().spectra());
                Ok((solver, spectra))
            })?
        };
        drop(self.discretisation);
        release_freed_memory();
        Ok(Prepared { system: Arc::new(self.system), solver, spectra })
    }

    /// The multigrid, if the system is in octets.
    fn on_octets(
        &self,
        stored: &Arc<Stored>,
        options: &SchwarzOptions<'_>,
    ) -> Option<Result<NetworkSolver<Stored>, Error>> {
        let System { comm, ownership, numbering, .. } = &self.system;
        let (Stored::Octets(octets), Rows::InOctets(numbering)) = (&**stored, numbering) else {
            return None;
        };
        let [mut offered, mut wanted]: [[Vec<Slot>; 2]; 2] = Default::default();
        for &row in ownership.border() {
            let list = if ownership.owns(row) { &mut offered } else { &mut wanted };
            let colour = Lane::of_row(row.index(), octets.count()).1.colour();
            list[colour as usize].push(Slot::new(self.system.key(row), row.index()));
        }
        let names = self.discretisation.tile_names();
        let tiles = OctetTiles::new(Arc::clone(octets), comm, names, offered, wanted);
        let (count, product) = (tiles.count(), ownership.inner_product().clone());

        let (numbering, ownership, comm) = (Arc::clone(numbering), ownership.clone(), comm.clone());
        let reordering = move || {
            let rows = numbering.by_node();
            let owned: Vec<bool> = rows.iter().map(|&row| ownership.owns(row)).collect();
            Reordering::new(rows, 8 * numbering.count(), InnerProduct::new(&comm, &owned))
        };
        let schwarz = Schwarz::on_octets(tiles, Box::new(reordering), options).map_err(Error::from);
        Some(schwarz.map(|schwarz| NetworkSolver::of(Arc::clone(stored), schwarz, product, count)))
    }

    pub(crate) fn place(&self, interface: &Interface, spectra: &[Spectrum]) -> Vec<PlacedSpectrum> {
        use rayon::prelude::*;
        let place = |spectrum: &Spectrum| {
            let (unknowns, mut sum) = (spectrum.unknowns(interface), [0.0; 3]);
            for position in unknowns.iter().map(|&unknown| {
                self.system.geometry.position(self.system.numbering.node_of(unknown))
            }) {
                (0..3).for_each(|axis| sum[axis] += position[axis]);
            }
            PlacedSpectrum {
                spectrum: spectrum.clone(),
                centre: sum.map(|sum| sum / unknowns.len() as f64),
            }
        };
        spectra.par_iter().map(place).collect()
    }
}

fn discretise(
    problem: &Problem<'_>,
    options: &Options,
    layout: &Layout,
    stopwatch: &Stopwatch<'_>,
) -> Result<Box<dyn Discretisation>, Error> {
    let comm = &problem.comm;
    Ok(match (problem.domain, layout) {
        (Domain::Voxels(grid), _) => {
            stopwatch.begin(ASSEMBLY);
            let part = comm.agree(GridPart::new(problem, grid, layout.clone()))?;
            let is_diagonal = !comm.any(!problem.known_alpha.is_diagonal());
            // A full tensor makes some links negative. Coarse spaces then need its elements.
            if options.needs_tetrahedra() || !(is_diagonal || layout.is_tiled()) {
                Box::new(comm.agree(Tetrahedral::of_grid(part, comm))?)
            } else {
                Box::new(Lattice::new(part, is_diagonal, options, comm))
            }
        }
        (Domain::Mesh(_), Layout::Boxes(_)) => unreachable!("only a grid gets boxes"),
        (Domain::Mesh(mesh), Layout::Labels(labels)) => {
            // Sorting by subdomain counts as partitioning.
            let sorted = SortedMesh::new(problem, mesh, labels);
            let tetrahedra = comm.agree(Tetrahedral::of_mesh(sorted, labels.placement(comm)))?;
            stopwatch.begin(ASSEMBLY);
            Box::new(tetrahedra)
        }
    })
}
