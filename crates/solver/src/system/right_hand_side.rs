//! The right-hand side for one set of loads, and the energy of a solution for it.

use rayon::prelude::*;
use wirebasket_linalg::Operator;

use super::System;
use super::boundary::Tie;
use super::nodal_loads::NodalLoads;
use super::reaction::Reaction;
use super::seam::CellIterate;
use crate::network::{Anchor, Load, NetLoad, NullSpace, ResidualOf, widen};
use crate::problem::{Kind, PerVolume};
use crate::{Axis, Error, Problem, Stop, UnknownId};

/// The net load of a floating piece that counts as quadrature error, as a share of the gross load.
/// A source that varies is sampled once in each cell, so it is allowed more.
const IMBALANCE_OF_CONSTANTS: f64 = 1e-3;
const IMBALANCE_OF_SAMPLES: f64 = 2e-2;

/// What a reaction leaves of a load that it balances is rounding, up to this share.
const ROUNDING_OF_A_LOAD: f64 = 4.0 * f64::EPSILON;

pub(crate) struct RightHandSide {
    /// For u less its piece's offset.
    pub(crate) b: Vec<f64>,
    /// The first iterate. It is empty for zero.
    pub(crate) start: Vec<f64>,
    /// The condition's value at each point of the boundary.
    pub(crate) boundary_values: Vec<f64>,
    /// In the cell problem: the axis along which u drops by one over a period.
    pub(crate) drop_along: Option<Axis>,
    /// For each condition, what this rank's point sources lose through it before they reach a node.
    pub(super) bypasses: Vec<f64>,
    /// The load on each fixed node.
    pub(super) fixed_loads: Vec<f64>,
    /// The load on each tie's unknown, without what ties add.
    pub(super) tie_loads: Vec<f64>,
    /// The iteration finds u less its piece's offset. A piece that is linked to one value and has no
    /// load is then solved already: it has no energy, so no relative test could end an iteration on it.
    offsets: Vec<f64>,
    /// Whether each piece has an entry in b.
    driven: Vec<bool>,
    /// The largest net load that was taken off a floating piece, as a share of its gross load.
    pub(crate) imbalance: f64,
}

impl System {
    /// None if the loads fall on a piece that this system leaves out.
    pub(crate) fn right_hand_side(
        &self,
        problem: &Problem<'_>,
        stop: Stop,
    ) -> Result<Option<RightHandSide>, Error> {
        let nodal = self.comm.agree(NodalLoads::new(problem, &*self.geometry, &self.boundary))?;
        if self.comm.any(self.left_out.iter().any(|&node| nodal.at(node) != 0.0)) {
            return Ok(None);
        }
        let mut b = nodal.at_rows(&self.numbering);
        let mut fixed_loads: Vec<f64> =
            self.boundary.fixed.iter().map(|fixed| nodal.at(fixed.node)).collect();
        let previous = self.previous_step(problem)?;
        if let Some(previous) = &previous {
            self.add_stored(previous, &mut b, &mut fixed_loads)?;
        }
        let is_sampled =
            matches!(problem.loads.source, Some(PerVolume::Function(_) | PerVolume::Cells(_)));
        let imbalance = self.balance_loads(
            &mut b,
            if is_sampled { IMBALANCE_OF_SAMPLES } else { IMBALANCE_OF_CONSTANTS },
        )?;
        let (offsets, drop_along) =
            (self.offsets(&nodal.boundary_values, &b, stop), problem.loads.drop_along);
        if let Some(reaction) = &self.reaction {
            b.par_iter_mut().zip(&reaction.weights).enumerate().for_each(|(row, (b, weight))| {
                let rest = *b - weight * offsets[self.pieces.of(UnknownId::new(row))];
                *b = if rest.abs() > ROUNDING_OF_A_LOAD * b.abs() { rest } else { 0.0 };
            });
        }
        if let Some((cell, axis)) = self.cell_problem.as_ref().zip(drop_along) {
            cell.seam.add_loads(axis, &mut b);
        }
        let tie_loads = self.boundary.ties.iter().map(|tie| b[tie.unknown.index()]).collect();
        let mut rhs = RightHandSide {
            b,
            start: self.first_iterate(problem, previous, &offsets)?.unwrap_or_default(),
            boundary_values: nodal.boundary_values,
            drop_along,
            bypasses: nodal.bypasses,
            fixed_loads,
            tie_loads,
            offsets,
            driven: Vec::new(),
            imbalance,
        };
        for tie in &self.boundary.ties {
            rhs.b[tie.unknown.index()] +=
                tie.weight * (rhs.boundary_values[tie.point] - self.offset(&rhs, tie.unknown));
        }
        let size = self.ownership.inner_product().norm(&rhs.b);
        rhs.driven =
            self.pieces.holding(&self.comm, self.owned().filter(|row| rhs.b[row.index()] != 0.0));
        let is_zero = !self.comm.any(rhs.driven.contains(&true));
        rhs.start.par_iter_mut().enumerate().for_each(|(row, x)| {
            *x = if rhs.driven[self.pieces.of(UnknownId::new(row))] { *x } else { 0.0 };
        });
        crate::error::require(is_zero || (1e-130..1e130).contains(&size), || {
            "the loads are too large or too small to compute with\n  use units that bring them nearer to 1".into()
        })?;
        Ok(Some(rhs))
    }

