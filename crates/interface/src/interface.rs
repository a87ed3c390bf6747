//! The shared unknowns, split into components.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use rayon::prelude::*;
use wirebasket_graph::{DisjointSets, Lists, SubdomainId, UnknownId};

use crate::LocalIndex;
use crate::sharing::Sharing;

/// The unknowns of each subdomain, and the components of those that several share.
#[derive(Debug)]
pub struct Interface {
    closures: Vec<Vec<UnknownId>>,
    sharing: Sharing,
    components: Lists<UnknownId>,
    /// One more than each unknown's component, or zero inside a subdomain.
    component_of: Vec<AtomicU32>,
}

/// A connected set of unknowns that the same two or more subdomains share.
#[derive(Clone, Copy, Debug)]
pub struct Component<'a> {
    index: usize,
    unknowns: &'a [UnknownId],
    subdomains: &'a [SubdomainId],
}

impl<'a> Component<'a> {
    /// Its place among the interface's components.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Its unknowns, in ascending order.
    pub fn unknowns(&self) -> &'a [UnknownId] {
        self.unknowns
    }

    /// The subdomains that share it, in ascending order.
    pub fn subdomains(&self) -> &'a [SubdomainId] {
        self.subdomains
    }
}

impl Interface {
    /// From the unknowns of each closed subdomain, in ascending order. `neighbours` adds to a list
    /// the unknowns that are connected to one, with repeats if it likes. It must be symmetric.
    pub fn new(
        unknown_count: usize,
        closures: Vec<Vec<UnknownId>>,
        neighbours: impl Fn(UnknownId, &mut Vec<UnknownId>) + Sync,
    ) -> Self {
        let sharing = Sharing::new(unknown_count, &closures);
        let found = closures.par_iter().enumerate().map(|(subdomain, closure)| {
            let is_first_sharer = |&unknown: &UnknownId| matches!(sharing.of(unknown), [first, _, ..] if first.index() == subdomain);
            split(&closure.iter().copied().filter(is_first_sharer).collect::<Vec<_>>(), &sharing, &neighbours)
        });
        let mut components = Lists::default();
        found.collect::<Vec<_>>().into_iter().for_each(|found| components.append(found));
        let component_of: Vec<AtomicU32> =
            (0..unknown_count).into_par_iter().map(|_| AtomicU32::new(0)).collect();
        (0..components.len()).into_par_iter().for_each(|index| {
            components[index].iter().for_each(|unknown: &UnknownId| {
                component_of[unknown.index()].store(index as u32 + 1, Relaxed)
            });
        });
        Self { closures, sharing, components, component_of }
    }

    /// The number of subdomains, empty ones included.
    pub fn subdomain_count(&self) -> usize {
        self.closures.len()
    }

    /// The unknowns of a closed subdomain, in ascending order.
    pub fn closure(&self, subdomain: SubdomainId) -> &[UnknownId] {
        &self.closures[subdomain.index()]
    }

    /// The subdomains that have an unknown, in ascending order.
    #[inline]
    pub fn sharing(&self, unknown: UnknownId) -> &[SubdomainId] {
        self.sharing.of(unknown)
    }

    /// One component, by its [index](Component::index).
    pub fn component(&self, index: usize) -> Component<'_> {
        let unknowns = &self.components[index];
        Component { index, unknowns, subdomains: self.sharing(unknowns[0]) }
    }

    /// All components.
    pub fn components(&self) -> impl ExactSizeIterator<Item = Component<'_>> {
        (0..self.components.len()).map(|index| self.component(index))
    }

    /// The index of the component that holds an unknown, if it is shared.
    #[inline]
    pub fn component_index(&self, unknown: UnknownId) -> Option<usize> {
        (self.component_of[unknown.index()].load(Relaxed) as usize).checked_sub(1)
    }
}

fn split(
    unknowns: &[UnknownId],
    sharing: &Sharing,
    neighbours: &impl Fn(UnknownId, &mut Vec<UnknownId>),
) -> Lists<UnknownId> {
    let mut anchors = Vec::new();
    let anchor_of = |(place, &unknown): (usize, &UnknownId)| {
        let sharers = sharing.of(unknown);
        let known =
            anchors.iter().find(|&&(others, _)| others == sharers).map(|&(_, anchor)| anchor);
        known.unwrap_or_else(|| {
            anchors.push((sharers, place));
            place
        })
    };
    // For each unknown, the first one that the same subdomains share.
    let anchors: Vec<usize> = unknowns.iter().enumerate().map(anchor_of).collect();
    let (index, mut sets, mut around) =
        (LocalIndex::new(unknowns), DisjointSets::new(unknowns.len()), Vec::new());
    for (place, &unknown) in unknowns.iter().enumerate() {
        // Whatever else joins the anchor's piece finds the link from its own end.
        if sets.find(place) == sets.find(anchors[place]) {
            continue;
        }
        neighbours(unknown, &mut around);
        for other in around.drain(..).filter_map(|other| index.get(other)) {
            if anchors[other] == anchors[place] {
                sets.join(place, other);
            }
        }
    }
    let (count, labels) = sets.into_labels();
    Lists::grouped(count, labels.iter().map(|&label| label as usize).zip(unknowns.iter().copied()))
}
