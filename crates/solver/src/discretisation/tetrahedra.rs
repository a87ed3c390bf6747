//! Linear elements on a mesh, or on a grid whose voxels are cut into tetrahedra.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_fem::{Tetrahedra, assemble};
use wirebasket_interface::Topology;
use wirebasket_linalg::{Network, Operator};
use wirebasket_mesh::{Connectivity, Numbering};
use wirebasket_schwarz::Placement;

use super::adjusted::{Adjusted, Folded, Originals, Rewired};
use super::joined::{Bundles, Joined};
use super::margin::with_margin;
use super::{Discretisation, RemoteNodes, Rows, Stored};
use crate::geometry::grid::GridPart;
use crate::geometry::mesh::SortedMesh;
use crate::geometry::{Geometry, Image, MARGIN};
use crate::layout::Layout;
use crate::{
    CellField, Comm, ElementId, Error, Partition, Scheme, SchwarzError, Setting, SubdomainId,
    TetMesh, UnknownId, VoxelGrid, check_memory,
};

/// About the least memory that a solve takes, for refusing early.
const BYTES_PER_TETRAHEDRON: usize = 130;

/// The tetrahedra that one rank works on. Their nodes are the geometry's.
pub(crate) struct Tetrahedral {
    geometry: Arc<dyn Geometry>,
    placement: Placement,
    elements: Elements,
    remote_nodes: RemoteNodes,
}

struct Elements {
    mesh: Arc<TetMesh>,
    alpha: Arc<CellField>,
    partition: Partition,
    rewired: Option<Rewired>,
    uses_all_nodes: bool,
}

impl Tetrahedral {
    pub(crate) fn of_mesh(sorted: SortedMesh, placement: Placement) -> Result<Self, Error> {
        let ranks = placement.comm().size();
        check_memory(BYTES_PER_TETRAHEDRON * sorted.mesh.element_count() / ranks)?;
        let labels = sorted.labels();
        let bundles = (sorted.split.as_ref()).map(|split| {
            Bundles::new(&split.joints, sorted.renumbered(), sorted.mesh.node_count())
        });
        let mut elements = if ranks > 1 {
            let firsts = Originals(bundles.as_ref().map(Bundles::firsts).unwrap_or_default());
            let label = |element: ElementId| labels[element.index()];
            Elements::of_rank(&sorted.mesh, &sorted.alpha, &firsts, &placement, label)
        } else {
            let (mesh, alpha) = (Arc::clone(&sorted.mesh), Arc::clone(&sorted.alpha));
            Elements {
                mesh,
                alpha,
                partition: Partition::new(labels),
                rewired: None,
                uses_all_nodes: true,
            }
        };
        elements.rewired = bundles.map(|it| Rewired::Joined(Joined::new(&elements.mesh, it)));
        Ok(Self::new(Arc::new(sorted), placement, elements, RemoteNodes::Any))
    }

    pub(crate) fn of_grid(part: GridPart, comm: &Comm) -> Result<Self, Error> {
        const PER_CELL: usize = VoxelGrid::CELL_TETRAHEDRA.len();
        if part.scheme != Scheme::P1 {
            return Err(SchwarzError::NeedsTetrahedra.into());
        }
        check_memory(BYTES_PER_TETRAHEDRON * PER_CELL * part.cells.len())?;
        let placement = part.layout.placement(comm, &part.cells);
        let mesh = part.grid.tetrahedra_in(&part.cells)?;
        let cell_of = |element: ElementId| ElementId::new(element.index() / PER_CELL);
        let alpha = part.alpha.select(mesh.element_count(), cell_of);
        let label = |cell: usize| {
            let place = part.cells.place_of(cell);
            placement.local_id(part.layout.subdomain_of(part.grid.cells(), place))
        };
        let labels: Vec<SubdomainId> = (0..part.cells.len()).into_par_iter().map(label).collect();
        let originals = Originals::new(mesh.node_count(), part.images());
        let mut elements = Elements::of_rank(&mesh, &alpha, &originals, &placement, |element| {
            labels[cell_of(element).index()]
        });
        elements.rewired = Folded::new(&elements.mesh, &originals).map(Rewired::Folded);
        let remote_nodes = match part.layout {
            // Where a rank's own cells are holes, a node may belong to others' tetrahedra only.
            Layout::Boxes(_) => RemoteNodes::These(part.rim()),
            Layout::Labels(_) => RemoteNodes::Any,
        };
        Ok(Self::new(Arc::new(part), placement, elements, remote_nodes))
    }

