//! Any conditions on both discretisations, from their definitions, solved with 32 digits.

use qd::Quad;
use wirebasket::{ElementId, Point, TetMesh, VoxelGrid};

use super::dense::dot;

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    Dirichlet(f64),
    Robin { transfer: f64, ambient: f64 },
    Flux(f64),
}

/// What is in one cell.
#[derive(Clone, Copy)]
pub struct Material {
    pub alpha: f64,
    pub reaction: f64,
    pub source: f64,
}

/// The conditions on xmin, xmax, ymin and so on. Where two meet, the later one wins.
pub type Sides = [Option<Condition>; 6];

/// A link from a node to a side's value.
struct Tie {
    node: usize,
    side: usize,
    weight: f64,
    value: f64,
}

struct Link {
    ends: [usize; 2],
    weight: f64,
}

pub struct Circuit {
    links: Vec<Link>,
    ties: Vec<Tie>,
    /// The side and the value of each fixed node.
    fixed: Vec<Option<(usize, f64)>>,
    reactions: Vec<Quad>,
    loads: Vec<Quad>,
    given_inflows: [f64; 6],
}

#[derive(Clone, Copy, Default)]
pub struct Flow {
    pub net: f64,
    pub gross: f64,
}

pub struct Exact {
    pub u: Vec<f64>,
    pub energy: f64,
    pub sides: [Flow; 6],
    pub absorbed: Flow,
}

fn wide(value: f64) -> Quad {
    Quad::from_f64(value)
}

impl Circuit {
    fn new(size: usize) -> Self {
        let (zeros, fixed) = (vec![Quad::ZERO; size], vec![None; size]);
        let (links, ties) = (Vec::new(), Vec::new());
        Self { links, ties, fixed, reactions: zeros.clone(), loads: zeros, given_inflows: [0.0; 6] }
    }

    fn lump(&mut self, node: usize, volume: f64, material: Material) {
        self.reactions[node] += wide(volume) * wide(material.reaction);
        self.loads[node] += wide(volume) * wide(material.source);
    }

    /// `inner` is the resistance from the node to the side.
    fn face(&mut self, node: usize, side: usize, condition: Condition, area: f64, inner: f64) {
        match condition {
            Condition::Dirichlet(value) if inner == 0.0 => {
                if self.fixed[node].is_none_or(|(other, _)| other < side) {
                    self.fixed[node] = Some((side, value));
                }
            }
            Condition::Dirichlet(value) => {
                self.ties.push(Tie { node, side, weight: 1.0 / inner, value })
            }
            Condition::Robin { transfer, ambient: value } => self.ties.push(Tie {
                node,
                side,
                weight: 1.0 / (inner + 1.0 / (transfer * area)),
                value,
            }),
            Condition::Flux(inflow) => {
                self.loads[node] += wide(inflow * area);
                self.given_inflows[side] += inflow * area;
            }
        }
    }

    pub fn cell_centred(grid: VoxelGrid, materials: &[Material], sides: &Sides) -> Self {
        let (cells, spacing) = (grid.cells(), grid.spacing());
        let (mut circuit, volume) = (Self::new(cells.len()), spacing.iter().product::<f64>());
        let half = |cell: usize, axis: usize| {
            spacing[axis].powi(2) / (2.0 * volume * materials[cell].alpha)
        };
        for (cell, place) in cells.places().enumerate() {
            circuit.lump(cell, volume, materials[cell]);
            for axis in 0..3 {
                let next = std::array::from_fn(|along| place[along] + usize::from(along == axis));
                if cells.contains(next) {
                    let ends = [cell, cells.index_of(next)];
                    circuit.links.push(Link {
                        ends,
                        weight: 1.0 / (half(cell, axis) + half(ends[1], axis)),
                    });
                }
                for (side, end) in (2 * axis..).zip([0, grid.shape()[axis] - 1]) {
                    if let Some(condition) = sides[side].filter(|_| place[axis] == end) {
                        circuit.face(
                            cell,
                            side,
                            condition,
                            volume / spacing[axis],
                            half(cell, axis),
                        );
                    }
                }
            }
        }
        circuit
    }

