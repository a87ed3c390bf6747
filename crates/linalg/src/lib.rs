//! Operators, sparse Cholesky factors and conjugate gradients for Wirebasket.
//!
//! Every symmetric matrix here is a *network*: weighted links between rows, and a weight from each
//! row to the ground. Row i of its product with u is `groundᵢ uᵢ + Σⱼ wᵢⱼ (uᵢ − uⱼ)`. No diagonal is
//! stored, so constants cancel exactly however large the weights are.
//!
//! ```
//! use wirebasket_linalg::{Cg, Identity, Network};
//!
//! let matrix = sprs::CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![2.0, -1.0, -1.0, 2.0]);
//! let network = Network::from_matrix(&matrix);
//! let outcome = Cg::new(&network, &Identity).solve(&[1.0, 1.0]);
//! assert_eq!(outcome.solution(), [1.0, 1.0]);
//! ```

mod cg;
mod cholesky;
mod inner_product;
mod lanczos;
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
pub use memory::{SharedValue, large_vector, release_freed_memory, shared};
pub use network::{LatticeRow, Network};
pub use operator::{Identity, Operator, Preconditioner};
pub use prefetch::{for_each_fetched, prefetch_entry, prefetch_start};
pub use small_network::{Link, SmallNetwork};
