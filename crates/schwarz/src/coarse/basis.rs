//! T: the coarse functions' values on the interface, as a dense block on each component.

use rayon::prelude::*;
use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_graph::SubdomainId;
use wirebasket_interface::Component;
use xxhash_rust::xxh3::xxh3_64;

use super::subdomain_functions::SubdomainFunctions;
use super::trace::Trace;
use crate::function_id::distinct;
use crate::memory::ElementSize;
use crate::{CoarseSpace, FunctionId, SchwarzError, Setting, Spectrum, Traces};

/// Fewer components than this are not worth a task.
const LEAST_TASK: usize = 64;

/// Runs a coarse space on the components that this rank owns, and maps each result.
fn own_traces<T: Send + Default>(
    setting: &Setting<'_>,
    space: &dyn CoarseSpace,
    keep: impl Fn(Component<'_>, Traces) -> T + Sync,
) -> Result<Vec<T>, SchwarzError> {
    let on_component = |index| {
        let component = setting.interface.component(index);
        if !setting.placement.is_own(component.subdomains()[0]) {
            return Ok(T::default());
        }
        let traces = space.traces(setting, component)?.checked(component.unknowns().len())?;
        Ok(keep(component, traces))
    };
    let found = (0..setting.interface.components().len())
        .into_par_iter()
        .with_max_len(LEAST_TASK)
        .map(on_component);
    setting.placement.comm().agree(found.collect())
}

/// The spectra that a coarse space records on this rank.
pub(crate) fn own_spectra(
    setting: &Setting<'_>,
    space: &dyn CoarseSpace,
) -> Result<Vec<Spectrum>, SchwarzError> {
    let on_components = own_traces(setting, space, |_, traces| traces.spectrum)?;
    let in_subdomains = SubdomainFunctions::new(setting, space)?.into_spectra();
    Ok(on_components.into_iter().flatten().chain(in_subdomains).collect())
}

/// About the dimension of a coarse space on all ranks, from a few hundred components. The ranks do
/// not change which.
pub fn sampled_dimension(
    setting: &Setting<'_>,
    space: &dyn CoarseSpace,
) -> Result<f64, SchwarzError> {
    const SAMPLES: usize = 200;
    let comm = setting.placement.comm();
    let is_own = |component: &Component| setting.placement.is_own(component.subdomains()[0]);
    let own: Vec<Component> = setting.interface.components().filter(is_own).collect();
    let step = comm.total(own.len()).div_ceil(SAMPLES).max(1) as u64;
    let is_sampled = |component: &&Component| {
        xxh3_64(&setting.key(component.unknowns()[0]).to_le_bytes()).is_multiple_of(step)
    };
    let count = |&component: &Component| Ok(space.traces(setting, component)?.functions.len());
    let functions: Result<usize, SchwarzError> = own.par_iter().filter(is_sampled).map(count).sum();
    Ok(step as f64 * comm.total(comm.agree(functions)?) as f64)
}

/// The traces on all components of this rank's subdomains, by the components' indices.
pub(crate) struct Basis {
    traces: Vec<Trace>,
}

impl Basis {
    /// A component's owner computes its functions and sends them, so that all ranks agree on them.
    pub(crate) fn new(
        setting: &Setting<'_>,
        space: &dyn CoarseSpace,
    ) -> Result<(Self, Vec<Spectrum>), SchwarzError> {
        let found = own_traces(setting, space, |component, traces| {
            (Trace::new(component, &traces), traces.spectrum)
        })?;
        let (mut traces, spectra): (Vec<Trace>, Vec<_>) = found.into_iter().unzip();
        let is_own = |subdomain: &_| setting.placement.is_own(*subdomain);
        let between_ranks = |leading: bool| {
            let components = setting.interface.components();
            components
                .filter(move |component| {
                    is_own(&component.subdomains()[0]) == leading
                        && component.subdomains().iter().any(|other| is_own(other) != leading)
                })
                .map(|component| Slot::new(setting.key(component.unknowns()[0]), component.index()))
        };
        let mut received = Vec::new();
        Route::new(setting.placement.comm(), between_ranks(true), between_ranks(false))
            .pull_records(
                |index| traces[index].to_record(),
                |index, record| {
                    received.push((
                        index,
                        Trace::from_record(setting.interface.component(index), record),
                    ))
                },
            );
        received.into_iter().for_each(|(index, trace)| traces[index] = trace);
        let of_subdomains = SubdomainFunctions::new(setting, space)?;
        of_subdomains.add_to(setting, &mut traces);
        let spectra = spectra.into_iter().flatten().chain(of_subdomains.into_spectra());
        Ok((Self { traces }, spectra.collect()))
    }

    /// One for each of this rank's subdomains.
    pub(crate) fn element_sizes(&self, setting: &Setting<'_>) -> Vec<ElementSize> {
        let mut reaching = vec![Vec::new(); setting.interface.subdomain_count()];
        for (component, trace) in setting.interface.components().zip(&self.traces) {
            for subdomain in component.subdomains() {
                reaching[subdomain.index()].extend_from_slice(&trace.functions);
            }
        }
        let count = |(subdomain, mut functions): (usize, Vec<FunctionId>)| {
            functions.sort_unstable();
            functions.dedup();
            let subdomain = SubdomainId::new(subdomain);
            let unknowns = setting.interface.closure(subdomain).len();
            let size = ElementSize { functions: functions.len(), unknowns };
            setting.placement.is_own(subdomain).then_some(size)
        };
        reaching.into_par_iter().enumerate().filter_map(count).collect()
    }

    pub(super) fn on(&self, component: usize) -> &Trace {
        &self.traces[component]
    }

    pub(super) fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.traces.iter()
    }

    /// The function in each slot. One that reaches over several components has several slots.
    pub(super) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.traces.iter().flat_map(|trace| trace.functions.iter().copied())
    }

    /// The number of different functions over all ranks.
    pub(crate) fn dimension(&self, comm: &Comm) -> usize {
        let functions = distinct(self.functions());
        if comm.size() == 1 {
            return functions.len();
        }
        let keys: Vec<u64> = functions.into_iter().map(|function| function.0).collect();
        let mut first_rank = vec![comm.rank(); keys.len()];
        comm.merge_by_key(&keys, &mut first_rank, usize::min);
        comm.total(first_rank.into_iter().filter(|&rank| rank == comm.rank()).count())
    }

    /// The share of the functions, on all ranks, that are the only one on their component. A
    /// component of one unknown needs no more, and does not count.
    pub(crate) fn share_of_constants(&self, setting: &Setting<'_>) -> f64 {
        let is_own = |component: &Component| setting.placement.is_own(component.subdomains()[0]);
        let mut sums = [0.0; 2];
        for component in setting
            .interface
            .components()
            .filter(is_own)
            .filter(|component| component.unknowns().len() > 1)
        {
            let trace = self.on(component.index());
            sums[0] += f64::from(trace.functions.len() == 1);
            sums[1] += trace.functions.len() as f64;
        }
        setting.placement.comm().sum_each(&mut sums);
        sums[0] / sums[1].max(1.0)
    }
}
