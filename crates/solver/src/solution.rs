//! What a solve gives.

use std::sync::{Arc, OnceLock};

use crate::geometry::Potential;
use crate::network::Course;
use crate::system::System;
use crate::system::balance::{Balance, promised_share};
use crate::system::fields::Values;
use crate::system::readings::SideValues;
use crate::system::right_hand_side::RightHandSide;
use crate::system::seam::CellIterate;
use crate::{
    CellField, ContactFlow, Error, Fallback, NodeId, Point, Problem, Side, SubdomainId, Traffic,
    Window,
};

/// The inflow through a side that has a condition, and u on it.
///
/// Under the cell scheme that is u on the voxels' faces. If no face of the side is in a piece that
/// was solved, the lowest, highest and mean u are NaN.
#[derive(Clone, Debug)]
pub struct SideFlux {
    side: Side,
    inflow: f64,
    values: SideValues,
}

impl SideFlux {
    /// The side, as the problem named it.
    pub fn side(&self) -> &Side {
        &self.side
    }

    /// The total inflow.
    pub fn inflow(&self) -> f64 {
        self.inflow
    }

    /// The lowest u on it.
    pub fn min(&self) -> f64 {
        self.values.min
    }

    /// The highest u on it.
    pub fn max(&self) -> f64 {
        self.values.max
    }

    /// The mean of u over its area.
    pub fn mean(&self) -> f64 {
        self.values.mean
    }

    /// The area of the conducting cells' faces on which its condition holds.
    pub fn area(&self) -> f64 {
        self.values.area
    }
}

/// One of a solution's figures.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Figure {
    /// u, at the probes and on the sides too.
    U,
    /// The inflow through a side.
    Inflow(Side),
    /// What the reaction takes up.
    Absorbed,
}

impl std::fmt::Display for Figure {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::U => out.write_str("the variation of u"),
            Self::Inflow(side) => write!(out, "the inflow through {side}"),
            Self::Absorbed => out.write_str("the absorbed amount"),
        }
    }
}

/// A last iterate, with its fluxes.
pub(crate) struct Solved {
    pub(crate) x: Vec<f64>,
    pub(crate) course: Course,
    pub(crate) balance: Balance,
}

/// Whether u varies, but by so little of its size that `f64` cannot hold that to the promised share.
fn hides_its_range([low, high]: [f64; 2], tolerance: f64) -> bool {
    let rounding = 16.0 * f64::EPSILON * high.max(-low);
    high - low > rounding && promised_share(tolerance) * (high - low) < rounding
}

/// u, the figures that follow from it, and how it was reached.
///
/// Figures are the same on all ranks, and no method here communicates. Fields cover
/// [`cells`](Self::cells) and are computed when asked for.
pub struct Solution {
    system: Arc<System>,
    values: Values,
    /// u at the geometry's nodes, where other ranks had to tell some of it.
    fetched: Option<Vec<f64>>,
    u: OnceLock<Vec<f64>>,
    course: Course,
    energy: f64,
    x_dot_b: f64,
    fluxes: Vec<SideFlux>,
    contacts: Vec<ContactFlow>,
    absorbed: f64,
    probes: Vec<f64>,
    imbalance: f64,
    doubtful: Vec<Figure>,
    has_tensors: bool,
    seconds: f64,
    traffic: Traffic,
}

