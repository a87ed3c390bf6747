//! Sources and fluxes, integrated against each node's function.

use rustc_hash::FxHashMap;

use super::boundary::Boundary;
use super::density;
use super::sample::Sample;
use crate::discretisation::Rows;
use crate::geometry::{Density, Geometry, NodalFunction};
use crate::problem::Kind;
use crate::{Error, NodeId, Problem};

pub(super) struct NodalLoads<'a> {
    /// Unless it is zero.
    source: Option<NodalFunction<'a>>,
    inflows: FxHashMap<NodeId, f64>,
    /// The condition's value at each point of the boundary.
    pub(super) boundary_values: Vec<f64>,
    /// For each condition, what this rank's point sources lose through it before they reach a node.
    pub(super) bypasses: Vec<f64>,
}

impl<'a> NodalLoads<'a> {
    pub(super) fn new(
        problem: &Problem<'_>,
        geometry: &'a dyn Geometry,
        boundary: &Boundary,
    ) -> Result<Self, Error> {
        let boundary_values = boundary.values(&problem.loads)?;
        let mut inflows = FxHashMap::default();
        for (point, value) in boundary.points.iter().zip(&boundary_values) {
            if point.kind == Kind::Flux {
                *inflows.entry(point.node()).or_default() += value * point.facet.share.area();
            }
        }
        let mut bypasses = vec![0.0; problem.loads.conditions.len()];
        let samples = Sample::all(&problem.source_stencils, geometry, boundary);
        for (sample, source) in samples.iter().zip(&problem.loads.point_sources) {
            for &(node, weight) in &sample.nodes {
                *inflows.entry(node).or_default() += weight * source.inflow;
            }
            for &(point, weight) in &sample.boundary_points {
                let point = &boundary.points[point];
                let lost = weight * point.pull() * source.inflow;
                *inflows.entry(point.node()).or_default() -= lost;
                bypasses[point.facet.condition] += if point.is_owned { lost } else { 0.0 };
            }
        }
        let source = match density::source(problem, geometry)? {
            Density::Uniform(0.0) => None,
            source => Some(geometry.integrate(source)),
        };
        Ok(Self { source, inflows, boundary_values, bypasses })
    }

    /// Fails where [`Self::new`] would, without the cost of integrating.
    pub(super) fn check(
        problem: &Problem<'_>,
        geometry: &dyn Geometry,
        boundary: &Boundary,
    ) -> Result<(), Error> {
        boundary.values(&problem.loads)?;
        density::source(problem, geometry).map(drop)
    }

    pub(super) fn at(&self, node: NodeId) -> f64 {
        self.source.as_ref().map_or(0.0, |source| source(node))
            + self.inflows.get(&node).unwrap_or(&0.0)
    }

    /// Without a source, most of its pages are never written, and so take no memory.
    pub(super) fn at_rows(&self, rows: &Rows) -> Vec<f64> {
        let mut b = self
            .source
            .as_ref()
            .map_or_else(|| vec![0.0; rows.len()], |source| rows.values(source));
        for (&node, inflow) in &self.inflows {
            if let Some(row) = rows.unknown_at(node) {
                b[row.index()] += inflow;
            }
        }
        b
    }
}
