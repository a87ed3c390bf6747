//! The ways from a geometry to its network and subdomains: as a lattice, or by tetrahedra.

mod adjusted;
mod joined;
pub(crate) mod lattice;
mod margin;
mod octet_numbering;
mod rows;
mod stored;
pub(crate) mod tetrahedra;

use std::sync::Arc;

pub(crate) use rows::{Kept, Rows};
pub(crate) use stored::{Stored, reordered};
use wirebasket_linalg::Network;
use wirebasket_mesh::Numbering;
use wirebasket_schwarz::{Ownership, Placement};

use crate::geometry::Geometry;
use crate::{Error, NodeId, Setting, UnknownId};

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
    fn assemble(&self) -> Result<(Rows, Stored), Error>;

    /// The unknowns of each closed subdomain.
    fn closures(&self, rows: &Rows) -> Vec<Vec<UnknownId>>;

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

    /// For each tile of the octets that it has assembled, its name if it is this rank's.
    fn tile_names(&self) -> &[Option<u64>] {
        &[]
    }

    fn ownership(&self, rows: &Rows, network: &Stored) -> Ownership {
        let placement = self.placement();
        if placement.comm().size() == 1 {
            return Ownership::whole(rows.len());
        }
        let mut closures = self.closures(rows);
        // Holes count for nothing in a sum. If this rank owns them, its rows lie in long runs.
        if let Some(own) = placement.own().next() {
            closures[own.index()]
                .extend(UnknownId::range(rows.len()).filter(|&row| rows.is_hole(row)));
        }
        let closures = closures.iter().map(Vec::as_slice);
        Ownership::with_neighbours(rows.len(), placement, closures, |row, neighbours| {
            network.for_each_link(row, |other, _| neighbours.push(other));
        })
    }
}
