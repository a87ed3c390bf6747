//! The level above: a direct solve, or the same construction on the coarse elements.

use std::sync::Arc;

use rayon::prelude::*;
use wirebasket_comm::{Comm, Route, Slot};
use wirebasket_fem::{ElementList, assemble};
use wirebasket_graph::{Lists, NodeId, SubdomainId, UnknownId};
use wirebasket_interface::Topology;
use wirebasket_linalg::{Cholesky, Network, Scratch};
use wirebasket_mesh::{Numbering, Partition};

use super::Basis;
use super::dealing::{Dealt, deal};
use super::galerkin::CoarseElement;
use super::grouping::Grouping;
use crate::level::Level;
use crate::local::{Block, Factoriser};
use crate::{
    Combination, Energy, FunctionId, Modes, Placement, SchwarzError, SchwarzOptions, Setting,
};

/// Up to this size a direct solve, which is serial, costs less than another level.
const LARGEST_DIRECT: usize = 2500;
/// The energy space's threshold on upper levels. They are small, so more modes cost little there.
const THRESHOLD_ON_BOXES: f64 = 0.15;
/// Constants on ragged components fit a smooth error worse, and need more help.
const THRESHOLD_ELSEWHERE: f64 = 0.35;

enum Solver {
    /// On rank 0. The other ranks hold no unknown of it.
    Direct(Option<Cholesky>),
    Level(Box<Level>),
}

/// Solves, or nearly solves, the coarse problem of the level below.
pub(crate) struct Upper {
    solver: Solver,
    /// From the coarse unknowns' owners to the slots of the basis below.
    transfer: Route,
    size: usize,
    dimension: usize,
}

/// A coarse problem's vectors for one right-hand side.
#[derive(Default)]
pub(crate) struct UpperVectors {
    pub(crate) slots: Vec<f64>,
    load: Vec<f64>,
    solution: Vec<f64>,
    scratch: Scratch,
}

impl Upper {
    pub(crate) fn new(
        below: &Factoriser<'_>,
        basis: &Basis,
        elements: Vec<CoarseElement>,
        graph: Option<&Lists<u32>>,
        coarse_weight: f64,
    ) -> Result<Self, SchwarzError> {
        let (options, comm) = (below.options, below.setting.placement.comm());
        let dimension = count_distinct(comm, distinct(basis.functions()));
        let direct = options.levels.map_or(dimension <= LARGEST_DIRECT, |levels| levels <= 2);
        let grouping =
            if direct { Grouping::Whole } else { Grouping::new(below.setting.placement, graph)? };
        let dealt = deal(comm, elements, &grouping);
        let functions =
            distinct(dealt.iter().flat_map(|dealt| dealt.element.functions.iter().copied()));
        let (placement, partition) = place_groups(comm, &dealt, &grouping);
        let elements = element_list(dealt, &functions);
        let network = Arc::new(assemble(&elements));

        let solver = if grouping.count() <= 1 {
            Solver::Direct(comm.agree(factor_directly(&network, below))?)
        } else {
            let numbering = Numbering::new(&vec![true; functions.len()]);
            let topology = Topology::new(&elements, &partition, &numbering);
            let (interface, key) =
                (topology.interface(), |unknown: UnknownId| functions[unknown.index()].0);
            let setting = Setting::new(&network, &interface, &placement)
                .with_elements(&elements, &topology)
                .with_keys(&key);
            let options = SchwarzOptions {
                levels: options.levels.map(|levels| levels - 1),
                observer: None,
                combination: Combination::Multiplicative,
                coarse_weight: Some(coarse_weight),
                ..*options
            };
            let modes =
                Modes::Below(grouping.boxes().map_or(THRESHOLD_ELSEWHERE, |_| THRESHOLD_ON_BOXES));
            let space = Energy::new(modes, modes);
            let factoriser =
                Factoriser { setting: &setting, options: &options, cache: below.cache };
            Solver::Level(Box::new(Level::new(&factoriser, Some(&space), false)?.0))
        };
        let owns = |index: usize| match &solver {
            Solver::Direct(_) => true,
            Solver::Level(level) => level.ownership.owns(UnknownId::new(index)),
        };
        let slot = |(index, function): (usize, FunctionId)| Slot::new(function.0, index);
        let offered =
            functions.iter().copied().enumerate().filter(|&(index, _)| owns(index)).map(slot);
        let transfer = Route::new(comm, offered, basis.functions().enumerate().map(slot));
        Ok(Self { solver, transfer, size: functions.len(), dimension })
    }

