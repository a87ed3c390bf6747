//! A matrix that has been set up, ready for any number of solves.

use std::borrow::Cow;
use std::ops::Deref;
use std::time::Instant;

use rayon::prelude::*;
use sprs::{CsMatBase, SpIndex};
use wirebasket_linalg::{InnerProduct, large_vector};

use super::accuracy::{Equations, NetworkLoad, largest};
use super::error::{MatrixError, MatrixFault};
use super::iteration::Methods;
use super::load::MatrixLoad;
use super::ordering::Ordering;
use super::reduction::Reduction;
use super::rows::{ROWS_PER_TASK, Rows};
use super::solution::MatrixSolution;
use super::survey::{Survey, power_of_two_near};
use super::{floating, links, scaling};
use crate::error::require;
use crate::network::{Course, SOLVES_AT_ONCE, Task, check_room_for};
use crate::stopwatch::Stopwatch;
use crate::{Hierarchy, Method, Options, Phase, Preconditioner, UnknownId, check_memory};

/// The peak of a set-up with the multigrid. The other methods ask for what they need beyond it.
const BYTES_PER_ENTRY: usize = 40;
const BYTES_PER_ROW: usize = 120;

/// Solves A x = b for a sparse symmetric matrix that is definite, of either sign.
///
/// It is fastest for matrices from diffusion problems, and takes them as they are assembled: in any
/// order and scale, with Dirichlet rows that are decoupled, replaced in the row only or penalised,
/// and with empty rows and singular pieces whose loads balance. One that a scaling of its rows makes
/// symmetric is taken too.
///
/// It is also a [`Preconditioner`] for your own Krylov loop. That has the matrix's sign, and is
/// symmetric if the matrix is. It works on rayon's threads, with the same bits on any number.
///
/// ```
/// use wirebasket_solver::MatrixSolver;
///
/// // A chain of 1000 springs, held at one end.
/// let mut entries = sprs::TriMat::new((1000, 1000));
/// entries.add_triplet(0, 0, 1.0);
/// for left in 0..999 {
///     for (row, column, value) in [(0, 0, 1.0), (0, 1, -1.0), (1, 0, -1.0), (1, 1, 1.0)] {
///         entries.add_triplet(left + row, left + column, value);
///     }
/// }
/// let solution = MatrixSolver::new(&entries.to_csr::<usize>())?.solve(&[1.0; 1000])?;
/// assert!(solution.converged() && (solution.x()[999] / 500_500.0 - 1.0).abs() < 1e-6);
/// # Ok::<(), wirebasket_solver::MatrixError>(())
/// ```
pub struct MatrixSolver {
    size: usize,
    options: Options,
    /// What its rows were multiplied by, to make it symmetric.
    row_factors: Option<Vec<f64>>,
    /// Whether rounding to single precision has left it negative row sums.
    is_rounded: bool,
    reduction: Reduction,
    methods: Methods,
    phases: Vec<Phase>,
}

impl MatrixSolver {
    /// Sets up the default preconditioner. The matrix holds both triangles, by rows or by columns.
    pub fn new<I: SpIndex, P: SpIndex>(
        matrix: &CsMatBase<
            f64,
            I,
            impl Deref<Target = [P]>,
            impl Deref<Target = [I]>,
            impl Deref<Target = [f64]>,
            P,
        >,
    ) -> Result<Self, MatrixError> {
        Self::with_options(matrix, Options::default())
    }

    /// The same with other options.
    pub fn with_options<I: SpIndex, P: SpIndex>(
        matrix: &CsMatBase<
            f64,
            I,
            impl Deref<Target = [P]>,
            impl Deref<Target = [I]>,
            impl Deref<Target = [f64]>,
            P,
        >,
        options: Options,
    ) -> Result<Self, MatrixError> {
        check_request(matrix.rows(), matrix.cols(), matrix.nnz(), &options)?;
        let stopwatch = Stopwatch::new(&options);
        stopwatch.begin("checking");
        let by_rows = matrix.is_csc().then(|| matrix.to_other_storage());
        let rows = Rows::new(by_rows.as_ref().map_or(matrix.view(), CsMatBase::view));
        Self::set_up(rows, &options, stopwatch)
    }

