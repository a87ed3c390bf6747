//! Operators, sparse Cholesky factors, inertia and conjugate gradients for Wirebasket.
