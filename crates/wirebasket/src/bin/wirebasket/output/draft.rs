//! The files of one solve. None appears until every rank has written all of its own.

use wirebasket::{Solution, Solver};
use wirebasket_io::PendingFile;

use super::fields::Fields;
use super::report::{self, Enrichment, Slice};
use crate::failure::Result;
use crate::figures::Figures;
use crate::run::Run;

pub struct Draft<'a> {
    run: &'a Run<'a>,
    files: Written,
    enrichment: Enrichment,
    slices: Vec<Slice>,
}

/// This rank's files, still under temporary names.
#[derive(Default)]
pub struct Written {
    /// Those that an index refers to.
    pub pieces: Vec<PendingFile>,
    /// Those that a user opens.
    pub results: Vec<PendingFile>,
}

impl<'a> Draft<'a> {
    pub fn new(run: &'a Run<'a>) -> Self {
        let (files, enrichment, slices) = Default::default();
        Self { run, files, enrichment, slices }
    }

    pub fn add_solver(&mut self, solver: &Solver<'_>) -> Result<()> {
        if let Some(system) = &self.run.outputs.system {
            self.files.results.extend(system.write(solver)?);
        }
        if self.run.outputs.has_report() {
            self.enrichment = Enrichment::gather(self.run, solver.spectra());
        }
        Ok(())
    }

    pub fn add_solution(&mut self, solution: &Solution) -> Result<()> {
        let fields = Fields::new(self.run, solution);
        for file in &self.run.outputs.fields {
            file.write(self.run.session, &fields, &mut self.files)?;
        }
        if self.run.outputs.has_report() {
            self.slices = Slice::through_the_middle(&self.run.session.ranks, &fields);
        }
        Ok(())
    }

    /// Adds the report, and gives all files their names.
    pub fn publish(mut self, figures: &Figures, solution: &Solution) -> Result<()> {
        let session = self.run.session;
        session.agree(self.add_report(figures, solution))?;
        let Written { pieces, results } = self.files;
        let names: Vec<_> = results.iter().map(|file| file.path().display().to_string()).collect();
        for files in [pieces, results] {
            session.agree(files.into_iter().try_for_each(PendingFile::commit))?;
        }
        if !names.is_empty() {
            session.note(format!("wrote {}", names.join(", ")));
        }
        Ok(())
    }

    fn add_report(&mut self, figures: &Figures, solution: &Solution) -> Result<()> {
        if let Some(path) = &self.run.outputs.report
            && self.run.session.ranks.is_first()
        {
            let page = report::page(self.run, figures, solution, &self.enrichment, &self.slices);
            let mut file = PendingFile::create(path)?;
            file.write_with(|sink| sink.write_all(page.to_html().as_bytes()))?;
            self.files.results.push(file);
        }
        Ok(())
    }
}
