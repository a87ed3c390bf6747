//! A problem that has been set up, ready for any number of solves.

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use wirebasket_linalg::{SymbolicCache, ritz_range};
use wirebasket_schwarz::sampled_dimension;

use crate::discretisation::{Stored, reordered};
use crate::error::require;
use crate::layout::Layout;
use crate::memory::check_room_to_solve;
use crate::network::{Course, Reserve, SOLVES_AT_ONCE, cost_of_schwarz};
use crate::prepared::{End, Job, Prepared};
use crate::setup::Setup;
use crate::stopwatch::{ASSEMBLY, Stopwatch};
use crate::{
    Error, Fallback, Hierarchy, Loads, Method, Network, Operator, Options, Phase, PlacedSpectrum,
    Problem, Progress, Schwarz, Solution, Stop,
};

/// Conjugate gradients with an aggregation multigrid, or with an overlapping Schwarz preconditioner.
/// It prints its levels. Once a solve has [gone over](Solution::fallback) to the Schwarz method, its
/// method, subdomains, levels and spectra are that method's.
///
/// It works on rayon's current pool, and the results have the same bits on any number of threads.
/// Under MPI, size the global pool: `ThreadPool::install` would move MPI calls off the main thread.
pub struct Solver<'a> {
    problem: Problem<'a>,
    options: Options,
    layout: Layout,
    first: Prepared,
    /// The Schwarz method, in case the multigrid is slow.
    reserve: Reserve<Prepared>,
    cache: Arc<SymbolicCache>,
    phases: Vec<Phase>,
    left_out: usize,
    /// The network of octets in the order of the nodes, once a caller has asked for it.
    in_order: OnceLock<Network>,
}

impl<'a> Solver<'a> {
    /// Assembles the problem and sets up the default preconditioner.
    pub fn new(problem: &Problem<'a>) -> Result<Self, Error> {
        Self::with_options(problem, Options::default())
    }

    /// The same with other options.
    pub fn with_options(problem: &Problem<'a>, options: Options) -> Result<Self, Error> {
        let options =
            if problem.has_isolating_contact() { options.for_floating_parts() } else { options };
        Self::set_up(problem.clone(), options, None)
    }

    /// The spectra that the Schwarz method finds with these options, without building a preconditioner.
    pub fn spectra_of(
        problem: &Problem<'_>,
        options: &Options,
    ) -> Result<Vec<PlacedSpectrum>, Error> {
        let Some(space) = options.coarse_space() else { return Ok(Vec::new()) };
        let options = &options.clone().method(Method::Schwarz);
        let setup = Setup::new(problem, options, None, &Stopwatch::new(options))?;
        setup.with_setting(|setting| {
            Ok(setup.place(setting.interface(), &wirebasket_schwarz::spectra(setting, &*space)?))
        })
    }

    fn set_up(
        problem: Problem<'a>,
        options: Options,
        previous: Option<&Solver<'_>>,
    ) -> Result<Self, Error> {
        let layout = previous.map(|old| old.layout.clone());
        let cache = previous.map_or_else(Arc::default, |old| Arc::clone(&old.cache));
        let stopwatch = Stopwatch::new(&options);
        let setup = Setup::new(&problem, &options, layout, &stopwatch)?;
        let layout = setup.layout.clone();
        let first = setup.prepare(&options, &cache, previous.map(|old| &old.first), &stopwatch)?;
        let left_out = first.system.comm.total(first.system.left_out.len());
        let (phases, reserve) = (stopwatch.finish(), Reserve::default());
        Ok(Self {
            problem,
            options,
            layout,
            first,
            reserve,
            cache,
            phases,
            left_out,
            in_order: OnceLock::new(),
        })
    }

