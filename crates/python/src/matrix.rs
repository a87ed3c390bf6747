//! The solver for a bare matrix.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sprs::CsMatI;
use wirebasket_linalg::large_vector;
use wirebasket_solver::{self as solver, MatrixLoad, MatrixRows, MatrixSolution, Preconditioner};

use crate::arrays::copy;
use crate::failure::Failure;
use crate::job::Watcher;
use crate::options::{Keywords, warn_if_overruled};

#[pyclass(frozen, module = "wirebasket._wirebasket")]
pub struct MatrixSolver {
    solver: Arc<solver::MatrixSolver>,
    /// A pickle holds it, since the set-up's network has lost some of its bits.
    matrix: Matrix,
}

type Matrix = CsMatI<f64, u32, usize>;

/// A square matrix's compressed rows, sorted and without duplicates.
#[derive(FromPyObject)]
pub struct GivenRows<'py>(
    PyReadonlyArray1<'py, usize>,
    PyReadonlyArray1<'py, u32>,
    PyReadonlyArray1<'py, f64>,
);

#[derive(IntoPyObject)]
pub struct KeptRows<'py>(
    Bound<'py, PyArray1<usize>>,
    Bound<'py, PyArray1<u32>>,
    Bound<'py, PyArray1<f64>>,
);

#[derive(IntoPyObject)]
pub struct Solved {
    x: Py<PyArray1<f64>>,
    iterations: usize,
    converged: bool,
    limited_by_rounding: bool,
    is_doubtful: bool,
    residual: f64,
    imbalance: f64,
    note: Option<String>,
}

impl MatrixSolver {
    fn set_up(
        GivenRows(starts, columns, values): GivenRows<'_>,
        keywords: Keywords,
        watcher: Watcher<'_>,
        previous: Option<Arc<solver::MatrixSolver>>,
    ) -> PyResult<Self> {
        let (starts, columns, values) = (copy(&starts)?, copy(&columns)?, copy(&values)?);
        let (size, settings) = (starts.len().saturating_sub(1), keywords.settings()?);
        watcher.run(move |session| {
            let matrix =
                Matrix::try_new((size, size), starts, columns, values).map_err(|(.., why)| {
                    let remedy = "rebuild it, and let its check_format() find the cause";
                    Failure::bad_input(format!(
                        "the matrix's index arrays are damaged: {why}\n  {remedy}"
                    ))
                })?;
            let options = settings.options(&session);
            let solver = if let Some(previous) = previous {
                let starts = matrix.proper_indptr();
                previous
                    .updated(MatrixRows::new(&starts, matrix.indices(), matrix.data()), options)?
            } else {
                warn_if_overruled(&settings, &session);
                solver::MatrixSolver::with_options(&matrix, options)?
            };
            Ok(Self { solver: Arc::new(solver), matrix })
        })
    }
}

#[pymethods]
impl MatrixSolver {
    #[new]
    fn new(rows: GivenRows<'_>, keywords: Keywords, watcher: Watcher<'_>) -> PyResult<Self> {
        Self::set_up(rows, keywords, watcher, None)
    }

    /// A solver for new values. This one stays, for the solves that are still running on it.
    fn updated(
        &self,
        rows: GivenRows<'_>,
        keywords: Keywords,
        watcher: Watcher<'_>,
    ) -> PyResult<Self> {
        Self::set_up(rows, keywords, watcher, Some(Arc::clone(&self.solver)))
    }

    fn rows<'py>(&self, py: Python<'py>) -> KeptRows<'py> {
        KeptRows(
            PyArray1::from_slice(py, &self.matrix.proper_indptr()),
            PyArray1::from_slice(py, self.matrix.indices()),
            PyArray1::from_slice(py, self.matrix.data()),
        )
    }

    /// `guesses` is empty, or has one for each of `loads`.
    fn solve(
        &self,
        py: Python<'_>,
        loads: Vec<PyReadonlyArray1<'_, f64>>,
        guesses: Vec<PyReadonlyArray1<'_, f64>>,
        keywords: Keywords,
        watcher: Watcher<'_>,
    ) -> PyResult<Vec<Solved>> {
        let copies = |arrays: Vec<_>| arrays.iter().map(copy).collect::<PyResult<Vec<_>>>();
        let (loads, guesses) = (copies(loads)?, copies(guesses)?);
        let (solver, settings) = (Arc::clone(&self.solver), keywords.settings()?);
        let solutions = watcher.run(move |session| {
            let mut loads: Vec<_> = loads.iter().map(|b| MatrixLoad::new(b)).collect();
            loads.iter_mut().zip(&guesses).for_each(|(load, guess)| *load = load.with_guess(guess));
            Ok(solver.solve_many_with(&loads, &settings.options(&session))?)
        })?;
        let convert = |solution: MatrixSolution| Solved {
            iterations: solution.iterations(),
            converged: solution.converged(),
            limited_by_rounding: solution.limited_by_rounding(),
            is_doubtful: !solution.doubtful().is_empty(),
            residual: solution.residual(),
            imbalance: solution.imbalance(),
            note: solution.fallback().map(|fallback| fallback.to_string()),
            x: PyArray1::from_vec(py, solution.into_x()).unbind(),
        };
        Ok(solutions.into_iter().map(convert).collect())
    }

    fn precondition<'py>(
        &self,
        residual: PyReadonlyArray1<'py, f64>,
        watcher: Watcher<'py>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, solver, residual) = (residual.py(), Arc::clone(&self.solver), copy(&residual)?);
        let correction = watcher.run(move |_| {
            let mut correction = large_vector(residual.len());
            solver.apply(&residual, &mut correction);
            Ok(correction)
        })?;
        Ok(PyArray1::from_vec(py, correction))
    }

    #[getter]
    fn levels(&self) -> Vec<usize> {
        self.solver.levels()
    }

    fn __str__(&self) -> String {
        self.solver.hierarchy().to_string()
    }
}
