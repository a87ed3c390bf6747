//! Where the boundary conditions meet the network.

use std::cmp::Reverse;

use rayon::prelude::*;
use wirebasket_linalg::Operator;
use wirebasket_schwarz::Ownership;

use crate::discretisation::{Rows, Stored};
use crate::geometry::{Facet, Geometry};
use crate::problem::Kind;
use crate::{Error, Loads, NodeId, Point, Problem, UnknownId};

/// A place where a condition has a value.
pub(super) struct BoundaryPoint {
    pub(super) facet: Facet,
    pub(super) kind: Kind,
    pub(super) is_owned: bool,
    position: Point,
    /// Between its value and its node. Zero if the node takes that value, or there is no link.
    pub(super) weight: f64,
}

impl BoundaryPoint {
    fn new(facet: Facet, kind: Kind, is_owned: bool, geometry: &dyn Geometry) -> Self {
        let share = facet.share;
        let weight = match (kind, share.conductance()) {
            (Kind::Flux, _) | (Kind::Dirichlet, None) => 0.0,
            (Kind::Dirichlet, Some(half_cell)) => half_cell,
            (Kind::Robin { transfer }, None) => transfer * share.area(),
            (Kind::Robin { transfer }, Some(half_cell)) => {
                1.0 / (1.0 / half_cell + 1.0 / (transfer * share.area()))
            }
        };
        let is_at_node = kind != Kind::Flux && share.conductance().is_none();
        let position = if is_at_node { geometry.position(share.node()) } else { share.centre() };
        Self { facet, kind, is_owned, position, weight }
    }

    pub(super) fn node(&self) -> NodeId {
        self.facet.share.node()
    }

    /// How far u on the facet lies from u at the node toward the point's value, from 0 to 1.
    pub(super) fn pull(&self) -> f64 {
        self.facet.share.conductance().map_or(0.0, |half_cell| self.weight / half_cell)
    }

    /// u on the facet, given the point's value and u at its node.
    pub(super) fn surface_value(&self, value: f64, u: f64) -> f64 {
        match (self.kind, self.facet.share.conductance()) {
            (_, None) => u,
            (Kind::Dirichlet, _) => value,
            (Kind::Flux, Some(half_cell)) => u + value * self.facet.share.area() / half_cell,
            (Kind::Robin { .. }, _) => u + self.pull() * (value - u),
        }
    }
}

/// A node whose value is that of a boundary point.
pub(super) struct FixedNode {
    pub(super) node: NodeId,
    pub(super) point: usize,
    pub(super) is_owned: bool,
}

/// A Dirichlet condition's facet at a fixed node, which may have a later condition's value.
pub(super) struct FixedFacet {
    pub(super) condition: usize,
    pub(super) area: f64,
    pub(super) point: usize,
}

/// A link from an unknown to a boundary point's value. It is a part of the unknown's ground.
pub(super) struct Tie {
    pub(super) unknown: UnknownId,
    pub(super) point: usize,
    pub(super) weight: f64,
}

/// A link between two boundary points' values, from one end. Each is listed from both.
pub(super) struct FixedLink {
    pub(super) ends: [usize; 2],
    pub(super) weight: f64,
}

#[derive(Default)]
pub(super) struct Boundary {
    /// The kind of each condition.
    pub(super) kinds: Vec<Kind>,
    /// Those of the fixed nodes come last.
    pub(super) points: Vec<BoundaryPoint>,
    /// In ascending order.
    pub(super) fixed: Vec<FixedNode>,
    /// Those that this rank owns.
    pub(super) fixed_facets: Vec<FixedFacet>,
    pub(super) ties: Vec<Tie>,
    pub(super) fixed_links: Vec<FixedLink>,
}

