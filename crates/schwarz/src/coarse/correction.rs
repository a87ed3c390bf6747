//! The correction in a coarse space whose functions are extended harmonically.

use std::sync::OnceLock;

use rayon::prelude::*;
use wirebasket_graph::{Lists, SubdomainId, UnknownId};

use super::galerkin::{CoarseElement, coarse_element};
use super::prolongation::Prolongation;
use super::{Basis, Upper};
use crate::level::{Workspace, for_each_batch};
use crate::local::{Batch, Direction, Factoriser, Known, Stage};
use crate::{CoarseSpace, Combination, Ownership, SchwarzError, Spectrum};

/// The weight of the correction when every function is a constant on its component.
const MOST_WEIGHT: f64 = 1.3;

pub(crate) struct Coarse {
    /// The subdomains' inner unknowns.
    interiors: Vec<Stage<Batch>>,
    prolongation: Prolongation,
    weight: f64,
    pub(crate) upper: Upper,
}

impl Coarse {
    pub(crate) fn new(
        factoriser: &Factoriser<'_>,
        space: &dyn CoarseSpace,
        order: &[Stage<SubdomainId>],
        graph: Option<&Lists<u32>>,
    ) -> Result<(Self, Vec<Spectrum>), SchwarzError> {
        let Factoriser { setting, options, .. } = *factoriser;
        options.begin("eigenproblems");
        let (basis, spectra) = Basis::new(setting, space)?;

        options.begin("coarse matrix");
        let (interiors, elements) = eliminate_interiors(factoriser, &basis, order)?;

        options.begin("upper levels");
        let weight = options.coarse_weight.unwrap_or_else(|| match options.combination {
            Combination::Multiplicative => weight_for(basis.share_of_constants(setting)),
            Combination::Additive => 1.0,
        });
        let upper = Upper::new(factoriser, &basis, elements, graph, weight)?;
        Ok((Self { interiors, prolongation: Prolongation::new(&basis), weight, upper }, spectra))
    }

    /// Takes each workspace's residual, which it spoils. Adds the coarse correction to x on the
    /// interface, and then solves for x in the interiors, with the load b there.
    ///
    /// Solving in the interiors before and after makes this the correction in the harmonically
    /// extended space, without that basis being stored.
    pub(crate) fn correct(
        &self,
        ownership: &Ownership,
        work: &mut [Workspace],
        b: &[&[f64]],
        x: &mut [&mut [f64]],
    ) {
        // Each rank adds what its own interiors send to the interface, and the owner adds the rest.
        let copies = ownership.border().iter().filter(|&&unknown| !ownership.owns(unknown));
        copies.for_each(|copy| work.iter_mut().for_each(|work| work.residual[copy.index()] = 0.0));
        let mut residuals: Vec<_> = work.iter_mut().map(|work| &mut work.residual[..]).collect();
        for stage in &self.interiors {
            for_each_batch(stage, Direction::Forward, &mut residuals, |batch, _, residual| {
                batch.condense(residual)
            });
        }
        for Workspace { residual, upper, .. } in work.iter_mut() {
            upper.slots.resize(self.prolongation.slot_count(), 0.0);
            self.prolongation.restrict(residual, &mut upper.slots);
        }
        self.upper.solve(&mut work.iter_mut().map(|work| &mut work.upper).collect::<Vec<_>>());
        for (work, x) in work.iter().zip(&mut *x) {
            self.prolongation.prolong(self.weight, &work.upper.slots, x);
        }
        for stage in self.interiors.iter().rev() {
            for_each_batch(stage, Direction::Backward, x, |batch, side, x| {
                batch.relax(b[side], x, Known::All)
            });
        }
    }
}

/// Constants on components have steps, so they overstate a smooth error's energy and correct too
/// little of it. Where most functions are added modes instead, the slow errors are local, and a
/// weight would only raise the largest eigenvalue. Any positive weight keeps the method definite.
fn weight_for(share_of_constants: f64) -> f64 {
    1.0 + (MOST_WEIGHT - 1.0) * (2.0 * share_of_constants - 1.0).max(0.0)
}

/// The factors of this rank's interiors, and its subdomains' shares of the coarse matrix.
fn eliminate_interiors(
    factoriser: &Factoriser<'_>,
    basis: &Basis,
    order: &[Stage<SubdomainId>],
) -> Result<(Vec<Stage<Batch>>, Vec<CoarseElement>), SchwarzError> {
    let (setting, interface) = (factoriser.setting, factoriser.setting.interface);
    let inner_of = |subdomain: usize| {
        let closure = interface.closure(SubdomainId::new(subdomain)).iter().copied();
        closure.filter(|&unknown| interface.component_index(unknown).is_none()).collect()
    };
    let inner: Vec<Vec<UnknownId>> =
        (0..interface.subdomain_count()).into_par_iter().map(inner_of).collect();
    let found: Vec<_> = inner.iter().map(|_| OnceLock::new()).collect();
    let interiors = setting.placement.comm().agree(factoriser.factor(
        order,
        |subdomain| &inner[subdomain.index()],
        |_, _| true,
        |subdomain, block, factor, lane| {
            let interior = Some((block, factor, lane));
            found[subdomain.index()]
                .get_or_init(|| coarse_element(setting, basis, subdomain, interior));
        },
    ))?;
    let or_without_interior = |(subdomain, found): (usize, OnceLock<_>)| {
        let subdomain =
            Some(SubdomainId::new(subdomain)).filter(|&id| setting.placement.is_own(id))?;
        Some(found.into_inner().unwrap_or_else(|| coarse_element(setting, basis, subdomain, None)))
    };
    Ok((interiors, found.into_par_iter().enumerate().filter_map(or_without_interior).collect()))
}
