//! A definite network with the preconditioner that suits it.

use std::num::NonZeroUsize;
use std::sync::Arc;

use wirebasket_linalg::InnerProduct;
use wirebasket_schwarz::{SchwarzOptions, Tiling};

use super::approximate_cholesky::{ApproximateCholesky, suits_elimination};
use super::{Fallback, Halo, Iteration};
use crate::{
    Error, Hierarchy, Method, Network, Operator, Options, Preconditioner, Schwarz, SchwarzError,
    Setting, UnknownId,
};

/// Grids and meshes stay well below this operator complexity. Expanders and social networks go far
/// above it, and approximate Cholesky is several times as quick on them.
const MOST_COMPLEXITY: f64 = 3.5;

/// How a caller has cut its network.
#[derive(Clone, Copy)]
pub(crate) enum Decomposition<'a> {
    /// For the multigrid.
    Tiles(&'a Tiling<'a>),
    /// For the Schwarz method.
    Subdomains(&'a Setting<'a>),
    /// Only into ranks, but linked unknowns have close numbers. The Schwarz method would take
    /// subdomains of this size, or else one.
    InOrder(&'a Arc<Halo>, Option<NonZeroUsize>),
}

enum Kind {
    Schwarz(Schwarz),
    Approximate(ApproximateCholesky),
}

pub(crate) struct NetworkSolver<N = Network> {
    network: Arc<N>,
    kind: Kind,
    product: InnerProduct,
    subdomains: usize,
}

impl NetworkSolver {
    pub(crate) fn new(
        network: &Arc<Network>,
        decomposition: Decomposition<'_>,
        options: &Options,
        schwarz_options: &SchwarzOptions<'_>,
    ) -> Result<Self, Error> {
        let space = options.coarse_space();
        let in_order =
            |halo: &Halo| Tiling::in_runs(network, halo.ownership(), unknowns_per_tile(halo.own()));
        let (schwarz, subdomains) = match decomposition {
            Decomposition::Tiles(tiling) => {
                (Schwarz::merged(tiling, schwarz_options)?, tiling.subdomains())
            }
            Decomposition::Subdomains(setting) => (
                Schwarz::new(setting, space.as_deref(), schwarz_options)?,
                setting.occupied_subdomains(),
            ),
            Decomposition::InOrder(halo, size) if !options.allows_multigrid() => {
                let key = |unknown: UnknownId| halo.key(unknown);
                let tiling = in_order(halo).with_keys(&key);
                let schwarz =
                    Schwarz::from_links(&tiling, size, space.as_deref(), schwarz_options)?;
                let subdomains = schwarz.formed_subdomains().unwrap_or(0);
                (schwarz, subdomains)
            }
            Decomposition::InOrder(halo, _) if suits_elimination(network, halo, options) => {
                return Self::approximate(network, halo);
            }
            Decomposition::InOrder(halo, _) => {
                let key = |unknown: UnknownId| halo.key(unknown);
                let (tiling, bounded) = (
                    in_order(halo).with_keys(&key),
                    options.multigrid.most_complexity(MOST_COMPLEXITY).stretched_elements(true),
                );
                let built =
                    Schwarz::merged(&tiling, &schwarz_options.multigrid(bounded).refuse_a_stall());
                let is_unfit =
                    matches!(built, Err(SchwarzError::Stalled | SchwarzError::OutOfMemory { .. }));
                if halo.comm().any(is_unfit) {
                    return Self::approximate(network, halo);
                }
                (built?, tiling.subdomains())
            }
        };
        let product = schwarz.inner_product().clone();
        Ok(Self { network: Arc::clone(network), kind: Kind::Schwarz(schwarz), product, subdomains })
    }

    fn approximate(network: &Arc<Network>, halo: &Arc<Halo>) -> Result<Self, Error> {
        let kind = Kind::Approximate(ApproximateCholesky::new(network, halo)?);
        let product = halo.product().clone();
        Ok(Self { network: Arc::clone(network), kind, product, subdomains: 1 })
    }
}

impl<N: Operator> NetworkSolver<N> {
    /// With a multigrid that has been set up on so many tiles. The `product` is for its own rows.
    pub(crate) fn of(
        network: Arc<N>,
        schwarz: Schwarz,
        product: InnerProduct,
        tiles: usize,
    ) -> Self {
        Self { network, kind: Kind::Schwarz(schwarz), product, subdomains: tiles }
    }

    /// The same preconditioner, for a network that is like its own.
    pub(crate) fn for_network<M>(self, network: &Arc<M>) -> NetworkSolver<M> {
        let Self { kind, product, subdomains, .. } = self;
        NetworkSolver { network: Arc::clone(network), kind, product, subdomains }
    }

    pub(crate) fn network(&self) -> &N {
        &self.network
    }

    pub(crate) fn preconditioner(&self) -> &dyn Preconditioner {
        match &self.kind {
            Kind::Schwarz(schwarz) => schwarz.on_own_rows(),
            Kind::Approximate(factor) => factor,
        }
    }

    /// The preconditioner of a network that its caller has cut.
    pub(crate) fn schwarz(&self) -> &Schwarz {
        match &self.kind {
            Kind::Schwarz(schwarz) => schwarz,
            Kind::Approximate(_) => {
                unreachable!("only a network in order is factored approximately")
            }
        }
    }

    /// What has taken the multigrid's place in the set-up.
    pub(crate) fn fallback(&self) -> Option<Fallback> {
        matches!(self.kind, Kind::Approximate(_)).then_some(Fallback::ApproximateCholesky)
    }

    pub(crate) fn is_multigrid(&self) -> bool {
        matches!(&self.kind, Kind::Schwarz(schwarz) if schwarz.merged_levels() > 0)
    }

    pub(crate) fn method(&self) -> Method {
        if self.is_multigrid() || self.fallback().is_some() {
            Method::Auto
        } else {
            Method::Schwarz
        }
    }

    /// The number of tiles or subdomains that have an unknown, on all ranks.
    pub(crate) fn subdomains(&self) -> usize {
        self.subdomains
    }

    pub(crate) fn hierarchy(&self) -> Hierarchy {
        match &self.kind {
            Kind::Schwarz(schwarz) => schwarz.hierarchy(),
            Kind::Approximate(factor) => factor.hierarchy(),
        }
    }

    /// The number of unknowns on each level, the finest first.
    pub(crate) fn levels(&self) -> Vec<usize> {
        let mut levels: Vec<usize> =
            self.hierarchy().sizes().take(1).map(|size| size.unknowns()).collect();
        if let Kind::Schwarz(schwarz) = &self.kind {
            levels.extend(schwarz.coarse_dimensions());
        }
        levels
    }

    pub(crate) fn iteration<'a>(&'a self, options: &'a Options) -> Iteration<'a> {
        let (operator, preconditioner) = (&*self.network, self.preconditioner());
        Iteration {
            operator,
            preconditioner,
            product: &self.product,
            options,
            residual_weights: None,
        }
    }
}

/// The length of the runs that are the tiles of a network in order. Two threads get equally many.
pub(crate) fn unknowns_per_tile(size: usize) -> usize {
    /// Below this, a second thread gains less than the cut costs.
    const SHORTEST: usize = Tiling::BEST_SIZE / 8;
    size.div_ceil(size.div_ceil(Tiling::BEST_SIZE).next_multiple_of(2).max(1)).max(SHORTEST)
}
