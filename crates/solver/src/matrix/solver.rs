//! A matrix that has been set up, ready for any number of solves.

use std::borrow::Cow;
use std::ops::{Deref, Range};
use std::sync::Mutex;
use std::time::Instant;

use sprs::{CsMatBase, CsMatViewI, SpIndex};
use wirebasket_linalg::Lease;

use super::agreement::agree;
use super::compressed::MatrixRows;
use super::error::{MatrixError, MatrixFault};
use super::load::MatrixLoad;
use super::migration::Migration;
use super::rows::{Ranges, Rows};
use super::setup::Setup;
use super::solution::MatrixSolution;
use super::solving::Workspace;
use crate::error::require;
use crate::network::{SOLVES_AT_ONCE, check_room_for};
use crate::stopwatch::Stopwatch;
use crate::{Comm, Fallback, Hierarchy, Method, Options, Phase, Preconditioner, check_memory};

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
/// [On several ranks](Self::from_rows), vectors hold a rank's own rows. All ranks must then set up,
/// update, solve and apply together, and all get the same figures and errors.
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
    comm: Comm,
    own_rows: Range<usize>,
    /// What the caller calls the first row.
    first_index: usize,
    counts: Counts,
    options: Options,
    /// To other ranks than the caller's, if that cuts far fewer links.
    migration: Option<Migration>,
    setup: Setup,
    workspace: Mutex<Workspace>,
    phases: Vec<Phase>,
}

