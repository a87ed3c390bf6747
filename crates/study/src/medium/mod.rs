//! From a sample and its materials to a domain with a coefficient.

mod groups;
mod hints;
mod image;
mod mesh;
mod palette;
mod paper;
mod stated;
mod term;
mod zones;

use std::sync::Arc;

use wirebasket_solver::{Axis, Problem, ProblemBuilder, Scheme};

pub use self::groups::Groups;
pub use self::image::Image;
pub use self::mesh::{MeshMedium, volume_of};
pub use self::paper::Paper;
use crate::conductivity::Measurement;
use crate::error::Result;
use crate::geometry::Geometry;
use crate::loading::Loading;
use crate::pores::PoreSpace;
use crate::session::Session;
use crate::voxels::Uncropped;

/// What a medium's labels or regions say of a conductivity. Triples are for a flow along x, y and z.
#[derive(Default)]
pub struct Survey {
    /// None unless α comes from phases.
    pub pore_space: Option<PoreSpace>,
    /// If it is certain that no path joins the two ends: the area that conducts at each.
    pub dead_ends: [Option<[f64; 2]>; 3],
    /// About the memory that a solve takes, or 0 if that is not known.
    pub bytes: [usize; 3],
    /// The part of that which the medium holds already.
    pub bytes_held: usize,
}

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

    fn groups(&self) -> Groups {
        Groups::One
    }

    /// The share of the bounding box that is not outside the sample.
    fn filling(&self) -> f64 {
        1.0
    }

    /// What is known before a problem is built, which is when it is cheapest to ask.
    fn survey(&self, _: &Session, _: &Measurement) -> Result<Survey> {
        Ok(Survey::default())
    }

    /// A copy for one process, which no longer needs this one's file if it can help it.
    fn detached(&self) -> Result<Option<Box<dyn Medium + Send + Sync>>> {
        Ok(None)
    }

    fn uncropped(&self) -> Option<Uncropped> {
        None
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
