//! A solution's fields, and which rank answers for which cells.

use std::io::{self, Write};

use wirebasket_io::Array;
use wirebasket_solver::{ElementId, Point, Scheme, Solution, Window};

use crate::geometry::Geometry;
use crate::ranks::Ranks;
use crate::shares::sensitivity;

/// A grid's fields are made in about so many portions, so that each takes a byte or two per voxel.
const PORTIONS: usize = 32;
/// But smaller ones would save no memory that matters.
const LEAST_PORTION: usize = 1 << 16;

pub struct Fields<'a> {
    pub geometry: &'a dyn Geometry,
    pub scheme: Scheme,
    pub solution: &'a Solution,
    /// Whether each rank has a window of the cells, rather than all of them.
    pub is_split: bool,
    /// Whether this rank has cells to contribute. Of identical copies, the first rank's counts.
    pub contributes: bool,
    /// The conductivity, if files are to hold its sensitivity.
    pub sensitivity_of: Option<f64>,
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
        Self { geometry, scheme, solution, is_split, contributes, sensitivity_of: None }
    }

    /// The cells of the ranks that contribute, in their order.
    pub fn windows(&self, ranks: &Ranks) -> Vec<Window> {
        let own = if self.contributes { self.solution.cells() } else { Window::default() };
        let all = ranks.comm.gather(&[[own.start(), own.end()]]);
        all.into_iter().map(|[start, end]| Window::new(start, end)).collect()
    }

    /// Whole layers of some cells or points, in order. A mesh has one layer.
    pub fn portions(window: Window) -> impl Iterator<Item = Window> {
        let [nx, ny, nz] = window.shape();
        let depth = nz.div_ceil(PORTIONS).max(LEAST_PORTION.div_ceil((nx * ny).max(1)));
        layers_of(window, depth)
    }
}

/// The parts of a window that are `depth` layers deep, but for the last.
pub fn layers_of(window: Window, depth: usize) -> impl Iterator<Item = Window> {
    let ([x, y, _], [x_end, y_end, z_end]) = (window.start(), window.end());
    let part = move |z: usize| Window::new([x, y, z], [x_end, y_end, z_end.min(z + depth)]);
    window.range(2).step_by(depth).map(part)
}

type Producer<'a> = Box<dyn Fn(&mut dyn Write) -> io::Result<()> + Sync + 'a>;

/// An array that is computed while it is written.
struct Stream<'a> {
    /// Its name and type.
    like: Array<'static>,
    count: usize,
    produce: Producer<'a>,
}

impl<'a> Stream<'a> {
    fn new<T: bytemuck::Pod>(
        like: Array<'static>,
        window: Window,
        values: impl Fn(&Window) -> Vec<T> + Sync + 'a,
    ) -> Self {
        let produce = move |sink: &mut dyn Write| {
            Fields::portions(window)
                .try_for_each(|part| sink.write_all(bytemuck::cast_slice(&values(&part))))
        };
        Self { like, count: window.len(), produce: Box::new(produce) }
    }
}

/// The arrays of a VTK file, on this rank's cells.
pub struct Arrays<'a>(Vec<Stream<'a>>);

impl<'a> Arrays<'a> {
    pub fn of(ranks: &Ranks, fields: &Fields<'a>) -> Self {
        let &Fields { scheme, solution, .. } = fields;
        let [cells, points] = [solution.cells(), solution.points()]
            .map(|own| if fields.contributes { own } else { Window::default() });
        let needed = Fields::portions(cells).map(|part| solution.alpha_in(&part).components());
        // All pieces of a file must agree in this.
        let components = ranks.largest(needed.max().unwrap_or(1));
        let alpha = move |part: &Window| {
            let (field, mut values) = (solution.alpha_in(part), Vec::new());
            values.reserve_exact(part.len() * components);
            for cell in ElementId::range(part.len()) {
                values.extend(field.get(cell).components().into_iter().take(components));
            }
            values
        };
        let subdomains = |part: &Window| -> Vec<u32> {
            solution.subdomains_in(part).into_iter().map(|id| id.index() as u32).collect()
        };
        let u = match scheme {
            Scheme::Cell => Array::on_cells::<f64>("u", &[]),
            _ => Array::on_points::<f64>("u", &[]),
        };
        let flux = |part: &Window| solution.flux_density_in(part);
        let mut streams = vec![
            Stream::new(u, points, |part| solution.u_at(part)),
            Stream::new(Array::on_cells::<Point>("flux", &[]), cells, flux),
            Stream::new(
                Array::on_cells::<f64>("alpha", &[]).with_components(components),
                cells,
                alpha,
            ),
            Stream::new(Array::on_cells::<u32>("subdomain", &[]), cells, subdomains),
        ];
        streams.extend(fields.sensitivity_of.map(|conductivity| {
            let values = move |part: &Window| sensitivity(solution, conductivity, part);
            Stream::new(Array::on_cells::<f64>("sensitivity", &[]), cells, values)
        }));
        Self(streams)
    }

    pub fn named(&self) -> Vec<Array<'_>> {
        self.0
            .iter()
            .map(|stream| stream.like.produced_by(stream.count, &*stream.produce))
            .collect()
    }
}
