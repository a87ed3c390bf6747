//! Whether a multigrid can stay as it is for a network with new weights.
//!
//! If no link or ground changes by more than a factor c, nor does the energy of any vector. The
//! iterations then grow by at most that factor, and by far less unless the change is smooth.

use rayon::prelude::*;

use super::accuracy::Equations;
use super::floating::NO_GROUND;
use super::rows::ROWS_PER_TASK;
use crate::Network;

/// It takes in a tenth either way. At worst that costs two iterations in twenty.
const MOST_FACTOR: f64 = 1.12;
/// With a larger mean share of the diagonal in the ground, a new multigrid is nearly exact, and any
/// misfit would cost it several iterations.
const MOST_GROUND: f64 = 0.25;

/// `old` has the same links, with the weights that the multigrid was built for.
pub(super) fn is_like(old: &Network, new: &Equations) -> bool {
    let (Equations { network, halo, product, diagonal, .. }, ground) = (new, new.network.ground());
    let [share, rows] = product.sums(|rows| {
        [rows.clone().map(|row| ground[row] / diagonal[row]).sum(), rows.len() as f64]
    });
    let has_like_ground = |row: usize| {
        let (old, new) = (old.ground()[row], ground[row]);
        is_close(old, new) || (new - old).abs() <= NO_GROUND * diagonal[row]
    };
    let are_close = |(old, new): (&[f64], &[f64])| {
        old.iter().zip(new).fold(true, |all, (&old, &new)| all & is_close(old, new))
    };
    let is_like_here = share <= MOST_GROUND * rows
        && (0..halo.own()).into_par_iter().with_min_len(ROWS_PER_TASK).all(has_like_ground)
        && old.listed_weights().zip(network.listed_weights()).is_some_and(|(old, new)| {
            old.par_chunks(ROWS_PER_TASK).zip(new.par_chunks(ROWS_PER_TASK)).all(are_close)
        });
    !halo.comm().any(!is_like_here)
}

#[inline(always)]
fn is_close(old: f64, new: f64) -> bool {
    (new - old).abs() <= (MOST_FACTOR - 1.0) * old.abs().min(new.abs())
}
