//! One of the paper's cases as a medium.

use std::sync::Arc;

use wirebasket_solver::{self as solver, PaperCase, Problem, ProblemBuilder, Scheme, VoxelGrid};

use super::Medium;
use crate::contents::Spacing;
use crate::error::{Result, refuse_if};
use crate::geometry::Geometry;
use crate::loading::Loading;
use crate::materials::Materials;
use crate::session::Session;

/// A little less than any solve takes, so that only a hopeless size is refused before it starts.
const LEAST_BYTES_PER_CELL: usize = 190;

#[derive(Clone, Copy)]
pub struct Paper {
    pub case: PaperCase,
    pub cells: usize,
    pub contrast: f64,
}

impl Paper {
    pub fn checked(self, session: &Session, given: &Materials, spacing: Spacing) -> Result<Self> {
        refuse_if(
            given.are_stated
                || !given.listed()?.is_empty()
                || !given.outside.is_empty()
                || !given.contacts.is_empty()
                || spacing != Spacing::Usual,
            "the paper's cases have their own α and size",
            "give no material, phase, contact or spacing",
        )?;
        let grid = VoxelGrid::unit_cube(self.cells).checked().map_err(solver::Error::from)?;
        session.ranks.check_memory(grid.cells().len() * LEAST_BYTES_PER_CELL)?;
        Ok(self)
    }
}

impl Medium for Paper {
    fn geometry(&self) -> Arc<dyn Geometry> {
        Arc::new(VoxelGrid::unit_cube(self.cells))
    }

    fn unloaded(&self, _: &Session, _: Scheme, _: &Loading) -> Result<ProblemBuilder<'_>> {
        let alpha = |point| if self.case.contains(point) { self.contrast } else { 1.0 };
        Ok(Problem::on(VoxelGrid::unit_cube(self.cells)).coefficient(alpha))
    }
}
