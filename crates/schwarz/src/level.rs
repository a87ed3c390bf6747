//! One level of the preconditioner: its set-up, and the steps that both combinations use.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use wirebasket_comm::{Route, Slot};
use wirebasket_graph::{Lists, SubdomainId, UnknownId};
use wirebasket_linalg::{Network, Operator, SharedValue, large_vector, shared};

use crate::coarse::{Basis, Upper, UpperVectors, coarse_element};
use crate::lease::Lease;
use crate::local::{Batch, Factoriser, Member, colour_subdomains, subdomain_graph};
use crate::{CoarseSpace, Ownership, SchwarzError, Setting, Spectrum};

/// Closed subdomains that can be solved at the same time.
pub(crate) struct Colour {
    pub(crate) batches: Vec<Batch>,
    /// Takes their new values to the other ranks that need them.
    pub(crate) publish: Route,
}

pub(crate) struct Coarse {
    /// The subdomains' inner unknowns, by colour.
    interiors: Vec<Vec<Batch>>,
    basis: Basis,
    pub(crate) upper: Upper,
}

/// The vectors that one right-hand side needs during an application.
pub(crate) struct Workspace {
    pub(crate) residual: Vec<f64>,
    pub(crate) update: Vec<f64>,
    upper: UpperVectors,
}

pub(crate) struct Level {
    pub(crate) network: Arc<Network>,
    pub(crate) ownership: Ownership,
    /// From each unknown's owner to the other ranks that need it.
    pub(crate) halo: Route,
    pub(crate) colours: Vec<Colour>,
    pub(crate) coarse: Option<Coarse>,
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

        // The coarse levels come first, so that their scaffolding is gone before the largest factors.
        let mut leaders = interface.components().map(|component| component.subdomains()[0]);
        let has_interface = placement.comm().any(leaders.any(|leader| placement.is_own(leader)));
        let built = space
            .filter(|_| has_interface)
            .map(|space| Coarse::new(factoriser, space, &by_colour, graph.as_ref()));
        let (coarse, spectra) = built.transpose()?.unzip();

        factoriser.options.begin("local factors");
        let closed = members(&by_colour, |subdomain| interface.closure(subdomain));
        let (batches, _) = placement.comm().agree(factoriser.factor(&closed, |_, _, _, _| ()))?;
        let colour = |(batches, subdomains): (Vec<Batch>, &[SubdomainId])| {
            let solves = |unknown| {
                interface
                    .sharing(unknown)
                    .iter()
                    .any(|subdomain| subdomains.binary_search(subdomain).is_ok())
            };
            Colour { batches, publish: route_from(setting, &ownership, solves) }
        };
        let colours = batches.into_iter().zip(by_colour.iter()).map(colour).collect();
        let halo = route_from(setting, &ownership, |unknown| ownership.owns(unknown));
        let level = Self {
            network: Arc::clone(network),
            ownership,
            halo,
            colours,
            coarse,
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

    /// Takes each workspace's residual, which it spoils. Adds the coarse correction to x on the
    /// interface, and then solves for x in the interiors, with the load b there.
    ///
    /// Solving in the interiors before and after makes this the correction in the harmonically
    /// extended space, without that basis being stored.
    pub(crate) fn correct_coarsely(
        &self,
        coarse: &Coarse,
        work: &mut [Workspace],
        b: &[&[f64]],
        x: &mut [&mut [f64]],
    ) {
        // Each rank adds what its own interiors send to the interface, and the owner adds the rest.
        let copies =
            self.ownership.border().iter().filter(|&&unknown| !self.ownership.owns(unknown));
        copies.for_each(|copy| work.iter_mut().for_each(|work| work.residual[copy.index()] = 0.0));
        let mut residuals: Vec<&mut [f64]> =
            work.iter_mut().map(|work| &mut work.residual[..]).collect();
        for batches in &coarse.interiors {
            for_each_batch(batches.par_iter(), &mut residuals, |batch, _, residual| {
                batch.condense(residual)
            });
        }
        for Workspace { residual, upper, .. } in work.iter_mut() {
            upper.slots.resize(coarse.basis.slot_count(), 0.0);
            coarse.basis.restrict(residual, &mut upper.slots);
        }
        coarse.upper.solve(&mut work.iter_mut().map(|work| &mut work.upper).collect::<Vec<_>>());
        work.iter().zip(&mut *x).for_each(|(work, x)| coarse.basis.prolong(&work.upper.slots, x));
        let interiors =
            coarse.interiors.par_iter().flat_map(|batches| batches.par_iter().with_max_len(8));
        for_each_batch(interiors, x, |batch, side, x| batch.relax(b[side], x));
    }
}

impl Coarse {
    fn new(
        factoriser: &Factoriser<'_>,
        space: &dyn CoarseSpace,
        by_colour: &Lists<SubdomainId>,
        graph: Option<&Lists<u32>>,
    ) -> Result<(Self, Vec<Spectrum>), SchwarzError> {
        let setting @ &Setting { interface, placement, .. } = factoriser.setting;
        factoriser.options.begin("eigenproblems");
        let (basis, spectra) = Basis::new(setting, space)?;

        factoriser.options.begin("coarse matrix");
        let inner_of = |subdomain: usize| {
            let closure = interface.closure(SubdomainId::new(subdomain)).iter().copied();
            closure.filter(|&unknown| interface.component_index(unknown).is_none()).collect()
        };
        let inner: Vec<Vec<UnknownId>> =
            (0..interface.subdomain_count()).into_par_iter().map(inner_of).collect();
        let factored = factoriser.factor(
            &members(by_colour, |subdomain| &inner[subdomain.index()]),
            |subdomain, block, factor, lane| {
                coarse_element(setting, &basis, subdomain, Some((block, factor, lane)))
            },
        );
        let (interiors, mut elements) = placement.comm().agree(factored)?;
        let hollow =
            by_colour.items().par_iter().filter(|subdomain| inner[subdomain.index()].is_empty());
        elements
            .par_extend(hollow.map(|&subdomain| coarse_element(setting, &basis, subdomain, None)));
        drop(inner);

        factoriser.options.begin("upper levels");
        let upper = Upper::new(factoriser, &basis, elements, graph)?;
        Ok((Self { interiors, basis, upper }, spectra))
    }
}

fn members<'a>(
    by_colour: &Lists<SubdomainId>,
    unknowns: impl Fn(SubdomainId) -> &'a [UnknownId],
) -> Vec<Vec<Member<'a>>> {
    let member = |&subdomain: &SubdomainId| Member { subdomain, unknowns: unknowns(subdomain) };
    by_colour.iter().map(|subdomains| subdomains.iter().map(member).collect()).collect()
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

/// Works on uncoupled batches in parallel. Each takes all vectors in turn, with their numbers,
/// while its factors are in the cache.
pub(crate) fn for_each_batch<'a>(
    batches: impl ParallelIterator<Item = &'a Batch>,
    vectors: &mut [&mut [f64]],
    work: impl Fn(&Batch, usize, &[SharedValue]) + Sync,
) {
    let vectors: Vec<_> = vectors.iter_mut().map(|vector| shared(vector)).collect();
    batches.for_each(|batch| {
        vectors.iter().enumerate().for_each(|(side, vector)| work(batch, side, vector))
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
