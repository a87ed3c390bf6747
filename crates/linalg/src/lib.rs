#![doc = include_str!("../README.md")]

mod cg;
mod cholesky;
mod inner_product;
mod lanczos;
mod lease;
mod memory;
mod network;
mod operator;
mod prefetch;
mod small_network;

pub use cg::{Cg, Convergence, Outcome, Progress, Stop, System};
pub use cholesky::{
    Cholesky, CholeskyError, Columns, InstructionSet, Precision, Scratch, Symbolic, SymbolicCache,
};
pub use inner_product::InnerProduct;
pub use lanczos::{RitzRange, ritz_range};
#[doc(hidden)]
pub use lease::Lease;
#[doc(hidden)]
pub use memory::{SharedValue, large_vector, release_freed_memory, shared};
pub use network::{LatticeRow, Network};
pub use operator::{Identity, Operator, Preconditioner};
#[doc(hidden)]
pub use prefetch::{
    for_each_fetched, prefetch_before, prefetch_beyond, prefetch_entry, prefetch_start,
};
pub use small_network::{Link, SmallNetwork};
