//! What a solver tells of itself.

use wirebasket_solver::{MatrixSolution, MatrixSolver};

/// The figures of a set-up and of its last solve, for all ranks together. Those of the solve are 0
/// before the first. Times are this rank's.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct Figures {
    /// The rows of the matrix.
    pub rows: i64,
    /// The rows that are neither fixed nor empty.
    pub unknowns: i64,
    /// The connected pieces whose rows all sum to zero.
    pub singular_pieces: i64,
    /// The preconditioner's levels.
    pub levels: i64,
    /// The nonzeros of all levels, over those of the finest.
    pub operator_complexity: f64,
    /// The time of the last set-up or update.
    pub setup_seconds: f64,
    /// The iterations of the solve.
    pub iterations: i64,
    /// 1 if it converged, and otherwise 0.
    pub converged: i64,
    /// 1 if rounding may keep x from five digits all the same.
    pub doubtful: i64,
    /// The norm of b - A x over that of b, without the fixed rows.
    pub residual: f64,
    /// The dot product of x and b.
    pub x_dot_b: f64,
    /// An estimate of the preconditioned matrix's condition number.
    pub condition_estimate: f64,
    /// The time of the solve.
    pub solve_seconds: f64,
}

impl Figures {
    pub(crate) fn of(solver: &MatrixSolver) -> Self {
        Self {
            rows: solver.size() as i64,
            unknowns: solver.unknowns() as i64,
            singular_pieces: solver.singular_pieces() as i64,
            levels: solver.levels().len() as i64,
            operator_complexity: solver.hierarchy().operator_complexity(),
            setup_seconds: solver.setup_seconds(),
            ..Self::default()
        }
    }

    pub(crate) fn record(&mut self, solution: &MatrixSolution) {
        self.iterations = solution.iterations() as i64;
        self.converged = solution.converged().into();
        self.doubtful = (!solution.doubtful().is_empty()).into();
        self.residual = solution.residual();
        self.x_dot_b = solution.x_dot_b();
        self.condition_estimate = solution.condition_estimate();
        self.solve_seconds = solution.solve_seconds();
    }
}
