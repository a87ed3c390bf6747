//! What flows through the contacts between voxels.

use std::array::from_fn;

use rayon::prelude::*;

use super::grid::GridPart;
use super::{Geometry, Potential, SeamLink};
use crate::contacts::ContactSums;
use crate::layout::Layout;
use crate::{Comm, ElementId, NodeId};

impl GridPart {
    /// For `count` contacts. A face counts on the rank that has the cell before it.
    pub(super) fn sum_contacts(
        &self,
        comm: &Comm,
        count: usize,
        u: Potential<'_>,
    ) -> Vec<ContactSums> {
        let (own, none) = (self.field_cells(), || vec![ContactSums::default(); count]);
        let of_layer = |z: usize| {
            let mut sums = none();
            own.layer(z).places().for_each(|cell| self.add_faces_after(cell, u, &mut sums));
            sums
        };
        let (layers, mut sums): (Vec<_>, _) =
            (own.range(2).into_par_iter().map(of_layer).collect(), none());
        layers.iter().for_each(|layer| ContactSums::add_all(&mut sums, layer));
        // Under any other layout each rank has all cells.
        if let Layout::Boxes(_) = self.layout {
            comm.sum_each(bytemuck::cast_slice_mut(&mut sums));
        }
        sums
    }

    fn add_faces_after(&self, cell: [usize; 3], u: Potential<'_>, sums: &mut [ContactSums]) {
        let voxels = self.voxels();
        for axis in 0..3 {
            let next = self.period.beyond(cell, 2 * axis + 1);
            let crossing = self.cells.contains(next).then(|| voxels.crossing(cell, next));
            let Some(crossing) = crossing.flatten() else { continue };
            let ends = [cell, next].map(|cell| self.cells.index_of(cell));
            if !ends.iter().all(|&end| self.conducts(ElementId::new(end))) {
                continue;
            }
            let link = SeamLink {
                ends: ends.map(NodeId::new),
                shift: from_fn(|along| i8::from(along == axis && next[axis] == 0)),
                weight: voxels.weight_between(cell, next, axis),
            };
            let sign = if crossing.is_forward { 1.0 } else { -1.0 };
            let drop = sign * link.drop(link.ends.map(u.at), u.drop_along);
            sums[crossing.contact].add(
                voxels.face_area(axis),
                crossing.resistance,
                link.weight * drop,
                drop,
            );
        }
    }
}
