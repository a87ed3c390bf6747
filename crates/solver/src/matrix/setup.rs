//! From a rank's rows to their network and its methods.

use std::sync::Arc;

use super::accuracy::Equations;
use super::agreement::agree;
use super::error::{MatrixError, MatrixFault};
use super::floating::{self, Floating};
use super::iteration::Methods;
use super::links::FreeRows;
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
    /// Those of every network with the [pattern](FreeRows::pattern) of links.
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
        previous.inspect(|old| survey.prefer_factor(old.reduction.factor));
        let is_single = survey.is_single_precision;
        let reduce = |rows: &Rows<'_>, survey: &Survey| {
            stopwatch.begin("ordering");
            let ordering = Ordering::new(rows, survey, previous.map(|old| &old.reduction.ordering));
            let reduction = Reduction::new(rows, survey, ordering)?;
            stopwatch.begin("links");
            FreeRows::new(rows, survey, &reduction).map(|free_rows| (reduction, free_rows))
        };
        let (reduction, mut free_rows) = match reduce(&rows, &survey) {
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
        let (halo, comm, pattern) = (&reduction.ordering.halo, reduction.comm(), free_rows.pattern);
        let same_order =
            previous.filter(|old| Arc::ptr_eq(&old.reduction.ordering, &reduction.ordering));
        let same_links = same_order.filter(|old| !comm.any(old.pattern != pattern));
        let pieces = match same_links {
            Some(old) => Arc::clone(&old.pieces),
            None => Arc::new(Pieces::of_all(&free_rows.network, halo)),
        };
        let units = scaling::smooth_vector(&free_rows, halo);
        units.iter().for_each(|units| scaling::rescale(&mut free_rows, halo, units));
        let is_rounded = is_single && floating::has_only_rounding_below_zero(&free_rows, halo);
        let old_anchors = same_links.and_then(|old| old.floating.as_ref());
        let floating =
            Floating::anchor(&mut free_rows, &pieces, &reduction, is_single, old_anchors)
                .map_err(|fault| MatrixError::from(fault).blaming_single_precision(is_rounded))?;
        let weights = residual_weights(&reduction, row_factors.as_deref(), units.as_deref());
        let equations = Equations::new(free_rows, halo, units, weights);

        stopwatch.begin("preconditioner");
        // With no free row there is nothing for a method to take or to refuse.
        let options = if comm.any(halo.own() > 0) { options } else { &Options::default() };
        let methods = match same_links.filter(|old| old.methods.suit(&equations, options)) {
            Some(old) => old.methods.kept_for(equations),
            None => {
                agree(comm, Methods::new(equations, options, same_order.map(|old| &old.methods)))?
            }
        };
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
