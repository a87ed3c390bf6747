//! The preconditioner alone, from the caller's own element matrices.

use std::sync::Arc;

use wirebasket_fem::assemble;
use wirebasket_interface::Topology;
use wirebasket_linalg::Network;
use wirebasket_mesh::{Connectivity, Numbering};
use wirebasket_schwarz::Placement;

use crate::error::require;
use crate::layout::{UNKNOWNS_PER_SUBDOMAIN, check_length};
use crate::network::{Decomposition, NetworkSolver, Pieces};
use crate::{
    Comm, ElementList, Error, NodeId, Operator, Options, Partition, Preconditioner, Setting,
    Subdomains, UnknownId,
};

/// The Schwarz preconditioner for a sum of element matrices, to apply in your own Krylov loop.
///
/// Its vectors have one entry for each node that is not fixed, in the nodes' order.
///
/// ```
/// use wirebasket_solver::{ElementList, ElementPreconditioner, NodeId, Options, Preconditioner};
///
/// let mut springs = ElementList::new(1001);
/// for left in 0..1000 {
///     springs.push(&[left, left + 1].map(NodeId::new), &[1.0, -1.0, -1.0, 1.0])?;
/// }
/// let preconditioner = ElementPreconditioner::new(&springs, &[NodeId::new(0)], &Options::default())?;
/// let mut stretch = vec![0.0; 1000];
/// preconditioner.apply(&[1.0; 1000], &mut stretch);
/// assert!((stretch[999] / 500_500.0 - 1.0).abs() < 1e-3);
/// # Ok::<(), wirebasket_solver::Error>(())
/// ```
pub struct ElementPreconditioner {
    solver: NetworkSolver,
    numbering: Numbering,
}

impl ElementPreconditioner {
    /// Sets it up for the matrix without the rows and columns of the `fixed` nodes, which must be
    /// positive definite. METIS finds the subdomains, unless the options give them.
    pub fn new(elements: &ElementList, fixed: &[NodeId], options: &Options) -> Result<Self, Error> {
        options.check()?;
        let mut free = vec![true; elements.node_count()];
        for node in fixed {
            require(node.index() < free.len(), || {
                format!("node {node} is fixed, but there are only {} nodes", free.len())
            })?;
            free[node.index()] = false;
        }
        let (numbering, whole) = (Numbering::new(&free), assemble(elements));
        let mut network = whole.restricted(numbering.unknowns());
        for row in UnknownId::range(free.len()).filter(|row| !free[row.index()]) {
            whole.for_each_link(row, |other, weight| {
                if let Some(other) = numbering.unknowns()[other.index()].some() {
                    network.add_ground(other, weight);
                }
            });
        }
        drop(whole);
        check_grounded(&network, &numbering)?;
        let partition = match &options.subdomains {
            Subdomains::Given(partition) => {
                check_length(partition, elements.element_count()).map(|()| Arc::clone(partition))?
            }
            Subdomains::Count(count) => Arc::new(Partition::metis(elements, *count)?),
            Subdomains::Automatic => {
                Arc::new(Partition::metis(elements, free.len().div_ceil(UNKNOWNS_PER_SUBDOMAIN))?)
            }
            Subdomains::Boxes(_) => {
                return Err(Error::Invalid(
                    "boxes need coordinates\n  give a number of subdomains, or a partition".into(),
                ));
            }
        };
        let (network, topology) =
            (Arc::new(network), Topology::new(elements, &partition, &numbering));
        let (interface, placement) =
            (topology.interface(), Placement::alone(partition.subdomain_count()));
        let setting =
            Setting::new(&network, &interface, &placement).with_elements(elements, &topology);
        let subdomains = Decomposition::Subdomains(&setting);
        let solver = NetworkSolver::new(&network, subdomains, options, &options.for_schwarz())?;
        Ok(Self { solver, numbering })
    }

    /// The node of each unknown.
    pub fn nodes(&self) -> &[NodeId] {
        self.numbering.nodes()
    }

    /// The assembled operator. It is applied to differences, so at high contrast it is more exact
    /// than an ordinary matrix.
    pub fn operator(&self) -> &dyn Operator {
        self.solver.network()
    }
}

impl Preconditioner for ElementPreconditioner {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        self.solver.preconditioner().apply(residual, correction);
    }

    fn apply_many(&self, residuals: &[&[f64]], corrections: &mut [&mut [f64]]) {
        self.solver.preconditioner().apply_many(residuals, corrections);
    }
}

/// A piece with no weight to the ground has the constant in its kernel.
fn check_grounded(network: &Network, numbering: &Numbering) -> Result<(), Error> {
    let (pieces, rows) = (Pieces::of_whole(network), UnknownId::range(network.size()));
    let grounded = rows.filter(|row| network.ground()[row.index()] != 0.0);
    let is_grounded = pieces.holding(&Comm::default(), grounded);
    pieces.by_row().try_for_each(|(row, piece)| {
        require(is_grounded[piece], || {
            format!("the matrix is singular: node {} is not joined to any fixed node\n  fix one node of its piece", numbering.node_of(row))
        })
    })
}
