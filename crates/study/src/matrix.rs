//! A linear system from files, without a sample.

use std::path::{Path, PathBuf};
use std::time::Instant;

use serde::Serialize;
use sprs::CsMat;
use wirebasket_io::{
    Csr, PendingFile, check_vector_path, read_matrix, read_vectors, write_vectors,
};
use wirebasket_solver::{MatrixError, MatrixLoad, MatrixSolution, MatrixSolver};

use crate::diagnosis;
use crate::error::{About, Error, Result, refuse_if};
use crate::figures::SolverFigures;
use crate::output::{Written, check_paths};
use crate::session::{Event, Session};
use crate::settings::Settings;
use crate::summary::Summary;
use crate::text::{self, count, counted, result};

/// Solves A x = b for a Matrix Market file, in one process. Messages count rows from one, as such
/// files do. For a matrix in memory, use [`MatrixSolver`].
#[must_use]
pub struct MatrixStudy {
    matrix: PathBuf,
    right_hand_sides: Option<PathBuf>,
    guesses: Option<PathBuf>,
    outputs: Vec<PathBuf>,
    session: Session,
    settings: Settings,
}

/// What a [`MatrixStudy`] gives.
pub struct MatrixOutcome {
    title: String,
    figures: MatrixFigures,
    solutions: Vec<MatrixSolution>,
}

/// The figures of a [`MatrixOutcome`], under the names that docs/cli.md explains.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct MatrixFigures {
    pub rows: usize,
    pub entries: usize,
    pub fixed_rows: usize,
    pub singular_pieces: usize,
    #[serde(flatten)]
    pub solver: SolverFigures,
    pub right_hand_sides: Vec<RightHandSide>,
}

/// The figures for one column of b.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct RightHandSide {
    pub x_dot_b: f64,
    pub iterations: usize,
    pub converged: bool,
    pub residual: f64,
}

impl MatrixStudy {
    /// With b = 1, the command's defaults, and no files to write.
    pub fn new(matrix: impl Into<PathBuf>) -> Self {
        let (right_hand_sides, guesses, outputs, session, settings) = Default::default();
        Self { matrix: matrix.into(), right_hand_sides, guesses, outputs, session, settings }
    }

    /// Takes b from the columns of a `.mtx` or `.npy` file.
    pub fn right_hand_sides(self, path: impl Into<PathBuf>) -> Self {
        Self { right_hand_sides: Some(path.into()), ..self }
    }

    /// Starts from the columns of such a file, one for each right-hand side.
    pub fn guesses(self, path: impl Into<PathBuf>) -> Self {
        Self { guesses: Some(path.into()), ..self }
    }

    /// Adds a `.mtx` or `.npy` file for x.
    pub fn out(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.push(path.into());
        self
    }

    /// Sets the listener and the wording.
    pub fn session(self, session: Session) -> Self {
        Self { session, ..self }
    }

    /// Sets how to solve.
    pub fn settings(self, settings: Settings) -> Self {
        Self { settings, ..self }
    }

    /// Sets up once, solves for each right-hand side, and writes the files.
    pub fn solve(self) -> Result<MatrixOutcome> {
        self.session.worded(self.check().and_then(|()| self.read_and_solve()))
    }

    fn check(&self) -> Result<()> {
        refuse_if(
            self.session.ranks.are_several(),
            "a bare matrix is not spread over ranks",
            "start one process, which uses all cores",
        )?;
        self.outputs.iter().try_for_each(check_vector_path)?;
        // A guess may be an earlier result, which is there to be replaced.
        let inputs = [&self.matrix].into_iter().chain(&self.right_hand_sides);
        check_paths(&self.outputs, &inputs.map(PathBuf::as_path).collect::<Vec<_>>())
    }

    fn read_and_solve(&self) -> Result<MatrixOutcome> {
        let (started, name) = (Instant::now(), &self.matrix.display().to_string());
        self.session.announce(Event::Phase("reading"));
        let matrix = self.read_matrix()?;
        let (rows, entries) = (matrix.rows(), matrix.nnz());
        let read = |path: &Option<PathBuf>| path.as_ref().map(|path| self.read_columns(path, rows));
        let b = read(&self.right_hand_sides).unwrap_or_else(|| Ok(vec![1.0; rows]))?;
        let guesses = read(&self.guesses).transpose()?;
        let loads = loads(&b, guesses.as_deref(), rows)?;
        let reading_seconds = started.elapsed().as_secs_f64();

        let solver = MatrixSolver::with_options(&matrix, self.settings.options(&self.session));
        let solver = solver.map_err(MatrixError::counted_from_one).about(name)?;
        drop(matrix);
        let solutions =
            solver.solve_many(&loads).map_err(MatrixError::counted_from_one).about(name)?;
        self.diagnose(&solutions);
        let effort = |x| SolverFigures::of_matrix(&self.settings, &solver, x, reading_seconds);
        let effort = solutions.iter().map(effort).reduce(SolverFigures::joined);
        let mut figures = MatrixFigures {
            rows,
            entries,
            fixed_rows: solver.fixed_rows(),
            singular_pieces: solver.singular_pieces(),
            solver: effort.expect("a file of vectors has at least one"),
            right_hand_sides: solutions.iter().map(RightHandSide::of).collect(),
        };
        drop(solver);

        let started = Instant::now();
        self.write(rows, &solutions)?;
        figures.solver.add_output(started.elapsed().as_secs_f64());
        figures.solver.stamp(&self.session);
        Ok(MatrixOutcome { title: text::file_name(name), figures, solutions })
    }

