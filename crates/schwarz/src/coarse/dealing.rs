//! Sends coarse elements to the ranks that need them on the next level.

use wirebasket_comm::Comm;
use wirebasket_graph::SubdomainId;

use super::galerkin::CoarseElement;
use super::grouping::Grouping;
use crate::FunctionId;

/// An element, and the rank that works on its group.
pub(super) struct Dealt {
    pub(super) element: CoarseElement,
    pub(super) rank: usize,
}

/// The elements of this rank's groups and those that share a function with them, in the order of
/// their subdomains. A group goes to the rank of its middle member, so little has to move.
pub(super) fn deal(comm: &Comm, elements: Vec<CoarseElement>, grouping: &Grouping) -> Vec<Dealt> {
    let mut dealt: Vec<Dealt> =
        elements.into_iter().map(|element| Dealt { element, rank: 0 }).collect();
    if comm.size() > 1 {
        choose_ranks(comm, &mut dealt, grouping);
        dealt = exchange(comm, dealt);
    }
    dealt.sort_unstable_by_key(|dealt| dealt.element.subdomain);
    dealt
}

fn choose_ranks(comm: &Comm, dealt: &mut [Dealt], grouping: &Grouping) {
    if grouping.count() == 1 {
        return;
    }
    let group = |dealt: &Dealt| grouping.group_of(dealt.element.subdomain).index() as u64;
    let votes: Vec<_> = dealt
        .iter()
        .map(|dealt| {
            [group(dealt), (comm.rank() as u64) << 32 | dealt.element.subdomain.index() as u64]
        })
        .collect();
    let mut members = comm.share_by_key(&votes);
    members.values_mut().for_each(|members| members.sort_unstable());
    for dealt in dealt {
        let members = &members[&group(dealt)];
        dealt.rank = (members[members.len() / 2] >> 32) as usize;
    }
}

fn exchange(comm: &Comm, dealt: Vec<Dealt>) -> Vec<Dealt> {
    let mut uses: Vec<_> = dealt
        .iter()
        .flat_map(|dealt| {
            dealt.element.functions.iter().map(|function| [function.0, dealt.rank as u64])
        })
        .collect();
    uses.sort_unstable();
    uses.dedup();
    let users = comm.share_by_key(&uses);
    let (mut outgoing, mut kept) = (vec![Vec::new(); comm.size()], Vec::new());
    for dealt in dealt {
        let mut ranks: Vec<usize> = dealt
            .element
            .functions
            .iter()
            .flat_map(|function| &users[&function.0])
            .map(|&rank| rank as usize)
            .collect();
        ranks.sort_unstable();
        ranks.dedup();
        ranks
            .iter()
            .filter(|&&rank| rank != comm.rank())
            .for_each(|&rank| dealt.write(&mut outgoing[rank]));
        kept.extend(ranks.contains(&comm.rank()).then_some(dealt));
    }
    for words in comm.deliver(outgoing) {
        let mut rest = &words[..];
        kept.extend(std::iter::from_fn(|| Dealt::read(&mut rest)));
    }
    kept
}

impl Dealt {
    fn write(&self, words: &mut Vec<u64>) {
        let CoarseElement { subdomain, functions, packed } = &self.element;
        words.extend(
            [subdomain.index(), self.rank, functions.len(), packed.len()].map(|count| count as u64),
        );
        words.extend(functions.iter().map(|function| function.0));
        words.extend_from_slice(bytemuck::cast_slice(packed));
    }

    fn read(words: &mut &[u64]) -> Option<Self> {
        let &[subdomain, rank, size, entries] = words.split_off(..4)? else { return None };
        let functions = words.split_off(..size as usize)?.iter().copied().map(FunctionId).collect();
        let packed = bytemuck::cast_slice(words.split_off(..entries as usize)?).into();
        let element =
            CoarseElement { subdomain: SubdomainId::new(subdomain as usize), functions, packed };
        Some(Self { element, rank: rank as usize })
    }
}
