//! One level of the preconditioner: its set-up, and the steps that both combinations use.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use wirebasket_comm::{Route, Slot};
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_linalg::{Network, Operator, Precision, SharedValue, large_vector, shared};

use crate::coarse::{Coarse, UpperVectors};
use crate::lease::Lease;
use crate::local::{
    Batch, Direction, Factoriser, Precedence, Stage, Turn, colour_subdomains, stages,
    subdomain_graph,
};
use crate::{CoarseSpace, Ownership, SchwarzError, Setting, Spectrum};

/// Above this contrast, the noise of rounded factors costs more than a residual that removes it.
const HIGH_CONTRAST: f64 = 1e9;

/// The vectors that one right-hand side needs during an application.
pub(crate) struct Workspace {
    pub(crate) residual: Vec<f64>,
    pub(crate) update: Vec<f64>,
    pub(crate) upper: UpperVectors,
}

pub(crate) struct Level {
    pub(crate) network: Arc<Network>,
    pub(crate) ownership: Ownership,
    /// From each unknown's owner to the other ranks that need it.
    pub(crate) halo: Route,
    /// The closed subdomains.
    pub(crate) stages: Vec<Stage<Batch>>,
    /// Takes each stage's new values to the other ranks that need them.
    pub(crate) publish: Vec<Route>,
    pub(crate) coarse: Option<Coarse>,
    pub(crate) is_distributed: bool,
    /// Whether the sweep back starts from a fresh residual. That pays at high contrast, and gives a
    /// lone subdomain the digits of a direct solve.
    pub(crate) refines: bool,
    workspaces: Mutex<Vec<Workspace>>,
}

impl Level {
    /// Only on the finest level are boxes sure to be uncoupled by parity: the functions of a coarse
    /// space may reach further than its neighbours.
    pub(crate) fn new(
        factoriser: &Factoriser<'_>,
        space: Option<&dyn CoarseSpace>,
        is_finest: bool,
    ) -> Result<(Self, Vec<Spectrum>), SchwarzError> {
        let setting @ &Setting { interface, placement, network, .. } = factoriser.setting;
        let closures = SubdomainId::range(interface.subdomain_count())
            .map(|subdomain| interface.closure(subdomain));
        let ownership = Ownership::new(network, placement, closures);
        let graph = (!is_finest || placement.boxes().is_none()).then(|| subdomain_graph(setting));
        let by_colour = colour_subdomains(setting, graph.as_ref());
        let order = stages(placement, &by_colour, graph.is_none());

        // The coarse levels come first, so that their scaffolding is gone before the largest factors.
        let mut leaders = interface.components().map(|component| component.subdomains()[0]);
        let has_interface = placement.comm().any(leaders.any(|leader| placement.is_own(leader)));
        let built = space
            .filter(|_| has_interface)
            .map(|space| Coarse::new(factoriser, space, &order, graph.as_ref()));
        let (coarse, spectra) = built.transpose()?.unzip();

        factoriser.options.begin("local factors");
        let precedence = Precedence::new(setting, &by_colour);
        let stages = placement.comm().agree(factoriser.factor(
            &order,
            |subdomain| interface.closure(subdomain),
            |unknown, subdomain| precedence.is_solved_before(unknown, subdomain),
            |_, _, _, _| (),
        ))?;
        let route_of = |stage: &Stage<SubdomainId>| {
            let mut is_in_stage = vec![false; interface.subdomain_count()];
            stage.items().for_each(|subdomain| is_in_stage[subdomain.index()] = true);
            let solves = |unknown| {
                interface.sharing(unknown).iter().any(|subdomain| is_in_stage[subdomain.index()])
            };
            route_from(setting, &ownership, solves)
        };
        let publish = order.iter().map(route_of).collect();
        let halo = route_from(setting, &ownership, |unknown| ownership.owns(unknown));
        let refines = factoriser.options.precision == Precision::Mixed
            && (!has_interface || contrast(setting) > HIGH_CONTRAST);
        let level = Self {
            network: Arc::clone(network),
            ownership,
            halo,
            stages,
            publish,
            coarse,
            is_distributed: placement.comm().size() > 1,
            refines,
            workspaces: Mutex::default(),
        };
        Ok((level, spectra.unwrap_or_default()))
    }

    /// At least `count` workspaces. An application that overlaps another makes its own.
    pub(crate) fn workspaces(&self, count: usize) -> Lease<'_, Vec<Workspace>> {
        let mut workspaces = Lease::take(&self.workspaces);
        let (size, count) = (self.network.size(), count.max(workspaces.len()));
        workspaces.resize_with(count, || Workspace {
            residual: large_vector(size),
            update: large_vector(size),
            upper: UpperVectors::default(),
        });
        workspaces
    }
}

/// The largest diagonal entry over the smallest, on all ranks.
fn contrast(setting: &Setting<'_>) -> f64 {
    let diagonal = (0..setting.network.size())
        .into_par_iter()
        .map(|row| setting.network.diagonal(UnknownId::new(row)));
    let widest = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
    let none = [f64::MAX, 0.0];
    let own = diagonal.filter(|&entry| entry > 0.0).map(|entry| [entry; 2]).reduce(|| none, widest);
    let [least, most] = setting.placement.comm().gather(&[own]).into_iter().fold(none, widest);
    most / least
}

/// The route from the rank that `writes` an unknown of the border to the others that need it.
fn route_from(
    setting: &Setting<'_>,
    ownership: &Ownership,
    writes: impl Fn(UnknownId) -> bool,
) -> Route {
    let (offered, wanted): (Vec<UnknownId>, Vec<UnknownId>) =
        ownership.border().iter().partition(|&&unknown| writes(unknown));
    let slot = |unknown: UnknownId| Slot::new(setting.key(unknown), unknown.index());
    Route::new(
        setting.placement.comm(),
        offered.into_iter().map(slot),
        wanted.into_iter().map(slot),
    )
}

/// Works on the batches of a stage. Each takes all vectors in turn, with their numbers,
/// while its factors are in the cache.
pub(crate) fn for_each_batch(
    stage: &Stage<Batch>,
    direction: Direction,
    vectors: &mut [&mut [f64]],
    work: impl Fn(Turn, usize, &[SharedValue]) + Sync,
) {
    let vectors: Vec<_> = vectors.iter_mut().map(|vector| shared(vector)).collect();
    stage.run(direction, |batch, next| {
        for (side, vector) in vectors.iter().enumerate() {
            work(Turn { batch, next: next.filter(|_| side + 1 == vectors.len()) }, side, vector);
        }
    });
}

/// Sets a vector to zero, in parallel.
pub(crate) fn clear(vector: &mut [f64]) {
    vector.par_chunks_mut(1 << 14).for_each(|chunk| chunk.fill(0.0));
}

/// Adds one vector to another, in parallel.
pub(crate) fn add(sum: &mut [f64], term: &[f64]) {
    sum.par_iter_mut().zip(term).with_min_len(1 << 14).for_each(|(sum, term)| *sum += term);
}
