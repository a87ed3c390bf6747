//! How a solution of a matrix's network is judged.
//!
//! Boundary values hide in a matrix's right-hand side. With a penalty, or a conductor at a fixed
//! side, they make up nearly all of xᵀA x and of ‖b‖, so that an error which is small beside those
//! can still be all of the interior.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_linalg::{InnerProduct, large_vector};

use super::links::FreeRows;
use super::rows::ROWS_PER_TASK;
use crate::network::{Halo, Load};
use crate::{Network, UnknownId};

/// A constant solution has no energy, so this share of its ground's counts in any case.
const FLOOR: f64 = 1e-10;
/// A row is penalised if its positive links are less than this share of its ground. A penalty with a
/// mass matrix has large links too, but negative ones.
const PENALISED: f64 = 1e-3;
/// Rows with this share of ‖b‖ lose at most two digits in a test on the whole residual.
const VISIBLE: f64 = 1e-2;
/// A vector is in the kernel if its energy is below this share of its terms' sizes.
const CANCELLATION: f64 = 1e-13;
/// Below this share, the rounding of those terms is over 1e-5 of the energy.
const DOUBTFUL_CANCELLATION: f64 = 1e5 * f64::EPSILON;

/// A network, and the measures of its solutions.
pub(super) struct Equations {
    pub(super) network: Arc<Network>,
    pub(super) halo: Arc<Halo>,
    pub(super) product: InnerProduct,
    pub(super) diagonal: Vec<f64>,
    /// Whether any rank has a penalised row.
    has_penalties: bool,
    /// The penalised rows that have no mass matrix, if any rank has one. Each can be solved alone.
    decoupled: Option<Vec<usize>>,
    /// If the network is the matrix's after a scaling: what its unknowns and its residuals are
    /// multiplied by to give the matrix's.
    pub(super) units: Option<Vec<f64>>,
    pub(super) residual_weights: Option<Vec<f64>>,
    /// See [`Self::safe_tolerance`].
    tightening: f64,
}

impl Equations {
    pub(super) fn new(
        FreeRows { network, diagonal, .. }: FreeRows,
        halo: &Arc<Halo>,
        units: Option<Vec<f64>>,
        residual_weights: Option<Vec<f64>>,
    ) -> Self {
        const HARMLESS_CONTRAST: f64 = 100.0;
        let (ground, product) = (network.ground(), halo.product().clone());
        // The sum of all links is at hand, and rules out nearly every row.
        let net_share = |row: usize| (diagonal[row] - ground[row]) / ground[row];
        let is_penalised = |&row: &usize| {
            ground[row] > 0.0 && net_share(row) < PENALISED && {
                let mut positive = 0.0;
                network.for_each_link(UnknownId::new(row), |_, weight| positive += weight.max(0.0));
                positive < PENALISED * ground[row]
            }
        };
        let own = (0..halo.own()).into_par_iter().with_min_len(ROWS_PER_TASK);
        let mut penalised: Vec<usize> = own.filter(is_penalised).collect();
        let has_penalties = halo.comm().any(!penalised.is_empty());
        penalised.retain(|&row| net_share(row) > -PENALISED);
        penalised.shrink_to_fit();
        let decoupled = halo.comm().any(!penalised.is_empty()).then_some(penalised);
        let tightening = units.as_ref().map_or(1.0, |_| {
            let [least, most] = product.extremes(|row| diagonal[row]);
            (HARMLESS_CONTRAST * least / most).sqrt()
        });
        Self {
            network: Arc::new(network),
            halo: Arc::clone(halo),
            product,
            diagonal,
            has_penalties,
            decoupled,
            units,
            residual_weights,
            tightening,
        }
    }

    /// Whether penalties make up nearly all of ‖b‖. A good conductor on a fixed side has a row like
    /// a penalty's, so the matrix alone cannot tell.
    pub(super) fn penalties_hide_the_interior(&self, b: &[f64]) -> bool {
        let is_inside = |&at: &usize| self.network.ground()[at] < PENALISED * self.diagonal[at];
        let inside = || self.product.sum(|all| all.filter(is_inside).map(|at| b[at] * b[at]).sum());
        self.has_penalties && inside() <= VISIBLE * VISIBLE * self.product.dot(b, b)
    }

    /// The guess, with the penalised rows solved, so that no iteration is spent on those. An empty
    /// one stands for zero.
    pub(super) fn start(&self, b: &[f64], guess: Vec<f64>) -> Vec<f64> {
        let Some(decoupled) = &self.decoupled else { return guess };
        let mut x = if guess.is_empty() { large_vector(b.len()) } else { guess };
        for &unknown in decoupled {
            let mut inflow = b[unknown];
            let add = |other: UnknownId, weight: f64| inflow += weight * x[other.index()];
            self.network.for_each_link(UnknownId::new(unknown), add);
            x[unknown] = inflow / self.diagonal[unknown];
        }
        self.halo.refresh(&mut x);
        x
    }

