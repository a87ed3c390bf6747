//! Subdomains of any shape, as a label for each cell. Every rank computes them all.

use std::array::from_fn;
use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_mesh::{Lists, MeshError, bisect};
use wirebasket_schwarz::Placement;

use super::tiles;
use crate::{
    Comm, Domain, ElementId, Error, Options, Partition, Partitioner, Problem, SubdomainId,
    Subdomains, TetMesh, VoxelGrid, check_memory,
};

/// Ragged subdomains are factored one by one, which favours smaller ones than boxes in batches.
pub(crate) const UNKNOWNS_PER_SUBDOMAIN: usize = 400;

pub(crate) struct Labels {
    pub(crate) partition: Arc<Partition>,
    /// The first subdomain of each rank. Subdomains with close numbers are close in space.
    firsts: Vec<SubdomainId>,
    /// If the subdomains are tiles: equally many small parts of each, which order its elements.
    parts: Option<Arc<Partition>>,
}

impl Labels {
    pub(super) fn new(problem: &Problem<'_>, options: &Options) -> Result<Self, Error> {
        let partition = problem.comm.agree(Self::partition(problem, options))?;
        Ok(Self { firsts: balance(problem, &partition), partition, parts: None })
    }

    /// The tiles of the multigrid.
    pub(super) fn tiles(problem: &Problem<'_>, mesh: &TetMesh) -> Self {
        let count = tiles::count_on_a_mesh(mesh.points().len());
        let each = mesh.points().len().div_ceil(count * UNKNOWNS_PER_SUBDOMAIN);
        let parts = Partition::from_nodes(mesh, &bisect(mesh.points(), count * each), count * each);
        let tile_of = |part: &SubdomainId| SubdomainId::new(part.index() / each);
        let mut partition = Partition::new(parts.labels().par_iter().map(tile_of).collect());
        partition.pad_to(count);
        let firsts = balance(problem, &partition);
        Self { firsts, partition: Arc::new(partition), parts: Some(Arc::new(parts)) }
    }

    /// The tiles' parts as subdomains, on their tiles' ranks.
    pub(super) fn subdivided(&self) -> Self {
        let partition = Arc::clone(self.parts.as_ref().unwrap_or(&self.partition));
        let each = partition.subdomain_count().div_ceil(self.partition.subdomain_count());
        let firsts =
            self.firsts.iter().map(|first| SubdomainId::new(first.index() * each)).collect();
        Self { partition, firsts, parts: None }
    }

    pub(super) fn are_tiles(&self) -> bool {
        self.parts.is_some()
    }

    /// The elements of each subdomain's parts in turn. Each has equally many parts.
    pub(crate) fn elements_by_part(&self) -> Lists<ElementId> {
        self.parts.as_ref().unwrap_or(&self.partition).elements_by_subdomain()
    }

    fn partition(problem: &Problem<'_>, options: &Options) -> Result<Arc<Partition>, Error> {
        let count = |points: usize| match options.subdomains {
            Subdomains::Count(count) => count,
            _ => points.div_ceil(UNKNOWNS_PER_SUBDOMAIN),
        };
        Ok(match (problem.domain, &options.subdomains) {
            (domain, Subdomains::Given(partition)) => {
                check_length(partition, domain.cells().len())?;
                Arc::clone(partition)
            }
            (Domain::Mesh(mesh), &Subdomains::Boxes(counts)) => {
                Arc::new(Partition::boxes(mesh, counts))
            }
            (Domain::Mesh(mesh), _) => {
                Arc::new(of_mesh(mesh, count(mesh.points().len()), options.partitioner)?)
            }
            (Domain::Voxels(grid), _) => {
                Arc::new(of_grid(grid, count(grid.cells().len()), options.partitioner)?)
            }
        })
    }

    pub(crate) fn placement(&self, comm: &Comm) -> Placement {
        let count = self.partition.subdomain_count();
        Placement::new(comm, count, SubdomainId::range(count).collect(), |id| {
            self.firsts.partition_point(|&first| first <= id) - 1
        })
    }
}

pub(crate) fn check_length(partition: &Partition, needed: usize) -> Result<(), Error> {
    let given = partition.labels().len();
    if given == needed {
        Ok(())
    } else {
        Err(Error::WrongLength { what: "the partition", given, needed })
    }
}

fn of_mesh(mesh: &TetMesh, count: usize, partitioner: Partitioner) -> Result<Partition, MeshError> {
    /// Nodes are several times fewer than tetrahedra, but small parts of nodes may get no element.
    const LEAST_NODES: usize = 50;
    Ok(match partitioner {
        Partitioner::Metis => Partition::metis(mesh, count)?,
        _ if mesh.points().len() >= LEAST_NODES * count => {
            Partition::from_nodes(mesh, &bisect(mesh.points(), count), count)
        }
        _ => Partition::bisection(mesh, count),
    })
}

fn of_grid(grid: VoxelGrid, count: usize, partitioner: Partitioner) -> Result<Partition, Error> {
    const BYTES_PER_CELL: usize = 200;
    let cells = grid.cells();
    check_memory(BYTES_PER_CELL * cells.len())?;
    if partitioner == Partitioner::Bisection {
        let places: Vec<_> = cells.places().map(|cell| cell.map(|place| place as f64)).collect();
        return Ok(Partition::new(bisect(&places, count)));
    }
    let neighbours = |cell: [usize; 3]| {
        let steps = (0..3).flat_map(|axis| [(axis, -1), (axis, 1)]);
        let around = steps.map(move |(axis, step)| {
            from_fn(|along| cell[along].wrapping_add_signed(if along == axis { step } else { 0 }))
        });
        around.filter(|&other| cells.contains(other)).map(|other| cells.index_of(other) as u32)
    };
    let graph: Lists<u32> = cells.places().map(neighbours).collect();
    Ok(Partition::new(wirebasket_graph::partition(&graph, count).map_err(MeshError::from)?))
}

/// Runs of subdomains with about equally many conducting cells.
fn balance(problem: &Problem<'_>, partition: &Partition) -> Vec<SubdomainId> {
    let (comm, cells) = (&problem.comm, problem.known_cells);
    let mut firsts = vec![SubdomainId::new(0)];
    if comm.size() == 1 {
        return firsts;
    }
    let mut counts = vec![0_u32; partition.subdomain_count()];
    let labels = &partition.labels()[cells.start()[2] * cells.layer(0).len()..][..cells.len()];
    for (cell, label) in ElementId::range(cells.len()).zip(labels) {
        counts[label.index()] += u32::from(problem.known_alpha.conducts(cell));
    }
    let mut counts: Vec<f64> = counts.into_iter().map(f64::from).collect();
    comm.sum_each(&mut counts);
    let (share, mut passed) = (counts.iter().sum::<f64>() / comm.size() as f64, 0.0);
    for (subdomain, count) in counts.into_iter().enumerate() {
        if firsts.len() < comm.size() && passed + count / 2.0 > share * firsts.len() as f64 {
            firsts.push(SubdomainId::new(subdomain));
        }
        passed += count;
    }
    firsts
}
