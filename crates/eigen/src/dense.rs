//! The lowest pairs by LAPACK: with `B = G Gᵀ`, those of the matrix `G⁻¹ A G⁻ᵀ`.

use crate::eigenpairs::Spectrum;
use crate::equilibrated::Equilibrated;
use crate::error::EigenError;
use crate::ffi::lapack::{self, Order};
use crate::symmetric::lower_triangle;

/// The lowest `count` pairs and the next eigenvalue.
pub(crate) fn lowest(pencil: &Equilibrated, count: usize) -> Result<Spectrum, EigenError> {
    let size = pencil.size();
    let order = Order::new(size)?;
    let mut factor = lower_triangle(size, pencil.b.entries());
    lapack::factor_definite(order, &mut factor)?;

    let solve = |pairs| {
        let mut matrix = lower_triangle(size, pencil.a.entries());
        lapack::reduce_to_standard_form(order, &mut matrix, &factor);
        lapack::lowest_eigenpairs(order, &mut matrix, pairs)
    };
    // For part of a spectrum LAPACK uses inverse iteration, which a tight cluster can defeat.
    // For the whole it uses another algorithm.
    let (mut values, mut vectors) = solve(size.min(count + 1))
        .or_else(|| solve(size))
        .ok_or(EigenError::NoConvergence { size })?;

    values.truncate(count + 1);
    let vectors = &mut vectors[..count * size];
    lapack::solve_transposed(order, &factor, vectors);
    Ok(Spectrum { values, vectors: vectors.chunks_exact(size).map(<[f64]>::to_vec).collect() })
}