    /// The energy of x, where a ground may also be read as a link to the fixed value b / ground.
    fn energy(&self, b: &[f64], x: &[f64]) -> f64 {
        let ground = self.network.ground();
        let in_links = self.product.sum(|unknowns| self.network.link_energy(unknowns, x));
        let in_ground = |unknown: usize| {
            let (ground, x) = (ground[unknown], x[unknown]);
            let drop = x.abs().min((x - b[unknown] / ground).abs());
            let links = (self.diagonal[unknown] - ground).abs();
            let floor = FLOOR * links.min(ground.abs()) + f64::EPSILON * ground.abs();
            ground.abs() * drop * drop + floor * x * x
        };
        in_links.abs()
            + self.product.sum(|all| all.filter(|&at| ground[at] != 0.0).map(in_ground).sum())
    }

    /// The tolerance on the estimated error that gives this one on the true error.
    ///
    /// A scaling is undone only roughly. A conductor's level is then an error that the preconditioner
    /// takes for stiff, by up to the contrast, and the estimate is too low by the root of that.
    pub(super) fn safe_tolerance(&self, tolerance: f64) -> f64 {
        const TIGHTEST: f64 = 1e-14;
        (tolerance * self.tightening).max(TIGHTEST).min(tolerance)
    }

    /// The mean over the rows of their negative links, as a share of their diagonal.
    pub(super) fn negative_share(&self) -> f64 {
        let of_row = |row: usize| {
            let mut sum = 0.0;
            self.network.for_each_link(UnknownId::new(row), |_, weight| sum -= weight.min(0.0));
            sum / self.diagonal[row]
        };
        let [sum, count] =
            self.product.sums(|rows| [rows.clone().map(of_row).sum(), rows.len() as f64]);
        sum / count.max(1.0)
    }

    /// Whether xᵀA x is lost in rounding. A solution grows into such a vector if A is singular.
    pub(super) fn is_in_kernel(&self, x: &[f64]) -> bool {
        self.cancels_to(CANCELLATION, x)
    }

    /// Whether rounding may have cost x its digits. In a scaled matrix no difference is exact, so
    /// that happens at a contrast that a plain one takes.
    pub(super) fn is_doubtful(&self, x: &[f64]) -> bool {
        self.units.is_some() && self.cancels_to(DOUBTFUL_CANCELLATION, x)
    }

    /// Whether xᵀA x is below this share of its terms' sizes.
    fn cancels_to(&self, share: f64, x: &[f64]) -> bool {
        let energy_with = |size: fn(f64) -> f64| {
            let of_unknown = |unknown: usize| {
                let mut sum = size(self.network.ground()[unknown]) * x[unknown].powi(2);
                self.network.for_each_link(UnknownId::new(unknown), |other, weight| {
                    sum += size(weight) * (x[unknown] - x[other.index()]).powi(2) / 2.0;
                });
                sum
            };
            self.product.sum(|unknowns| unknowns.map(of_unknown).sum())
        };
        energy_with(|weight| weight).abs() < share * energy_with(f64::abs)
    }

    /// The own unknown with the largest part in x, whatever the rows' scales.
    pub(super) fn peak(&self, x: &[f64]) -> Option<Peak> {
        let peak =
            |unknown: usize| Peak { unknown, part: self.diagonal[unknown] * x[unknown].powi(2) };
        (0..self.halo.own()).map(peak).max_by_key(|peak| peak.part.to_bits())
    }
}

#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub(super) unknown: usize,
    pub(super) part: f64,
}

/// A right-hand side of the equations.
pub(super) struct NetworkLoad<'a> {
    pub(super) equations: &'a Equations,
    pub(super) b: Vec<f64>,
}

impl Load for NetworkLoad<'_> {
    fn b(&self) -> &[f64] {
        &self.b
    }

    fn energy(&self, x: &[f64]) -> f64 {
        self.equations.energy(&self.b, x)
    }

    fn range(&self, x: &[f64]) -> Option<[f64; 2]> {
        let units = self.units();
        Some(self.equations.product.extremes(|row| x[row] * units.map_or(1.0, |units| units[row])))
    }

    fn units(&self) -> Option<&[f64]> {
        self.equations.units.as_deref()
    }
}

pub(super) fn largest(values: &[f64]) -> f64 {
    let of_chunk = |chunk: &[f64]| chunk.iter().fold(0.0, |most, value| value.abs().max(most));
    values.par_chunks(ROWS_PER_TASK).map(of_chunk).reduce(|| 0.0, f64::max)
}