    /// The right-hand side of the plain system, in which no piece has been set to its offset.
    pub(crate) fn plain_load(&self, rhs: &RightHandSide) -> Vec<f64> {
        let mut b = rhs.b.clone();
        for (row, weight) in self.links_to_values() {
            b[row.index()] += weight * self.offset(rhs, row);
        }
        b
    }

    /// uᵀb in the plain system.
    pub(crate) fn work(&self, rhs: &RightHandSide, u: &[f64]) -> f64 {
        let owned = self.links_to_values().filter(|&(row, _)| self.ownership.owns(row));
        let of_offsets = owned.map(|(row, weight)| weight * self.offset(rhs, row) * u[row.index()]);
        self.comm.sum(of_offsets.sum()) + self.ownership.inner_product().dot(u, &rhs.b)
    }

    /// The unknown and the weight of each tie, and of the reaction's links.
    fn links_to_values(&self) -> impl Iterator<Item = (UnknownId, f64)> {
        let weights = self.reaction.iter().flat_map(|reaction| reaction.weights.iter().copied());
        let ties = self.boundary.ties.iter().map(|tie| (tie.unknown, tie.weight));
        ties.chain(UnknownId::range(self.network.size()).zip(weights))
    }

    /// Whether an unknown's piece has a load. If not, its iterate is exact.
    pub(super) fn is_driven(&self, rhs: &RightHandSide, unknown: UnknownId) -> bool {
        rhs.driven[self.pieces.of(unknown)]
    }

    pub(super) fn offset(&self, rhs: &RightHandSide, unknown: UnknownId) -> f64 {
        rhs.offsets[self.pieces.of(unknown)]
    }

    /// A tie's fixed value less its unknown's, for an iterate x.
    pub(super) fn drop_across(&self, rhs: &RightHandSide, tie: &Tie, x: &[f64]) -> f64 {
        rhs.boundary_values[tie.point] - self.offset(rhs, tie.unknown) - x[tie.unknown.index()]
    }

    /// a(u, u) with the boundary values in it, for an iterate x. Every term is a square of a
    /// difference, so nothing cancels.
    pub(crate) fn energy(&self, rhs: &RightHandSide, x: &[f64]) -> f64 {
        let of_reaction = self.reaction.as_ref().map_or(0.0, |reaction| {
            let u = |row: usize| x[row] + self.offset(rhs, UnknownId::new(row));
            let on_fixed =
                reaction.on_fixed_nodes(&self.boundary, |point| rhs.boundary_values[point].powi(2));
            self.comm.sum(on_fixed) + self.total(|row| reaction.weights[row] * u(row).powi(2))
        });
        self.energy_of_flows(rhs, x) + of_reaction
    }