    fn read_matrix(&self) -> Result<CsMat<f64>> {
        let mut matrix = read_matrix(&self.matrix)?;
        self.session.pass_on(matrix.notes());
        if matrix.is_one_triangle() {
            self.session.warn(
                "the file says that its matrix is general but holds one triangle, \
                 so the other is taken as its mirror image\n  \
                 if that is right, write \"symmetric\" in the file's first line",
            );
            matrix = matrix.mirrored();
        }
        let shape = (matrix.rows(), matrix.columns());
        let Csr { row_starts, columns, values, .. } = matrix.into_csr();
        Ok(CsMat::new(shape, row_starts, columns, values))
    }

    /// One column after another.
    fn read_columns(&self, path: &Path, rows: usize) -> Result<Vec<f64>> {
        let vectors = read_vectors(path)?;
        self.session.pass_on(vectors.notes());
        let (name, given) = (path.display(), counted(vectors.len(), "value"));
        refuse_if(
            vectors.len() != rows,
            format!("{name}: a vector has {given}, but the matrix has {}", counted(rows, "row")),
            "give one value for each row, with the vectors as columns",
        )?;
        Ok(vectors.into_values())
    }

    fn diagnose(&self, solutions: &[MatrixSolution]) {
        if let Some(fallback) = solutions.iter().find_map(MatrixSolution::fallback) {
            self.session.note(fallback.to_string());
        }
        for (number, solution) in (1..).zip(solutions) {
            let imbalance = diagnosis::of_imbalance(solution.imbalance(), "a singular piece");
            let convergence = diagnosis::of_convergence(solution.into(), &self.settings);
            for warning in imbalance
                .into_iter()
                .chain(convergence)
                .chain(diagnosis::of_scaled_matrix(solution))
            {
                self.session.warn(match solutions.len() {
                    1 => warning,
                    _ => warning.about(&format!("right-hand side {number}")),
                });
            }
        }
    }

    fn write(&self, rows: usize, solutions: &[MatrixSolution]) -> Result<()> {
        self.session.announce(Event::Phase("output"));
        let (mut written, columns) = (Written::begin(), solutions.iter().map(MatrixSolution::x));
        for path in &self.outputs {
            let mut file = PendingFile::create(path)?;
            write_vectors(&mut file, rows, &columns.clone().collect::<Vec<_>>().concat())?;
            written.results.push(file);
        }
        written.publish(&self.session)
    }
}

fn loads<'a>(b: &'a [f64], guesses: Option<&'a [f64]>, rows: usize) -> Result<Vec<MatrixLoad<'a>>> {
    refuse_if(rows == 0, "the matrix has no rows", "give one with an equation")?;
    let loads = b.chunks(rows).map(MatrixLoad::new);
    match guesses {
        None => Ok(loads.collect()),
        Some(guesses) if guesses.len() == b.len() => {
            Ok(loads.zip(guesses.chunks(rows)).map(|(load, x)| load.with_guess(x)).collect())
        }
        Some(guesses) => {
            let [given, needed] = [guesses, b].map(|values| counted(values.len() / rows, "column"));
            let cause = format!("the guess has {given}, but the right-hand side has {needed}");
            Err(Error::new(cause, "give one guess for each"))
        }
    }
}

impl RightHandSide {
    fn of(solution: &MatrixSolution) -> Self {
        Self {
            x_dot_b: solution.x_dot_b(),
            iterations: solution.iterations(),
            converged: solution.converged(),
            residual: solution.residual(),
        }
    }
}

impl MatrixOutcome {
    /// The figures, which serialise to the command's JSON.
    pub fn figures(&self) -> &MatrixFigures {
        &self.figures
    }

    /// One for each right-hand side.
    pub fn solutions(&self) -> &[MatrixSolution] {
        &self.solutions
    }

    /// A few lines for a person.
    pub fn summary(&self) -> Summary {
        let (figures, mut summary) = (&self.figures, Summary::new(self.title.clone()));
        let products = figures.right_hand_sides.iter().map(|column| result(column.x_dot_b));
        summary.row("x·b", text::list(products));
        summary.row("Rows", count(figures.rows));
        summary.row("Entries", count(figures.entries));
        for (name, number) in
            [("Fixed rows", figures.fixed_rows), ("Singular pieces", figures.singular_pieces)]
        {
            if number > 0 {
                summary.row(name, count(number));
            }
        }
        summary.add_solver(&figures.solver);
        summary
    }
}