impl Boundary {
    /// `rows` numbers the rows of `network`, which still has the fixed nodes in it.
    pub(super) fn new(
        problem: &Problem<'_>,
        geometry: &dyn Geometry,
        rows: &Rows,
        network: &Stored,
        ownership: &Ownership,
    ) -> Self {
        let kinds = problem.loads.conditions.iter().map(|condition| condition.kind).collect();
        let mut boundary = Self { kinds, ..Self::default() };
        // Facets of one condition at one node are joined as they come. A row's mark is one more than
        // the place of its last facet, and later one more than its place among the fixed nodes.
        let (mut fixing, mut marks) =
            (Vec::<(UnknownId, Facet)>::new(), vec![0_u32; network.size()]);
        geometry.for_each_facet(problem, &mut |facet| {
            let Some(row) = rows.unknown_at(facet.share.node()) else { return };
            let kind = boundary.kinds[facet.condition];
            if kind != Kind::Dirichlet || facet.share.conductance().is_some() {
                return boundary.points.push(BoundaryPoint::new(
                    facet,
                    kind,
                    ownership.owns(row),
                    geometry,
                ));
            }
            match marks[row.index()].checked_sub(1).map(|place| &mut fixing[place as usize].1) {
                Some(last) if last.condition == facet.condition => {
                    last.share = last.share.joined(&facet.share)
                }
                _ => {
                    fixing.push((row, facet));
                    marks[row.index()] = fixing.len() as u32;
                }
            }
        });
        fixing.par_sort_by_key(|(_, facet)| (facet.share.node(), Reverse(facet.condition)));
        for at_node in fixing.chunk_by(|a, b| a.0 == b.0) {
            let (point, (row, facet)) = (boundary.points.len(), at_node[0]);
            let is_owned = ownership.owns(row);
            boundary.points.push(BoundaryPoint::new(facet, Kind::Dirichlet, is_owned, geometry));
            boundary.fixed.push(FixedNode { node: facet.share.node(), point, is_owned });
            marks[row.index()] = boundary.fixed.len() as u32;
            boundary.fixed_facets.extend(at_node.iter().filter(|_| is_owned).map(|(_, facet)| {
                FixedFacet { condition: facet.condition, area: facet.share.area(), point }
            }));
        }
        (boundary.ties, boundary.fixed_links) = boundary.links(rows, network, ownership, &marks);
        boundary
    }

    fn links(
        &self,
        rows: &Rows,
        network: &Stored,
        ownership: &Ownership,
        marks: &[u32],
    ) -> (Vec<Tie>, Vec<FixedLink>) {
        let (mut ties, mut fixed_links) = (Vec::new(), Vec::new());
        let row_of =
            |node: NodeId| rows.unknown_at(node).expect("a point of the boundary has a row");
        let fixed_in =
            |row: UnknownId| Some(&self.fixed[marks[row.index()].checked_sub(1)? as usize]);
        let linked =
            self.unfixed_points().iter().enumerate().filter(|(_, point)| point.weight > 0.0);
        for (point, from) in linked {
            let (unknown, weight) = (row_of(from.node()), from.weight);
            match fixed_in(unknown) {
                Some(fixed) if fixed.is_owned => fixed_links.extend(
                    [[point, fixed.point], [fixed.point, point]]
                        .map(|ends| FixedLink { ends, weight }),
                ),
                None if ownership.is_complete(unknown) => ties.push(Tie { unknown, point, weight }),
                _ => {}
            }
        }
        for &FixedNode { node, point, is_owned } in &self.fixed {
            network.for_each_link(row_of(node), |unknown, weight| match fixed_in(unknown) {
                Some(other) if is_owned => {
                    fixed_links.push(FixedLink { ends: [point, other.point], weight })
                }
                None if ownership.is_complete(unknown) => ties.push(Tie { unknown, point, weight }),
                _ => {}
            });
        }
        (ties, fixed_links)
    }

    /// The points that do not give a node its value.
    pub(super) fn unfixed_points(&self) -> &[BoundaryPoint] {
        &self.points[..self.points.len() - self.fixed.len()]
    }

    pub(super) fn fixed_at(&self, node: NodeId) -> Option<&FixedNode> {
        self.fixed
            .binary_search_by_key(&node, |fixed| fixed.node)
            .ok()
            .map(|place| &self.fixed[place])
    }

    pub(super) fn fixed_rows(&self, rows: &Rows) -> impl Iterator<Item = UnknownId> {
        self.fixed.iter().filter_map(|fixed| rows.unknown_at(fixed.node))
    }

    /// The condition's value at each point: u, the inflow per area, or the ambient u.
    pub(super) fn values(&self, loads: &Loads<'_>) -> Result<Vec<f64>, Error> {
        let value = |point: &BoundaryPoint| {
            let condition = &loads.conditions[point.facet.condition];
            let not_finite = || Error::NotFinite {
                what: format!("the value on the side {}", condition.side),
                position: point.position,
            };
            Some((condition.value)(point.position))
                .filter(|value| value.is_finite())
                .ok_or_else(not_finite)
        };
        self.points.iter().map(value).collect()
    }

    /// The inflow per area through each facet that lies away from its node, given u at the nodes.
    pub(super) fn face_inflows(
        &self,
        values: &[f64],
        u: impl Fn(NodeId) -> f64,
    ) -> impl Iterator<Item = (Facet, f64)> {
        self.points.iter().zip(values).filter_map(move |(point, &value)| {
            let share = point.facet.share;
            share.conductance()?;
            let inflow = match point.kind {
                Kind::Flux => value,
                _ => point.weight * (value - u(share.node())) / share.area(),
            };
            Some((point.facet, inflow))
        })
    }
}
