//! The ways from a geometry to its network and subdomains: as a lattice, or by tetrahedra.

mod adjusted;
mod joined;
pub(crate) mod lattice;
mod margin;
pub(crate) mod tetrahedra;

use std::sync::Arc;

use wirebasket_linalg::{Network, Operator};
use wirebasket_mesh::Numbering;
use wirebasket_schwarz::{Ownership, Placement};

use crate::geometry::Geometry;
use crate::{NodeId, Setting, UnknownId};

/// The nodes of a rank's fields at which only other ranks may know u.
#[derive(Clone)]
pub(crate) enum RemoteNodes {
    None,
    These(Vec<NodeId>),
    /// Any, since every rank holds the whole geometry.
    Any,
}

/// One rank's part of a discrete problem. Only set-up needs it: a solver keeps its geometry, which
/// has the boundary and the way back to fields, and drops the rest.
pub(crate) trait Discretisation: Sync {
    fn geometry(&self) -> Arc<dyn Geometry>;

    /// The subdomains that this rank knows of, and their ranks.
    fn placement(&self) -> &Placement;

    /// The network between all nodes that touch a conducting cell, and their numbering. On a
    /// periodic grid it still ends at the seam, and has rows for images and for their originals.
    fn assemble(&self) -> (Numbering, Network);

    /// The unknowns of each closed subdomain.
    fn closures(&self, numbering: &Numbering) -> Vec<Vec<UnknownId>>;

    /// Finds the interface, and lends `work` the setting that coarse spaces see. `ground` is the part
    /// of each unknown's that [`Self::assemble`] and the fixed nodes do not account for.
    fn lend_setting(
        &self,
        numbering: &Numbering,
        network: &Arc<Network>,
        ground: Option<&[f64]>,
        work: &mut dyn FnMut(&Setting<'_>),
    );

    /// What a solution must fetch, if there are several ranks.
    fn remote_nodes(&self) -> RemoteNodes;

    fn ownership(&self, numbering: &Numbering, network: &Network) -> Ownership {
        if self.placement().comm().size() == 1 {
            return Ownership::whole(network.size());
        }
        let closures = self.closures(numbering);
        Ownership::new(network, self.placement(), closures.iter().map(Vec::as_slice))
    }
}