/// Those of all ranks.
struct Counts {
    rows: usize,
    fixed_rows: usize,
    empty_rows: usize,
    singular_pieces: usize,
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
        lend_rows(matrix.view(), |rows| Self::from_rows(&Comm::default(), rows, options))
    }

    /// Sets up from each rank's own rows. For a single process, `comm` is the default.
    ///
    /// ```
    /// use wirebasket_solver::{Comm, MatrixRows, MatrixSolver, Options};
    ///
    /// let (starts, columns) = ([0, 2, 4], [0, 1, 0, 1]);
    /// let rows = MatrixRows::new(&starts, &columns, &[2.0, -1.0, -1.0, 2.0]);
    /// let mut solver = MatrixSolver::from_rows(&Comm::default(), rows, Options::default())?;
    /// solver.update_rows(MatrixRows::new(&starts, &columns, &[3.0, -1.0, -1.0, 3.0]))?;
    /// assert!((solver.solve(&[1.0, 1.0])?.x()[0] - 0.5).abs() < 1e-6);
    /// # Ok::<(), wirebasket_solver::MatrixError>(())
    /// ```
    pub fn from_rows<P: SpIndex, I: SpIndex>(
        comm: &Comm,
        rows: MatrixRows<'_, P, I>,
        options: Options,
    ) -> Result<Self, MatrixError> {
        Self::set_up(comm, rows, options, None)
            .map_err(|error| error.counted_from(rows.first_index))
    }

    /// Sets up for new values. It keeps each part of the set-up that still passes its checks and builds
    /// the others again, so it is right after any change, of the pattern too. Only the number of rows
    /// must stay. After an error the solver is as it was.
    pub fn update<I: SpIndex, P: SpIndex>(
        &mut self,
        matrix: &CsMatBase<
            f64,
            I,
            impl Deref<Target = [P]>,
            impl Deref<Target = [I]>,
            impl Deref<Target = [f64]>,
            P,
        >,
    ) -> Result<(), MatrixError> {
        lend_rows(matrix.view(), |rows| self.update_rows(rows))
    }

    /// The same from each rank's own rows, which must be as many as before.
    pub fn update_rows<P: SpIndex, I: SpIndex>(
        &mut self,
        rows: MatrixRows<'_, P, I>,
    ) -> Result<(), MatrixError> {
        *self = self.updated(rows, self.options.clone())?;
        Ok(())
    }

    /// The same as a new solver, while this one stays. The options are its own but for the listeners.
    #[doc(hidden)]
    pub fn updated<P: SpIndex, I: SpIndex>(
        &self,
        rows: MatrixRows<'_, P, I>,
        options: Options,
    ) -> Result<Self, MatrixError> {
        let (given, needed) = (rows.row_count(), self.own_rows.len());
        let is_as_large = require(given == needed, || {
            let place = match self.comm.size() {
                1 => String::new(),
                _ => format!(" on rank {}", self.comm.rank()),
            };
            format!(
                "the new matrix has {given} rows{place}, but the solver was set up for {needed}\n  \
                 set up a new solver for it"
            )
        });
        agree(&self.comm, is_as_large)?;
        let updated = Self::set_up(&self.comm, rows, options, Some(self));
        updated.map_err(|error| error.counted_from(rows.first_index))
    }

    fn set_up<P: SpIndex, I: SpIndex>(
        comm: &Comm,
        given: MatrixRows<'_, P, I>,
        options: Options,
        previous: Option<&Self>,
    ) -> Result<Self, MatrixError> {
        let bytes = given.entries() * BYTES_PER_ENTRY + given.len() * BYTES_PER_ROW;
        agree(comm, options.check().and_then(|()| check_memory(bytes)))?;
        let stopwatch = Stopwatch::new(&options);
        stopwatch.begin("checking");
        let ranges = Ranges::new(comm, given.len());
        let own_rows = ranges.of(comm.rank());
        let rows = Rows::new(comm, &ranges, agree(comm, given.checked(own_rows.start))?)?;
        let moved = previous.and_then(|old| old.migration.as_ref());
        let (rows, migration) = Migration::improve(rows, moved, &stopwatch)?;
        let setup = Setup::new(rows, &options, &stopwatch, previous.map(|old| &old.setup))?;
        let anchors = setup.floating.as_ref().map(|floating| floating.null_space.anchors());
        let counts = Counts {
            rows: ranges.total(),
            fixed_rows: comm.total(setup.reduction.fixed_rows()),
            empty_rows: comm.total(setup.reduction.empty_rows.row_count()),
            singular_pieces: comm.total(anchors.unwrap_or_default().len()),
        };
        let phases = stopwatch.finish();
        Ok(Self {
            comm: comm.clone(),
            own_rows,
            first_index: given.first_index,
            counts,
            options,
            migration,
            setup,
            workspace: Mutex::default(),
            phases,
        })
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
        let counted = |error: MatrixError| error.counted_from(self.first_index);
        agree(&self.comm, self.check(loads, options)).map_err(|fault| counted(fault.into()))?;
        let mut solutions = Vec::new();
        for batch in loads.chunks(SOLVES_AT_ONCE) {
            solutions.extend(self.solve_together(batch, options).map_err(counted)?);
        }
        Ok(solutions)
    }

    fn check(&self, loads: &[MatrixLoad<'_>], options: &Options) -> Result<(), MatrixFault> {
        let counts = self.comm.gather(&[loads.len()]);
        require(counts.iter().all(|&count| count == loads.len()), || {
            format!("the ranks have {counts:?} right-hand sides\n  give each rank its rows of all")
        })?;
        options.check()?;
        loads.iter().try_for_each(|load| load.check(self.own_rows()))?;
        Ok(check_room_for(loads.len().min(SOLVES_AT_ONCE), self.own_rows.len())?)
    }

    fn solve_together(
        &self,
        loads: &[MatrixLoad<'_>],
        options: &Options,
    ) -> Result<Vec<MatrixSolution>, MatrixError> {
        let started = Instant::now();
        // A rank that has no guess where another has one starts from zero.
        let guess_of = |load: &MatrixLoad<'_>| self.comm.any(load.guess.is_some());
        let vectors: Vec<_> = (loads.iter())
            .map(|load| {
                let given = || load.guess.map_or_else(|| vec![0.0; load.b.len()].into(), Cow::from);
                (self.moved(load.b.into()), guess_of(load).then(|| self.moved(given())))
            })
            .collect();
        let moved: Vec<_> =
            vectors.iter().map(|(b, guess)| MatrixLoad { b, guess: guess.as_deref() }).collect();
        let mut solutions = self.setup.solve(&moved, options)?;
        if let Some(migration) = &self.migration {
            for solution in &mut solutions {
                let moved = std::mem::replace(&mut solution.x, vec![0.0; self.own_rows.len()]);
                migration.bring_back(&moved, &mut solution.x);
            }
        }
        let seconds = started.elapsed().as_secs_f64() / loads.len() as f64;
        solutions.iter_mut().for_each(|solution| solution.seconds = seconds);
        Ok(solutions)
    }

    /// A vector of the caller's, on the ranks that the rows have gone to.
    fn moved<'a>(&self, vector: Cow<'a, [f64]>) -> Cow<'a, [f64]> {
        match &self.migration {
            Some(migration) => migration.send(&vector).into(),
            None => vector,
        }
    }

    /// The number of rows, on all ranks.
    pub fn size(&self) -> usize {
        self.counts.rows
    }

    /// This rank's rows, counted from zero.
    pub fn own_rows(&self) -> Range<usize> {
        self.own_rows.clone()
    }

    /// The number of rows that are neither fixed nor empty.
    pub fn unknowns(&self) -> usize {
        self.size() - self.fixed_rows() - self.empty_rows()
    }

    /// The number of rows whose diagonal entry alone decides their unknown.
    pub fn fixed_rows(&self) -> usize {
        self.counts.fixed_rows
    }

    /// The number of rows without entries.
    pub fn empty_rows(&self) -> usize {
        self.counts.empty_rows
    }

    /// The number of connected pieces whose rows all sum to zero. Empty rows do not count.
    pub fn singular_pieces(&self) -> usize {
        self.counts.singular_pieces
    }

    /// What the set-up has put in the multigrid's place, if anything.
    pub fn fallback(&self) -> Option<Fallback> {
        self.setup.methods.fallback()
    }

    /// [`Method::Auto`] for the multigrid or what [takes its place](MatrixSolution::fallback), and
    /// otherwise [`Method::Schwarz`].
    pub fn method(&self) -> Method {
        if self.unknowns() == 0 { Method::Schwarz } else { self.setup.methods.first.method() }
    }

    /// The number of subdomains. For the multigrid they are its tiles.
    pub fn subdomains(&self) -> usize {
        self.setup.methods.first.subdomains()
    }

    /// The number of unknowns on each level, the finest first.
    pub fn levels(&self) -> Vec<usize> {
        self.setup.methods.first.levels()
    }

    /// The levels with their nonzeros, and their operator and cycle complexity. The solver prints
    /// as these.
    pub fn hierarchy(&self) -> Hierarchy {
        self.setup.methods.first.hierarchy()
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

/// Lends a whole matrix to `work`, by rows.
fn lend_rows<I: SpIndex, P: SpIndex, T>(
    matrix: CsMatViewI<'_, f64, I, P>,
    work: impl FnOnce(MatrixRows<'_, P, I>) -> Result<T, MatrixError>,
) -> Result<T, MatrixError> {
    let (rows, columns) = matrix.shape();
    if rows != columns {
        return Err(MatrixFault::NotSquare { rows, columns }.into());
    }
    if matrix.is_csc() {
        check_memory(matrix.nnz() * BYTES_PER_ENTRY)?;
    }
    let by_rows = matrix.is_csc().then(|| matrix.to_other_storage());
    let matrix = by_rows.as_ref().map_or(matrix.view(), CsMatBase::view);
    work(MatrixRows::new(&matrix.proper_indptr(), matrix.indices(), matrix.data()).sorted())
}

impl Preconditioner for MatrixSolver {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        let size = self.own_rows.len();
        assert!(
            residual.len() == size && correction.len() == size,
            "a vector needs one entry for each of the {size} rows"
        );
        let work = &mut *Lease::take(&self.workspace);
        let Some(migration) = &self.migration else {
            return self.setup.precondition(residual, correction, work);
        };
        let residual = migration.send(residual);
        let mut moved = vec![0.0; residual.len()];
        self.setup.precondition(&residual, &mut moved, work);
        migration.bring_back(&moved, correction);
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
        fields.field("size", &self.size()).field("levels", &self.levels()).finish_non_exhaustive()
    }
}