    /// Its number of unknowns on all ranks.
    pub(crate) fn dimension(&self) -> usize {
        self.dimension
    }

    pub(crate) fn level(&self) -> Option<&Level> {
        if let Solver::Level(level) = &self.solver { Some(level) } else { None }
    }

    /// Replaces the restricted residual in each one's slots by the correction's coefficients.
    pub(crate) fn solve(&self, vectors: &mut [&mut UpperVectors]) {
        for vectors in vectors.iter_mut() {
            vectors.solution.resize(self.size, 0.0);
            vectors.load.clear();
            vectors.load.resize(self.size, 0.0);
            self.transfer.push_and_add(&vectors.slots, &mut vectors.load);
        }
        match &self.solver {
            Solver::Direct(factor) => vectors.par_iter_mut().for_each(|vectors| {
                vectors.solution.copy_from_slice(&vectors.load);
                factor
                    .iter()
                    .for_each(|factor| factor.solve(&mut vectors.solution, &mut vectors.scratch));
            }),
            Solver::Level(level) => {
                vectors.iter_mut().for_each(|vectors| level.halo.refresh(&mut vectors.load));
                let (loads, mut solutions): (Vec<_>, Vec<_>) = vectors
                    .iter_mut()
                    .map(|vectors| (&vectors.load[..], &mut vectors.solution[..]))
                    .unzip();
                level.apply_multiplicative(&loads, &mut solutions);
            }
        }
        vectors
            .iter_mut()
            .for_each(|vectors| self.transfer.pull(&vectors.solution, &mut vectors.slots));
    }
}

fn distinct(functions: impl Iterator<Item = FunctionId>) -> Vec<FunctionId> {
    let mut functions: Vec<_> = functions.collect();
    functions.par_sort_unstable();
    functions.dedup();
    functions
}

/// The number of different functions over all ranks.
fn count_distinct(comm: &Comm, functions: Vec<FunctionId>) -> usize {
    if comm.size() == 1 {
        return functions.len();
    }
    let keys: Vec<u64> = functions.into_iter().map(|function| function.0).collect();
    let mut first_rank = vec![comm.rank(); keys.len()];
    comm.merge_by_key(&keys, &mut first_rank, usize::min);
    comm.total(first_rank.into_iter().filter(|&rank| rank == comm.rank()).count())
}

fn place_groups(comm: &Comm, dealt: &[Dealt], grouping: &Grouping) -> (Placement, Partition) {
    let group = |dealt: &Dealt| grouping.group_of(dealt.element.subdomain);
    let ranks: std::collections::BTreeMap<SubdomainId, usize> =
        dealt.iter().map(|dealt| (group(dealt), dealt.rank)).collect();
    let known: Vec<SubdomainId> = ranks.keys().copied().collect();
    let labels = dealt
        .iter()
        .map(|dealt| SubdomainId::new(known.partition_point(|&other| other < group(dealt))))
        .collect();
    let placement = Placement::new(comm, grouping.count(), known, |group| ranks[&group]);
    (grouping.boxes().into_iter().fold(placement, Placement::on_boxes), Partition::new(labels))
}

fn element_list(dealt: Vec<Dealt>, functions: &[FunctionId]) -> ElementList {
    let node =
        |function: &FunctionId| NodeId::new(functions.partition_point(|other| other < function));
    let nodes: Vec<Vec<NodeId>> =
        dealt.par_iter().map(|dealt| dealt.element.functions.iter().map(node).collect()).collect();
    let mut elements = ElementList::new(functions.len());
    dealt
        .into_iter()
        .zip(nodes)
        .for_each(|(dealt, nodes)| elements.push_packed(nodes, dealt.element.packed));
    elements
}

fn factor_directly(
    network: &Network,
    below: &Factoriser<'_>,
) -> Result<Option<Cholesky>, SchwarzError> {
    let unknowns: Vec<UnknownId> = UnknownId::range(network.ground().len()).collect();
    if unknowns.is_empty() {
        return Ok(None);
    }
    let matrix = Block::new(network, &unknowns, None).matrix;
    Ok(Some(Cholesky::single(
        &below.cache.analyse(&matrix, None)?,
        &matrix,
        below.options.instruction_set,
    )?))
}
