//! A well-conditioned basis for the span of some eigenfunctions.

use wirebasket_eigen::Eigenpairs;

/// A function that is one at its own pivot, and zero at the pivots of the others.
pub(super) struct Nodal {
    pub(super) pivot: usize,
    pub(super) values: Vec<f64>,
}

/// Eigenvectors mix conductors with their surroundings, so the coarse matrix would cancel by more
/// than the contrast. These functions keep them apart. `diagonal` is that of the pencil's B.
pub(super) fn nodal_basis(pairs: &Eigenpairs, diagonal: &[f64]) -> Vec<Nodal> {
    let mut basis: Vec<Nodal> = (0..pairs.len())
        .map(|mode| Nodal { pivot: 0, values: pairs.vector(mode).to_vec() })
        .collect();
    for done in 0..basis.len() {
        // Gauss-Jordan with complete pivoting, in the energy's scale: pivots land on conductors.
        let (mut largest, mut function, mut pivot) = (0.0, done, 0);
        for (candidate, Nodal { values, .. }) in basis.iter().enumerate().skip(done) {
            for (place, size) in values
                .iter()
                .zip(diagonal)
                .map(|(value, weight)| value * value * weight)
                .enumerate()
            {
                if size > largest {
                    (largest, function, pivot) = (size, candidate, place);
                }
            }
        }
        basis.swap(done, function);
        let unit: Vec<f64> =
            basis[done].values.iter().map(|value| value / basis[done].values[pivot]).collect();
        for Nodal { values, .. } in &mut basis {
            let share = values[pivot];
            values.iter_mut().zip(&unit).for_each(|(value, unit)| *value -= share * unit);
        }
        basis[done] = Nodal { pivot, values: unit };
    }
    basis
}
