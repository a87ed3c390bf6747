//! From a sample and its materials to a domain with a coefficient.

mod hints;
mod image;
mod mesh;
mod palette;
mod paper;
mod stated;
mod term;

use std::sync::Arc;

use wirebasket_solver::{Axis, Problem, ProblemBuilder, Scheme};

pub use self::image::Image;
pub use self::mesh::{MeshMedium, volume_of};
pub use self::paper::Paper;
use crate::error::Result;
use crate::geometry::Geometry;
use crate::loading::Loading;
use crate::pores::{PoreSpace, Surroundings};
use crate::session::Session;

/// A geometry with its α. The defaults are those of a full box without labels.
pub trait Medium {
    fn geometry(&self) -> Arc<dyn Geometry>;

    /// The problem with its α, and with any sides of its own that `loading` names.
    fn unloaded(
        &self,
        session: &Session,
        scheme: Scheme,
        loading: &Loading,
    ) -> Result<ProblemBuilder<'_>>;

    /// What a source or a reaction can be given by, if anything.
    fn regions(&self) -> Option<&dyn Regions> {
        None
    }

    /// The share of the bounding box that is not outside the sample.
    fn filling(&self) -> f64 {
        1.0
    }

    /// None unless α comes from phases. It is cheapest before a problem is built.
    fn pore_space(&self, _: &Session, _: Surroundings) -> Result<Option<PoreSpace>> {
        Ok(None)
    }

    /// Warns where the sample has no one cross-section to measure a conductivity by.
    fn check_cross_sections(&self, _: &Session, _: &[Axis]) -> Result<()> {
        Ok(())
    }
}

/// An image's labels or a mesh's regions, which take values by name.
pub trait Regions {
    fn add_sources<'a>(
        &'a self,
        session: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
    ) -> Result<ProblemBuilder<'a>>;

    /// `problem` already has the reaction `elsewhere`.
    fn add_reactions<'a>(
        &'a self,
        session: &Session,
        problem: ProblemBuilder<'a>,
        named: &[(String, f64)],
        elsewhere: f64,
    ) -> Result<ProblemBuilder<'a>>;
}

impl dyn Medium {
    /// The problem under a loading. All ranks must call it together.
    pub fn problem(
        &self,
        session: &Session,
        scheme: Scheme,
        loading: &Loading,
    ) -> Result<Problem<'_>> {
        let mut problem = self.unloaded(session, scheme, loading)?;
        problem = problem.scheme(scheme).communicator(session.ranks.comm.clone());
        if let Some(f) = &loading.source {
            problem = session.agree(term::add_source(problem, f, self, session))?;
        }
        if let Some(c) = &loading.reaction {
            problem = session.agree(term::add_reaction(problem, c, self, session))?;
        }
        for source in &loading.point_sources {
            problem = problem.point_source(source.position, source.inflow);
        }
        problem = loading.probes.iter().copied().fold(problem, ProblemBuilder::probe);
        Ok(loading.conditions.iter().fold(problem, |problem, next| next.impose(problem)).build()?)
    }
}
