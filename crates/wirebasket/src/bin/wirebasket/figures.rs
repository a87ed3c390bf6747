//! The figures of one solve. Their names are the keys of `--json`.

use serde::{Serialize, Serializer};
use wirebasket::{SideFlux, Solution, Solver};
use xxhash_rust::xxh3::xxh3_64;

use crate::ranks::{Ranks, process_status};
use crate::run::Run;
use crate::session::Session;

/// Times are those of the slowest rank, and memory and traffic those of the largest.
#[derive(Serialize)]
pub struct Figures {
    #[serde(flatten)]
    pub transport: Option<Transport>,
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
    pub energy: f64,
    pub x_dot_b: f64,
    #[serde(serialize_with = "by_side")]
    pub fluxes: Vec<Inflow>,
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

/// What `conductivity` adds.
#[derive(Serialize)]
pub struct Transport {
    pub conductivity: f64,
    #[serde(flatten)]
    pub bounds: Option<Bounds>,
    #[serde(flatten)]
    pub pores: Option<Pores>,
}

#[derive(Serialize)]
pub struct Bounds {
    pub lower_bound: f64,
    pub upper_bound: f64,
}

#[derive(Serialize)]
pub struct Pores {
    pub porosity: f64,
    pub formation_factor: Option<f64>,
    pub tortuosity: Option<f64>,
}

pub struct Inflow {
    /// As it was typed.
    pub side: String,
    pub total: f64,
}

#[derive(Serialize)]
pub struct Phase {
    pub name: &'static str,
    pub seconds: f64,
}

#[derive(Serialize)]
pub struct Traffic {
    messages: usize,
    bytes: usize,
    sums: usize,
}

impl Figures {
    pub fn measure(
        run: &Run<'_>,
        solver: &Solver<'_>,
        solution: &Solution,
        transport: Option<Transport>,
    ) -> Self {
        let (ranks, sent) = (&run.session.ranks, solution.traffic());
        let inflow = |flux: &SideFlux| {
            let typed = run.conditions.iter().rfind(|given| given.side() == *flux.side());
            let side = typed.map_or_else(|| flux.side().to_string(), |given| given.name.clone());
            Inflow { side, total: flux.inflow() }
        };
        let phase = |name, seconds| Phase { name, seconds };
        let phases = [phase("reading", run.reading_seconds)]
            .into_iter()
            .chain(solver.phases().iter().map(|step| phase(step.name(), step.seconds())))
            .chain([phase("iterations", solution.solve_seconds())]);
        Self {
            transport,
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
            energy: solution.energy(),
            x_dot_b: solution.x_dot_b(),
            fluxes: solution.fluxes().iter().map(inflow).collect(),
            setup_seconds: ranks.largest(solver.setup_seconds()),
            solve_seconds: ranks.largest(solution.solve_seconds()),
            total_seconds: 0.0,
            phases: slowest(ranks, phases),
            peak_memory_bytes: None,
            instruction_set: run.args.instruction_set().name(),
            threads: rayon::current_num_threads(),
            ranks: ranks.comm.size(),
            traffic: ranks.are_several().then(|| Traffic {
                messages: ranks.largest(sent.messages()),
                bytes: ranks.largest(sent.bytes()),
                sums: ranks.largest(sent.sums()),
            }),
        }
    }

    /// Adds the last phase.
    pub fn close(&mut self, session: &Session, output_seconds: f64) {
        self.phases.push(Phase { name: "output", seconds: session.ranks.largest(output_seconds) });
        self.stamp(session);
    }

    /// Records the time and the memory that the whole command has taken so far.
    pub fn stamp(&mut self, session: &Session) {
        let kilobytes = |peak: String| peak.strip_suffix(" kB")?.parse::<u64>().ok();
        let peak = session.ranks.largest(process_status("VmHWM").and_then(kilobytes).unwrap_or(0));
        self.peak_memory_bytes = (peak > 0).then_some(1024 * peak);
        self.total_seconds = session.ranks.largest(session.started.elapsed().as_secs_f64());
    }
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

fn by_side<S: Serializer>(fluxes: &[Inflow], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fluxes.iter().map(|inflow| (&inflow.side, inflow.total)))
}