impl Solution {
    pub(crate) fn new(
        problem: &Problem<'_>,
        system: &Arc<System>,
        rhs: RightHandSide,
        Solved { mut x, course, balance: Balance { inflows, absorbed, doubtful } }: Solved,
        tolerance: f64,
    ) -> Result<Self, Error> {
        let (conditions, energy) = (&problem.loads.conditions, system.energy(&rhs, &x));
        let figure = |number: usize| {
            conditions.get(number).map_or(Figure::Absorbed, |it| Figure::Inflow(it.side.clone()))
        };
        let mut doubtful: Vec<Figure> = doubtful.into_iter().map(figure).collect();
        doubtful.extend(hides_its_range(system.range(&rhs, &x), tolerance).then_some(Figure::U));
        system.settle(&rhs, &mut x);
        let x_dot_b = system.work(&rhs, &x);
        let RightHandSide { boundary_values, drop_along, imbalance, .. } = rhs;
        let values = Values { x, boundary: boundary_values, drop_along };
        let fluxes = conditions
            .iter()
            .zip(inflows)
            .zip(system.side_values(&values))
            .map(|((condition, inflow), values)| SideFlux {
                side: condition.side.clone(),
                inflow,
                values,
            })
            .collect();
        let (probes, fetched) = (system.probe_values(&values), system.fetch_nodal_values(&values));
        let solution = Self {
            system: Arc::clone(system),
            values,
            fetched,
            u: OnceLock::new(),
            course,
            energy,
            x_dot_b,
            fluxes,
            contacts: Vec::new(),
            absorbed,
            probes,
            imbalance,
            doubtful,
            has_tensors: system.comm.any(problem.known_alpha.components() > 1),
            seconds: 0.0,
            traffic: Traffic::default(),
        };
        Ok(Self {
            contacts: solution.with_potential(|u| system.contact_flows(problem, u))?,
            ..solution
        })
    }

    pub(crate) fn with_effort(self, seconds: f64, traffic: Traffic) -> Self {
        Self { seconds, traffic, ..self }
    }

    pub(crate) fn system(&self) -> &Arc<System> {
        &self.system
    }

    /// The number of iterations.
    pub fn iterations(&self) -> usize {
        self.course.iterations
    }

    /// Whether the tolerance was met, or the result is as exact as `f64` allows.
    pub fn converged(&self) -> bool {
        self.course.converged
    }

    /// The figures that rounding, or the limit on iterations, may keep from five digits although the
    /// solve has converged.
    pub fn doubtful(&self) -> &[Figure] {
        &self.doubtful
    }

    /// What took over from the multigrid, if anything did.
    pub fn fallback(&self) -> Option<Fallback> {
        self.course.fallback
    }

    /// ‖b − A x‖₂ / ‖b‖₂, computed afresh. At high contrast rounding keeps it far above the error.
    /// x and b are those of u less a constant in each piece. Under a test on the residual, that is the
    /// value nearest to zero in the range of the piece's fixed values.
    pub fn residual(&self) -> f64 {
        self.course.last.residual()
    }

    /// Whether rounding keeps the residual above a tolerance that was set on it.
    pub fn limited_by_rounding(&self) -> bool {
        self.course.last.limited_by_rounding()
    }

    /// CG's Lanczos estimate of the preconditioned operator's κ. NaN after no iterations.
    pub fn condition_estimate(&self) -> f64 {
        self.course.condition_estimate()
    }

    /// The stopping test's measure at the start and after each iteration.
    pub fn history(&self) -> &[f64] {
        &self.course.history
    }

    /// a(u, u), boundary values included: ∫ α∇u·∇u + c u², ∫ H (u − U)² over Robin sides, and
    /// ∫ jump² / R over contacts.
    pub fn energy(&self) -> f64 {
        self.energy
    }

    /// The unknowns times the right-hand side, for comparing with other solvers.
    pub fn x_dot_b(&self) -> f64 {
        self.x_dot_b
    }

    /// The inflow through each side that has a condition, in the problem's order.
    pub fn fluxes(&self) -> &[SideFlux] {
        &self.fluxes
    }

    /// The inflow through one of them.
    pub fn flux_through(&self, side: impl Into<Side>) -> Option<f64> {
        self.side(side).map(SideFlux::inflow)
    }

    /// All figures of one of them.
    pub fn side(&self, side: impl Into<Side>) -> Option<&SideFlux> {
        let side = side.into();
        self.fluxes.iter().find(|flux| flux.side == side)
    }

    /// What passes through each [contact](crate::ProblemBuilder::contact), in the problem's order.
    pub fn contacts(&self) -> &[ContactFlow] {
        &self.contacts
    }

    /// ∫ c u, which the reaction takes up. The inflows and the sources add up to it.
    pub fn absorbed(&self) -> f64 {
        self.absorbed
    }

    /// u at each [probe](crate::ProblemBuilder::probe), in their order. It is NaN in a piece that was
    /// left out.
    pub fn probes(&self) -> &[f64] {
        &self.probes
    }

    /// The largest net load that was taken off a piece with no Dirichlet or Robin side and no
    /// reaction, as a share of its gross load.
    pub fn imbalance(&self) -> f64 {
        self.imbalance
    }

