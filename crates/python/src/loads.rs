//! Sources and boundary conditions.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use wirebasket_solver::Point;
use wirebasket_study::{Loading, Term};

use crate::arrays::copy;

/// The package's `Loads`.
#[derive(FromPyObject)]
pub struct Loads<'py> {
    source: Option<GivenTerm<'py>>,
    reaction: Option<GivenTerm<'py>>,
    conditions: Vec<Condition>,
    point_sources: Vec<(Point, f64)>,
    probes: Vec<Point>,
}

#[derive(FromPyObject)]
enum GivenTerm<'py> {
    ByCell(PyReadonlyArray1<'py, f64>),
    ByRegion(Vec<(String, f64)>),
    Uniform(f64),
}

/// A side's name, and a mapping whose keys tell the kind of condition.
#[derive(FromPyObject)]
struct Condition(String, Law);

#[derive(FromPyObject)]
enum Law {
    #[pyo3(from_item_all)]
    Robin { h: f64, u: f64 },
    #[pyo3(from_item_all)]
    Dirichlet { u: f64 },
    #[pyo3(from_item_all)]
    Flux { inflow: f64 },
}

impl Loads<'_> {
    pub fn loading(&self) -> PyResult<Loading> {
        let mut loading = Loading::default();
        if let Some(f) = &self.source {
            loading = loading.source(f.term()?);
        }
        if let Some(c) = &self.reaction {
            loading = loading.reaction(c.term()?);
        }
        for Condition(side, law) in &self.conditions {
            loading = match *law {
                Law::Robin { h, u } => loading.robin(side, h, u),
                Law::Dirichlet { u } => loading.dirichlet(side, u),
                Law::Flux { inflow } => loading.flux(side, inflow),
            };
        }
        for &(point, inflow) in &self.point_sources {
            loading = loading.point_source(point, inflow);
        }
        Ok(self.probes.iter().copied().fold(loading, Loading::probe))
    }
}

impl GivenTerm<'_> {
    fn term(&self) -> PyResult<Term> {
        Ok(match self {
            Self::ByCell(values) => Term::ByCell(copy(values)?),
            Self::ByRegion(values) => Term::ByRegion(values.clone()),
            Self::Uniform(value) => Term::Uniform(*value),
        })
    }
}
