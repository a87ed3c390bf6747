//! Builds the levels, each from the coarse problem of the one below. None knows what is below it.

use std::sync::{Arc, Mutex};

use rayon::prelude::*;
use wirebasket_graph::{SubdomainId, UnknownId};
use wirebasket_linalg::{Cholesky, Network, Operator, Precision, SmallNetwork, SymbolicCache};
use wirebasket_multigrid::LevelSize;

use super::level::{Coarse, CoarseSolver, Level};
use super::policy;
use crate::coarse::{Basis, CoarseProblem, Grouping, Interiors, Prolongation};
use crate::local::{Colouring, Factoriser, LocalSolves, Stage, stages};
use crate::{CoarseSpace, Ownership, SchwarzError, SchwarzOptions, Setting, Spectrum, memory};

/// The level of `setting` with all above it, and the spectra that `space` recorded.
pub(crate) fn build(
    setting: &Setting<'_>,
    space: Option<&dyn CoarseSpace>,
    options: &SchwarzOptions<'_>,
    cache: &SymbolicCache,
) -> Result<(Level, Vec<Spectrum>), SchwarzError> {
    let &Setting { interface, placement, network, .. } = setting;
    let factoriser = Factoriser { setting, options, cache };
    let closures = SubdomainId::range(interface.subdomain_count()).map(|id| interface.closure(id));
    let ownership = Ownership::new(network, placement, closures);
    let colouring = Colouring::new(setting);
    let order = stages(placement, &colouring);
    let has_interface = has_interface(setting);

    // The coarse levels come first, so that their scaffolding is gone before the largest factors.
    let built = space
        .filter(|_| policy::has_coarse_level(options, has_interface))
        .map(|space| coarse_correction(&factoriser, space, &colouring, &order));
    let (coarse, spectra) = built.transpose()?.unzip();

    options.begin("local factors");
    let level = Level {
        network: Arc::clone(network),
        size: size_of(network, &ownership),
        local: LocalSolves::new(&factoriser, &ownership, &colouring, &order)?,
        ownership,
        coarse,
        refines: policy::refines(options, has_interface, || contrast(setting)),
        workspaces: Mutex::default(),
    };
    Ok((level, spectra.unwrap_or_default()))
}

fn coarse_correction(
    factoriser: &Factoriser<'_>,
    space: &dyn CoarseSpace,
    colouring: &Colouring,
    order: &[Stage<SubdomainId>],
) -> Result<(Coarse, Vec<Spectrum>), SchwarzError> {
    let Factoriser { setting, options, cache } = *factoriser;
    let comm = setting.placement.comm();
    options.begin("eigenproblems");
    comm.agree(factoriser.require_room_for_large_subdomains())?;
    let (basis, spectra) = Basis::new(&setting.with_memory_check(options.memory_check), space)?;

    options.begin("coarse matrix");
    let bytes = || Ok(memory::of_coarse_matrix(&basis.element_sizes(setting)));
    comm.agree(options.memory_check.require("the coarse matrix", bytes))?;
    let (interiors, elements) = Interiors::eliminate(factoriser, &basis, order)?;

    options.begin("upper levels");
    let weight = policy::coarse_weight(options, || basis.share_of_constants(setting));
    let dimension = basis.dimension(comm);
    let grouping = if policy::solves_directly(options, dimension) {
        Grouping::Whole
    } else {
        Grouping::new(setting.placement.arrangement(), &colouring.graph)?
    };
    let problem = CoarseProblem::new(comm, elements, &grouping);
    let size = problem.network.size();
    let (transfer, solver) = if grouping.count() <= 1 {
        let factor = comm.agree(factor_directly(&problem.network, options, cache))?;
        let whole = Ownership::whole(size);
        let links = comm.total(size_of(&problem.network, &whole).links());
        (
            problem.route_to(&basis, &whole),
            CoarseSolver::Direct(factor, LevelSize::new(dimension, links)),
        )
    } else {
        let (level, _) = problem.with_setting(|above| {
            let space = policy::upper_space(options, above.placement.arrangement());
            build(above, Some(&space), &policy::options_above(options, weight), cache)
        })?;
        (problem.route_to(&basis, &level.ownership), CoarseSolver::Level(Box::new(level)))
    };
    drop(problem);
    let prolongation = Prolongation::new(&basis);
    Ok((Coarse { interiors, prolongation, weight, transfer, solver, size }, spectra))
}

fn factor_directly(
    network: &Network,
    options: &SchwarzOptions<'_>,
    cache: &SymbolicCache,
) -> Result<Option<Cholesky>, SchwarzError> {
    if network.size() == 0 {
        return Ok(None);
    }
    let matrix = SmallNetwork::from(network);
    let symbolic = cache.analyse(&matrix, None)?;
    let bytes = || Ok(memory::of_factor(&symbolic, matrix.size(), Precision::Double));
    options.memory_check.require("the coarse matrix's factor", bytes)?;
    Ok(Some(Cholesky::single(&symbolic, &matrix, options.instruction_set)?))
}

fn size_of(network: &Network, ownership: &Ownership) -> LevelSize {
    let ends_of = |row: usize| network.degree(UnknownId::new(row));
    let ends = ownership.inner_product().sum(|rows| rows.map(ends_of).sum::<usize>() as f64);
    let unknowns = ownership.inner_product().sum(|rows| rows.len() as f64);
    LevelSize::new(unknowns as usize, ends as usize / 2)
}

/// Whether any rank has a shared unknown.
fn has_interface(&Setting { interface, placement, .. }: &Setting<'_>) -> bool {
    let mut leaders = interface.components().map(|component| component.subdomains()[0]);
    placement.comm().any(leaders.any(|leader| placement.is_own(leader)))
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
