//! The preconditioner.

use std::num::NonZeroUsize;
use std::sync::LazyLock;

use wirebasket_linalg::{InnerProduct, Preconditioner, SymbolicCache};
use wirebasket_multigrid::{Hierarchy, Multigrid, OctetTiles};

use crate::coarse::own_spectra;
use crate::coarsest::SchwarzLevels;
use crate::levels::{Level, build};
use crate::reordering::Reordering;
use crate::tiling::Ghosts;
use crate::{CoarseSpace, Combination, SchwarzError, SchwarzOptions, Setting, Spectrum, Tiling};

/// Overlapping Schwarz with one layer of overlap, exact local solves and a coarse space, on the
/// problem itself or as the coarsest solver of an [aggregation multigrid](Self::merged).
///
/// On several ranks, a residual must be right on this rank's closed subdomains. The correction is
/// then right there and at their neighbours.
pub struct Schwarz {
    levels: Levels,
    spectra: Vec<Spectrum>,
}

enum Levels {
    OnSubdomains(Box<Level>, Combination),
    OnTiles(Box<Multigrid<SchwarzLevels>>, Box<Vectors>),
}

/// How a caller's vectors differ from a multigrid's.
enum Vectors {
    WithGhosts(Ghosts),
    /// A solver itself works on the multigrid's, so the order is only found if a caller asks.
    Reordered(LazyLock<Reordering, Box<dyn FnOnce() -> Reordering + Send>>),
}

impl Schwarz {
    /// Sets it up. Without a coarse space it has one level.
    pub fn new(
        setting: &Setting<'_>,
        space: Option<&dyn CoarseSpace>,
        options: &SchwarzOptions<'_>,
    ) -> Result<Self, SchwarzError> {
        options.check()?;
        if space.is_some_and(CoarseSpace::needs_tetrahedra) {
            setting.tetrahedra()?;
        }
        let own_cache = SymbolicCache::default();
        let (finest, spectra) =
            build(setting, space, options, options.cache.unwrap_or(&own_cache))?;
        Ok(Self { levels: Levels::OnSubdomains(Box::new(finest), options.combination), spectra })
    }

    /// Sets up an aggregation [`Multigrid`], whose coarsest solver is the Schwarz method. Of the
    /// options it takes the multigrid's parameters, the instruction set, the upper threshold, the
    /// cache, the previous preconditioner, the memory check and the observer.
    ///
    /// The network must be positive definite. Its links may have either sign.
    pub fn merged(tiling: &Tiling<'_>, options: &SchwarzOptions<'_>) -> Result<Self, SchwarzError> {
        options.check()?;
        options.begin("merging");
        let parameters = options.multigrid.instruction_set(options.instruction_set);
        let previous = options.previous.and_then(Self::multigrid);
        let multigrid = Multigrid::renewing(previous, &tiling.tiles, &parameters, |coarsest| {
            SchwarzLevels::after_coarsening(coarsest, options)
        })?;
        Ok(Self::on_tiles(multigrid, tiling))
    }

    /// The same on a grid's octets.
    #[doc(hidden)]
    pub fn on_octets(
        tiles: OctetTiles,
        reordering: Box<dyn FnOnce() -> Reordering + Send>,
        options: &SchwarzOptions<'_>,
    ) -> Result<Self, SchwarzError> {
        options.check()?;
        options.begin("merging");
        let parameters = options.multigrid.instruction_set(options.instruction_set);
        let previous = options.previous.and_then(Self::multigrid);
        let multigrid = Multigrid::on_octets(previous, tiles, &parameters, |coarsest| {
            SchwarzLevels::after_coarsening(coarsest, options)
        })?;
        let vectors = Box::new(Vectors::Reordered(LazyLock::new(reordering)));
        Ok(Self { levels: Levels::OnTiles(Box::new(multigrid), vectors), spectra: Vec::new() })
    }

    /// Itself, for vectors in the order of the rows that it was set up on.
    #[doc(hidden)]
    pub fn on_own_rows(&self) -> &dyn Preconditioner {
        match &self.levels {
            Levels::OnTiles(multigrid, vectors) if matches!(**vectors, Vectors::Reordered(_)) => {
                &**multigrid
            }
            _ => self,
        }
    }

    /// Sets it up without elements or coordinates, and with no multigrid. Linked unknowns of a tile are
    /// grouped into subdomains of at most `subdomain_size`. With none, there is one subdomain.
    pub fn from_links(
        tiling: &Tiling<'_>,
        subdomain_size: Option<NonZeroUsize>,
        space: Option<&dyn CoarseSpace>,
        options: &SchwarzOptions<'_>,
    ) -> Result<Self, SchwarzError> {
        options.check()?;
        if space.is_some_and(CoarseSpace::needs_tetrahedra) {
            return Err(SchwarzError::NeedsTetrahedra);
        }
        let size = subdomain_size.map_or(usize::MAX, NonZeroUsize::get);
        let parameters = options.multigrid.most_coarsenings(0).block_size(size);
        let multigrid = Multigrid::with_coarsest(&tiling.tiles, &parameters, |finest| {
            SchwarzLevels::new(finest, subdomain_size.is_none(), space, options)
        })?;
        Ok(Self::on_tiles(multigrid, tiling))
    }

