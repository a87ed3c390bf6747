//! Factors that several set-ups share.

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::FxHashMap;
use wirebasket_linalg::{Cholesky, CholeskyError, InstructionSet, SmallNetwork, SymbolicCache};
use xxhash_rust::xxh3::Xxh3;

type SharedFactor = Arc<OnceLock<Result<Arc<Cholesky>, CholeskyError>>>;

/// Remembers the factors of subdomains by a 128-bit hash of their matrices. Set-ups that differ only
/// in their coarse spaces then factor each subdomain once, and so do equal subdomains.
///
/// It changes no result. It holds factors in double precision that are not part of a SIMD batch,
/// until its last clone is dropped or it is [pruned](Self::prune).
#[derive(Clone, Default)]
pub struct FactorCache(Arc<Store>);

#[derive(Default)]
struct Store {
    analyses: SymbolicCache,
    factors: Mutex<FxHashMap<u128, SharedFactor>>,
}

impl FactorCache {
    /// The memory that its factors take.
    pub fn bytes(&self) -> usize {
        let factors = self.0.factors.lock().unwrap_or_else(PoisonError::into_inner);
        let made = factors.values().filter_map(|entry| entry.get()?.as_ref().ok());
        made.map(|factor| factor.bytes().len()).sum()
    }

    /// Forgets the factors that no preconditioner uses, and keeps the orderings.
    pub fn prune(&self) {
        let mut factors = self.0.factors.lock().unwrap_or_else(PoisonError::into_inner);
        factors.retain(
            |_, entry| matches!(entry.get(), Some(Ok(factor)) if Arc::strong_count(factor) > 1),
        );
    }

    pub(crate) fn analyses(&self) -> &SymbolicCache {
        &self.0.analyses
    }

    /// The factor of `matrix` in this `order`, or in the default one, computed once.
    pub(crate) fn factor(
        &self,
        matrix: &SmallNetwork,
        order: Option<&[u32]>,
        set: InstructionSet,
    ) -> Result<Arc<Cholesky>, CholeskyError> {
        let mut words = vec![matrix.size() as u64, matrix.links().len() as u64];
        for link in matrix.links() {
            words.extend([link.ends()[0] as u64, link.ends()[1] as u64, link.weight().to_bits()]);
        }
        let mut hash = Xxh3::new();
        hash.update(bytemuck::cast_slice(&words));
        hash.update(bytemuck::cast_slice(matrix.ground()));
        hash.update(bytemuck::cast_slice(order.unwrap_or_default()));
        hash.update(set.name().as_bytes());

        let mut factors = self.0.factors.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = Arc::clone(factors.entry(hash.digest128()).or_default());
        drop(factors);
        let make = || Cholesky::single(&self.analyses().analyse(matrix, order)?, matrix, set);
        entry.get_or_init(|| make().map(Arc::new)).clone()
    }
}

impl fmt::Debug for FactorCache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("FactorCache").field("bytes", &self.bytes()).finish()
    }
}
