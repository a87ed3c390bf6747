//! The solver for a bare matrix.

use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use sprs::CsMatI;
use wirebasket_linalg::large_vector;
use wirebasket_solver::{self as solver, MatrixLoad, MatrixSolution, Preconditioner};

use crate::arrays::copy;
use crate::failure::Failure;
use crate::job::Watcher;
use crate::options::{Keywords, warn_if_overruled};

#[pyclass(frozen, module = "wirebasket._wirebasket")]
pub struct MatrixSolver(Arc<solver::MatrixSolver>);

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

#[pymethods]
impl MatrixSolver {
    /// From a square matrix's compressed rows, sorted and without duplicates.
    #[new]
    fn new(
        starts: PyReadonlyArray1<'_, usize>,
        columns: PyReadonlyArray1<'_, u32>,
        values: PyReadonlyArray1<'_, f64>,
        keywords: Keywords,
        watcher: Watcher<'_>,
    ) -> PyResult<Self> {
        let (starts, columns, values) = (copy(&starts)?, copy(&columns)?, copy(&values)?);
        let (size, settings) = (starts.len().saturating_sub(1), keywords.settings()?);
        watcher.run(move |session| {
            warn_if_overruled(&settings, &session);
            let matrix =
                CsMatI::try_new((size, size), starts, columns, values).map_err(|(.., why)| {
                    let remedy = "rebuild it, and let its check_format() find the cause";
                    Failure::bad_input(format!(
                        "the matrix's index arrays are damaged: {why}\n  {remedy}"
                    ))
                })?;
            let solver = solver::MatrixSolver::with_options(&matrix, settings.options(&session))?;
            Ok(Self(Arc::new(solver)))
        })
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
        let (solver, settings) = (Arc::clone(&self.0), keywords.settings()?);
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
        let (py, solver, residual) = (residual.py(), Arc::clone(&self.0), copy(&residual)?);
        let correction = watcher.run(move |_| {
            let mut correction = large_vector(residual.len());
            solver.apply(&residual, &mut correction);
            Ok(correction)
        })?;
        Ok(PyArray1::from_vec(py, correction))
    }

    #[getter]
    fn levels(&self) -> Vec<usize> {
        self.0.levels()
    }

    fn __str__(&self) -> String {
        self.0.hierarchy().to_string()
    }
}
