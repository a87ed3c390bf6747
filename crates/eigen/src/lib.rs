//! The lowest eigenpairs of symmetric pencils, certified by inertia, for Wirebasket.
//!
//! A [`Pencil`] is the problem `A v = λ B v`, with `A` symmetric positive semi-definite and `B`
//! symmetric positive definite. Every copy of a repeated eigenvalue is found.
//!
//! ```
//! use wirebasket_eigen::{Pencil, Wanted};
//!
//! // A path of four nodes whose middle link is weak.
//! let mut pencil = Pencil::new(4);
//! for (node, weight) in [1.0, 1e-6, 1.0].into_iter().enumerate() {
//!     pencil.add_to_a(node, node, weight);
//!     pencil.add_to_a(node + 1, node + 1, weight);
//!     pencil.add_to_a(node, node + 1, -weight);
//! }
//! for node in 0..4 {
//!     pencil.add_to_b(node, node, 1.0);
//! }
//!
//! assert_eq!(pencil.count_below(0.1)?, 2);
//! let pairs = pencil.solve(Wanted::Below(0.1))?;
//! assert!((pairs.values()[1] - 1e-6).abs() < 1e-11);
//! assert!(pairs.first_left_out() > Some(1.9));
//! # Ok::<(), wirebasket_eigen::EigenError>(())
//! ```
//!
//! # Accuracy
//!
//! The pencil is first equilibrated by the diagonal of `B`, so neither its overall scale nor a
//! contrast that `A` and `B` share costs any digits. The error of an eigenvalue is then a small
//! multiple of 1e-16 times the *largest* eigenvalue, so a zero may come out slightly negative.
//!
//! # Threads
//!
//! Pencils may be solved from many threads at once, each on the calling thread. The first use of
//! LAPACK or ARPACK sets OpenBLAS to one thread for the whole process. Calls to ARPACK take turns.

mod aligned;
mod band;
mod dense;
mod eigenpairs;
mod equilibrated;
mod error;
mod ffi;
mod inertia;
mod method;
mod pencil;
mod shift_invert;
mod small;
mod sparse;
mod symmetric;
mod vector;

pub use eigenpairs::Eigenpairs;
pub use error::EigenError;
pub use method::Method;
pub use pencil::{Pencil, Wanted};
