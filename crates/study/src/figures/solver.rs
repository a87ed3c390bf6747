//! How a solve went, and what it cost.

use serde::{Serialize, Serializer};
use wirebasket_solver::{self as solver, MatrixSolution, MatrixSolver, Method, Solution, Solver};
use xxhash_rust::xxh3::xxh3_64;

use crate::choice::Choice;
use crate::ranks::Ranks;
use crate::session::Session;
use crate::settings::Settings;

const ITERATIONS: &str = "iterations";
const OUTPUT: &str = "output";

/// How a solve went and what it cost, under the names that docs/cli.md explains.
///
/// Times are those of the slowest rank, and memory and traffic those of the largest.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct SolverFigures {
    #[serde(serialize_with = "by_name")]
    pub method: Method,
    pub unknowns: usize,
    pub left_out: usize,
    pub subdomains: usize,
    pub coarse_dimension: usize,
    pub levels: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub first_left_out: Option<f64>,
    pub iterations: usize,
    pub converged: bool,
    pub residual: f64,
    pub condition_estimate: Option<f64>,
    pub x_dot_b: f64,
    pub setup_seconds: f64,
    pub solve_seconds: f64,
    pub total_seconds: f64,
    pub phases: Vec<Phase>,
    pub peak_memory_bytes: Option<u64>,
    pub instruction_set: &'static str,
    pub threads: usize,
    pub ranks: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub traffic: Option<Traffic>,
}

/// A step of the work, and its time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Phase {
    pub name: &'static str,
    pub seconds: f64,
}

/// The most that any rank sent during the iterations.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Traffic {
    pub messages: usize,
    pub bytes: usize,
    pub sums: usize,
}

impl SolverFigures {
    pub(crate) fn of_problem(
        ranks: &Ranks,
        settings: &Settings,
        solver: &Solver<'_>,
        solution: &Solution,
        reading_seconds: f64,
    ) -> Self {
        let sent = solution.traffic();
        let phases = phases(reading_seconds, solver.phases(), solution.solve_seconds());
        Self {
            method: solver.method(),
            unknowns: solver.unknowns(),
            left_out: solver.left_out(),
            subdomains: solver.subdomains(),
            coarse_dimension: solver.coarse_dimension(),
            levels: solver.levels(),
            first_left_out: solver.first_left_out(),
            iterations: solution.iterations(),
            converged: solution.converged(),
            residual: solution.residual(),
            condition_estimate: Some(solution.condition_estimate()).filter(|k| k.is_finite()),
            x_dot_b: solution.x_dot_b(),
            setup_seconds: ranks.largest(solver.setup_seconds()),
            solve_seconds: ranks.largest(solution.solve_seconds()),
            total_seconds: 0.0,
            phases: slowest(ranks, phases),
            peak_memory_bytes: None,
            instruction_set: settings.instruction_set.name(),
            threads: rayon::current_num_threads(),
            ranks: ranks.comm.size(),
            traffic: ranks.are_several().then(|| Traffic {
                messages: ranks.largest(sent.messages()),
                bytes: ranks.largest(sent.bytes()),
                sums: ranks.largest(sent.sums()),
            }),
        }
    }

    pub(crate) fn of_matrix(
        settings: &Settings,
        solver: &MatrixSolver,
        solution: &MatrixSolution,
        reading_seconds: f64,
    ) -> Self {
        let solve_seconds = solution.solve_seconds();
        Self {
            method: solver.method(),
            unknowns: solver.unknowns(),
            left_out: solver.empty_rows(),
            subdomains: solver.subdomains(),
            coarse_dimension: solver.coarse_dimension(),
            levels: solver.levels(),
            first_left_out: None,
            iterations: solution.iterations(),
            converged: solution.converged(),
            residual: solution.residual(),
            condition_estimate: Some(solution.condition_estimate()).filter(|k| k.is_finite()),
            x_dot_b: solution.x_dot_b(),
            setup_seconds: solver.setup_seconds(),
            solve_seconds,
            total_seconds: 0.0,
            phases: slowest(
                &Ranks::default(),
                phases(reading_seconds, solver.phases(), solve_seconds),
            ),
            peak_memory_bytes: None,
            instruction_set: settings.instruction_set.name(),
            threads: rayon::current_num_threads(),
            ranks: 1,
            traffic: None,
        }
    }

