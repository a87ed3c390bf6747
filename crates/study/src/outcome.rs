//! What one solve gives.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use wirebasket_report::Report;
use wirebasket_solver::{Scheme, Solution, TetMesh};

use crate::error::{Error, Result};
use crate::fields::Fields;
use crate::figures::{Figures, Share};
use crate::geometry::Geometry;
use crate::medium::Groups;
use crate::message::Remark;
use crate::output::{Paths, Plan, Written};
use crate::report::{Enrichment, Page, Slice};
use crate::session::Session;
use crate::settings::Settings;
use crate::shares;
use crate::summary::Summary;

/// The figures and fields of one solve. It holds no factors, and borrows nothing.
///
/// On several ranks, all must call [`report`](Self::report), [`save`](Self::save) or
/// [`shares`](Self::shares) together.
pub struct Outcome {
    pub(crate) session: Session,
    pub(crate) settings: Settings,
    /// The title, and what several solves have in common.
    pub(crate) heading: Summary,
    /// The file that no result may replace.
    pub(crate) input: Option<PathBuf>,
    pub(crate) geometry: Arc<dyn Geometry>,
    pub(crate) groups: Groups,
    pub(crate) scheme: Scheme,
    pub(crate) solved: Solved,
    pub(crate) figures: Figures,
    pub(crate) enrichment: Enrichment,
}

pub(crate) enum Solved {
    Already(Solution),
    /// The figures needed no solver.
    Later {
        solve: Box<dyn Fn() -> Result<Solution> + Send + Sync>,
        solution: OnceLock<Solution>,
    },
}

impl Outcome {
    /// The figures, which serialise to the command's JSON.
    pub fn figures(&self) -> &Figures {
        &self.figures
    }

    /// u and the flux. Where an image's labels showed that there is no path, the first call solves
    /// for them.
    ///
    /// # Panics
    ///
    /// If that solve fails, as for want of memory. [`Self::try_solution`] gives the error instead.
    pub fn solution(&self) -> &Solution {
        self.try_solution().unwrap_or_else(|error| panic!("{error}"))
    }

    /// The same, or why they could not be solved for.
    pub fn try_solution(&self) -> Result<&Solution> {
        let (solve, solution) = match &self.solved {
            Solved::Already(solution) => return Ok(solution),
            Solved::Later { solve, solution } => (solve, solution),
        };
        if let Some(solution) = solution.get() {
            return Ok(solution);
        }
        // Not inside `get_or_init`: a thread that waits there could be handed this very call.
        let solved = self.session.worded(solve())?;
        Ok(solution.get_or_init(|| solved))
    }

    /// The shape of [`Solution::u`] along x, y and z. A mesh's nodes have none.
    pub fn shape_of_u(&self) -> Option<[usize; 3]> {
        self.geometry.grid().map(|grid| match &self.solved {
            Solved::Already(solution) => solution.points().shape(),
            Solved::Later { .. } => self.scheme.points(&grid.cells()).shape(),
        })
    }

    /// The mesh at whose nodes u is given. With contacts it is the
    /// [split mesh](wirebasket_solver::Problem::split_mesh).
    pub fn mesh(&self) -> Option<&TetMesh> {
        self.geometry.mesh()
    }

    /// For a conductivity: the share of the energy in each label or region, and then in each contact.
    /// Unless the study was [asked for them](crate::Study::shares), it reads an image's labels again.
    pub fn shares(&self) -> Result<Vec<Share>> {
        let Self { session, groups, figures, .. } = self;
        if !figures.shares.is_empty() {
            return Ok(figures.shares.clone());
        }
        let fields = (self.conductivity()? > 0.0).then(|| self.fields());
        shares::of_energy(session, groups, &figures.contacts, fields.as_ref())
    }