    /// The same without the reaction.
    fn energy_of_flows(&self, rhs: &RightHandSide, x: &[f64]) -> f64 {
        if let Some(cell) = &self.cell_problem {
            let u = CellIterate { x, drop_along: rhs.drop_along };
            return cell.product(&self.comm, &self.ownership, [u, u]);
        }
        let values = &rhs.boundary_values;
        let ties = self.owned_ties().map(|tie| tie.weight * self.drop_across(rhs, tie, x).powi(2));
        let fixed_links =
            self.boundary.fixed_links.iter().map(|link| {
                link.weight / 2.0 * (values[link.ends[0]] - values[link.ends[1]]).powi(2)
            });
        self.comm.sum(ties.chain(fixed_links).sum())
            + self.ownership.inner_product().sum(|rows| self.network.link_energy(rows, x))
    }

    /// The lowest and highest u at the unknowns and on the fixed sides, for an iterate x.
    pub(crate) fn range(&self, rhs: &RightHandSide, x: &[f64]) -> [f64; 2] {
        let u = |row: usize| match UnknownId::new(row) {
            hole if self.numbering.is_hole(hole) => f64::NAN,
            unknown => x[row] + self.offset(rhs, unknown),
        };
        let points = self.boundary.points.iter().zip(&rhs.boundary_values);
        let fixed =
            points.filter(|(point, _)| point.kind == Kind::Dirichlet).map(|(_, &value)| [value; 2]);
        let own = fixed.fold(self.ownership.inner_product().extremes(u), widen);
        self.comm.gather(&[own]).into_iter().fold(own, widen)
    }

    /// Turns an iterate into u: adds the offsets, and gives each floating piece mean zero.
    pub(crate) fn settle(&self, rhs: &RightHandSide, x: &mut [f64]) {
        x.par_iter_mut()
            .enumerate()
            .for_each(|(row, x)| *x += self.offset(rhs, UnknownId::new(row)));
        if let Some(null_space) = &self.null_space {
            null_space.centre(x);
        }
    }

    /// Takes the small net load off each floating piece, or fails if it is large.
    fn balance_loads(&self, b: &mut [f64], allowed: f64) -> Result<f64, Error> {
        let Some(null_space) = &self.null_space else { return Ok(0.0) };
        let loads = null_space.balance(b).into_iter();
        let shares = loads.map(|NetLoad { net, gross, .. }| [net.abs() / gross, net]).collect();
        let worst = |shares: Vec<[f64; 2]>| {
            shares.into_iter().max_by(|a, b| a[0].total_cmp(&b[0])).unwrap_or_default()
        };
        let [share, net] = worst(self.comm.gather(&[worst(shares)]));
        if share > allowed { Err(Error::Unbalanced { net }) } else { Ok(share) }
    }
}

/// A right-hand side as the network solver sees it.
pub(crate) struct SystemLoad<'a> {
    pub(crate) system: &'a System,
    pub(crate) rhs: &'a RightHandSide,
}

impl Load for SystemLoad<'_> {
    fn b(&self) -> &[f64] {
        &self.rhs.b
    }

    /// The reaction counts without the offset, which would hide all else.
    fn energy(&self, x: &[f64]) -> f64 {
        let Self { system, rhs } = self;
        let of_reaction =
            |reaction: &Reaction| system.total(|row| reaction.weights[row] * x[row].powi(2));
        system.energy_of_flows(rhs, x) + system.reaction.as_ref().map_or(0.0, of_reaction)
    }

    fn range(&self, x: &[f64]) -> Option<[f64; 2]> {
        Some(self.system.range(self.rhs, x))
    }

    fn residual(&self) -> Option<Box<ResidualOf<'_>>> {
        let (cell, drop_along) = (self.system.cell_problem.as_ref()?, self.rhs.drop_along);
        Some(Box::new(move |x, residual| {
            cell.seam.residual(CellIterate { x, drop_along }, residual);
            for Anchor { unknown, weight } in
                self.system.null_space.iter().flat_map(NullSpace::anchors)
            {
                residual[unknown.index()] -= weight * x[unknown.index()];
            }
        }))
    }
}
