//! What one solve gives. Its fields and its report are made when they are asked for.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::PyArray1;
use pyo3::prelude::*;
use wirebasket_study as study;

use crate::failure::Failure;
use crate::job::Watcher;
use crate::remark::Remark;

#[pyclass(frozen, module = "wirebasket._wirebasket")]
pub struct Outcome(Arc<study::Outcome>);

impl From<study::Outcome> for Outcome {
    fn from(outcome: study::Outcome) -> Self {
        Self(Arc::new(outcome))
    }
}

impl Outcome {
    fn run<T: Send + 'static>(
        &self,
        watcher: &Watcher<'_>,
        work: impl FnOnce(&study::Outcome) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<T> {
        let outcome = Arc::clone(&self.0);
        watcher.run(move |_| work(&outcome))
    }
}

#[pymethods]
impl Outcome {
    /// The command's JSON.
    fn figures(&self) -> String {
        json(self.0.figures())
    }

    fn converged(&self) -> bool {
        self.0.figures().all_converged()
    }

    fn summary(&self) -> String {
        self.0.summary().to_string()
    }

    fn remarks(&self) -> Vec<Remark> {
        self.0.remarks().into_iter().filter_map(Remark::of_study).collect()
    }

    fn shape_of_u(&self) -> Option<[usize; 3]> {
        self.0.shape_of_u()
    }

    fn u<'py>(
        &self,
        py: Python<'py>,
        watcher: Watcher<'py>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let u = self.run(&watcher, |outcome| {
            let solution = outcome.try_solution()?;
            Ok(solution.u_at(&solution.points()))
        })?;
        Ok(PyArray1::from_vec(py, u))
    }

    fn flux<'py>(
        &self,
        py: Python<'py>,
        watcher: Watcher<'py>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let flux = self.run(&watcher, |outcome| Ok(outcome.try_solution()?.flux_density()))?;
        Ok(PyArray1::from_vec(py, flux.into_flattened()))
    }

    fn shares(&self, watcher: Watcher<'_>) -> PyResult<Vec<(String, f64)>> {
        let shares = self.run(&watcher, |outcome| Ok(outcome.shares()?))?;
        Ok(shares.into_iter().map(|part| (part.name, part.share)).collect())
    }

    fn sensitivity<'py>(
        &self,
        py: Python<'py>,
        watcher: Watcher<'py>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        Ok(PyArray1::from_vec(py, self.run(&watcher, |outcome| Ok(outcome.sensitivity()?))?))
    }

    fn points<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<f64>>> {
        Some(PyArray1::from_slice(py, self.0.mesh()?.points().as_flattened()))
    }

    fn tetrahedra<'py>(&self, py: Python<'py>) -> Option<Bound<'py, PyArray1<i64>>> {
        let nodes = self.0.mesh()?.tetrahedra().as_flattened().iter();
        Some(PyArray1::from_iter(py, nodes.map(|node| node.index() as i64)))
    }

    fn report(&self, watcher: Watcher<'_>) -> PyResult<String> {
        self.run(&watcher, |outcome| {
            outcome.try_solution()?;
            Ok(outcome.report().to_html())
        })
    }

    fn save(&self, path: PathBuf, watcher: Watcher<'_>) -> PyResult<()> {
        self.run(&watcher, move |outcome| Ok(outcome.save(path)?))
    }
}

pub fn json(figures: &impl serde::Serialize) -> String {
    serde_json::to_string(figures).expect("all keys are strings")
}
