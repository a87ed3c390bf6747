//! How a problem is cut into subdomains, and how those are spread over ranks.

mod box_shape;
mod boxes;
mod bricks;
mod cuts;
mod labels;
mod tiles;

use std::sync::Arc;

pub(crate) use boxes::Boxes;
pub(crate) use labels::{Labels, UNKNOWNS_PER_SUBDOMAIN, check_length};

use wirebasket_schwarz::Placement;

use crate::{
    Comm, Domain, Error, Options, Partitioner, Problem, SubdomainId, Subdomains, VoxelGrid, Window,
};

/// It covers all cells, conducting or not, so it serves any α on the same domain.
#[derive(Clone)]
pub(crate) enum Layout {
    Boxes(Arc<Boxes>),
    Labels(Arc<Labels>),
}

impl Layout {
    /// Only a grid gets boxes.
    pub(crate) fn new(problem: &Problem<'_>, options: &Options) -> Result<Self, Error> {
        let labels = || Labels::new(problem, options).map(Arc::new).map(Self::Labels);
        let is_tiled = tiles::are_wanted(problem, options);
        let grid = match problem.domain {
            Domain::Mesh(mesh) if is_tiled => {
                return Ok(Self::Labels(Arc::new(Labels::tiles(problem, mesh))));
            }
            Domain::Mesh(_) => return labels(),
            Domain::Voxels(grid) => grid,
        };
        let boxes = match options.subdomains {
            _ if options.partitioner == Partitioner::Metis => None,
            Subdomains::Automatic if is_tiled => Some(Boxes::tiles(problem, grid)),
            Subdomains::Automatic => Some(Boxes::automatic(problem, grid)),
            Subdomains::Boxes(counts) => Some(Boxes::equal(problem, grid, counts)),
            Subdomains::Count(count) => box_shape::factors(count, grid.shape())
                .map(|counts| Boxes::equal(problem, grid, counts)),
            Subdomains::Given(_) => None,
        };
        boxes.map_or_else(labels, |boxes| Ok(Self::Boxes(Arc::new(boxes))))
    }

    /// Its tiles, cut into the Schwarz method's subdomains. Each rank keeps its cells.
    pub(crate) fn subdivided(&self, problem: &Problem<'_>) -> Self {
        match (self, problem.domain) {
            (Self::Boxes(boxes), Domain::Voxels(grid)) => {
                Self::Boxes(Arc::new(boxes.subdivided(problem, grid)))
            }
            (Self::Labels(labels), _) => Self::Labels(Arc::new(labels.subdivided())),
            (Self::Boxes(_), _) => unreachable!("only a grid gets boxes"),
        }
    }

    /// Whether its subdomains are the tiles of a multigrid.
    pub(crate) fn is_tiled(&self) -> bool {
        match self {
            Self::Boxes(boxes) => boxes.are_tiles,
            Self::Labels(labels) => labels.are_tiles(),
        }
    }

    /// The cells whose fields this rank gives.
    pub(crate) fn own_cells(&self, comm: &Comm, grid: VoxelGrid) -> Window {
        match self {
            Self::Boxes(boxes) => boxes.own_cells(comm, grid),
            Self::Labels(_) => grid.cells(),
        }
    }

    /// The subdomains that a rank with these `cells` knows of, and their ranks.
    pub(crate) fn placement(&self, comm: &Comm, cells: &Window) -> Placement {
        match self {
            Self::Boxes(boxes) => boxes.placement(comm, cells),
            Self::Labels(labels) => labels.placement(comm),
        }
    }

    /// The subdomain of one of the domain's `cells`.
    pub(crate) fn subdomain_of(&self, cells: Window, cell: [usize; 3]) -> SubdomainId {
        match self {
            Self::Boxes(boxes) => boxes.cuts.subdomain_of(cell),
            Self::Labels(labels) => labels.partition.labels()[cells.index_of(cell)],
        }
    }
}
