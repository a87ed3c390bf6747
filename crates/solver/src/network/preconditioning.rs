//! The choice of preconditioner.

use std::num::NonZeroUsize;

use wirebasket_schwarz::{SchwarzOptions, Tiling};

use crate::layout::UNKNOWNS_PER_SUBDOMAIN;
use crate::{Error, Network, Operator, Options, Partitioner, Schwarz, Setting, Subdomains};

/// How a caller has cut its network.
#[derive(Clone, Copy)]
pub(crate) enum Decomposition<'a> {
    /// For the multigrid.
    Tiles(&'a Tiling<'a>),
    /// For the Schwarz method.
    Subdomains(&'a Setting<'a>),
    /// Not at all, but linked unknowns have close numbers.
    InOrder,
}

/// A preconditioner, with the number of its tiles or subdomains that have an unknown.
pub(super) struct Preconditioning {
    pub(super) schwarz: Schwarz,
    pub(super) subdomains: usize,
}

impl Preconditioning {
    pub(super) fn new(
        network: &Network,
        decomposition: Decomposition<'_>,
        options: &Options,
        schwarz_options: &SchwarzOptions<'_>,
    ) -> Result<Self, Error> {
        let space = options.coarse_space();
        match decomposition {
            Decomposition::Tiles(tiling) => {
                let schwarz = Schwarz::merged(tiling, schwarz_options)?;
                Ok(Self { schwarz, subdomains: tiling.subdomains() })
            }
            Decomposition::Subdomains(setting) => {
                let schwarz = Schwarz::new(setting, space.as_deref(), schwarz_options)?;
                Ok(Self { schwarz, subdomains: setting.occupied_subdomains() })
            }
            Decomposition::InOrder => {
                let tiling = Tiling::in_order(network, unknowns_per_tile(network.size()));
                if options.allows_multigrid() {
                    return Self::new(
                        network,
                        Decomposition::Tiles(&tiling),
                        options,
                        schwarz_options,
                    );
                }
                let size = subdomain_size(network.size(), options)?;
                let schwarz =
                    Schwarz::from_links(&tiling, size, space.as_deref(), schwarz_options)?;
                Ok(Self { subdomains: schwarz.formed_subdomains().unwrap_or(0), schwarz })
            }
        }
    }
}

/// The length of the runs that are the tiles of a network in order. Two threads get equally many.
pub(crate) fn unknowns_per_tile(size: usize) -> usize {
    /// Below this, a second thread gains less than the cut costs.
    const SHORTEST: usize = Tiling::BEST_SIZE / 8;
    size.div_ceil(size.div_ceil(Tiling::BEST_SIZE).next_multiple_of(2).max(1)).max(SHORTEST)
}

/// None if one subdomain takes all.
fn subdomain_size(unknowns: usize, options: &Options) -> Result<Option<NonZeroUsize>, Error> {
    let size = match (&options.subdomains, options.partitioner) {
        (Subdomains::Automatic, Partitioner::Bisection) => UNKNOWNS_PER_SUBDOMAIN,
        (Subdomains::Count(count), Partitioner::Bisection) => unknowns.div_ceil(*count),
        _ => {
            return Err(Error::Invalid(
                "a matrix has no cells to partition\n  give only a number of subdomains".into(),
            ));
        }
    };
    Ok(NonZeroUsize::new(size).filter(|size| size.get() < unknowns))
}