    /// For a conductivity k: dk / dα in each of the solution's cells. Where α is a tensor, it is the
    /// derivative by a factor on all of it. It is zero where nothing flows.
    pub fn sensitivity(&self) -> Result<Vec<f64>> {
        let (conductivity, solution) = (self.conductivity()?, self.try_solution()?);
        Ok(shares::sensitivity(solution, conductivity, &solution.cells()))
    }

    pub(crate) fn with_shares_if(mut self, are_wanted: bool) -> Result<Self> {
        if are_wanted {
            self.figures.shares = self.shares()?;
        }
        Ok(self)
    }

    fn conductivity(&self) -> Result<f64> {
        let transport = self.figures.transport.as_ref();
        transport.map(|transport| transport.conductivity).ok_or_else(|| {
            Error::new("shares and sensitivities are those of a conductivity", "measure one")
        })
    }

    /// The study's warnings and notes.
    pub fn remarks(&self) -> Vec<Remark> {
        self.session.remarks()
    }

    /// A few lines for a person.
    pub fn summary(&self) -> Summary {
        self.heading.clone().with_run(&self.figures)
    }

    /// The report, which is whole on the first rank. Unless the study was asked for one, its
    /// spectrum has only the eigenvalues that the solver needed.
    ///
    /// # Panics
    ///
    /// Where [`Self::solution`] does.
    pub fn report(&self) -> Report {
        self.page(&Slice::through_the_middle(&self.session.ranks, &self.fields()))
    }

    /// Writes the report as `.html`, or else the fields as [`Study::out`](crate::Study::out) does.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, mut paths) = (path.as_ref(), Paths::default());
        match path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("html")) {
            true => paths.report = Some(path.into()),
            false => paths.fields.push(path.into()),
        }
        let (input, cells) = (self.input.as_deref(), self.geometry.kind());
        let plan = self.session.agree(Plan::new(&self.session.ranks, &paths, input, cells, ""))?;
        self.session.agree(self.try_solution())?;
        let mut files = Written::begin();
        let slices = self.write_fields(&plan, &mut files)?;
        self.publish(&plan, &slices, files)
    }

    /// Writes the planned files, and times that as a phase.
    pub(crate) fn write(&mut self, plan: &Plan, mut written: Written) -> Result<()> {
        let slices = self.write_fields(plan, &mut written)?;
        let seconds = written.started.elapsed().as_secs_f64();
        self.figures.solver.add_output(self.session.ranks.largest(seconds));
        self.figures.solver.stamp(&self.session);
        self.publish(plan, &slices, written)?;
        self.figures.solver.stamp(&self.session);
        Ok(())
    }

    fn fields(&self) -> Fields<'_> {
        let sensitivity_of = self.conductivity().ok().filter(|_| !self.figures.shares.is_empty());
        let fields =
            Fields::new(&self.session.ranks, &*self.geometry, self.scheme, self.solution());
        Fields { sensitivity_of, ..fields }
    }

    /// Gives the slices for the report, if one is planned.
    fn write_fields(&self, plan: &Plan, files: &mut Written) -> Result<Vec<Slice>> {
        let fields = self.fields();
        for file in &plan.fields {
            file.write(&self.session, &fields, files)?;
        }
        let slices = |_| Slice::through_the_middle(&self.session.ranks, &fields);
        Ok(plan.report.as_ref().map(slices).unwrap_or_default())
    }

    fn publish(&self, plan: &Plan, slices: &[Slice], mut files: Written) -> Result<()> {
        let report = plan.report.as_ref().filter(|_| self.session.ranks.is_first());
        let added = report.map(|path| files.add_text(path, &self.page(slices).to_html()));
        self.session.agree(added.transpose())?;
        files.publish(&self.session)
    }

    fn page(&self, slices: &[Slice]) -> Report {
        Page {
            summary: self.summary(),
            remarks: &self.remarks(),
            geometry: &*self.geometry,
            slices,
            shares: &self.figures.shares,
            figures: &self.figures.solver,
            settings: &self.settings,
            history: self.solution().history(),
            enrichment: &self.enrichment,
        }
        .draw()
    }
}
