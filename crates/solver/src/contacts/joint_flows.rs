//! What flows through a mesh's contacts.
//!
//! A link's weight times its jump would lose all digits as the resistance goes to zero. So each
//! sector of a joint is taken as a source behind its own tetrahedra's resistance, and that small
//! circuit is solved for the flows. For the exact u they are the same.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use wirebasket_fem::{ElementMatrices, ElementNetwork, Tetrahedra};

use super::split::{JointLink, RimFace, RimSide, Sector};
use super::{ContactSums, Joint, SplitMesh};
use crate::problem::Kind;
use crate::{ElementId, NodeId, Problem};

/// A ring of links without resistance leaves its flow open. This share of the sectors' settles it.
const SETTLING_SHARE: f64 = 1e-12;

/// What the boundary and point sources do at a node.
#[derive(Clone, Copy, Default)]
struct NodeLoad {
    is_fixed: bool,
    inflow: f64,
}

/// A sector, as its contacts see it.
struct Source {
    /// The u that it would take if nothing flowed through them.
    open: f64,
    resistance: f64,
}

struct Circuits<'a> {
    split: &'a SplitMesh,
    problem: &'a Problem<'a>,
    u: &'a [f64],
    rates: &'a (dyn Fn(ElementId) -> [f64; 2] + Sync),
    loads: FxHashMap<NodeId, NodeLoad>,
}

impl SplitMesh {
    /// `u` is at this mesh's nodes, and `rates` gives f and c in a conducting tetrahedron.
    pub(crate) fn contact_sums(
        &self,
        problem: &Problem<'_>,
        u: &[f64],
        rates: &(dyn Fn(ElementId) -> [f64; 2] + Sync),
    ) -> Vec<ContactSums> {
        let circuits =
            Circuits { split: self, problem, u, rates, loads: self.node_loads(problem, u) };
        let flows: Vec<Vec<f64>> =
            self.joints.par_iter().map(|joint| circuits.flows(joint)).collect();
        let mut sums = vec![ContactSums::default(); self.resistances.len()];
        for (joint, flows) in self.joints.iter().zip(flows) {
            for (&JointLink { sectors, contact, area, .. }, flow) in joint.links.iter().zip(flows) {
                let [first, second] = sectors.map(|sector| u[joint.sectors[sector].node.index()]);
                sums[contact].add(area, self.resistances[contact], flow, first - second);
            }
            for face in &joint.rim {
                sums[face.contact].add_at_rim(circuits.flow_at_rim(face));
            }
        }
        sums
    }

    fn node_loads(&self, problem: &Problem<'_>, u: &[f64]) -> FxHashMap<NodeId, NodeLoad> {
        let sectors = self.joints.iter().flat_map(|joint| &joint.sectors);
        let mut loads: FxHashMap<_, _> = sectors.map(|it| (it.node, NodeLoad::default())).collect();
        for &(nodes, condition) in &problem.sides.of_a_mesh {
            let (condition, shape) =
                (&problem.loads.conditions[condition], self.mesh.triangle(nodes));
            for node in nodes {
                let Some(load) = loads.get_mut(&node) else { continue };
                load.is_fixed |= condition.kind == Kind::Dirichlet;
                let per_area = match condition.kind {
                    Kind::Dirichlet => 0.0,
                    Kind::Flux => (condition.value)(shape.centroid()),
                    Kind::Robin { transfer } => {
                        transfer
                            * ((condition.value)(self.mesh.points()[node.index()])
                                - u[node.index()])
                    }
                };
                load.inflow += per_area * shape.area() / 3.0;
            }
        }
        for (stencil, source) in problem.source_stencils.iter().zip(&problem.loads.point_sources) {
            for share in &stencil.nodes {
                let load = loads.entry(NodeId::new(share.node));
                load.and_modify(|load| load.inflow += share.weight * source.inflow);
            }
        }
        loads
    }
}