    fn set_up(
        mut rows: Rows<'_>,
        options: &Options,
        stopwatch: Stopwatch<'_>,
    ) -> Result<Self, MatrixError> {
        let (size, mut survey, mut row_factors) = (rows.len(), Survey::of(&rows)?, None);
        let is_single = survey.is_single_precision;
        let reduce = |rows: &Rows<'_>, survey: &Survey| {
            stopwatch.begin("ordering");
            let reduction = Reduction::new(rows, survey, Ordering::new(rows, survey))?;
            stopwatch.begin("links");
            links::network(rows, survey, &reduction.ordering).map(|network| (reduction, network))
        };
        let (mut reduction, (mut network, mut diagonal)) = match reduce(&rows, &survey) {
            Err(asymmetry @ MatrixFault::NotSymmetric { .. }) => {
                row_factors = scaling::row_factors(&rows, &survey);
                let Some(factors) = &row_factors else { return Err(asymmetry.into()) };
                rows.scale(factors);
                survey = Survey { is_single_precision: is_single, ..Survey::of(&rows)? };
                reduce(&rows, &survey).map_err(|_| asymmetry)?
            }
            reduced => reduced?,
        };
        drop(rows);
        stopwatch.begin("pieces");
        let units = scaling::smooth_vector(&network, &diagonal);
        if let Some(units) = &units {
            scaling::rescale(&mut network, &mut diagonal, units);
        }
        let is_rounded = is_single && floating::has_only_rounding_below_zero(&network, &diagonal);
        let anchored =
            floating::anchor_floating(&mut network, &diagonal, &reduction.ordering, is_single);
        reduction.null_space = anchored
            .map_err(|fault| MatrixError::from(fault).blaming_single_precision(is_rounded))?;
        let mut equations = Equations::new(network, diagonal);
        if units.is_some() || row_factors.is_some() {
            let mut weights = row_factors.as_ref().map_or_else(
                || vec![1.0; reduction.ordering.len()],
                |factors| reduction.gather(factors, 1.0),
            );
            multiply(&mut weights, units.as_deref());
            equations.residual_weights = Some(weights.into_iter().map(f64::recip).collect());
        }
        equations.units = units;

