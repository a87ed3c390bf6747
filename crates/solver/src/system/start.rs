//! Where an iteration starts, and what a time step carries over.

use rayon::prelude::*;

use super::System;
use super::fields::GivenField;
use crate::error::require;
use crate::{Axis, Domain, Error, Problem, UnknownId};

impl System {
    /// u before the time step that the loads ask for, if they do.
    pub(super) fn previous_step(&self, problem: &Problem<'_>) -> Result<Option<GivenField>, Error> {
        let Some(previous) = &problem.loads.previous else { return Ok(None) };
        require(self.reaction.is_some(), || {
            "a time step needs a reaction term\n  build the problem with c = capacity / step".into()
        })?;
        self.read_field("u before the time step", previous).map(Some)
    }

    /// Adds c·u to the loads of the unknowns and of the fixed nodes.
    pub(super) fn add_stored(
        &self,
        u: &GivenField,
        loads: &mut [f64],
        fixed_loads: &mut [f64],
    ) -> Result<(), Error> {
        let Some(reaction) = &self.reaction else { return Ok(()) };
        let add = |loads: &mut [f64], weights: &[f64], u: &[f64]| {
            let terms =
                loads.par_iter_mut().zip(weights).zip(u).filter(|((_, weight), _)| **weight > 0.0);
            terms.for_each(|((load, weight), u)| *load += weight * u);
        };
        add(loads, &reaction.weights, &u.at_unknowns);
        add(fixed_loads, &reaction.fixed_weights, &u.at_fixed);
        let is_missing =
            |&row: &usize| loads[row].is_nan() && self.ownership.owns(UnknownId::new(row));
        let free = (0..loads.len()).into_par_iter().find_first(is_missing);
        let fixed = fixed_loads.iter().position(|load| load.is_nan());
        let missing = free
            .map(|row| self.numbering.node_of(UnknownId::new(row)))
            .or(fixed.map(|place| self.boundary.fixed[place].node));
        // Rows far from this rank's own have no value, and need none.
        loads.par_iter_mut().filter(|load| load.is_nan()).for_each(|load| *load = 0.0);
        self.comm.agree(missing.map_or(Ok(()), |node| {
            Err(Error::NotFinite {
                what: "u before the time step".into(),
                position: self.geometry.position(node),
            })
        }))
    }

    /// The first iterate, unless it is zero. `offsets` are those of the pieces.
    pub(super) fn first_iterate(
        &self,
        problem: &Problem<'_>,
        previous: Option<GivenField>,
        offsets: &[f64],
    ) -> Result<Option<Vec<f64>>, Error> {
        let mut x = match (&problem.loads.guess, previous, problem.loads.drop_along, problem.domain)
        {
            (Some(guess), ..) => self.read_field("the initial guess", guess)?.at_unknowns,
            (_, Some(previous), ..) => previous.at_unknowns,
            (.., Some(axis), Domain::Voxels(grid)) => {
                self.even_drop(axis, grid.size()[axis.index()])
            }
            _ => return Ok(None),
        };
        if let Some(null_space) = &self.null_space {
            null_space.zero_at_anchors(&mut x);
        }
        x.par_iter_mut().enumerate().for_each(|(unknown, x)| {
            *x = if x.is_nan() {
                0.0
            } else {
                *x - offsets[self.pieces.of(UnknownId::new(unknown))]
            };
        });
        Ok(Some(x))
    }

    /// The cell problem's u in a uniform medium. From zero, the whole drop would be at the seam.
    fn even_drop(&self, axis: Axis, period: f64) -> Vec<f64> {
        let mut x =
            self.numbering.values(|node| -self.geometry.position(node)[axis.index()] / period);
        let idle = x
            .par_iter_mut()
            .enumerate()
            .filter(|(row, _)| !self.takes_part(UnknownId::new(*row), Some(axis)));
        idle.for_each(|(_, x)| *x = f64::NAN);
        x
    }
}
