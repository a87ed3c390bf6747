//! The cells and nodes that one rank holds, and the way from them back to the caller's fields.

pub(crate) mod grid;
mod grid_contacts;
pub(crate) mod mesh;
mod period;

use wirebasket_fem::BoundaryShare;

pub(crate) use period::{Image, Period, SeamLink};

use crate::contacts::ContactSums;
use crate::{Axis, CellField, Comm, ElementId, NodeId, Point, Problem, SubdomainId, Window};

/// The layers of cells that a rank holds around its own. One completes its rows. The second tells
/// which subdomains share each neighbour, which the paper's edges and vertices need.
pub(crate) const MARGIN: usize = 2;

/// The part of a boundary face that falls to one node.
#[derive(Clone, Copy)]
pub(crate) struct Facet {
    pub(crate) share: BoundaryShare,
    /// The number of the condition that holds on it.
    pub(crate) condition: usize,
    /// Which of a voxel's faces it is on, by place in [`Side::OF_A_BOX`](crate::Side::OF_A_BOX).
    pub(crate) voxel_face: Option<usize>,
}

/// A quantity per volume.
pub(crate) enum Density {
    Uniform(f64),
    /// On each cell that the rank holds.
    ByCell(Vec<f64>),
}

impl Density {
    pub(crate) fn at(&self, cell: ElementId) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::ByCell(values) => values[cell.index()],
        }
    }
}

/// A value at each node.
pub(crate) type NodalFunction<'a> = Box<dyn Fn(NodeId) -> f64 + Sync + 'a>;

/// A solution, as a geometry reads it.
#[derive(Clone, Copy)]
pub(crate) struct Potential<'a> {
    /// u at a node, or NaN where it is not known.
    pub(crate) at: &'a (dyn Fn(NodeId) -> f64 + Sync),
    /// In the cell problem: the axis along which u drops by one over a period.
    pub(crate) drop_along: Option<Axis>,
}

/// What a solver and its solutions keep of the domain. Cells and nodes have this rank's numbers.
pub(crate) trait Geometry: Send + Sync {
    fn position(&self, node: NodeId) -> Point;

    /// A node's name on all ranks.
    fn key(&self, node: NodeId) -> u64;

    /// This rank's node for one of the caller's, if it holds that.
    fn node_for(&self, original: usize) -> Option<NodeId>;

    /// The nodes that repeat others, in ascending order.
    fn images(&self) -> &[Image] {
        &[]
    }

    /// The links across periodic sides that reach no image.
    fn links_without_images(&self) -> Vec<SeamLink<NodeId>> {
        Vec::new()
    }

    /// The window of the caller's cells that this rank's lie in.
    fn held_cells(&self) -> Window;

    fn cell_count(&self) -> usize;

    fn cell_centre(&self, cell: ElementId) -> Point;

    /// A cell's number in the caller's grid or mesh.
    fn original_cell(&self, cell: ElementId) -> usize;

    fn conducts(&self, cell: ElementId) -> bool;

    /// Visits each facet that has a condition.
    fn for_each_facet(&self, problem: &Problem<'_>, visit: &mut dyn FnMut(Facet));

    /// ∫ f φ for each node's function φ.
    fn integrate(&self, f: Density) -> NodalFunction<'_>;

    /// The caller's cells that the fields below cover.
    fn field_cells(&self) -> Window;

    /// The caller's nodes that they cover. A mesh's are in one line.
    fn field_points(&self) -> Window;

    /// u at some of those.
    fn nodal_field(&self, points: &Window, u: Potential<'_>) -> Vec<f64>;

    /// The reverse, for a field on these cells or on all. It is NaN at nodes that it does not cover.
    /// None if its length fits neither.
    fn read_field<'a>(&'a self, field: &'a [f64]) -> Option<NodalFunction<'a>>;

    /// The mean of −α∇u in each of some cells, given the inflow per area through each facet that
    /// lies away from its node. It is zero where u is not known.
    fn flux_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<Point>;

    /// The same for ∫ α∇u·∇u.
    fn energy_field(
        &self,
        cells: &Window,
        u: Potential<'_>,
        inflows: &mut dyn Iterator<Item = (Facet, f64)>,
    ) -> Vec<f64>;

    /// What passes through each contact between voxels, on all ranks.
    fn label_contact_sums(&self, _: &Comm, _: Potential<'_>) -> Vec<ContactSums> {
        Vec::new()
    }

    fn alpha_field(&self, cells: &Window) -> CellField;

    fn subdomain_field(&self, cells: &Window) -> Vec<SubdomainId>;
}

/// No flux where it is not known.
fn zero_if_unknown(flux: Point) -> Point {
    flux.map(|part| if part.is_nan() { 0.0 } else { part })
}