        stopwatch.begin("preconditioner");
        // With no free row there is nothing for a method to take or to refuse.
        let method = if reduction.ordering.len() > 0 { options } else { &Options::default() };
        let methods = Methods::new(equations, method)?;
        let (options, phases) = (options.clone(), stopwatch.finish());
        Ok(Self { size, options, row_factors, is_rounded, reduction, methods, phases })
    }

    /// Solves A x = b.
    pub fn solve(&self, b: &[f64]) -> Result<MatrixSolution, MatrixError> {
        Ok(self.solve_many(&[MatrixLoad::new(b)])?.remove(0))
    }

    /// The same from a first guess at x.
    pub fn solve_from(&self, b: &[f64], guess: &[f64]) -> Result<MatrixSolution, MatrixError> {
        Ok(self.solve_many(&[MatrixLoad::new(b).with_guess(guess)])?.remove(0))
    }

    /// Solves for several at once. That is faster than one by one, and gives the same bits.
    pub fn solve_many(&self, loads: &[MatrixLoad<'_>]) -> Result<Vec<MatrixSolution>, MatrixError> {
        self.solve_many_with(loads, &self.options)
    }

    /// The same with the stopping test, the tolerance, the limit and the listeners of `options`.
    pub fn solve_many_with(
        &self,
        loads: &[MatrixLoad<'_>],
        options: &Options,
    ) -> Result<Vec<MatrixSolution>, MatrixError> {
        options.check()?;
        loads.iter().try_for_each(|load| load.check(self.size))?;
        let mut solutions = Vec::new();
        for batch in loads.chunks(SOLVES_AT_ONCE) {
            solutions.extend(self.solve_together(batch, options)?);
        }
        Ok(solutions)
    }

    fn solve_together(
        &self,
        loads: &[MatrixLoad<'_>],
        options: &Options,
    ) -> Result<Vec<MatrixSolution>, MatrixError> {
        check_room_for(loads.len(), self.size)?;
        let started = Instant::now();
        let posed: Vec<Posed> =
            loads.iter().map(|load| self.pose(load.b)).collect::<Result<_, _>>()?;
        let mut tasks: Vec<Task> =
            loads.iter().zip(&posed).map(|(load, posed)| self.task(load, posed)).collect();
        let solved = self.methods.solve(&mut tasks, &self.reduction.ordering, options);
        solved.map_err(|error| error.blaming_single_precision(self.is_rounded))?;

        let finish = |((load, task), posed): ((&MatrixLoad, Task), &Posed)| {
            let Task { x: mut values, mut course, .. } = task;
            let (mut x, is_doubtful) =
                (large_vector(self.size), self.methods.equations.is_doubtful(&values));
            self.reduction.centre(&mut values);
            multiply(&mut values, self.units());
            self.reduction.scatter(&posed.b, &values, posed.unit, &mut x);
            course.converged &= x.par_iter().with_min_len(ROWS_PER_TASK).all(|x| x.is_finite());
            let x_dot_b = InnerProduct::whole(self.size).dot(&x, load.b);
            MatrixSolution {
                x,
                x_dot_b,
                imbalance: posed.imbalance,
                seconds: 0.0,
                course,
                is_doubtful,
            }
        };
        let mut solutions: Vec<_> = loads.iter().zip(tasks).zip(&posed).map(finish).collect();
        let seconds = started.elapsed().as_secs_f64() / loads.len() as f64;
        solutions.iter_mut().for_each(|solution| solution.seconds = seconds);
        Ok(solutions)
    }

    /// b for the symmetric matrix, and for the network.
    fn reduce<'a>(&self, b: &'a [f64]) -> (Cow<'a, [f64]>, Vec<f64>) {
        let mut b = Cow::from(b);
        if self.row_factors.is_some() {
            multiply(b.to_mut(), self.row_factors.as_deref());
        }
        let mut load = self.reduction.load(&b);
        multiply(&mut load, self.units());
        (b, load)
    }

    fn units(&self) -> Option<&[f64]> {
        self.methods.equations.units.as_deref()
    }

    fn pose<'a>(&'a self, b: &'a [f64]) -> Result<Posed<'a>, MatrixFault> {
        let ((b, mut load), equations) = (self.reduce(b), &self.methods.equations);
        let unit = power_of_two_near(largest(&load));
        load.par_iter_mut().with_min_len(ROWS_PER_TASK).for_each(|load| *load /= unit);
        let imbalance = self.reduction.balance(&b, &mut load, unit, &equations.diagonal)?;
        Ok(Posed { b, load: NetworkLoad { equations, b: load }, unit, imbalance })
    }

    fn task<'a>(&self, given: &MatrixLoad<'_>, Posed { load, unit, .. }: &'a Posed) -> Task<'a> {
        let mut guess =
            given.guess.map_or(Vec::new(), |guess| self.reduction.gather(guess, 1.0 / unit));
        guess.iter_mut().zip(self.units().unwrap_or_default()).for_each(|(x, unit)| *x /= unit);
        if let Some(null_space) = self.reduction.null_space.as_ref().filter(|_| !guess.is_empty()) {
            null_space.zero_at_anchors(&mut guess);
        }
        Task { load, x: load.equations.start(&load.b, guess), course: Course::default() }
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of rows that are neither fixed nor empty.
    pub fn unknowns(&self) -> usize {
        self.reduction.ordering.len()
    }

    /// The number of rows whose diagonal entry alone decides their unknown.
    pub fn fixed_rows(&self) -> usize {
        self.reduction.fixed_rows()
    }

    /// The number of rows without entries.
    pub fn empty_rows(&self) -> usize {
        self.reduction.empty_rows.len()
    }

    /// The number of connected pieces whose rows all sum to zero. Empty rows do not count.
    pub fn singular_pieces(&self) -> usize {
        self.reduction.null_space.as_ref().map_or(0, |null_space| null_space.anchors().len())
    }

    /// [`Method::Auto`] for the multigrid or what [takes its place](MatrixSolution::fallback), and
    /// otherwise [`Method::Schwarz`].
    pub fn method(&self) -> Method {
        if self.unknowns() == 0 { Method::Schwarz } else { self.methods.first.method() }
    }

    /// The number of subdomains. For the multigrid they are its tiles.
    pub fn subdomains(&self) -> usize {
        self.methods.first.subdomains()
    }

    /// The number of unknowns on each level, the finest first.
    pub fn levels(&self) -> Vec<usize> {
        self.methods.first.levels()
    }

    /// The levels with their nonzeros, and their operator and cycle complexity. The solver prints
    /// as these.
    pub fn hierarchy(&self) -> Hierarchy {
        self.methods.first.hierarchy()
    }

    /// The number of unknowns on the second level.
    pub fn coarse_dimension(&self) -> usize {
        self.levels().get(1).copied().unwrap_or(0)
    }

    /// The phases of the set-up.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    /// The time of all phases.
    pub fn setup_seconds(&self) -> f64 {
        self.phases.iter().map(Phase::seconds).sum()
    }
}

/// A right-hand side on its way to the network.
struct Posed<'a> {
    /// That of the symmetric matrix.
    b: Cow<'a, [f64]>,
    load: NetworkLoad<'a>,
    /// The load was divided by this, so that no square of it overflows or vanishes.
    unit: f64,
    imbalance: f64,
}

fn multiply(values: &mut [f64], factors: Option<&[f64]>) {
    values.iter_mut().zip(factors.unwrap_or_default()).for_each(|(value, factor)| *value *= factor);
}

fn check_request(
    rows: usize,
    columns: usize,
    entries: usize,
    options: &Options,
) -> Result<(), MatrixError> {
    options.check()?;
    if rows != columns {
        return Err(MatrixFault::NotSquare { rows, columns }.into());
    }
    require(rows < UnknownId::LIMIT, || {
        format!("the matrix has {rows} rows\n  give one with fewer than {}", UnknownId::LIMIT)
    })?;
    Ok(check_memory(entries * BYTES_PER_ENTRY + rows * BYTES_PER_ROW)?)
}

impl Preconditioner for MatrixSolver {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        let size = self.size;
        assert!(
            residual.len() == size && correction.len() == size,
            "a vector needs one entry for each of the {size} rows"
        );
        let ((residual, mut load), methods) = (self.reduce(residual), &self.methods);
        let mut values = large_vector(load.len());
        self.reduction.around_null_space(
            &mut load,
            &methods.equations.diagonal,
            &mut values,
            |load, values| methods.preconditioner().apply(load, values),
        );
        multiply(&mut values, self.units());
        self.reduction.scatter(&residual, &values, 1.0, correction);
        self.reduction.fill_empty_rows(&residual, correction);
    }
}

impl std::fmt::Display for MatrixSolver {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.hierarchy().fmt(out)
    }
}

impl std::fmt::Debug for MatrixSolver {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = formatter.debug_struct("MatrixSolver");
        fields.field("size", &self.size).field("levels", &self.levels()).finish_non_exhaustive()
    }
}
