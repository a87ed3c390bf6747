//! u at the probes and on each side, and what passes through each contact.

use super::fields::Values;
use super::{System, density};
use crate::geometry::{Density, Potential};
use crate::network::{NO_VALUES, widen};
use crate::{ContactFlow, ElementId, Error, NodeId, Problem};

/// u on one side.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SideValues {
    pub(crate) min: f64,
    pub(crate) max: f64,
    pub(crate) mean: f64,
    pub(crate) area: f64,
}

impl System {
    /// u at each probe, or NaN in a piece that is left out.
    pub(crate) fn probe_values(&self, values: &Values) -> Vec<f64> {
        if self.probes.is_empty() {
            return Vec::new();
        }
        let mut sums = vec![[0.0; 2]; self.probes.len()];
        for (probe, [sum, found]) in self.probes.iter().zip(&mut sums) {
            for &(node, weight) in &probe.nodes {
                let Some(u) = self.owned_value(node, values) else { continue };
                *sum += weight * u;
                *found += 1.0;
            }
            for &(number, weight) in &probe.boundary_points {
                let point = &self.boundary.points[number];
                let Some(u) = self.owned_value(point.node(), values) else { continue };
                *sum += weight * (point.surface_value(values.boundary[number], u) - u);
            }
        }
        self.comm.sum_each(sums.as_flattened_mut());
        let probes = self.probes.iter().zip(sums);
        probes
            .map(
                |(probe, [sum, found])| {
                    if found as usize == probe.node_count { sum } else { f64::NAN }
                },
            )
            .collect()
    }

    /// u under each condition. Facets of pieces that are left out count in the area alone.
    pub(crate) fn side_values(&self, values: &Values) -> Vec<SideValues> {
        let (boundary, count) = (&self.boundary, self.boundary.kinds.len());
        let unfixed = boundary.unfixed_points().iter().zip(&values.boundary);
        let unfixed = unfixed.filter(|(point, _)| point.is_owned).map(|(point, &value)| {
            let u = self.owned_value(point.node(), values).map(|u| point.surface_value(value, u));
            (point.facet.condition, point.facet.share.area(), u)
        });
        let fixed = boundary.fixed_facets.iter();
        let fixed =
            fixed.map(|facet| (facet.condition, facet.area, Some(values.boundary[facet.point])));
        let (mut ranges, mut sums) = (vec![NO_VALUES; count], vec![[0.0; 3]; count]);
        for (condition, area, u) in unfixed.chain(fixed) {
            let [whole_area, solved_area, integral] = &mut sums[condition];
            *whole_area += area;
            if let Some(u) = u {
                *solved_area += area;
                *integral += area * u;
                ranges[condition] = widen(ranges[condition], [u; 2]);
            }
        }
        self.comm.sum_each(sums.as_flattened_mut());
        self.comm.merge_by_key(&Vec::from_iter(0..count as u64), &mut ranges, widen);
        let side = |([min, max], [area, solved_area, integral]): ([f64; 2], [f64; 3])| {
            if min <= max {
                SideValues { min, max, mean: (integral / solved_area).clamp(min, max), area }
            } else {
                SideValues { min: f64::NAN, max: f64::NAN, mean: f64::NAN, area }
            }
        };
        ranges.into_iter().zip(sums).map(side).collect()
    }

    pub(crate) fn contact_flows(
        &self,
        problem: &Problem<'_>,
        u: Potential<'_>,
    ) -> Result<Vec<ContactFlow>, Error> {
        let geometry = &*self.geometry;
        let sums = match &problem.split {
            None => geometry.label_contact_sums(&self.comm, u),
            Some(split) => {
                let f = density::source(problem, geometry);
                let rates = f.and_then(|f| Ok((f, density::reaction(problem, geometry)?)));
                let (f, c) = self.comm.agree(rates)?;
                let rates =
                    [f, c.unwrap_or(Density::Uniform(0.0))].map(|it| self.in_callers_order(it));
                let u = geometry.nodal_field(&geometry.field_points(), u);
                split.contact_sums(problem, &u, &|cell| rates.each_ref().map(|rate| rate.at(cell)))
            }
        };
        Ok(sums.into_iter().map(ContactFlow).collect())
    }

    fn in_callers_order(&self, density: Density) -> Density {
        let Density::ByCell(values) = density else { return density };
        let mut reordered = vec![0.0; self.geometry.field_cells().len()];
        for (cell, value) in ElementId::range(values.len()).zip(values) {
            reordered[self.geometry.original_cell(cell)] = value;
        }
        Density::ByCell(reordered)
    }

    /// u at a node, if it has one and this rank owns it.
    fn owned_value(&self, node: NodeId, values: &Values) -> Option<f64> {
        if let Some(unknown) = self.numbering.unknown_at(node) {
            return self.ownership.owns(unknown).then(|| values.x[unknown.index()]);
        }
        let fixed = self.boundary.fixed_at(node).filter(|fixed| fixed.is_owned)?;
        Some(values.boundary[fixed.point])
    }
}
