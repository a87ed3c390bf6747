//! T: the coarse functions' values on the interface, as a dense block on each component.

use rayon::prelude::*;
use wirebasket_comm::{Route, Slot};
use wirebasket_graph::UnknownId;
use wirebasket_interface::Component;
use wirebasket_linalg::shared;

use crate::{CoarseSpace, FunctionId, SchwarzError, Setting, Spectrum, Traces};

/// Fewer components than this are not worth a task.
const LEAST_TASK: usize = 64;

/// The functions on one component.
#[derive(Default)]
pub(super) struct Trace {
    unknowns: Box<[UnknownId]>,
    pub(super) functions: Box<[FunctionId]>,
    /// By unknown, then by function.
    values: Box<[f64]>,
    /// Where its functions' coefficients start in a vector with a place for each block's functions.
    first_slot: usize,
}

impl Trace {
    fn new(component: Component<'_>, traces: &Traces) -> Self {
        let kept: Vec<usize> = (0..traces.functions.len())
            .filter(|&place| traces.values_of(place).iter().any(|&value| value != 0.0))
            .collect();
        let mut values = Vec::with_capacity(kept.len() * component.unknowns().len());
        (0..component.unknowns().len())
            .for_each(|row| values.extend(kept.iter().map(|&place| traces.values_of(place)[row])));
        let functions = kept.iter().map(|&place| traces.functions[place]).collect();
        Self {
            unknowns: component.unknowns().into(),
            functions,
            values: values.into(),
            first_slot: 0,
        }
    }

    /// Each unknown with the functions' values there.
    pub(super) fn rows(&self) -> impl Iterator<Item = (UnknownId, &[f64])> {
        self.unknowns.iter().copied().zip(self.values.chunks_exact(self.functions.len().max(1)))
    }

    fn to_record(&self) -> Vec<u64> {
        let functions = self.functions.iter().map(|function| function.0);
        functions.chain(self.values.iter().map(|value| value.to_bits())).collect()
    }

    fn from_record(component: Component<'_>, record: &[u64]) -> Self {
        let (functions, values) = record.split_at(record.len() / (component.unknowns().len() + 1));
        Self {
            unknowns: component.unknowns().into(),
            functions: functions.iter().copied().map(FunctionId).collect(),
            values: bytemuck::cast_slice(values).into(),
            first_slot: 0,
        }
    }
}

/// Runs a coarse space on the components that this rank owns, and maps each result.
pub(crate) fn own_traces<T: Send + Default>(
    setting: &Setting<'_>,
    space: &dyn CoarseSpace,
    keep: impl Fn(Component<'_>, Traces) -> T + Sync,
) -> Result<Vec<T>, SchwarzError> {
    let on_component = |index| {
        let component = setting.interface.component(index);
        if !setting.placement.is_own(component.subdomains()[0]) {
            return Ok(T::default());
        }
        let traces = space.traces(setting, component)?;
        if !(0..traces.functions.len())
            .flat_map(|place| traces.values_of(place))
            .all(|value| value.is_finite())
        {
            return Err(SchwarzError::CoarseSpace(
                "a function has a value that is not finite".into(),
            ));
        }
        Ok(keep(component, traces))
    };
    let found = (0..setting.interface.components().len())
        .into_par_iter()
        .with_max_len(LEAST_TASK)
        .map(on_component);
    setting.placement.comm().agree(found.collect())
}

/// The traces on all components of this rank's subdomains, by the components' indices.
pub(crate) struct Basis {
    traces: Vec<Trace>,
    slot_count: usize,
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
        let mut slot_count = 0;
        for trace in &mut traces {
            trace.first_slot = slot_count;
            slot_count += trace.functions.len();
        }
        Ok((Self { traces, slot_count }, spectra.into_iter().flatten().collect()))
    }

    pub(super) fn on(&self, component: usize) -> &Trace {
        &self.traces[component]
    }

    pub(crate) fn slot_count(&self) -> usize {
        self.slot_count
    }

    /// The function in each slot. One that reaches over several components has several slots.
    pub(super) fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.traces.iter().flat_map(|trace| trace.functions.iter().copied())
    }

    /// Sets `slots` to Tᵀ `residual`, block by block.
    pub(crate) fn restrict(&self, residual: &[f64], slots: &mut [f64]) {
        let slots = shared(slots);
        self.traces.par_iter().with_min_len(LEAST_TASK).for_each(|trace| {
            for (function, slot) in
                slots[trace.first_slot..][..trace.functions.len()].iter().enumerate()
            {
                slot.set(
                    trace
                        .rows()
                        .map(|(unknown, row)| row[function] * residual[unknown.index()])
                        .sum(),
                );
            }
        });
    }

    /// Adds T `slots` to x.
    pub(crate) fn prolong(&self, slots: &[f64], x: &mut [f64]) {
        let x = shared(x);
        self.traces.par_iter().with_min_len(LEAST_TASK).for_each(|trace| {
            for (unknown, row) in trace.rows() {
                x[unknown.index()].add(
                    row.iter()
                        .zip(&slots[trace.first_slot..])
                        .map(|(value, slot)| value * slot)
                        .sum(),
                );
            }
        });
    }
}
