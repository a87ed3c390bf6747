//! What a C caller's handle holds.

use std::ffi::{CStr, CString};

use sprs::SpIndex;
use wirebasket_comm::Comm;
use wirebasket_solver::{Fallback, MatrixSolver, Preconditioner};
use wirebasket_solver::{MatrixError, MatrixLoad, MatrixRows, MatrixSolution};

use crate::arguments::{Application, Load};
use crate::boundary::c_string;
use crate::failure::Failure;
use crate::figures::Figures;
use crate::options::Options;
use crate::threads::on_threads;

/// Options, and a matrix once it is set up.
#[derive(Default)]
pub struct Solver {
    options: Options,
    comm: Comm,
    set_up: Option<SetUp>,
    description: CString,
}

struct SetUp {
    solver: MatrixSolver,
    options: Vec<Option<String>>,
    figures: Figures,
}

/// The caller's arguments, or what is wrong with them on this rank.
type Given<T> = Result<T, Failure>;

impl Solver {
    pub(crate) fn set_option(&mut self, name: &str, value: &str) -> Result<(), Failure> {
        self.options.set(name, value)
    }

    pub(crate) fn reset(&mut self) {
        self.set_up = None;
    }

    #[cfg(feature = "mpi")]
    pub(crate) fn spread_over(&mut self, comm: Comm) {
        (self.set_up, self.comm) = (None, comm);
    }

    pub(crate) fn set_up<I: SpIndex>(
        &mut self,
        matrix: Given<MatrixRows<'_, I, I>>,
    ) -> Result<(), Failure> {
        self.reset();
        self.replace_set_up(matrix)
    }

    fn replace_set_up<I: SpIndex>(
        &mut self,
        matrix: Given<MatrixRows<'_, I, I>>,
    ) -> Result<(), Failure> {
        let (comm, options) = (&self.comm, &self.options);
        let set_up = |matrix| MatrixSolver::from_rows(comm, matrix, options.for_the_solver());
        let solver = run(comm, options, options.check().and(matrix), set_up)?;
        let (options, figures) = (options.of_the_set_up(), Figures::of(&solver));
        self.set_up = Some(SetUp { solver, options, figures });
        Ok(())
    }

    pub(crate) fn update<I: SpIndex>(
        &mut self,
        matrix: Given<MatrixRows<'_, I, I>>,
    ) -> Result<(), Failure> {
        let set_up = self.set_up.as_mut().ok_or_else(no_matrix)?;
        if self.comm.any(set_up.options != self.options.of_the_set_up()) {
            let rows = set_up.solver.own_rows().len();
            return self.replace_set_up(matrix.and_then(|matrix| with_row_count(matrix, rows)));
        }
        run(&self.comm, &self.options, matrix, |matrix| set_up.solver.update_rows(matrix))?;
        set_up.figures = Figures::of(&set_up.solver);
        Ok(())
    }

    pub(crate) fn own_rows(&self) -> Result<usize, Failure> {
        Ok(self.set_up.as_ref().ok_or_else(no_matrix)?.solver.own_rows().len())
    }

    pub(crate) fn solve(&mut self, load: Given<Load<'_>>) -> Result<MatrixSolution, Failure> {
        let SetUp { solver, figures, .. } = self.set_up.as_mut().ok_or_else(no_matrix)?;
        let solution = run(&self.comm, &self.options, load, |Load { b, guess }| {
            let load = MatrixLoad::new(b);
            let load = guess.map_or(load, |guess| load.with_guess(guess));
            Ok(solver.solve_many_with(&[load], &self.options.for_the_solver())?.remove(0))
        })?;
        figures.record(&solution);
        Ok(solution)
    }

    pub(crate) fn apply(&self, vectors: Given<Application<'_>>) -> Result<(), Failure> {
        let SetUp { solver, .. } = self.set_up.as_ref().ok_or_else(no_matrix)?;
        run(&self.comm, &self.options, vectors, |Application { residual, correction }| {
            solver.apply(&residual, correction);
            Ok(())
        })
    }

    pub(crate) fn figures(&self) -> Result<Figures, Failure> {
        Ok(self.set_up.as_ref().ok_or_else(no_matrix)?.figures)
    }

    pub(crate) fn describe(&mut self) -> &CStr {
        let mut text = self.options.to_string();
        if let Some(SetUp { solver, options, .. }) = &self.set_up {
            if *options != self.options.of_the_set_up() {
                text += "what follows was set up with earlier options\n";
            }
            text.extend(solver.fallback().map(|fallback| format!("{fallback}\n")));
            if solver.fallback() != Some(Fallback::Direct) {
                text += &format!("{}\n", solver.hierarchy());
            }
        }
        self.description = c_string(&text);
        &self.description
    }
}

/// Does collective `work` on the options' threads, unless any rank lacks those or its arguments.
fn run<A: Send, T: Send>(
    comm: &Comm,
    options: &Options,
    arguments: Given<A>,
    work: impl FnOnce(A) -> Result<T, MatrixError> + Send,
) -> Result<T, Failure> {
    let outcome = on_threads(options.threads, || Ok(work(comm.agree(arguments)?)?));
    let outcome = outcome.unwrap_or_else(|no_threads| comm.agree(Err(no_threads)));
    outcome.map_err(|failure| failure.alike_on(comm))
}

/// An update must not change the length of the caller's vectors.
fn with_row_count<I: SpIndex>(
    matrix: MatrixRows<'_, I, I>,
    rows: usize,
) -> Given<MatrixRows<'_, I, I>> {
    if matrix.row_count() == rows {
        return Ok(matrix);
    }
    let cause = format!("the update has {} rows, but the solver has {rows}", matrix.row_count());
    Err(Failure::bad_argument(cause, "set the solver up afresh"))
}

fn no_matrix() -> Failure {
    Failure::bad_argument("the solver has no matrix", "set it up first, and check that status")
}
