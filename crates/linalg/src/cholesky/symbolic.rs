//! The part of a factorisation that depends on the pattern alone.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use super::error::CholeskyError;
use super::minimum_degree::minimum_degree;
use super::ordering;
use super::panels::{Panels, Usage};
use super::supernodal::SupernodalStructure;
use crate::SmallNetwork;

/// Above this size faer's dense kernels are faster than panels of four columns.
const LARGEST_FOR_PANELS: usize = 2500;
/// Above this size nested dissection saves more than METIS costs.
const LARGEST_FOR_MINIMUM_DEGREE: usize = 12_000;

#[derive(Clone)]
pub(super) enum Structure {
    Panels(Arc<Panels>),
    Supernodal(Arc<SupernodalStructure>),
}

/// An order of elimination and the pattern of the factor. Clones share their memory.
#[derive(Clone)]
pub struct Symbolic(Structure);

impl Symbolic {
    /// Whether matrices of this size can be factored in batches.
    pub fn is_small(size: usize) -> bool {
        size <= LARGEST_FOR_PANELS
    }

    /// Analyses the links of `matrix`, in an order that causes little fill.
    pub fn new(matrix: &SmallNetwork) -> Result<Self, CholeskyError> {
        if matrix.size() <= LARGEST_FOR_MINIMUM_DEGREE {
            return Self::by_minimum_degree(matrix);
        }
        Self::in_order(matrix, &wirebasket_graph::nested_dissection(&ordering::adjacency(matrix))?)
    }

    /// The same by minimum degree at any size. That is several times as quick as nested dissection,
    /// and nearly as good on thin and flat problems.
    pub fn by_minimum_degree(matrix: &SmallNetwork) -> Result<Self, CholeskyError> {
        if Self::is_small(matrix.size()) {
            return Self::in_order(matrix, &minimum_degree(matrix));
        }
        Self::in_order(matrix, &ordering::approximate_minimum_degree(&ordering::adjacency(matrix))?)
    }

    /// For a [small](Self::is_small) pattern that batches share: the better of two orders, and no
    /// zeros in the factor.
    pub fn for_batches(matrix: &SmallNetwork) -> Result<Self, CholeskyError> {
        assert!(Self::is_small(matrix.size()), "only small matrices go in batches");
        let approximate = ordering::approximate_minimum_degree(&ordering::adjacency(matrix))?;
        let [a, b] = [approximate, minimum_degree(matrix)]
            .map(|order| Panels::new(matrix, &order, Usage::Batches));
        Ok(Self(Structure::Panels(Arc::new(std::cmp::min_by_key(a, b, Panels::entries)))))
    }

    /// Analyses in the caller's order, which lists each row once.
    pub fn in_order(matrix: &SmallNetwork, order: &[u32]) -> Result<Self, CholeskyError> {
        Ok(Self(if Self::is_small(matrix.size()) {
            Structure::Panels(Arc::new(Panels::new(matrix, order, Usage::Singles)))
        } else {
            Structure::Supernodal(Arc::new(SupernodalStructure::new(matrix, order)?))
        }))
    }

    /// The position of each row in the order of elimination.
    pub fn positions(&self) -> Vec<u32> {
        match &self.0 {
            Structure::Panels(panels) => {
                panels.positions().iter().map(|&position| u32::from(position)).collect()
            }
            Structure::Supernodal(structure) => structure.positions(),
        }
    }

    /// How many numbers a factor has.
    pub fn entries(&self) -> usize {
        match &self.0 {
            Structure::Panels(panels) => panels.entries(),
            Structure::Supernodal(structure) => structure.entries(),
        }
    }

    /// About how many multiplications and additions a factorisation takes.
    pub fn operations(&self) -> f64 {
        match &self.0 {
            Structure::Panels(panels) => {
                (panels.entries() as f64).powi(2) / panels.positions().len().max(1) as f64
            }
            Structure::Supernodal(structure) => structure.operations(),
        }
    }

    pub(super) fn structure(&self) -> &Structure {
        &self.0
    }
}

type SharedAnalysis = Arc<OnceLock<Result<Symbolic, CholeskyError>>>;

/// Remembers analyses by a 128-bit hash of the pattern, so that equal subdomains and later
/// coefficients reuse them.
#[derive(Default)]
pub struct SymbolicCache(Mutex<FxHashMap<u128, SharedAnalysis>>);

impl SymbolicCache {
    /// [`Symbolic::in_order`] if there is an `order`, else [`Symbolic::new`], computed once.
    pub fn analyse(
        &self,
        matrix: &SmallNetwork,
        order: Option<&[u32]>,
    ) -> Result<Symbolic, CholeskyError> {
        let sizes = [matrix.size() as u32, matrix.links().len() as u32];
        let ends = matrix.links().iter().map(|link| link.ends().map(|end| end as u32));
        let mut words = std::iter::once(sizes).chain(ends).collect::<Vec<_>>().into_flattened();
        words.extend(order.unwrap_or_default());
        let key = xxhash_rust::xxh3::xxh3_128(bytemuck::cast_slice(&words));
        let entry = Arc::clone(
            self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_default(),
        );
        entry
            .get_or_init(|| {
                order.map_or_else(
                    || Symbolic::new(matrix),
                    |order| Symbolic::in_order(matrix, order),
                )
            })
            .clone()
    }

    /// Forgets the analyses that no factor uses.
    pub fn prune(&self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|_, entry| {
            match entry.get() {
                Some(Ok(Symbolic(Structure::Panels(panels)))) => Arc::strong_count(panels) > 1,
                Some(Ok(Symbolic(Structure::Supernodal(structure)))) => {
                    Arc::strong_count(structure) > 1
                }
                _ => false,
            }
        });
    }
}