    /// `materials` has one for every `each` tetrahedra in turn.
    pub fn p1(mesh: &TetMesh, materials: &[Material], each: usize, sides: &Sides) -> Self {
        let (mut circuit, points, bounds) =
            (Self::new(mesh.points().len()), mesh.points(), mesh.bounds());
        for (element, nodes) in mesh.tetrahedra().iter().enumerate() {
            let (shape, material) =
                (mesh.tetrahedron(ElementId::new(element)), materials[element / each]);
            let (nodes, gradients, volume) =
                (nodes.map(|node| node.index()), shape.gradients(), shape.volume());
            let length = |vector: Point| dot(&vector, &vector).sqrt();
            for a in 0..4 {
                circuit.lump(nodes[a], volume / 4.0, material);
                for b in 0..a {
                    let cosine = dot(&gradients[a], &gradients[b]);
                    if cosine.abs() > 1e-13 * length(gradients[a]) * length(gradients[b]) {
                        let weight = -material.alpha * volume * cosine;
                        circuit.links.push(Link { ends: [nodes[a], nodes[b]], weight });
                    }
                }
                // The triangle opposite node a.
                let corners = || (0..4).filter(|&b| b != a).map(|b| nodes[b]);
                for (side, condition) in
                    sides.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)?)))
                {
                    let plane = [bounds.min(), bounds.max()][side % 2][side / 2];
                    if corners().all(|node| points[node][side / 2] == plane) {
                        let third = volume * length(gradients[a]);
                        corners().for_each(|node| circuit.face(node, side, condition, third, 0.0));
                    }
                }
            }
        }
        circuit
    }

    /// By elimination within the band. Each pivot is a sum of weights, so none cancels.
    fn potentials(&self) -> Vec<Quad> {
        let band =
            self.links.iter().map(|link| link.ends[0].abs_diff(link.ends[1])).max().unwrap_or(0);
        let (size, mut ground, mut loads) =
            (self.loads.len(), self.reactions.clone(), self.loads.clone());
        // The link from a node to the one so many places later.
        let mut later = vec![vec![Quad::ZERO; band + 1]; size];
        let mut tie = |node: usize, weight: f64, value: f64| {
            ground[node] += wide(weight);
            loads[node] += wide(weight) * wide(value);
        };
        self.ties.iter().for_each(|it| tie(it.node, it.weight, it.value));
        for &Link { ends: [a, b], weight } in &self.links {
            match (self.fixed[a], self.fixed[b]) {
                (None, None) => later[a.min(b)][a.abs_diff(b)] += wide(weight),
                (Some((_, value)), _) => tie(b, weight, value),
                (_, Some((_, value))) => tie(a, weight, value),
            }
        }
        let free = || (0..size).filter(|&node| self.fixed[node].is_none());
        let steps =
            |links: &[Quad]| (1..=band).filter(|&step| links[step].0 != 0.0).collect::<Vec<_>>();
        for node in free() {
            let (links, steps) = (later[node].clone(), steps(&later[node]));
            let pivot = steps.iter().fold(ground[node], |sum, &step| sum + links[step]);
            let (own_ground, own_load) = (ground[node], loads[node]);
            for (place, &step) in steps.iter().enumerate() {
                let share = links[step] / pivot;
                ground[node + step] += share * own_ground;
                loads[node + step] += share * own_load;
                for &further in &steps[place + 1..] {
                    later[node + step][further - step] += share * links[further];
                }
            }
            later[node][0] = pivot;
        }
        let mut u: Vec<Quad> =
            self.fixed.iter().map(|fixed| wide(fixed.map_or(0.0, |it| it.1))).collect();
        for node in free().rev() {
            let pulls =
                steps(&later[node]).into_iter().map(|step| later[node][step] * u[node + step]);
            u[node] = pulls.fold(loads[node], |sum, pull| sum + pull) / later[node][0];
        }
        u
    }

    pub fn solve(&self) -> Exact {
        let u = self.potentials();
        let (mut nets, mut sides) = (self.given_inflows.map(wide), [Flow::default(); 6]);
        let mut enter = |side: usize, flow: Quad| {
            nets[side] += flow;
            sides[side].gross += flow.0.abs();
        };
        let taken_up: Vec<Quad> = u.iter().zip(&self.reactions).map(|(&u, &c)| c * u).collect();
        let mut energy: f64 = taken_up.iter().zip(&u).map(|(taken, u)| taken.0 * u.0).sum();
        let mut outflows: Vec<Quad> =
            taken_up.iter().zip(&self.loads).map(|(&c, &f)| c - f).collect();
        for &Link { ends: [a, b], weight } in &self.links {
            energy += weight * (u[a] - u[b]).0.powi(2);
            outflows[a] += wide(weight) * (u[a] - u[b]);
            outflows[b] -= wide(weight) * (u[a] - u[b]);
        }
        for &Tie { node, side, weight, value } in &self.ties {
            let drop = wide(value) - u[node];
            energy += weight * drop.0.powi(2);
            outflows[node] -= wide(weight) * drop;
            enter(side, wide(weight) * drop);
        }
        for (fixed, outflow) in self.fixed.iter().zip(outflows) {
            if let Some((side, _)) = fixed {
                enter(*side, outflow);
            }
        }
        sides.iter_mut().zip(nets).for_each(|(side, net)| side.net = net.0);
        let absorbed = Flow {
            net: taken_up.iter().fold(Quad::ZERO, |sum, &taken| sum + taken).0,
            gross: taken_up.iter().map(|taken| taken.0.abs()).sum(),
        };
        Exact { u: u.iter().map(|u| u.0).collect(), energy, sides, absorbed }
    }
}