    /// For a problem on the same cells.
    fn set_up_again<'b>(&self, problem: Problem<'b>) -> Result<Solver<'b>, Error> {
        Solver::set_up(problem, self.options.clone(), Some(self))
    }

    /// Sets up for another α, or any other problem on the same grid or mesh. It keeps the partition,
    /// the multigrid's aggregates where they are still good, and every ordering and symbolic factor
    /// whose pattern has not changed.
    pub fn update(&mut self, problem: &Problem<'a>) -> Result<(), Error> {
        let outline = |problem: &Problem| (problem.scheme, problem.periodic, problem.comm.size());
        let has_same_cells = problem.domain.has_cells_of(&self.problem.domain);
        require(has_same_cells && outline(problem) == outline(&self.problem), || {
            "the new problem has other cells, another scheme, other periodic axes or other ranks\n  set up a new solver for it".into()
        })?;
        *self = self.set_up_again(problem.clone())?;
        self.cache.prune();
        Ok(())
    }

    /// Changes the tolerance of later solves.
    pub fn set_tolerance(&mut self, tolerance: f64) {
        self.options.tolerance = tolerance;
    }

    /// Changes the stopping test of later solves.
    pub fn set_stop(&mut self, stop: Stop) {
        self.options.stop = stop;
    }

    /// Changes when later solves give up.
    pub fn set_max_iterations(&mut self, max_iterations: usize) {
        self.options.max_iterations = max_iterations;
    }

    /// Solves for the problem's own sources and boundary values.
    pub fn solve(&self) -> Result<Solution, Error> {
        self.solve_for(&Loads::new())
    }

    /// Solves for other sources or boundary values.
    ///
    /// Loads on a piece that the problem left out need a set-up of their own, each time. Build the
    /// problem with such loads to avoid that.
    pub fn solve_for(&self, changes: &Loads<'_>) -> Result<Solution, Error> {
        Ok(self.solve_many(std::slice::from_ref(changes))?.remove(0))
    }

    /// Solves for several at once. That is faster than one by one, and gives the same bits.
    pub fn solve_many(&self, changes: &[Loads<'_>]) -> Result<Vec<Solution>, Error> {
        self.options.check()?;
        let mut solutions = Vec::new();
        for group in changes.chunks(SOLVES_AT_ONCE) {
            let system = &self.first.system;
            system.comm.agree(check_room_to_solve(&system.network, group.len()))?;
            let (mut batch, mut apart) = (Vec::new(), Vec::new());
            for changes in group {
                let problem = self.problem.with_loads(changes)?;
                match self.first.system.right_hand_side(&problem, self.options.stop)? {
                    Some(rhs) => batch.push(Job { problem, rhs, course: Course::default() }),
                    None => {
                        let solver = self.set_up_again(problem)?;
                        apart.push((solutions.len() + batch.len() + apart.len(), solver.solve()?));
                    }
                }
            }
            let (start, traffic, count) =
                (Instant::now(), self.first.system.comm.traffic(), batch.len());
            let ends =
                self.first.solve(batch, &self.options, &|progress| self.goes_over(progress))?;
            let together: Vec<_> =
                ends.into_iter().map(|end| self.finish(end)).collect::<Result<_, _>>()?;
            let (seconds, traffic) = (
                start.elapsed().as_secs_f64() / count as f64,
                self.first.system.comm.traffic().since(traffic),
            );
            solutions.extend(
                together.into_iter().map(|solution| solution.with_effort(seconds, traffic)),
            );
            apart.into_iter().for_each(|(place, solution)| solutions.insert(place, solution));
        }
        Ok(solutions)
    }

    /// Whether the Schwarz method would finish sooner than the multigrid. It is then set up.
    fn goes_over(&self, progress: Progress) -> bool {
        let set_up = |is_worth: &dyn Fn(f64) -> bool| {
            let (problem, options) = (&self.problem, &self.options.clone().method(Method::Schwarz));
            let stopwatch = Stopwatch::new(options);
            let setup =
                Setup::new(problem, options, Some(self.layout.subdivided(problem)), &stopwatch)
                    .ok()?;
            let space = options.coarse_space()?;
            let dimension =
                setup.with_setting(|setting| sampled_dimension(setting, &*space)).ok()?;
            is_worth(cost_of_schwarz(dimension / self.unknowns() as f64)).then_some(())?;
            setup.prepare(options, &self.cache, None, &stopwatch).ok()
        };
        self.first.solver.is_multigrid() && self.reserve.takes_over(progress, set_up)
    }

    /// Starts again with the Schwarz method, which has been set up. The iterate would save it about one
    /// iteration.
    fn solve_by_reserve(
        &self,
        problem: Problem<'_>,
        mut course: Course,
    ) -> Result<Solution, Error> {
        let reserve = self.in_charge();
        let rhs = reserve.system.right_hand_side(&problem, self.options.stop)?;
        let rhs = rhs.expect("both methods leave out the same pieces");
        course.go_over_to(Fallback::Schwarz);
        self.finish(
            reserve.solve(vec![Job { problem, rhs, course }], &self.options, &|_| false)?.remove(0),
        )
    }

    fn finish(&self, end: End<'_>) -> Result<Solution, Error> {
        match end {
            End::Solved(solution) => Ok(*solution),
            End::Abandoned(job) => self.solve_by_reserve(job.problem, job.course),
        }
    }

    /// The same solutions, all by one method. Their iterates then have the same unknowns.
    pub(crate) fn solve_alike(&self, changes: &[Loads<'_>]) -> Result<Vec<Solution>, Error> {
        let mut solutions = self.solve_many(changes)?;
        for (solution, changes) in solutions.iter_mut().zip(changes) {
            if !Arc::ptr_eq(solution.system(), &self.in_charge().system) {
                *solution =
                    self.solve_by_reserve(self.problem.with_loads(changes)?, Course::default())?;
            }
        }
        Ok(solutions)
    }

    /// The Schwarz method once a solve has gone over to it, and until then the first.
    fn in_charge(&self) -> &Prepared {
        self.reserve.get().unwrap_or(&self.first)
    }

    /// The number of unknowns, on all ranks.
    pub fn unknowns(&self) -> usize {
        self.levels()[0]
    }

    /// The number of nodes (or cells) left out, because their piece has no load, no reaction and
    /// no Dirichlet or Robin side.
    pub fn left_out(&self) -> usize {
        self.left_out
    }

    /// [`Method::Auto`] if the finest levels are the multigrid's, and otherwise [`Method::Schwarz`].
    pub fn method(&self) -> Method {
        self.in_charge().solver.method()
    }

    /// The number of subdomains that have an unknown. For the multigrid they are its tiles.
    pub fn subdomains(&self) -> usize {
        self.in_charge().solver.subdomains()
    }

    /// The dimension of the coarse space. The multigrid's has a constant on each aggregate.
    pub fn coarse_dimension(&self) -> usize {
        self.levels().get(1).copied().unwrap_or(0)
    }

    /// The number of unknowns on each level, the finest first.
    pub fn levels(&self) -> Vec<usize> {
        self.in_charge().solver.levels()
    }

    /// The levels with their nonzeros, and their operator and cycle complexity.
    pub fn hierarchy(&self) -> Hierarchy {
        self.in_charge().solver.hierarchy()
    }

    /// The spectra on this rank's part of the interface. See [`Options::whole_spectrum`]. The
    /// multigrid only counts eigenvalues, and records none.
    pub fn spectra(&self) -> &[PlacedSpectrum] {
        &self.in_charge().spectra
    }

    /// The smallest eigenvalue left out, λ, over the spectra of all ranks. The paper's theorem
    /// bounds κ by a multiple of 1 + 1/λ.
    pub fn first_left_out(&self) -> Option<f64> {
        let own =
            self.spectra().iter().filter_map(|spectrum| spectrum.first_left_out()).reduce(f64::min);
        self.first.system.comm.gather(own.as_slice()).into_iter().reduce(f64::min)
    }

    /// κ from `steps` of fully reorthogonalised Lanczos from a fixed pseudo-random vector. With
    /// some 150 it is converged, where CG's estimate can stop short. It keeps two vectors a step.
    pub fn converged_condition(&self, steps: usize) -> Option<f64> {
        let system = &self.first.system;
        let start = system.numbering.values(|node| {
            let key = system.geometry.key(node);
            (xxhash_rust::xxh3::xxh3_64(&key.to_le_bytes()) as i64) as f64 / i64::MAX as f64
        });
        Some(
            ritz_range(
                &system.network,
                self.first.solver.preconditioner(),
                system.ownership.inner_product(),
                &start,
                steps,
            )?
            .condition(),
        )
    }

    /// The phases of the set-up on this rank, assembly among them.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    /// The time of all phases but assembly.
    pub fn setup_seconds(&self) -> f64 {
        self.phases.iter().filter(|phase| phase.name() != ASSEMBLY).map(Phase::seconds).sum()
    }

    /// The operator on this rank's unknowns, applied to differences.
    pub fn operator(&self) -> &dyn Operator {
        self.network()
    }

    /// The preconditioner on the same unknowns.
    pub fn preconditioner(&self) -> &Schwarz {
        self.first.solver.schwarz()
    }

    /// The operator as an ordinary matrix. A piece without a Dirichlet side has one diagonal entry
    /// doubled, which makes it definite. It needs a single process.
    pub fn matrix(&self) -> Result<sprs::CsMat<f64>, Error> {
        self.require_one_rank()?;
        Ok(self.network().to_matrix())
    }

    /// The right-hand side that goes with [`Self::matrix`].
    pub fn right_hand_side(&self, changes: &Loads<'_>) -> Result<Vec<f64>, Error> {
        self.require_one_rank()?;
        let rhs = self
            .first
            .system
            .right_hand_side(&self.problem.with_loads(changes)?, Stop::Residual)?;
        let rhs = rhs.ok_or_else(|| {
            Error::Invalid(
                "the loads fall on a piece that was left out\n  build the problem with them".into(),
            )
        })?;
        let b = self.first.system.plain_load(&rhs);
        Ok(match self.first.system.numbering.by_node() {
            Some(order) => order.iter().map(|row| b[row.index()]).collect(),
            None => b,
        })
    }

    /// With its unknowns in the order of their nodes.
    fn network(&self) -> &Network {
        let system = &self.first.system;
        let Stored::Octets(octets) = &system.network else { return system.network.general() };
        // Not inside `get_or_init`: a thread that waits there could be handed this very call.
        self.in_order.get().unwrap_or_else(|| {
            let network = reordered(octets, &system.numbering.by_node().unwrap_or_default());
            self.in_order.get_or_init(|| network)
        })
    }

    fn require_one_rank(&self) -> Result<(), Error> {
        require(self.first.system.comm.size() == 1, || {
            "no rank holds the whole system\n  export it from a single process".into()
        })
    }
}

impl std::fmt::Display for Solver<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.hierarchy().fmt(out)
    }
}
