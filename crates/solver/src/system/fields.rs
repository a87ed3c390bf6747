//! From unknowns to u at a rank's nodes, and from a caller's field back to unknowns.

use rayon::prelude::*;

use super::System;
use crate::discretisation::RemoteNodes;
use crate::error::require;
use crate::geometry::{Image, Potential};
use crate::{Axis, Error, NodeId, Point, Window};

/// All that u is made of.
pub(crate) struct Values {
    /// u at the unknowns.
    pub(crate) x: Vec<f64>,
    /// The condition's value at each point of the boundary.
    pub(crate) boundary: Vec<f64>,
    /// In the cell problem: the axis along which u drops by one over a period.
    pub(crate) drop_along: Option<Axis>,
}

/// A caller's field. NaN stands for no value.
pub(super) struct GivenField {
    pub(super) at_unknowns: Vec<f64>,
    /// Right at the fixed nodes that this rank owns.
    pub(super) at_fixed: Vec<f64>,
}

impl System {
    /// u at one of this rank's nodes, from what it knows itself. NaN if that is not enough.
    #[inline]
    pub(crate) fn value_at(&self, node: NodeId, values: &Values) -> f64 {
        let at_original = |node: NodeId| match self.numbering.unknown_at(node) {
            Some(unknown) if self.takes_part(unknown, values.drop_along) => {
                Some(values.x[unknown.index()])
            }
            Some(_) => Some(f64::NAN),
            None => self.boundary.fixed_at(node).map(|fixed| values.boundary[fixed.point]),
        };
        let at_image = || {
            let image = Image::at(self.geometry.images(), node)?;
            Some(image.value(at_original(image.original)?, values.drop_along))
        };
        at_original(node).or_else(at_image).unwrap_or(f64::NAN)
    }

    /// u at each of this rank's nodes, if its fields need values that only other ranks know.
    pub(crate) fn fetch_nodal_values(&self, values: &Values) -> Option<Vec<f64>> {
        let nodal = match &self.remote_nodes {
            RemoteNodes::None => return None,
            RemoteNodes::These(nodes) => self.nodal_values_right_at(nodes, values),
            RemoteNodes::Any => self.gather_nodal_values(values),
        };
        Some(self.with_images(nodal, values))
    }

    /// The mean of −α∇u in some of the caller's cells.
    pub(crate) fn flux_field(
        &self,
        cells: &Window,
        values: &Values,
        u: Potential<'_>,
    ) -> Vec<Point> {
        let mut inflows = self.boundary.face_inflows(&values.boundary, u.at);
        self.geometry.flux_field(cells, u, &mut inflows)
    }

    /// The same for ∫ α∇u·∇u.
    pub(crate) fn energy_field(
        &self,
        cells: &Window,
        values: &Values,
        u: Potential<'_>,
    ) -> Vec<f64> {
        let mut inflows = self.boundary.face_inflows(&values.boundary, u.at);
        self.geometry.energy_field(cells, u, &mut inflows)
    }

    /// Reads a field that is laid out as a solution's u. Errors call it `what`.
    pub(super) fn read_field(&self, what: &str, field: &[f64]) -> Result<GivenField, Error> {
        let read = || {
            require(!field.par_iter().any(|value| value.is_infinite()), || {
                format!("{what} has an infinite value\n  use NaN where there is none")
            })?;
            self.geometry.read_field(field).ok_or_else(|| {
                Error::Invalid(format!(
                    "{what} has {} values, which is not one for each node\n  lay it out as a solution's u",
                    field.len()
                ))
            })
        };
        let value_at = self.comm.agree(read())?;
        let mut at_unknowns = self.numbering.values(&value_at);
        let border = self.ownership.border();
        let keys: Vec<u64> = border.iter().map(|&unknown| self.key(unknown)).collect();
        let mut on_border: Vec<f64> =
            border.iter().map(|unknown| at_unknowns[unknown.index()]).collect();
        // `max` passes over NaN.
        self.comm.merge_by_key(&keys, &mut on_border, f64::max);
        border
            .iter()
            .zip(on_border)
            .for_each(|(unknown, value)| at_unknowns[unknown.index()] = value);
        let at_fixed = self.boundary.fixed.iter().map(|fixed| value_at(fixed.node)).collect();
        Ok(GivenField { at_unknowns, at_fixed })
    }

    fn without_images(&self, values: &Values) -> Vec<f64> {
        let mut nodal = self.numbering.at_nodes(|unknown| match unknown {
            Some(unknown) if self.takes_part(unknown, values.drop_along) => {
                values.x[unknown.index()]
            }
            _ => f64::NAN,
        });
        for fixed in &self.boundary.fixed {
            nodal[fixed.node.index()] = values.boundary[fixed.point];
        }
        nodal
    }

    fn with_images(&self, mut nodal: Vec<f64>, values: &Values) -> Vec<f64> {
        for image in self.geometry.images() {
            nodal[image.node.index()] =
                image.value(nodal[image.original.index()], values.drop_along);
        }
        nodal
    }

    fn nodal_values_right_at(&self, rim: &[NodeId], values: &Values) -> Vec<f64> {
        let mut nodal = self.without_images(values);
        let trusted = |&node: &NodeId| match self.numbering.unknown_at(node) {
            Some(unknown) if !self.ownership.is_complete(unknown) => f64::NAN,
            _ => nodal[node.index()],
        };
        let mut on_rim: Vec<f64> = rim.iter().map(trusted).collect();
        let keys: Vec<u64> = rim.iter().map(|&node| self.geometry.key(node)).collect();
        self.comm.merge_by_key(&keys, &mut on_rim, f64::max);
        rim.iter().zip(on_rim).for_each(|(node, value)| nodal[node.index()] = value);
        nodal
    }

    fn gather_nodal_values(&self, values: &Values) -> Vec<f64> {
        let mut nodal = self.without_images(values);
        let fixed = self.boundary.fixed.iter().filter(|fixed| fixed.is_owned);
        let free = self
            .owned()
            .filter(|&row| !self.numbering.is_hole(row))
            .map(|unknown| self.numbering.node_of(unknown));
        let pairs: Vec<[u64; 2]> = free
            .chain(fixed.map(|fixed| fixed.node))
            .map(|node| [node.index() as u64, nodal[node.index()].to_bits()])
            .collect();
        nodal.fill(f64::NAN);
        for [node, bits] in self.comm.gather(&pairs) {
            nodal[node as usize] = f64::from_bits(bits);
        }
        nodal
    }
}
