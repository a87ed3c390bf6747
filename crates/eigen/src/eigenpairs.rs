//! The result of a solve.

/// What a method returns when asked for `count` pairs: at least that many vectors, and one more
/// value unless the pencil has no more.
#[derive(Clone, Debug, Default)]
pub(crate) struct Spectrum {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: Vec<Vec<f64>>,
}

/// The lowest eigenvalues of a pencil, with their eigenvectors.
#[derive(Clone, Debug)]
pub struct Eigenpairs {
    spectrum: Spectrum,
}

impl Eigenpairs {
    pub(crate) fn new(spectrum: Spectrum) -> Self {
        Self { spectrum }
    }

    /// The number of pairs.
    pub fn len(&self) -> usize {
        self.spectrum.vectors.len()
    }

    /// Whether there are no pairs.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The eigenvalues in ascending order, each as often as it is repeated.
    pub fn values(&self) -> &[f64] {
        &self.spectrum.values[..self.len()]
    }

    /// The eigenvector of `values()[index]`. The vectors are `B`-orthonormal.
    ///
    /// # Panics
    ///
    /// If `index` is not below [`len`](Self::len).
    pub fn vector(&self, index: usize) -> &[f64] {
        &self.spectrum.vectors[index]
    }

    /// The lowest eigenvalue that was not taken, or `None` if all were.
    pub fn first_left_out(&self) -> Option<f64> {
        self.spectrum.values.get(self.len()).copied()
    }
}
