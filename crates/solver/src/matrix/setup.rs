//! From a rank's rows to their network and its methods.

use std::sync::Arc;

use super::accuracy::Equations;
use super::agreement::agree;
use super::error::{MatrixError, MatrixFault};
use super::floating::{self, Floating};
use super::iteration::Methods;
use super::links::Linked;
use super::ordering::Ordering;
use super::reduction::Reduction;
use super::rows::Rows;
use super::scaling;
use super::survey::Survey;
use crate::Options;
use crate::network::Pieces;
use crate::stopwatch::Stopwatch;

/// All that a solve needs.
pub(super) struct Setup {
    /// What the rows were multiplied by, to make the matrix symmetric.
    pub(super) row_factors: Option<Vec<f64>>,
    /// Whether rounding to single precision has left it negative row sums.
    pub(super) is_rounded: bool,
    pub(super) reduction: Reduction,
    pub(super) floating: Option<Floating>,
    pub(super) methods: Methods,
    /// Those of every network with the [pattern](Linked::pattern) of links.
    pieces: Arc<Pieces>,
    pattern: u64,
}

impl Setup {
    /// It keeps those parts of a `previous` one that suit these rows too.
    pub(super) fn new(
        mut rows: Rows<'_>,
        options: &Options,
        stopwatch: &Stopwatch<'_>,
        previous: Option<&Self>,
    ) -> Result<Self, MatrixError> {
        rows.mirror();
        let (mut survey, mut row_factors) = (Survey::of(&rows)?, None);
        let is_single = survey.is_single_precision;
        let reduce = |rows: &Rows<'_>, survey: &Survey| {
            stopwatch.begin("ordering");
            let ordering = Ordering::new(rows, survey, previous.map(|old| &old.reduction.ordering));
            let reduction = Reduction::new(rows, survey, ordering)?;
            stopwatch.begin("links");
            Linked::new(rows, survey, &reduction).map(|linked| (reduction, linked))
        };
        let (reduction, mut linked) = match reduce(&rows, &survey) {
            Err(asymmetry @ MatrixFault::NotSymmetric { .. }) => {
                row_factors = scaling::row_factors(&rows, &survey);
                let Some(factors) = &row_factors else { return Err(asymmetry.into()) };
                rows.scale(factors);
                survey = Survey { is_single_precision: is_single, ..Survey::of(&rows)? };
                reduce(&rows, &survey).map_err(|_| asymmetry)?
            }
            reduced => reduced?,
        };
        drop((rows, survey));

        stopwatch.begin("pieces");
        let (halo, comm, pattern) = (&reduction.ordering.halo, reduction.comm(), linked.pattern);
        let previous =
            previous.filter(|old| Arc::ptr_eq(&old.reduction.ordering, &reduction.ordering));
        let pieces = match previous.filter(|old| !comm.any(old.pattern != pattern)) {
            Some(old) => Arc::clone(&old.pieces),
            None => Arc::new(Pieces::of_all(&linked.network, halo)),
        };
        let units = scaling::smooth_vector(&linked, halo);
        units.iter().for_each(|units| scaling::rescale(&mut linked, halo, units));
        let is_rounded = is_single && floating::has_only_rounding_below_zero(&linked, halo);
        let floating = Floating::anchor(&mut linked, &pieces, &reduction, is_single)
            .map_err(|fault| MatrixError::from(fault).blaming_single_precision(is_rounded))?;
        let weights = residual_weights(&reduction, row_factors.as_deref(), units.as_deref());
        let equations = Equations::new(linked, halo, units, weights);

        stopwatch.begin("preconditioner");
        // With no free row there is nothing for a method to take or to refuse.
        let options = if comm.any(halo.own() > 0) { options } else { &Options::default() };
        let methods = Methods::new(equations, options, previous.map(|old| &old.methods));
        let methods = agree(comm, methods)?;
        Ok(Self { row_factors, is_rounded, reduction, floating, methods, pieces, pattern })
    }
}

/// What turns the network's residual into the matrix's, unless they are the same.
fn residual_weights(
    reduction: &Reduction,
    row_factors: Option<&[f64]>,
    units: Option<&[f64]>,
) -> Option<Vec<f64>> {
    let mut weights = match row_factors {
        Some(factors) => reduction.gather(factors, 1.0),
        None => vec![1.0; units?.len()],
    };
    multiply(&mut weights, units);
    Some(weights.into_iter().map(f64::recip).collect())
}

pub(super) fn multiply(values: &mut [f64], factors: Option<&[f64]>) {
    values.iter_mut().zip(factors.unwrap_or_default()).for_each(|(value, factor)| *value *= factor);
}