impl Circuits<'_> {
    /// Through each of a joint's links.
    fn flows(&self, joint: &Joint) -> Vec<f64> {
        let sources: Vec<Source> =
            joint.sectors.iter().map(|sector| self.source(joint, sector)).collect();
        let resistance_of = |link: &JointLink| {
            let own: f64 = link.sectors.iter().map(|&sector| sources[sector].resistance).sum();
            (self.split.resistances[link.contact] / link.area).max(SETTLING_SHARE * own)
        };
        let carries = |&(_, link): &(usize, &JointLink)| {
            let ([first, second], resistance) = (link.sectors, resistance_of(link));
            let is_solved = sources[first].open.is_finite();
            first != second && is_solved && resistance > 0.0 && resistance.is_finite()
        };
        let (places, links): (Vec<usize>, Vec<&JointLink>) =
            joint.links.iter().enumerate().filter(carries).unzip();
        // Each link's equation: the drop between the open values is taken up along its path.
        let equation = |(row, link): (usize, &&JointLink)| {
            let drop_from = |other: &JointLink| {
                let outflow = |at: usize| {
                    f64::from(other.sectors[0] == at) - f64::from(other.sectors[1] == at)
                };
                let [first, second] = link.sectors.map(|at| outflow(at) * sources[at].resistance);
                first - second
            };
            let mut terms: Vec<f64> = links.iter().map(|other| drop_from(other)).collect();
            terms[row] += resistance_of(link);
            terms.push(sources[link.sectors[0]].open - sources[link.sectors[1]].open);
            terms
        };
        let mut flows = vec![0.0; joint.links.len()];
        let solved = eliminate(links.iter().enumerate().map(equation).collect());
        places.into_iter().zip(solved).for_each(|(place, flow)| flows[place] = flow);
        flows
    }

    /// A third of what leaves a tetrahedron through a face is the opposite corner's row times u.
    fn flow_at_rim(&self, face: &RimFace) -> f64 {
        let (mesh, mut matrix) = (&*self.split.mesh, ElementNetwork::default());
        let [first, second] = face.sides.map(|RimSide { element, apex }| {
            Tetrahedra::new(mesh, &self.problem.known_alpha).matrix(element, &mut matrix);
            let u = mesh.tetrahedra()[element.index()].map(|node| self.u[node.index()]);
            let others = (0..4).filter(|&other| other != apex);
            others.map(|other| matrix.weight(apex, other) * (u[apex] - u[other])).sum::<f64>()
        });
        face.crossing * (first - second) / 2.0
    }

    fn source(&self, joint: &Joint, sector: &Sector) -> Source {
        let (mesh, u, load) = (&*self.split.mesh, self.u, self.loads[&sector.node]);
        let own = u[sector.node.index()];
        if load.is_fixed {
            return Source { open: own, resistance: 0.0 };
        }
        let before = self.problem.loads.previous.as_ref().map(|before| before[sector.node.index()]);
        let stored = before.filter(|before| !before.is_nan()).unwrap_or(0.0);
        let sharers = joint.sectors.iter().filter(|other| other.node == sector.node).count();
        let (mut inflow, mut conductance) = (load.inflow / sharers as f64, 0.0);
        let (tetrahedra, mut matrix) =
            (Tetrahedra::new(mesh, &self.problem.known_alpha), ElementNetwork::default());
        for &element in &sector.elements {
            let (corners, [f, c]) = (mesh.tetrahedra()[element.index()], (self.rates)(element));
            let row = corners.iter().position(|&node| node == sector.node).expect("it is a corner");
            tetrahedra.matrix(element, &mut matrix);
            for other in (0..4).filter(|&other| other != row) {
                inflow += matrix.weight(row, other) * (u[corners[other].index()] - own);
                conductance += matrix.weight(row, other);
            }
            inflow += (f + c * (stored - own)) * mesh.tetrahedron(element).volume() / 4.0;
        }
        Source { open: own + inflow / conductance, resistance: 1.0 / conductance }
    }
}

/// Solves a few definite equations, each of which ends with its right-hand side.
fn eliminate(mut rows: Vec<Vec<f64>>) -> Vec<f64> {
    for pivot in 0..rows.len() {
        let chosen = rows[pivot].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(place, _)| place != pivot) {
            let factor = row[pivot] / chosen[pivot];
            row.iter_mut().zip(&chosen).for_each(|(entry, term)| *entry -= factor * term);
        }
    }
    rows.iter().enumerate().map(|(place, row)| row[rows.len()] / row[place]).collect()
}