    fn new(
        geometry: Arc<dyn Geometry>,
        placement: Placement,
        mut elements: Elements,
        remote_nodes: RemoteNodes,
    ) -> Self {
        elements.partition.pad_to(placement.known_count());
        Self { geometry, placement, elements, remote_nodes }
    }

    fn tetrahedra(&self) -> Tetrahedra<'_> {
        Tetrahedra::new(&self.elements.mesh, &self.elements.alpha)
    }

    fn topology<'a>(&'a self, numbering: &'a Numbering) -> Topology<'a> {
        let Elements { mesh, partition, rewired, .. } = &self.elements;
        match rewired {
            Some(rewired) => Topology::new(rewired.connectivity(), partition, numbering),
            None => Topology::new(&**mesh, partition, numbering),
        }
    }
}

impl Elements {
    /// The conducting tetrahedra of this rank's subdomains, and the margin around them.
    fn of_rank(
        mesh: &TetMesh,
        alpha: &CellField,
        originals: &Originals,
        placement: &Placement,
        label: impl Fn(ElementId) -> SubdomainId + Sync,
    ) -> Self {
        let is_own: Vec<bool> =
            SubdomainId::range(placement.known_count()).map(|id| placement.is_own(id)).collect();
        let is_own = |element| alpha.conducts(element) && is_own[label(element).index()];
        let layers = if placement.comm().size() > 1 { MARGIN } else { 0 };
        let elements = with_margin(mesh, alpha, originals, is_own, layers);
        let mesh = mesh.subset(&elements);
        Self {
            rewired: None,
            uses_all_nodes: false,
            mesh: Arc::new(mesh),
            alpha: Arc::new(alpha.select(elements.len(), |element| elements[element.index()])),
            partition: Partition::new(elements.par_iter().map(|&element| label(element)).collect()),
        }
    }
}

impl Discretisation for Tetrahedral {
    fn geometry(&self) -> Arc<dyn Geometry> {
        Arc::clone(&self.geometry)
    }

    fn placement(&self) -> &Placement {
        &self.placement
    }

    fn assemble(&self) -> Result<(Rows, Stored), Error> {
        let Elements { mesh, uses_all_nodes, rewired, .. } = &self.elements;
        let mut used = match rewired {
            _ if *uses_all_nodes => vec![true; mesh.node_count()],
            Some(Rewired::Joined(joined)) => joined.used_nodes(),
            _ => mesh.used_nodes(),
        };
        Image::mark_originals(self.geometry.images(), &mut used);
        let used = Numbering::new(&used);
        let mut network = match rewired {
            Some(joined @ Rewired::Joined(_)) => {
                assemble(&Adjusted::without_ground(self.tetrahedra(), joined))
            }
            _ => assemble(&self.tetrahedra()),
        };
        if used.nodes().len() != network.size() {
            network.restrict(used.unknowns());
        }
        Ok((Rows::InOrder(used), Stored::General(Arc::new(network))))
    }

    fn closures(&self, rows: &Rows) -> Vec<Vec<UnknownId>> {
        self.topology(rows.plain()).closures()
    }

    fn lend_setting(
        &self,
        numbering: &Numbering,
        network: &Arc<Network>,
        ground: Option<&[f64]>,
        work: &mut dyn FnMut(&Setting<'_>),
    ) {
        let (tetrahedra, topology) = (self.tetrahedra(), self.topology(numbering));
        let key = |unknown| self.geometry.key(numbering.node_of(unknown));
        let interface = topology.interface();
        let setting = Setting::new(network, &interface, &self.placement)
            .with_keys(&key)
            .with_tetrahedra(&tetrahedra, &topology);
        match Adjusted::new(tetrahedra, self.elements.rewired.as_ref(), &topology, ground) {
            Some(adjusted) => work(&setting.with_elements(&adjusted, &topology)),
            None => work(&setting),
        }
    }

    fn remote_nodes(&self) -> RemoteNodes {
        self.remote_nodes.clone()
    }
}