    /// The time of the iteration. Solves that ran together share theirs equally.
    pub fn solve_seconds(&self) -> f64 {
        self.seconds
    }

    /// What this rank sent during the iteration.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    /// The cells that the fields cover: all of them, unless a grid is dealt to ranks in boxes. Each
    /// rank then has its own window, which may be empty. A mesh's cells are in one line.
    pub fn cells(&self) -> Window {
        self.system.geometry.field_cells()
    }

    /// u at each node of a mesh, or at the scheme's points of [`Self::cells`] with x fastest. It is
    /// NaN outside the domain and in pieces that were left out. A mesh with contacts has the nodes
    /// of its [split mesh](Problem::split_mesh).
    pub fn u(&self) -> &[f64] {
        // Not inside `get_or_init`: a thread that waits there could be handed this very call.
        if self.u.get().is_none() {
            _ = self.u.set(self.u_at(&self.points()));
        }
        self.u.get().map_or(&[], Vec::as_slice)
    }

    /// The mean of −α∇u in each cell. It is zero outside the domain and in pieces left out.
    pub fn flux_density(&self) -> Vec<Point> {
        self.flux_density_in(&self.cells())
    }

    /// α in each cell.
    pub fn alpha(&self) -> CellField {
        self.alpha_in(&self.cells())
    }

    /// The subdomain of each cell.
    pub fn subdomains(&self) -> Vec<SubdomainId> {
        self.subdomains_in(&self.cells())
    }

    /// The places that [`Self::u`] covers. A mesh's nodes are in one line.
    pub fn points(&self) -> Window {
        self.system.geometry.field_points()
    }

    /// u at those of [`Self::points`] that lie in a window. On a grid, this and the four methods
    /// below take memory in proportion to the window, and keep none.
    pub fn u_at(&self, points: &Window) -> Vec<f64> {
        let points = within(points, &self.points());
        self.with_potential(|u| self.system.geometry.nodal_field(&points, u))
    }

    /// [`Self::flux_density`] in those of [`Self::cells`] that lie in a window.
    pub fn flux_density_in(&self, cells: &Window) -> Vec<Point> {
        let cells = within(cells, &self.cells());
        self.with_potential(|u| self.system.flux_field(&cells, &self.values, u))
    }

    /// The same for ∫ α∇u·∇u over each cell. In a conductivity's solution, these and the
    /// [contacts'](ContactFlow::energy) add up to the energy, and each is the energy's derivative by
    /// a factor on that cell's α.
    pub fn energy_in(&self, cells: &Window) -> Vec<f64> {
        let cells = within(cells, &self.cells());
        self.with_potential(|u| self.system.energy_field(&cells, &self.values, u))
    }

    /// The same for [`Self::alpha`].
    pub fn alpha_in(&self, cells: &Window) -> CellField {
        self.system.geometry.alpha_field(&within(cells, &self.cells()))
    }

    /// Whether α has more than one number for a cell, on any rank.
    #[doc(hidden)]
    pub fn has_tensors(&self) -> bool {
        self.has_tensors
    }

    /// The same for [`Self::subdomains`].
    pub fn subdomains_in(&self, cells: &Window) -> Vec<SubdomainId> {
        self.system.geometry.subdomain_field(&within(cells, &self.cells()))
    }

    pub(crate) fn cell_iterate(&self) -> CellIterate<'_> {
        CellIterate { x: &self.values.x, drop_along: self.values.drop_along }
    }

    fn with_potential<T>(&self, read: impl FnOnce(Potential<'_>) -> T) -> T {
        let at = |node: NodeId| match &self.fetched {
            Some(u) => u[node.index()],
            None => self.system.value_at(node, &self.values),
        };
        read(Potential { at: &at, drop_along: self.values.drop_along })
    }
}

/// What two windows share. If that is nothing, it has no extent along any axis.
fn within(window: &Window, limits: &Window) -> Window {
    Some(window.intersection(limits)).filter(|part| !part.is_empty()).unwrap_or_default()
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("Solution");
        fields
            .field("energy", &self.energy)
            .field("fluxes", &self.fluxes)
            .field("convergence", &self.course.last)
            .finish_non_exhaustive()
    }
}
