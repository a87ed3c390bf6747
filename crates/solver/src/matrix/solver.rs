//! A matrix that has been set up, ready for any number of solves.

use std::ops::Deref;
use std::time::Instant;

use rayon::prelude::*;
use sprs::{CsMatBase, SpIndex};
use wirebasket_linalg::{InnerProduct, large_vector};

use super::accuracy::{Equations, largest};
use super::error::{MatrixError, MatrixFault};
use super::fallback::{definite_solver, solver_of};
use super::iteration::CheckedIteration;
use super::load::MatrixLoad;
use super::ordering::Ordering;
use super::reduction::Reduction;
use super::rows::{ROWS_PER_TASK, Rows};
use super::solution::MatrixSolution;
use super::survey::{Survey, power_of_two_near};
use super::{floating, links};
use crate::error::require;
use crate::network::{Course, NetworkSolver, SOLVES_AT_ONCE, Task};
use crate::stopwatch::Stopwatch;
use crate::{Error, Hierarchy, Method, Options, Phase, Preconditioner, UnknownId, check_memory};

/// A little less than any set-up takes, so that only a hopeless size is refused.
const LEAST_BYTES_PER_ENTRY: usize = 24;
const LEAST_BYTES_PER_ROW: usize = 80;

/// Solves A x = b for a sparse symmetric matrix that is definite, of either sign.
///
/// It is fastest for matrices from diffusion problems, and takes them as they are assembled: in any
/// order and scale, with Dirichlet rows that are decoupled, replaced in the row only or penalised,
/// and with empty rows and singular pieces whose loads balance.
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
    reduction: Reduction,
    equations: Equations,
    solver: NetworkSolver,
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
        rows: Rows<'_>,
        options: &Options,
        stopwatch: Stopwatch<'_>,
    ) -> Result<Self, MatrixError> {
        let (size, survey) = (rows.len(), Survey::of(&rows)?);
        stopwatch.begin("ordering");
        let mut reduction = Reduction::new(&rows, &survey, Ordering::new(&rows, &survey))?;
        stopwatch.begin("links");
        let (mut network, diagonal) = links::network(&rows, &survey, &reduction.ordering)?;
        drop(rows);
        stopwatch.begin("pieces");
        let (ordering, is_single) = (&reduction.ordering, survey.is_single_precision);
        reduction.null_space =
            floating::anchor_floating(&mut network, &diagonal, ordering, is_single)?;
        let equations = Equations::new(network, diagonal);
        stopwatch.begin("preconditioner");
        // With no free row there is nothing for a method to take or to refuse.
        let method = if reduction.ordering.len() > 0 { options } else { &Options::default() };
        let solver = match solver_of(&equations.network, method) {
            Err(Error::Preconditioner(_)) => {
                definite_solver(&equations.network, options)?.for_network(&equations.network)
            }
            built => built?,
        };
        let (options, phases) = (options.clone(), stopwatch.finish());
        Ok(Self { size, options, reduction, equations, solver, phases })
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
        let Self { reduction, equations, .. } = self;
        let started = Instant::now();
        let posed: Vec<Posed> =
            loads.iter().map(|load| self.pose(load)).collect::<Result<_, _>>()?;
        let mut tasks: Vec<Task> =
            loads.iter().zip(&posed).map(|(load, posed)| self.task(load, posed)).collect();
        let plain = self.solver.iteration(options);
        CheckedIteration { equations, ordering: &reduction.ordering, plain }.solve(&mut tasks)?;

        let finish = |((load, task), &Posed { unit, imbalance, .. }): ((&MatrixLoad, Task), _)| {
            let (mut values, mut course) = (task.x.unwrap_or_default(), task.course);
            let mut x = large_vector(self.size);
            reduction.centre(&mut values);
            reduction.scatter(load.b, &values, unit, &mut x);
            course.converged &= x.par_iter().with_min_len(ROWS_PER_TASK).all(|x| x.is_finite());
            let x_dot_b = InnerProduct::whole(self.size).dot(&x, load.b);
            MatrixSolution { x, x_dot_b, imbalance, seconds: 0.0, course }
        };
        let mut solutions: Vec<_> = loads.iter().zip(tasks).zip(&posed).map(finish).collect();
        let seconds = started.elapsed().as_secs_f64() / loads.len() as f64;
        solutions.iter_mut().for_each(|solution| solution.seconds = seconds);
        Ok(solutions)
    }

    fn pose(&self, load: &MatrixLoad<'_>) -> Result<Posed, MatrixFault> {
        let mut b = self.reduction.load(load.b);
        let imbalance = self.reduction.balance(load.b, &mut b, &self.equations.diagonal)?;
        let unit = power_of_two_near(largest(&b));
        b.par_iter_mut().with_min_len(ROWS_PER_TASK).for_each(|b| *b /= unit);
        Ok(Posed { b, unit, imbalance })
    }

    fn task<'a>(&'a self, load: &MatrixLoad<'_>, Posed { b, unit, .. }: &'a Posed) -> Task<'a> {
        let mut guess = load.guess.map(|guess| self.reduction.gather(guess, 1.0 / unit));
        if let Some((null_space, guess)) = self.reduction.null_space.as_ref().zip(guess.as_mut()) {
            null_space.zero_at_anchors(guess);
        }
        let energy = Box::new(|x: &[f64]| self.equations.energy(b, x));
        Task { b, energy, x: self.equations.start(b, guess), course: Course::default() }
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

    /// [`Method::Auto`] if the finest levels are the multigrid's, and otherwise [`Method::Schwarz`].
    pub fn method(&self) -> Method {
        if self.unknowns() == 0 { Method::Schwarz } else { self.solver.method() }
    }

    /// The number of subdomains. For the multigrid they are its tiles.
    pub fn subdomains(&self) -> usize {
        self.solver.subdomains()
    }

    /// The number of unknowns on each level, the finest first.
    pub fn levels(&self) -> Vec<usize> {
        self.solver.levels()
    }

    /// The levels with their nonzeros, and their operator and cycle complexity. The solver prints
    /// as these.
    pub fn hierarchy(&self) -> Hierarchy {
        self.solver.preconditioner().hierarchy()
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

/// A right-hand side of the network, and what was done to it on its way there.
struct Posed {
    b: Vec<f64>,
    /// It was divided by this, so that no square of it overflows or vanishes.
    unit: f64,
    imbalance: f64,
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
    Ok(check_memory(entries * LEAST_BYTES_PER_ENTRY + rows * LEAST_BYTES_PER_ROW)?)
}

impl Preconditioner for MatrixSolver {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        let size = self.size;
        assert!(
            residual.len() == size && correction.len() == size,
            "a vector needs one entry for each of the {size} rows"
        );
        let mut load = self.reduction.load(residual);
        let mut values = large_vector(load.len());
        self.reduction.centre(&mut load);
        self.solver.preconditioner().apply(&load, &mut values);
        self.reduction.centre(&mut values);
        self.reduction.scatter(residual, &values, 1.0, correction);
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