    /// For an answer that needed no solver.
    pub(crate) fn of_no_solve(
        session: &Session,
        settings: &Settings,
        reading_seconds: f64,
    ) -> Self {
        let ranks = &session.ranks;
        let mut figures = Self {
            method: Method::Auto,
            unknowns: 0,
            left_out: 0,
            subdomains: 0,
            coarse_dimension: 0,
            levels: vec![0],
            first_left_out: None,
            iterations: 0,
            converged: true,
            residual: 0.0,
            condition_estimate: None,
            x_dot_b: 0.0,
            setup_seconds: 0.0,
            solve_seconds: 0.0,
            total_seconds: 0.0,
            phases: slowest(ranks, phases(reading_seconds, &[], 0.0)),
            peak_memory_bytes: None,
            instruction_set: settings.instruction_set.name(),
            threads: rayon::current_num_threads(),
            ranks: ranks.comm.size(),
            traffic: ranks.are_several().then_some(Traffic { messages: 0, bytes: 0, sums: 0 }),
        };
        figures.add_output(0.0);
        figures.stamp(session);
        figures
    }

    /// Adds a later solve on the same set-up: the worse of the two figures, or their sum.
    pub(crate) fn joined(mut self, later: Self) -> Self {
        for (phase, more) in self.phases.iter_mut().zip(&later.phases) {
            if [ITERATIONS, OUTPUT].contains(&phase.name) {
                phase.seconds += more.seconds;
            }
        }
        let estimates = self.condition_estimate.into_iter().chain(later.condition_estimate);
        Self {
            iterations: self.iterations.max(later.iterations),
            converged: self.converged && later.converged,
            residual: self.residual.max(later.residual),
            condition_estimate: estimates.reduce(f64::max),
            x_dot_b: self.x_dot_b + later.x_dot_b,
            solve_seconds: self.solve_seconds + later.solve_seconds,
            phases: self.phases,
            ..later
        }
    }

    pub(crate) fn add_output(&mut self, seconds: f64) {
        self.phases.push(Phase { name: OUTPUT, seconds });
    }

    /// Records the time and the memory that the whole session has taken so far.
    pub(crate) fn stamp(&mut self, session: &Session) {
        self.peak_memory_bytes = session.ranks.peak_memory_bytes();
        self.total_seconds = session.ranks.largest(session.started.elapsed().as_secs_f64());
    }
}

fn phases(reading: f64, setup: &[solver::Phase], iterations: f64) -> impl Iterator<Item = Phase> {
    let setup = setup.iter().map(|step| (step.name(), step.seconds()));
    let all = [("reading", reading)].into_iter().chain(setup).chain([(ITERATIONS, iterations)]);
    all.map(|(name, seconds)| Phase { name, seconds })
}

/// Each phase once, with its total on the rank where that is longest.
fn slowest(ranks: &Ranks, steps: impl Iterator<Item = Phase>) -> Vec<Phase> {
    let mut phases: Vec<Phase> = Vec::new();
    for step in steps {
        match phases.iter_mut().find(|phase| phase.name == step.name) {
            Some(phase) => phase.seconds += step.seconds,
            None => phases.push(step),
        }
    }
    let (keys, mut longest): (Vec<_>, Vec<_>) =
        phases.iter().map(|phase| (xxh3_64(phase.name.as_bytes()), phase.seconds)).unzip();
    ranks.comm.merge_by_key(&keys, &mut longest, f64::max);
    phases.into_iter().zip(longest).map(|(phase, seconds)| Phase { seconds, ..phase }).collect()
}

fn by_name<S: Serializer>(method: &Method, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(method.name())
}
