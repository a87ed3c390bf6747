//! A solution's fields, and which rank answers for which cells.

use rayon::prelude::*;
use wirebasket_io::Array;
use wirebasket_solver::{ElementId, Point, Scheme, Solution, Window};

use crate::geometry::Geometry;
use crate::ranks::Ranks;

pub struct Fields<'a> {
    pub geometry: &'a dyn Geometry,
    pub scheme: Scheme,
    pub solution: &'a Solution,
    /// Whether each rank has a window of the cells, rather than all of them.
    pub is_split: bool,
    /// Whether this rank has cells to contribute. Of identical copies, the first rank's counts.
    pub contributes: bool,
}

impl<'a> Fields<'a> {
    pub fn new(
        ranks: &Ranks,
        geometry: &'a dyn Geometry,
        scheme: Scheme,
        solution: &'a Solution,
    ) -> Self {
        let is_split =
            geometry.grid().is_some_and(|grid| ranks.comm.any(solution.cells() != grid.cells()));
        let contributes = if is_split { !solution.cells().is_empty() } else { ranks.is_first() };
        Self { geometry, scheme, solution, is_split, contributes }
    }

    /// The cells of the ranks that contribute, in their order.
    pub fn windows(&self, ranks: &Ranks) -> Vec<Window> {
        let own = if self.contributes { self.solution.cells() } else { Window::default() };
        let all = ranks.comm.gather(&[[own.start(), own.end()]]);
        all.into_iter().map(|[start, end]| Window::new(start, end)).collect()
    }
}

/// The arrays of a VTK file, on this rank's cells.
#[derive(Default)]
pub struct Arrays<'a> {
    scheme: Scheme,
    u: &'a [f64],
    flux: Vec<Point>,
    alpha: Vec<f64>,
    alpha_components: usize,
    subdomain: Vec<u32>,
}

impl<'a> Arrays<'a> {
    pub fn of(ranks: &Ranks, fields: &Fields<'a>) -> Self {
        let &Fields { scheme, solution, .. } = fields;
        let field = fields.contributes.then(|| solution.alpha());
        // All pieces of a file must agree in this.
        let alpha_components = ranks.largest(field.as_ref().map_or(1, |field| field.components()));
        let Some(field) = field else {
            return Self { scheme, alpha_components, ..Self::default() };
        };
        let mut alpha = vec![0.0; solution.cells().len() * alpha_components];
        alpha.par_chunks_mut(alpha_components).enumerate().for_each(|(cell, values)| {
            let components = field.get(ElementId::new(cell)).components();
            values.copy_from_slice(&components[..alpha_components]);
        });
        drop(field);
        let subdomain = solution.subdomains().into_iter().map(|id| id.index() as u32).collect();
        let (u, flux) = (solution.u(), solution.flux_density());
        Self { scheme, u, flux, alpha, alpha_components, subdomain }
    }

    pub fn named(&self) -> [Array<'_>; 4] {
        [
            match self.scheme {
                Scheme::Cell => Array::on_cells("u", self.u),
                _ => Array::on_points("u", self.u),
            },
            Array::on_cells("flux", &self.flux),
            Array::on_cells("alpha", &self.alpha).with_components(self.alpha_components),
            Array::on_cells("subdomain", &self.subdomain),
        ]
    }
}