    fn multigrid(&self) -> Option<&Multigrid<SchwarzLevels>> {
        match &self.levels {
            Levels::OnSubdomains(..) => None,
            Levels::OnTiles(multigrid, _) => Some(multigrid),
        }
    }

    fn on_tiles(multigrid: Multigrid<SchwarzLevels>, tiling: &Tiling<'_>) -> Self {
        let levels =
            Levels::OnTiles(Box::new(multigrid), Box::new(Vectors::WithGhosts(tiling.ghosts())));
        Self { levels, spectra: Vec::new() }
    }

    /// How many levels, from the finest on, are the multigrid's. The rest are Schwarz levels.
    pub fn merged_levels(&self) -> usize {
        match &self.levels {
            Levels::OnSubdomains(..) => 0,
            Levels::OnTiles(multigrid, _) => multigrid.coarsenings(),
        }
    }

    /// The number of subdomains on the finest Schwarz level, if they were formed from tiles.
    pub fn formed_subdomains(&self) -> Option<usize> {
        match &self.levels {
            Levels::OnSubdomains(..) => None,
            Levels::OnTiles(multigrid, _) => Some(multigrid.coarsest().subdomains),
        }
    }

    /// Its levels, which print as a table.
    pub fn hierarchy(&self) -> Hierarchy {
        match &self.levels {
            Levels::OnSubdomains(finest, _) => finest.hierarchy(),
            Levels::OnTiles(multigrid, _) => multigrid.hierarchy().clone(),
        }
    }

    /// The number of unknowns on each coarse level, the largest first.
    pub fn coarse_dimensions(&self) -> Vec<usize> {
        let mut dimensions: Vec<usize> =
            self.hierarchy().sizes().skip(1).map(|size| size.unknowns()).collect();
        // Unknowns that a sweep solves join no aggregate, and that may be all of a level's.
        dimensions.retain(|&dimension| dimension > 0 || self.merged_levels() == 0);
        dimensions
    }

    /// The spectra that the coarse space of a [`Setting`] recorded on this rank.
    pub fn spectra(&self) -> &[Spectrum] {
        &self.spectra
    }

    /// The dot product for this rank's vectors.
    pub fn inner_product(&self) -> &InnerProduct {
        match &self.levels {
            Levels::OnSubdomains(finest, _) => finest.ownership.inner_product(),
            Levels::OnTiles(_, vectors) => match &**vectors {
                Vectors::WithGhosts(ghosts) => &ghosts.product,
                Vectors::Reordered(reordering) => &reordering.product,
            },
        }
    }

    /// One sweep of the finest level alone, from x = 0: Gauss-Seidel on subdomains, or on single
    /// unknowns if that level is the multigrid's.
    pub fn sweep(&self, b: &[f64], x: &mut [f64]) {
        match &self.levels {
            Levels::OnSubdomains(finest, _) => finest.local.sweep_from_zero(&[b], &mut [x]),
            Levels::OnTiles(multigrid, vectors) => {
                let local = &multigrid.coarsest().level.local;
                vectors.around(&[b], &mut [x], |b, x| {
                    multigrid.sweep(b[0], x[0], |b, x| {
                        local.halo.refresh(b);
                        local.sweep_from_zero(&[b], &mut [x]);
                    })
                });
            }
        }
    }

    /// The memory of the factors that a [sweep](Self::sweep) reads. Reading it is the least that
    /// a sweep can cost.
    #[doc(hidden)]
    pub fn sweep_factors(&self) -> impl Iterator<Item = &[u8]> {
        let factors: Vec<&[u8]> = match &self.levels {
            Levels::OnSubdomains(finest, _) => finest.local.factors().collect(),
            Levels::OnTiles(multigrid, _) if multigrid.coarsenings() == 0 => {
                multigrid.coarsest().level.local.factors().collect()
            }
            Levels::OnTiles(multigrid, _) => multigrid.swept_bytes().collect(),
        };
        factors.into_iter()
    }
}

impl Preconditioner for Schwarz {
    fn apply(&self, residual: &[f64], correction: &mut [f64]) {
        self.apply_many(&[residual], &mut [correction]);
    }

    fn apply_many(&self, residuals: &[&[f64]], corrections: &mut [&mut [f64]]) {
        match &self.levels {
            Levels::OnSubdomains(finest, combination) => {
                finest.apply(*combination, residuals, corrections)
            }
            Levels::OnTiles(multigrid, vectors) => {
                vectors.around(residuals, corrections, |b, x| multigrid.apply_many(b, x))
            }
        }
    }
}

impl Vectors {
    /// Has `solve` set each x from its b, as the multigrid has them.
    fn around(
        &self,
        b: &[&[f64]],
        x: &mut [&mut [f64]],
        solve: impl Fn(&[&[f64]], &mut [&mut [f64]]),
    ) {
        match self {
            Self::WithGhosts(ghosts) => {
                solve(b, x);
                x.iter_mut().for_each(|x| ghosts.complete(x));
            }
            Self::Reordered(reordering) => {
                for (b, x) in b.iter().zip(x) {
                    reordering.around(b, x, |b, x| solve(&[b], &mut [x]));
                }
            }
        }
    }
}

/// The spectra that a coarse space records on this rank, without building a preconditioner.
pub fn spectra(
    setting: &Setting<'_>,
    space: &dyn CoarseSpace,
) -> Result<Vec<Spectrum>, SchwarzError> {
    own_spectra(setting, space)
}
